#include "api/choice.h"

#include "audit/check.h"
#include "audit/survey.h"
#include "store/first_law.h"
#include "store/schemes.h"

#include <stdio.h>

enum { PLACE_BYTES = 160 };

/* `auto` keeps a potential that misses no more than this share of the nodes notably, and no regular
 * node by more than this. */
static const double most_missed_share = 0.02, most_regular_misfit = 0.2;

/* A mesh that barely resolves a transition has more such nodes. They are excused if the fit misses
 * them by less than linear interpolation would, and the typical node by less than this. */
static const double consistent_misfit = 1e-5;

/* Stability is not even tried if this share is missed without it. */
static const double hopeless_share = 0.2;

/* A step that breaks the first law by less than this share of its energies is not worth naming. */
static const double least_contradiction = 1e-3;

static inveos_status measure(const struct fit *fit, struct store *store, struct fidelity *fidelity)
{
    listener_progress(fit->listener, "measuring", 0);
    return survey_misfit(fit->mapped, fit->features, store, fidelity, fit->error);
}

static inveos_status fit_direct_store(const struct fit *fit, struct store *store)
{
    TRY(fit_store(fit, INVEOS_SCHEME_DIRECT, store));
    inveos_status status = stabilise_store(fit, store);
    if (status >= 0)
        status = measure(fit, store, &(struct fidelity){0});
    if (status < 0)
        store_free(store);
    return status;
}

/* Stellar codes want derivatives of cp and grad_ad, which a cubic leaves rough. So a stellar table
 * gets quintics, unless it is too noisy for more than a few of their points to stay as they are. */
static inveos_status fit_direct(const struct fit *fit, struct store *store)
{
    const struct table *table = fit->mapped->table;
    if (table->stellar && fit->options->degree == 0) {
        inveos_build_options options = *fit->options;
        struct fit quintic = *fit;
        options.degree = SPLINE_MAX_DEGREE;
        quintic.options = &options;
        TRY(fit_direct_store(&quintic, store));
        if ((size_t)store->header->moved_coefficients <= table_size(table) / 1000)
            return INVEOS_OK;
        store_free(store);
    }
    return fit_direct_store(fit, store);
}

/* Writes the coordinates that vary in a table, such as "T = 5, Yq = 0.3", leaving one out. */
static void name_place(const struct table *first, const double x[COORDINATES], int left_out,
                       char place[PLACE_BYTES])
{
    const char *names[COORDINATES];
    audit_axis_names(first->units, first->stellar, first->shear, names);
    place[0] = '\0';
    for (int axis = 0, length = 0; axis < COORDINATES; axis++)
        if (axis != left_out && (axis == AXIS_Z ? first->next != NULL : first->count[axis] > 1))
            length += snprintf(place + length, (size_t)(PLACE_BYTES - length), "%s%s = %.4g",
                               length ? ", " : "", names[axis], x[axis]);
}

/* Names the step at which the table breaks the first law most. Returns whether there is one. */
static bool name_contradiction(const struct fit *fit, char *reason, size_t size)
{
    const struct table *first = fit->mapped->table;
    const struct contradiction worst = worst_contradiction(first, fit->features, fit->seams);
    if (worst.share < least_contradiction)
        return false;
    const char *names[COORDINATES];
    char place[PLACE_BYTES];
    audit_axis_names(first->units, first->stellar, first->shear, names);
    name_place(first, worst.x, worst.axis, place);
    snprintf(reason, size,
             "the table contradicts itself between %s = %.4g and %.4g%s%s, where its free energy "
             "changes in a way that its %s rules out, by %.2g %s",
             names[worst.axis], worst.x[worst.axis], worst.next, *place ? " at " : "", place,
             worst.axis == AXIS_T ? "entropy" : "pressure", worst.excess,
             first->units == INVEOS_UNITS_NUCLEAR ? "MeV" : "erg/g");
    return true;
}

/* The field that a potential follows too badly, or -1. */
static int missed_field(const struct store_header *header, const struct fidelity *fidelity)
{
    for (int field = 0; field < MISFIT_FIELDS; field++) {
        const double *misfit = header->misfit[field], *linear = header->linear_error[field];
        const bool is_unresolved =
            misfit[SPREAD_MEDIAN] < consistent_misfit && misfit[SPREAD_99] < linear[SPREAD_99];
        if ((fidelity->missed_share[field] > most_missed_share && !is_unresolved) ||
            fidelity->worst_regular[field] > most_regular_misfit)
            return field;
    }
    return -1;
}

/* Says in `reason` why a potential is not good enough, and returns whether it is. The table is
 * blamed only for what its own numbers show. */
static bool is_acceptable(const struct fit *fit, const struct store *store,
                          const struct fidelity *fidelity, char *reason, size_t size)
{
    const struct store_header *header = store->header;
    const int field = missed_field(header, fidelity);
    const size_t unproved = fit->options->repair == INVEOS_REPAIR_NONE
                                ? 0
                                : store_count_cells(store, CELL_UNPROVED, CELL_KEPT);
    if (field < 0 && unproved == 0) {
        snprintf(reason, size, "one free energy follows the table");
        return true;
    }
    if (name_contradiction(fit, reason, size))
        return false;
    if (field < 0) {
        snprintf(reason, size, "a free energy could not be proved stable in %zu cells", unproved);
        return false;
    }
    char place[PLACE_BYTES];
    name_place(fit->mapped->table, header->worst_misfit_at[field], -1, place);
    snprintf(reason, size,
             "on this mesh the fit of a free energy misses %s by over 1%% at %.3g%% of the nodes, "
             "and by %.0f%% at %s",
             field_names[field], 100 * fidelity->missed_share[field],
             100 * header->misfit[field][SPREAD_WORST], place);
    return false;
}

static bool is_hopeless(const struct fidelity *fidelity)
{
    for (int field = 0; field < MISFIT_FIELDS; field++)
        if (fidelity->missed_share[field] > hopeless_share)
            return true;
    return false;
}

static inveos_status fit_potential(const struct fit *fit, struct store *store,
                                   struct fidelity *fidelity)
{
    const bool may_give_up = fit->options->scheme == INVEOS_SCHEME_AUTO;
    TRY(fit_store(fit, INVEOS_SCHEME_POTENTIAL, store));
    inveos_status status = may_give_up ? measure(fit, store, fidelity) : INVEOS_OK;
    if (status >= 0 && !(may_give_up && is_hopeless(fidelity)))
        status = stabilise_store(fit, store);
    if (status >= 0 && (!may_give_up || store->header->moved_coefficients > 0))
        status = measure(fit, store, fidelity);
    if (status < 0)
        store_free(store);
    return status;
}

const char *choice_obstacle(const struct table *table, inveos_scheme scheme)
{
    const char *obstacle = potential_obstacle(table);
    if (!obstacle && scheme == INVEOS_SCHEME_AUTO && table->is_resampled)
        return "it keeps the rows of a table that was resampled";
    return obstacle;
}

inveos_status choose_and_fit(const struct fit *fit, struct store *store)
{
    const inveos_scheme scheme = fit->options->scheme;
    const char *obstacle = choice_obstacle(fit->mapped->table, scheme);
    char reason[sizeof store->header->choice] = "it was asked for";
    if (scheme == INVEOS_SCHEME_POTENTIAL && obstacle)
        return FAIL(fit->error, INVEOS_BAD_ARGUMENT, "%s: no free energy can be fitted: %s",
                    fit->mapped->table->source, obstacle);
    struct fidelity fidelity = {0};
    inveos_status status = scheme == INVEOS_SCHEME_DIRECT || obstacle
                               ? INVEOS_FIT_FAILED
                               : fit_potential(fit, store, &fidelity);
    if (status < 0 && (status != INVEOS_FIT_FAILED || scheme == INVEOS_SCHEME_POTENTIAL))
        return status;
    if (scheme == INVEOS_SCHEME_AUTO && status < 0) {
        if (obstacle || !name_contradiction(fit, reason, sizeof reason))
            snprintf(reason, sizeof reason, "%s",
                     obstacle ? obstacle : "the fit found no stable free energy");
    } else if (scheme == INVEOS_SCHEME_AUTO &&
               !is_acceptable(fit, store, &fidelity, reason, sizeof reason)) {
        store_free(store);
        status = INVEOS_FIT_FAILED;
    }
    if (status < 0)
        TRY(fit_direct(fit, store));
    snprintf(store->header->choice, sizeof store->header->choice, "%s", reason);
    return INVEOS_OK;
}
