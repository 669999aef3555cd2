#include "audit/saturation.h"

#include "solvers/newton.h"

static const double symmetric = 0.5, Y_step = 0.01;

static struct solver_sample work_at(void *context, double n)
{
    const struct cold_source *source = context;
    struct cold_matter matter;
    return source->at(source->context, n, symmetric, &matter)
               ? (struct solver_sample){matter.work, matter.work_n}
               : (struct solver_sample){NAN, NAN};
}

/* Where p = 0 beside the node of least free energy, or NaN. */
static double zero_pressure_density(struct cold_source source)
{
    int lowest = 0;
    double least = INFINITY;
    for (int k = 0; k < source.density_count; k++) {
        struct cold_matter matter;
        if (source.at(source.context, source.densities[k], symmetric, &matter) &&
            matter.f < least) {
            least = matter.f;
            lowest = k;
        }
    }
    if (lowest == 0 || lowest + 1 == source.density_count)
        return NAN;
    double n = source.densities[lowest];
    const struct solver_bracket bracket = {source.densities[lowest - 1],
                                           source.densities[lowest + 1]};
    return work_at(&source, bracket.negative).value <= 0 &&
                   work_at(&source, bracket.positive).value > 0 &&
                   solver_newton(work_at, &source, bracket,
                                 (struct solver_limits){SOLVER_ITERATIONS, 0, 1e-13}, &n)
               ? n
               : NAN;
}

struct saturation saturation_of(const struct cold_source *source)
{
    static const double second_difference[] = {-1, 16, -30, 16, -1};
    const double n = zero_pressure_density(*source);
    struct cold_matter at, bend = {0};
    if (isnan(n) || !source->at(source->context, n, symmetric, &at))
        return (struct saturation){0};
    struct saturation found = {n, -at.f - source->mass_difference / 2, 9 * n * at.work_n};
    found.K_prime = 27 * n * n * at.work_nn - 6 * found.K;
    for (int k = 0; k < 5; k++) {
        const double weight = second_difference[k] / (12 * Y_step * Y_step);
        if (!source->at(source->context, n, symmetric + (k - 2) * Y_step, &at))
            return found;
        bend.f += weight * at.f;
        bend.work += weight * at.work;
        bend.work_n += weight * at.work_n;
    }
    found.J = bend.f / 8;
    found.L = 3 * bend.work / 8;
    found.K_sym = 9 * n * bend.work_n / 8 - 3 * found.L;
    return found;
}

static bool stored_matter(const void *context, double n, double Y, struct cold_matter *matter)
{
    const struct evaluator *evaluator = context;
    const double T = evaluator->low[AXIS_T];
    struct state state;
    evaluate_state(evaluator, (double[COORDINATES]){T, n, Y}, NEED_CURVATURE | NEED_Y_SLOPES,
                   &state);
    const double work = state.field[FIELD_P].value / n, work_n = (state.p_n.value - work) / n;
    *matter = (struct cold_matter){state.field[FIELD_E].value - T * state.field[FIELD_S].value,
                                   work, work_n, (state.p_n.slope[AXIS_N] - 2 * work_n) / n};
    return evaluator_contains(evaluator, AXIS_Y, Y) && state_is_covered(evaluator, &state);
}

struct saturation saturation_of_store(const struct evaluator *evaluator)
{
    const struct store_header *header = evaluator->store->header;
    if (header->has_leptons || header->units != INVEOS_UNITS_NUCLEAR || !(header->proton_mass > 0))
        return (struct saturation){0};
    return saturation_of(&(struct cold_source){
        stored_matter, evaluator, evaluator->store->nodes[AXIS_N], header->node_count[AXIS_N],
        header->baryon_mass - header->proton_mass});
}
