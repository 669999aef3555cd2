/* The spline has a knot at every inner node, since coefficients that lie closer to it prove its
 * stability more easily. That leaves up to four conditions to choose. They are its values in the
 * middle of the outer cells, which come from the quintic through the six nearest planes. So
 * do the planes that the table lacks. */
#include "store/join_planes.h"

#include "spline/interpolate.h"
#include "store/roughness.h"

#include <stdlib.h>
#include <string.h>

enum { SAMPLED_LINES = 4000 };

/* Near Yq = 0, matter is smoother in the Fermi momentum, which goes as the cube root. That variable
 * is taken if it lowers the typical roughness by this factor, since it also amplifies noise. */
static const double cube_root_gain = 3;

/* The planes that a polynomial goes through. */
struct support {
    int count, plane[DIFFERENCE_NODES];
    double x[DIFFERENCE_NODES];
};

bool plane_is_present(const struct table *table, int y)
{
    const size_t size = spline_stride(table->count, AXIS_Y);
    return memchr(table->present + (size_t)y * size, 1, size) != NULL;
}

/* Up to `most` planes that are present, the nearest to a place, in rising order. */
static struct support support_near(const struct table *table, double Y, int most, bool cube_root)
{
    const double *nodes = table->nodes[AXIS_Y];
    struct support support = {0};
    for (int y = 0; y < table->count[AXIS_Y]; y++) {
        if (!plane_is_present(table, y))
            continue;
        if (support.count == most) {
            if (nodes[y] - Y >= Y - nodes[support.plane[0]])
                break;
            memmove(support.plane, support.plane + 1, (size_t)--support.count * sizeof(int));
        }
        support.plane[support.count++] = y;
    }
    for (int k = 0; k < support.count; k++)
        support.x[k] = cube_root ? cbrt(nodes[support.plane[k]]) : nodes[support.plane[k]];
    return support;
}

int nearest_present_plane(const struct table *table, double Y)
{
    return support_near(table, Y, 1, false).plane[0];
}

/* The mean logarithm of the roughness of p and s across the lowest planes. */
static double typical_roughness(const struct table *table, bool cube_root)
{
    const struct support support =
        support_near(table, table->nodes[AXIS_Y][0], DIFFERENCE_NODES, cube_root);
    const size_t size = spline_stride(table->count, AXIS_Y);
    const double rounding = 1e-9;
    double weight[DIFFERENCE_NODES], sum = 0, terms = 0;
    difference_weights(support.x, support.count, weight);
    for (size_t line = 0; line < size; line += (size / SAMPLED_LINES) | 1)
        for (int field = FIELD_P; field <= FIELD_S && table->field[field]; field += FIELD_S) {
            double value[DIFFERENCE_NODES], scale[DIFFERENCE_NODES];
            for (int k = 0; k < support.count; k++) {
                value[k] = table->field[field][(size_t)support.plane[k] * size + line];
                scale[k] = fabs(value[k]);
            }
            sum += log(rounding + relative_roughness(weight, value, scale, support.count, 1));
            terms++;
        }
    return sum / terms;
}

static bool prefers_cube_root(const struct table *table)
{
    return table->count[AXIS_Y] >= DIFFERENCE_NODES && table->nodes[AXIS_Y][0] > 0 &&
           typical_roughness(table, true) + log(cube_root_gain) < typical_roughness(table, false);
}

/* A place at which the spline is given: a node, or the middle of the cell above it. */
struct site {
    int node;
    bool is_middle;
};

/* In rising order; there is one for each coefficient. */
static void list_sites(const struct store *store, struct site *sites, double *places)
{
    const double *Y = store->nodes[AXIS_Y];
    const int nodes = store->header->node_count[AXIS_Y],
              extra = store->header->potential_count[AXIS_Y] - nodes;
    for (int node = 0, k = 0; node < nodes; node++) {
        sites[k] = (struct site){node, false};
        places[k++] = Y[node];
        if (node < (extra + 1) / 2 || (node < nodes - 1 && node >= nodes - 1 - extra / 2)) {
            sites[k] = (struct site){node, true};
            places[k++] = (Y[node] + Y[node + 1]) / 2;
        }
    }
}

/* Differences from the first plane are summed, so that a part common to all stays exact. */
static void interpolate_plane(const struct support *support, double x, const int *slot_of,
                              size_t slab, const double *planes, double *sum)
{
    const double *first = planes + (size_t)slot_of[support->plane[0]] * slab;
    memset(sum, 0, slab * sizeof *sum);
    for (int k = 1; k < support->count; k++) {
        const double *plane = planes + (size_t)slot_of[support->plane[k]] * slab,
                     weight = lagrange_weight(support->x, support->count, k, x);
        for (size_t at = 0; at < slab; at++)
            sum[at] += weight * (plane[at] - first[at]);
    }
    for (size_t at = 0; at < slab; at++)
        sum[at] += first[at];
}

struct joiner {
    const struct table *table;
    const struct spline_knots *knots;
    struct site *sites;
    double *places;
    int *slot_of; /* the site of each node */
    bool cube_root;
};

static enum spline_result join_part(const struct joiner *joiner, size_t slab, double *planes)
{
    const int count = joiner->knots->count, nodes = joiner->table->count[AXIS_Y];
    for (int node = nodes - 1; node >= 0; node--)
        memmove(planes + (size_t)joiner->slot_of[node] * slab, planes + (size_t)node * slab,
                slab * sizeof *planes);
    for (int k = 0; k < count; k++) {
        const struct site site = joiner->sites[k];
        if (!site.is_middle && plane_is_present(joiner->table, site.node))
            continue;
        const double Y = joiner->places[k];
        const struct support support =
            support_near(joiner->table, Y, SPLINE_WIDTH, joiner->cube_root);
        interpolate_plane(&support, joiner->cube_root ? cbrt(Y) : Y, joiner->slot_of, slab, planes,
                          planes + (size_t)k * slab);
    }
    return spline_interpolate(joiner->knots, joiner->places, (int[]){(int)slab, 1, count}, AXIS_Y,
                              planes);
}

enum spline_result join_planes(const struct table *table, const struct store *store)
{
    const int *count = store->header->potential_count;
    const size_t sites = (size_t)count[AXIS_Y];
    const struct joiner joiner = {table,
                                  &store->knots[BASIS_POTENTIAL][AXIS_Y],
                                  calloc(sites, sizeof(struct site)),
                                  calloc(sites, sizeof(double)),
                                  calloc(sites, sizeof(int)),
                                  prefers_cube_root(table)};
    enum spline_result result = SPLINE_NO_MEMORY;
    if (joiner.sites && joiner.places && joiner.slot_of) {
        list_sites(store, joiner.sites, joiner.places);
        for (int k = count[AXIS_Y] - 1; k >= 0; k--)
            joiner.slot_of[joiner.sites[k].node] = k;
        result = join_part(&joiner, (size_t)count[AXIS_N], store->cold);
    }
    if (result == SPLINE_OK)
        result = join_part(&joiner, (size_t)count[AXIS_T] * (size_t)count[AXIS_N], store->thermal);
    free(joiner.sites);
    free(joiner.places);
    free(joiner.slot_of);
    return result;
}
