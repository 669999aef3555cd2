/* Hermite interpolation beside missing nodes, which act as edges of the table. */
#ifndef COMPOSE_RAGGED_H
#define COMPOSE_RAGGED_H

#include "compose/packed.h"

enum { RAGGED_SPAN = 2 * STENCIL_NODES };

/* Each node of the plane round the cell has its own rule along the line axis. */
struct ragged_rule {
    const struct hermite *hermite;
    int first[2];
    bool present[RAGGED_SPAN][RAGGED_SPAN];
    struct line_rule lines[RAGGED_SPAN][RAGGED_SPAN];
    double weight[RAGGED_SPAN][RAGGED_SPAN][DERIVATIVES][DERIVATIVES];
};

/* Returns false if a corner of the cell is missing. */
bool ragged_rule_init(struct ragged_rule *rule, const struct hermite *hermite,
                      const struct line_place places[AXIS_COUNT]);

/* Node k of the column is at values[k * stride]. */
void ragged_partials(const struct ragged_rule *rule, const double *values, size_t stride,
                     struct partials *partials);

#endif
