/* CompOSE's local Hermite interpolation along one axis, as weights on the nodes. */
#ifndef COMPOSE_LINE_RULE_H
#define COMPOSE_LINE_RULE_H

#include <stdbool.h>

enum {
    STENCIL_NODES = 5,
    LINE_NODES = 6,
    DERIVATIVES = 3 /* the value, the first and the second */
};

/* Derivatives at a node, from the polynomial through the nodes round it. */
struct stencil {
    int first, count;
    double weight[DERIVATIVES][STENCIL_NODES];
};

struct line_rule {
    int first, count;
    double weight[DERIVATIVES][LINE_NODES];
};

/* A point in its cell. basis[end][p][d] is the d-th derivative of the polynomial that carries the
 * p-th derivative at that end. */
struct line_place {
    int cell;
    double basis[2][DERIVATIVES][DERIVATIVES];
};

/* From at most `width` of the nodes from `low` to `high`. */
struct stencil stencil_at(const double *nodes, int node, int width, int low, int high);

/* `degree` is 1, 3 or 5. */
void line_place_init(struct line_place *place, const double *nodes, int cell, int degree, double x);

void line_rule_init(struct line_rule *rule, const struct line_place *place,
                    const struct stencil *lower, const struct stencil *upper);

#endif
