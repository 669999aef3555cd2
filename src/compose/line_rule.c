#include "compose/line_rule.h"

#include <string.h>

struct stencil stencil_at(const double *nodes, int node, int width, int low, int high)
{
    struct stencil stencil = {.count = width < high - low + 1 ? width : high - low + 1};
    const int centred = node - width / 2, latest = high + 1 - stencil.count;
    stencil.first = centred < low ? low : centred > latest ? latest : centred;
    const double *x = nodes + stencil.first;
    for (int k = 0; k < stencil.count; k++) {
        double value = 1, first = 0, second = 0; /* of Lagrange's polynomial, factor by factor */
        for (int other = 0; other < stencil.count; other++) {
            if (other == k)
                continue;
            const double span = x[k] - x[other], factor = (nodes[node] - x[other]) / span;
            second = second * factor + 2 * first / span;
            first = first * factor + value / span;
            value *= factor;
        }
        stencil.weight[0][k] = value;
        stencil.weight[1][k] = first;
        stencil.weight[2][k] = second;
    }
    return stencil;
}

/* The polynomials of the end at u = 0, on a cell of width 1. */
static void unit_basis(int degree, double u, double basis[DERIVATIVES][DERIVATIVES])
{
    const double v = 1 - u, uv = u * v, vv = v * v;
    if (degree == 5)
        memcpy(basis,
               (double[][DERIVATIVES]){
                   {vv * v * (1 + u * (3 + 6 * u)), -30 * uv * uv, -60 * uv * (v - u)},
                   {uv * vv * (1 + 3 * u), vv * (1 + u * (2 - 15 * u)), -12 * uv * (3 - 5 * u)},
                   {uv * uv * v / 2, uv * v * (1 - 2.5 * u), v * (1 + u * (10 * u - 8))}},
               DERIVATIVES * sizeof *basis);
    else if (degree == 3)
        memcpy(basis,
               (double[][DERIVATIVES]){{vv * (1 + 2 * u), -6 * uv, 6 * (u - v)},
                                       {uv * v, v * (1 - 3 * u), 6 * u - 4},
                                       {0}},
               DERIVATIVES * sizeof *basis);
    else
        memcpy(basis, (double[][DERIVATIVES]){{v, -1, 0}, {0}, {0}}, DERIVATIVES * sizeof *basis);
}

void line_place_init(struct line_place *place, const double *nodes, int cell, int degree, double x)
{
    const double width = nodes[cell + 1] - nodes[cell], inverse = 1 / width,
                 u = (x - nodes[cell]) / width;
    place->cell = cell;
    for (int end = 0; end < 2; end++) {
        const double sign = end ? -1 : 1;
        const double scale[] = {inverse * inverse, sign * inverse, 1, sign * width, width * width};
        unit_basis(degree, end ? 1 - u : u, place->basis[end]);
        for (int p = 0; p < DERIVATIVES; p++)
            for (int d = 0; d < DERIVATIVES; d++)
                place->basis[end][p][d] *= scale[2 + p - d];
    }
}

void line_rule_init(struct line_rule *rule, const struct line_place *place,
                    const struct stencil *lower, const struct stencil *upper)
{
    *rule = (struct line_rule){lower->first, upper->first + upper->count - lower->first};
    for (int end = 0; end < 2; end++) {
        const struct stencil *stencil = end ? upper : lower;
        const double(*basis)[DERIVATIVES] = place->basis[end];
        for (int d = 0; d < DERIVATIVES; d++) {
            double *weight = rule->weight[d] + stencil->first - rule->first;
            for (int k = 0; k < stencil->count; k++)
                weight[k] += basis[0][d] * stencil->weight[0][k] +
                             basis[1][d] * stencil->weight[1][k] +
                             basis[2][d] * stencil->weight[2][k];
        }
    }
}
