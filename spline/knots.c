#include "spline/knots.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

int spline_count_repeated(int node_count, int degree, int multiplicity)
{
    return node_count < 2 ? 1 : degree + 1 + multiplicity * (node_count - 2);
}

int spline_count_of(int degree, int node_count, const uint8_t *multiplicity)
{
    int count = degree + 1;
    for (int node = 1; node < node_count - 1; node++)
        count += multiplicity[node];
    return count;
}

static void clamp_ends(struct spline_knots *knots, double low, double high)
{
    for (int k = 0; k <= knots->degree; k++) {
        knots->at[k] = low;
        knots->at[knots->count + k] = high;
    }
}

void spline_knots_repeated(struct spline_knots *knots, const double *nodes, int node_count,
                           const uint8_t *multiplicity)
{
    int k = knots->degree + 1;
    clamp_ends(knots, nodes[0], nodes[node_count - 1]);
    for (int node = 1; node < node_count - 1; node++)
        for (int copy = 0; copy < multiplicity[node]; copy++)
            knots->at[k++] = nodes[node];
    assert(k == knots->count);
}

bool spline_knots_create(struct spline_knots *knots, int degree, const double *nodes,
                         int node_count, const uint8_t *multiplicity)
{
    *knots = (struct spline_knots){degree, spline_count_of(degree, node_count, multiplicity)};
    knots->at = malloc((size_t)(knots->count + degree + 1) * sizeof *knots->at);
    if (knots->at)
        spline_knots_repeated(knots, nodes, node_count, multiplicity);
    return knots->at != NULL;
}

void spline_knots_not_a_knot(struct spline_knots *knots, const double *nodes)
{
    clamp_ends(knots, nodes[0], nodes[knots->count - 1]);
    for (int k = knots->degree + 1; k < knots->count; k++)
        knots->at[k] = nodes[k - (knots->degree + 1) / 2];
}

/* Nodes in a mapped coordinate may differ in their last bits from one maths library to another. */
static bool on_node(double knot, const double *nodes, int node_count, int node)
{
    const int gap = node < node_count - 1 ? node : node - 1;
    const double slack = node_count > 1 ? 1e-6 * (nodes[gap + 1] - nodes[gap]) : 0;
    return fabs(knot - nodes[node]) <= slack;
}

bool spline_knots_fit_nodes(const struct spline_knots *knots, const double *nodes, int node_count)
{
    const double *at = knots->at;
    const int degree = knots->degree;
    if (!on_node(at[0], nodes, node_count, 0) ||
        !on_node(at[knots->count], nodes, node_count, node_count - 1))
        return false;
    for (int k = 1; k <= degree; k++)
        if (at[k] != at[0] || at[knots->count + k] != at[knots->count])
            return false;
    int node = 1;
    for (int k = degree + 1; k < knots->count; k++) {
        while (node < node_count - 1 && !on_node(at[k], nodes, node_count, node))
            node++;
        if (node >= node_count - 1 || at[k] < at[k - 1] || !(at[k] > at[k - degree]))
            return false;
    }
    return true;
}

int spline_first(const struct spline_knots *knots, double x)
{
    int low = knots->degree, high = knots->count - 1;
    while (low < high) {
        const int middle = (low + high + 1) / 2;
        if (knots->at[middle] <= x)
            low = middle;
        else
            high = middle - 1;
    }
    return low - knots->degree;
}

/* Cox-de Boor: raise the degree one step at a time, differentiating in the last `order` steps.
 * Step k takes x[k * x_stride]. */
static void cox_de_boor(const struct spline_knots *knots, int first, const double *x, int x_stride,
                        int order, double basis[SPLINE_WIDTH])
{
    const double *at = knots->at + first + knots->degree;
    memset(basis, 0, SPLINE_WIDTH * sizeof *basis);
    if (order > knots->degree)
        return;
    basis[0] = 1;
    for (int degree = 1; degree <= knots->degree; degree++, x += x_stride) {
        const bool differentiate = degree > knots->degree - order;
        double carried = 0;
        for (int k = 0; k < degree; k++) {
            const double low = at[k + 1 - degree], high = at[k + 1];
            const double share = basis[k] / (high - low);
            basis[k] = carried + share * (differentiate ? -degree : high - *x);
            carried = share * (differentiate ? degree : *x - low);
        }
        basis[degree] = carried;
    }
}

void spline_basis(const struct spline_knots *knots, int first, double x, int order,
                  double basis[SPLINE_WIDTH])
{
    cox_de_boor(knots, first, &x, 0, order, basis);
}

void spline_basis_under(const struct spline_knots *knots, int first, double x,
                        struct spline_operator of, double basis[SPLINE_WIDTH])
{
    const double factors[] = {of.value, of.slope + of.x_slope * x, of.curvature};
    memset(basis, 0, SPLINE_WIDTH * sizeof *basis);
    for (int order = 0; order < 3; order++) {
        double derivative[SPLINE_WIDTH];
        if (factors[order] == 0)
            continue;
        spline_basis(knots, first, x, order, derivative);
        for (int k = 0; k < SPLINE_WIDTH; k++)
            basis[k] += factors[order] * derivative[k];
    }
}

double spline_greville(const struct spline_knots *knots, int index)
{
    if (knots->degree == 0)
        return knots->at[0];
    double sum = 0;
    for (int k = 1; k <= knots->degree; k++)
        sum += knots->at[index + k];
    return sum / knots->degree;
}

int spline_nearest_node(const struct spline_knots *knots, int index, const double *nodes,
                        int node_count, int from)
{
    const double place = spline_greville(knots, index);
    while (from + 1 < node_count && nodes[from + 1] - place < place - nodes[from])
        from++;
    return from;
}

double spline_greville_step(const struct spline_knots *knots, int index)
{
    return (knots->at[index + knots->degree + 1] - knots->at[index + 1]) / knots->degree;
}

/* Basis functions that start or end at a knot vanish there; dropping them narrows the band. */
static struct spline_stencil trimmed(struct spline_stencil stencil)
{
    while (stencil.width > 1 && stencil.weight[stencil.width - 1] == 0)
        stencil.width--;
    while (stencil.width > 1 && stencil.weight[0] == 0) {
        stencil.first++;
        stencil.width--;
        memmove(stencil.weight, stencil.weight + 1, (size_t)stencil.width * sizeof(double));
        stencil.weight[stencil.width] = 0;
    }
    return stencil;
}

struct spline_stencil spline_stencil_at(const struct spline_knots *knots, double x,
                                        struct spline_operator of)
{
    struct spline_stencil stencil = {.first = spline_first(knots, x), .width = knots->degree + 1};
    spline_basis_under(knots, stencil.first, x, of, stencil.weight);
    return trimmed(stencil);
}

/* The coefficient is the blossom, at its inner knots, of any polynomial piece that it reaches
 * (Ramshaw 1989). The widest piece is the least extrapolated. */
struct spline_stencil spline_stencil_coefficient(const struct spline_knots *knots,
                                                 const struct spline_knots *other, int index)
{
    const double negligible = 1e-13, *inner = other->at + index + 1,
                 *at = knots->at + knots->degree;
    struct spline_stencil stencil = {spline_first(knots, inner[0]), knots->degree + 1};
    for (int first = stencil.first + 1;
         first + knots->degree < knots->count && at[first] < inner[knots->degree - 1]; first++)
        if (at[first + 1] - at[first] > at[stencil.first + 1] - at[stencil.first])
            stencil.first = first;
    cox_de_boor(knots, stencil.first, inner, 1, 0, stencil.weight);
    for (int k = 0; k < stencil.width; k++)
        stencil.weight[k] *= fabs(stencil.weight[k]) > negligible;
    return trimmed(stencil);
}

struct spline_stencil spline_stencil_curvature(const struct spline_knots *knots, int index)
{
    const double below = 1 / spline_greville_step(knots, index),
                 above = 1 / spline_greville_step(knots, index + 1);
    return (struct spline_stencil){index, 3, {below, -below - above, above}};
}

struct spline_stencil spline_stencil_jump(const struct spline_knots *knots, double x, int order,
                                          double factor)
{
    const int above = spline_first(knots, x);
    const int below = spline_first(knots, nextafter(x, -INFINITY));
    struct spline_stencil stencil = {.first = below, .width = above - below + knots->degree + 1};
    double left[SPLINE_WIDTH], right[SPLINE_WIDTH];
    spline_basis(knots, below, x, order, left);
    spline_basis(knots, above, x, order, right);
    for (int k = 0; k <= knots->degree && above > below; k++) {
        stencil.weight[k] -= factor * left[k];
        stencil.weight[k + above - below] += factor * right[k];
    }
    return trimmed(stencil);
}

double spline_stencil_apply(const struct spline_stencil *stencil, const double *coefficients)
{
    double sum = 0;
    for (int k = 0; k < stencil->width; k++)
        sum += stencil->weight[k] * coefficients[stencil->first + k];
    return sum;
}
