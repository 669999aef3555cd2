#include "tests/trial.h"

#include "api/handle.h"
#include "tests/random.h"

#include <string.h>

const struct trial_kind trial_kinds[] = {
    {"T(e)", {INVEOS_E, INVEOS_NB, INVEOS_YQ}},
    {"T(s)", {INVEOS_S, INVEOS_NB, INVEOS_YQ}},
    {"nb(p)", {INVEOS_T, INVEOS_P, INVEOS_YQ}},
    {"T(p)", {INVEOS_P, INVEOS_NB, INVEOS_YQ}},
    {"T(h)", {INVEOS_H, INVEOS_NB, INVEOS_YQ}},
    {"T,nb(p,s)", {INVEOS_S, INVEOS_P, INVEOS_YQ}},
    {"T,nb(p,e)", {INVEOS_E, INVEOS_P, INVEOS_YQ}},
    {"Yq(mu_l,T)", {INVEOS_T, INVEOS_NB, INVEOS_MU_L}},
    {"Yq(mu_l,s)", {INVEOS_S, INVEOS_NB, INVEOS_MU_L}},
    {"Yq(mu_l,e)", {INVEOS_E, INVEOS_NB, INVEOS_MU_L}},
};
const int trial_kind_count = COUNT_OF(trial_kinds);

/* Everything that the documented tolerance is made of. */
enum { P, E, S, H, MU_L, CV, P_T, P_N, E_T, E_N, S_T, S_N, MEASURES };
static const inveos_quantity measures[MEASURES] = {
    INVEOS_P,     INVEOS_E,      INVEOS_S,     INVEOS_H,      INVEOS_MU_L,  INVEOS_CV,
    INVEOS_DP_DT, INVEOS_DP_DNB, INVEOS_DE_DT, INVEOS_DE_DNB, INVEOS_DS_DT, INVEOS_DS_DNB};

struct trial {
    const inveos_store *store;
    const struct trial_kind *kind;
    int axes[3], axis_count;
    int measured[MEASURES], measured_count;
    inveos_query *forward, *inverse;
};

inveos_quantity trial_density(const inveos_store *store)
{
    return handle_density(store);
}

void trial_point(const inveos_store *store, uint64_t *seed, double x[3])
{
    const inveos_quantity coordinates[] = {INVEOS_T, trial_density(store), INVEOS_YQ};
    for (int axis = 0; axis < 3; axis++) {
        double low = 0, high = 0;
        inveos_axis_range(store, coordinates[axis], &low, &high);
        x[axis] =
            axis < 2 && low > 0 ? random_scale(seed, low, high) : random_between(seed, low, high);
    }
}

/* Derivatives and the coordinate use rho in cgs. */
static inveos_quantity in_units(const inveos_store *store, inveos_quantity quantity)
{
    const bool of_nb = quantity == INVEOS_NB || quantity == INVEOS_DP_DNB ||
                       quantity == INVEOS_DE_DNB || quantity == INVEOS_DS_DNB;
    return quantity + (of_nb && trial_density(store) == INVEOS_RHO);
}

static bool plan(struct trial *trial)
{
    const inveos_store *store = trial->store;
    const inveos_quantity all[] = {INVEOS_T, trial_density(store), INVEOS_YQ};
    inveos_quantity coordinates[3], given[3], wanted[MEASURES];
    for (int axis = 0; axis < 3; axis++) {
        const inveos_quantity stands = in_units(store, trial->kind->given[axis]);
        if (!store->evaluator.has_axis[axis] && stands != all[axis])
            return false;
        if (!store->evaluator.has_axis[axis])
            continue;
        coordinates[trial->axis_count] = all[axis];
        given[trial->axis_count] = stands;
        trial->axes[trial->axis_count++] = axis;
    }
    for (int k = 0; k < MEASURES; k++)
        if (!quantity_obstacle(&store->store, measures[k])) {
            wanted[trial->measured_count] = in_units(store, measures[k]);
            trial->measured[trial->measured_count++] = k;
        }
    const size_t count = (size_t)trial->axis_count;
    return inveos_query_create(store, coordinates, count, wanted, (size_t)trial->measured_count,
                               &trial->forward, NULL) == INVEOS_OK &&
           inveos_query_create(store, given, count, all, 3, &trial->inverse, NULL) == INVEOS_OK;
}

static inveos_status measure(const struct trial *trial, const double x[3], double values[MEASURES])
{
    double given[3] = {0}, results[MEASURES] = {0};
    for (int k = 0; k < trial->axis_count; k++)
        given[k] = x[trial->axes[k]];
    const inveos_status status = inveos_query_point(trial->forward, given, NULL, results);
    memset(values, 0, MEASURES * sizeof *values);
    for (int k = 0; k < trial->measured_count; k++)
        values[trial->measured[k]] = results[k];
    return status;
}

static int measure_of(inveos_quantity quantity)
{
    for (int k = 0; k <= MU_L; k++)
        if (measures[k] == quantity)
            return k;
    return -1;
}

/* The tolerance of docs/inversion.md. */
static double tolerance(const struct trial *trial, int which, const double x[3],
                        const double v[MEASURES])
{
    const struct map *maps = trial->store->store.header->field_map;
    const double T = x[0], n = x[1], energy = fabs(v[E]) + T * fabs(v[S]);
    const double scales[] = {
        [P] = fabs(v[P]) + T * fabs(v[P_T]) + n * fabs(v[P_N]) +
              (trial->store->evaluator.potential ? n * energy : maps[FIELD_P].shift),
        [E] = fabs(v[E]) + T * fabs(v[E_T]) + n * fabs(v[E_N]) + energy + maps[FIELD_E].shift,
        [S] = fabs(v[S]) + T * fabs(v[S_T]) + n * fabs(v[S_N]) + maps[FIELD_S].shift,
        [H] = fabs(v[H]) + T * fabs(v[E_T] + v[P_T] / n) + fabs(n * v[E_N] + v[P_N] - v[P] / n) +
              energy + maps[FIELD_E].shift,
        [MU_L] = fabs(v[MU_L]) + trial->store->evaluator.rest_energy};
    return 1e-10 * scales[which];
}

/* Whether the answer is another state, and not the first one blurred by ill conditioning. */
static bool is_elsewhere(const struct trial *trial, const double x[3], const double found[3],
                         const double *given)
{
    double middle[3], values[MEASURES];
    bool far = false, differs = false;
    for (int axis = 0; axis < 3; axis++) {
        far |= fabs(found[axis] - x[axis]) > 0.2 * fabs(x[axis]);
        middle[axis] = (found[axis] + x[axis]) / 2;
    }
    if (!far || measure(trial, middle, values) < 0)
        return false;
    for (int k = 0; k < trial->axis_count; k++) {
        const int which = measure_of(trial->kind->given[trial->axes[k]]);
        differs |= which >= 0 &&
                   fabs(values[which] - given[k]) > 10 * tolerance(trial, which, middle, values);
    }
    return differs;
}

static void try_point(const struct trial *trial, const double x[3], size_t number,
                      struct trial_result *result)
{
    static const double absurd[] = {0, -1, NAN, 1e300, INFINITY, 1e-300};
    double values[MEASURES], again[MEASURES], given[3] = {0}, found[3];
    if (measure(trial, x, values) == INVEOS_NOT_COVERED)
        return;
    const bool *has = trial->store->evaluator.has_axis;
    const size_t faults = result->failures + result->wrong + result->other_roots;
    result->points++;
    result->unstable +=
        (has[0] && !(values[CV] > 0 && values[E_T] > 0)) || (has[1] && !(values[P_N] > 0));
    for (int k = 0; k < trial->axis_count; k++) {
        const int which = measure_of(trial->kind->given[trial->axes[k]]);
        given[k] = which < 0 ? x[trial->axes[k]] : values[which];
    }
    const size_t turn = number % (COUNT_OF(absurd) + 1);
    const double guess = absurd[turn % COUNT_OF(absurd)], guesses[] = {guess, guess, guess};
    const inveos_status status =
        inveos_query_point(trial->inverse, given, turn < COUNT_OF(absurd) ? guesses : NULL, found);
    result->failures += status < 0;
    result->caveats += status > 0;
    double worst = status >= 0 && measure(trial, found, again) < 0 ? INFINITY : 0;
    for (int k = 0; status >= 0 && k < trial->axis_count; k++) {
        const int which = measure_of(trial->kind->given[trial->axes[k]]);
        if (which >= 0)
            worst =
                fmax(worst, fabs(again[which] - given[k]) / tolerance(trial, which, found, again));
    }
    result->wrong += !(worst <= 1);
    result->worst_residual = fmax(result->worst_residual, worst);
    result->other_roots += status == INVEOS_OK && is_elsewhere(trial, x, found, given);
    if (result->failures + result->wrong + result->other_roots > faults)
        memcpy(result->example, x, sizeof result->example);
}

struct trial_result trial_run(const inveos_store *store, const struct trial_kind *kind,
                              size_t count, uint64_t seed)
{
    struct trial trial = {.store = store, .kind = kind};
    struct trial_result result = {.possible = plan(&trial)};
    for (size_t number = 0; result.possible && number < count; number++) {
        double x[3];
        trial_point(store, &seed, x);
        try_point(&trial, x, number, &result);
    }
    inveos_query_free(trial.forward);
    inveos_query_free(trial.inverse);
    return result;
}
