/* Measures a freshly fitted store against its table, and records what it finds in the store. */
#ifndef AUDIT_SURVEY_H
#define AUDIT_SURVEY_H

#include "store/features.h"
#include "thermo/evaluate.h"

/* How well a store gives back its table, for p, e and s. The energy and entropy have arbitrary
 * zeros, so their errors are measured against their change to the next nodes too. */
struct fidelity {
    double missed_share[MISFIT_FIELDS];  /* of the nodes that are off by more than 1% */
    double worst_regular[MISFIT_FIELDS]; /* at a node near which the table itself is stable */
};

/* The misfit of p, e and s at the nodes, beside the error of linear interpolation in the table.
 * Nodes that a potential was fitted without count only in the store's misfit of each node. */
inveos_status survey_misfit(const struct mapped_table *mapped, const struct features *features,
                            struct store *store, struct fidelity *fidelity, inveos_error *error);

/* The least enthalpy. */
inveos_status survey_bounds(struct store *store, inveos_error *error);

/* Where an inversion may have several roots: the store's turns, and then its folds. */
inveos_status survey_roots(struct store *store, inveos_error *error);
inveos_status survey_turns(const struct evaluator *evaluator, inveos_error *error);

/* The state at local coordinates u in [0, 1] of a cell. With u = 0, `cell` may be the last node. */
static inline void survey_state_in_cell(const struct evaluator *evaluator, const int *cell,
                                        const double *u, unsigned needs, struct state *state)
{
    double x[COORDINATES] = {0};
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        const double *node = evaluator->store->nodes[axis] + cell[axis];
        x[axis] = evaluator->has_axis[axis] && u[axis] > 0
                      ? fmin(node[0] + u[axis] * (node[1] - node[0]), node[1])
                      : node[0];
    }
    evaluate_state(evaluator, x, needs, state);
}

/* The size against which an error in a tabulated value is measured: the value, or its neighbours'
 * where it passes through zero. */
double survey_scale(const struct table *table, const double *values, size_t node);

#endif
