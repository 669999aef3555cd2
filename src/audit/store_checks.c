/* Checks of a store: its certificate, repairs, misfit, consistency and causality. */
#include "audit/audit.h"

/* Misfit at a node beyond these is worth a look, and beyond the second in the median it fails. */
static const double notable_misfit = 1e-2, bad_median_misfit = 1e-3, notable_inconsistency = 1e-2;

static size_t lower_corner(const struct evaluator *evaluator, size_t cell, int index[AXIS_COUNT])
{
    spline_index(evaluator->cell_count, cell, index);
    return spline_offset(evaluator->store->header->node_count, index);
}

static void check_flag(struct audit *audit, const struct evaluator *evaluator, unsigned any,
                       unsigned none, enum verdict verdict, struct check *check)
{
    for (size_t cell = 0; cell < spline_tensor_size(evaluator->cell_count); cell++) {
        int index[AXIS_COUNT];
        const unsigned flags = evaluator->store->flags[cell];
        const bool has = (flags & any) && !(flags & none);
        check_add(check, lower_corner(evaluator, cell, index), has, has ? verdict : VERDICT_OK);
    }
    check_report(audit, check);
}

static void check_misfit(struct audit *audit, const struct store *store)
{
    struct check check = {"misfit",
                          "the store's p, e or s misses the table's at this node by this share"};
    for (size_t node = 0; node < spline_tensor_size(store->header->node_count); node++) {
        const double misfit = store->misfit[node] == UINT8_MAX
                                  ? 0
                                  : pow(10, -(double)store->misfit[node] / MISFIT_STEPS_PER_DECADE);
        check_add(&check, node, misfit, misfit > notable_misfit ? VERDICT_WARNING : VERDICT_OK);
    }
    if (spread_quantile(&check.measure, 0.5) > bad_median_misfit)
        check.verdict = VERDICT_FAILED;
    check_report(audit, &check);
}

/* |sum| over the sum of magnitudes. */
static double imbalance(double a, double b, double c)
{
    const double size = fabs(a) + fabs(b) + fabs(c);
    return size > 0 ? fabs(a + b + c) / size : 0;
}

/* The worst of p = T p_T + n^2 e_n, e_T = T s_T and p_T = -n^2 s_n, as far as the store has them.
 */
static double inconsistency(const struct evaluator *evaluator, const struct state *state)
{
    const struct jet *p = &state->field[FIELD_P], *e = &state->field[FIELD_E],
                     *s = &state->field[FIELD_S];
    const double T = state->x[AXIS_T], n = state->x[AXIS_N];
    const bool has_T = evaluator->has_axis[AXIS_T], has_n = evaluator->has_axis[AXIS_N];
    const bool has_s = evaluator->potential || evaluator->store->field[FIELD_S];
    double worst = 0;
    if (has_n && (has_T || T == 0))
        worst = imbalance(p->value, -T * p->slope[AXIS_T], -n * n * e->slope[AXIS_N]);
    if (has_T && has_s)
        worst = fmax(worst, imbalance(e->slope[AXIS_T], -T * s->slope[AXIS_T], 0));
    if (has_T && has_s && has_n)
        worst = fmax(worst, imbalance(p->slope[AXIS_T], n * n * s->slope[AXIS_N], 0));
    return worst;
}

static void state_in_middle(const struct evaluator *evaluator, size_t cell, struct state *state)
{
    int index[AXIS_COUNT];
    double x[COORDINATES] = {0};
    spline_index(evaluator->cell_count, cell, index);
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        const double *nodes = evaluator->store->nodes[axis] + index[axis];
        x[axis] = (nodes[0] + nodes[evaluator->has_axis[axis]]) / 2;
    }
    evaluate_state(evaluator, x, 0, state);
}

static void check_cell_centres(struct audit *audit, const struct evaluator *evaluator)
{
    struct check consistency = {
        "consistency", "the Maxwell relations fail by this share in the middle of this cell"};
    struct check causality = {"superluminal", "the store's cs2 / c^2 in the middle of this cell"};
    for (size_t cell = 0; cell < spline_tensor_size(evaluator->cell_count); cell++) {
        int index[AXIS_COUNT];
        struct state state;
        const size_t node = lower_corner(evaluator, cell, index);
        if (evaluator->store->flags[cell] & CELL_HOLE)
            continue;
        state_in_middle(evaluator, cell, &state);
        const double miss = inconsistency(evaluator, &state),
                     cs2 = state_speed2(evaluator, &state, state_stiffness(&state).value);
        check_add(&consistency, node, miss,
                  miss > notable_inconsistency ? VERDICT_WARNING : VERDICT_OK);
        check_add(&causality, node, cs2 > 1 ? cs2 : 0, cs2 > 1 ? VERDICT_WARNING : VERDICT_OK);
    }
    check_report(audit, &consistency);
    check_report(audit, &causality);
}

void audit_sound_speeds(const struct evaluator *evaluator, struct spread *disagreement)
{
    enum { MOST_CELLS = 100000 };
    const size_t cells = spline_tensor_size(evaluator->cell_count);
    for (size_t cell = 0; cell < cells; cell += (cells / MOST_CELLS) | 1) {
        struct state state;
        state_in_middle(evaluator, cell, &state);
        if (state_is_covered(evaluator, &state) && state_stiffness(&state).value > 0)
            spread_add(disagreement,
                       state_hydro_stiffness(&state) / state_stiffness(&state).value - 1, cell);
    }
}

void audit_store(struct audit *audit, const struct evaluator *evaluator)
{
    check_flag(
        audit, evaluator, CELL_UNPROVED, CELL_HOLE | CELL_KEPT, VERDICT_FAILED,
        &(struct check){
            "certificate",
            "cells where cv > 0 and dp/drho > 0 are not proved, though the table is stable"});
    if (store_count_cells(evaluator->store, CELL_UNPROVED, 0) >
        store_count_cells(evaluator->store, CELL_UNPROVED, CELL_KEPT))
        check_flag(audit, evaluator, CELL_UNPROVED, CELL_HOLE, VERDICT_FAILED,
                   &(struct check){"kept_instability", "cells that are unstable, as the table is"});
    check_flag(
        audit, evaluator, CELL_REPAIRED, CELL_HOLE, VERDICT_WARNING,
        &(struct check){"repairs",
                        "cells that were changed to be stable, or whose nodes were set aside"});
    check_flag(audit, evaluator, CELL_SEAM, CELL_HOLE, VERDICT_WARNING,
               &(struct check){"seams", "cells where the table jumps, and p, e and s are blended"});
    check_flag(audit, evaluator, CELL_PLATEAU, CELL_HOLE, VERDICT_WARNING,
               &(struct check){"plateaus", "cells where pressure barely determines the density"});
    check_flag(audit, evaluator, CELL_HOLE, 0, VERDICT_WARNING,
               &(struct check){"holes", "cells that the table does not cover"});
    check_misfit(audit, evaluator->store);
    check_cell_centres(audit, evaluator);
}
