/* Scheme potential: one free energy, fitted plane by plane and interpolated along Yq. */
#include "spline/interpolate.h"
#include "store/plane.h"
#include "store/stability.h"
#include "support/threads.h"

#include <stdlib.h>

/* OpenBLAS's own threads only fight ours on matrices this small. Other libraries lack these. Its
 * OpenMP variant is left alone, since there they would change the host's OpenMP setting. */
enum { OPENBLAS_OWN_THREADS = 1 };
extern int openblas_get_parallel(void) __attribute__((weak));
extern int openblas_get_num_threads(void) __attribute__((weak));
extern void openblas_set_num_threads(int count) __attribute__((weak));

/* Tables keep six digits or more; a smaller difference between two nodes proves nothing. */
static const double worst_rounding = 1e-6;

/* Coefficients deeper in a hole than this many nodes reach no cell of the table. */
enum { COEFFICIENT_REACH = 2 };

const char *potential_obstacle(const struct table *table)
{
    if (table->next || table->shear != 0)
        return table->next ? "the table has planes in Z" : "the table's mesh is sheared";
    if (table->count[AXIS_N] == 1)
        return "the table has no density axis";
    if (!table->field[FIELD_S] && table->nodes[AXIS_T][table->count[AXIS_T] - 1] > 0)
        return "the table has no entropy";
    return NULL;
}

/* Double knots in T and simple ones in density. A short axis gets one polynomial. */
void potential_choose_basis(const struct table *table, struct store_header *header)
{
    for (int axis = AXIS_T; axis <= AXIS_N; axis++) {
        const int nodes = table->count[axis];
        const bool is_short = nodes < (axis == AXIS_T ? SPLINE_MAX_DEGREE : SPLINE_WIDTH);
        const int short_degree = axis == AXIS_T ? nodes + 1 : nodes > 2 ? nodes - 1 : 2;
        const int degree = nodes == 1 ? 0 : is_short ? short_degree : SPLINE_MAX_DEGREE;
        header->degree[BASIS_POTENTIAL][axis] = degree;
        header->potential_count[axis] = spline_count_repeated(nodes, degree,
                                                              is_short         ? 0
                                                              : axis == AXIS_T ? 2
                                                                               : 1);
    }
    header->degree[BASIS_POTENTIAL][AXIS_Y] = header->degree[BASIS_FIELD][AXIS_Y];
    header->potential_count[AXIS_Y] =
        spline_count_repeated(table->count[AXIS_Y], header->degree[BASIS_FIELD][AXIS_Y], 1);
}

static enum spline_result fit_part(const struct table *table, double rounding,
                                   const struct store *store, enum part part, int y)
{
    struct plane plane = {0};
    if (part != PART_COLD && table->count[AXIS_T] == 1)
        return SPLINE_OK;
    if (!plane_create(&plane, table, rounding, store, part, y))
        return SPLINE_NO_MEMORY;
    const enum spline_result result = plane_solve(&plane);
    plane_free(&plane);
    return result;
}

static enum spline_result fit_planes(const struct fit *fit, const struct store *store)
{
    const struct table *table = fit->mapped->table;
    const int planes = table->count[AXIS_Y];
    const double rounding = plane_rounding(table);
    enum spline_result outcome = fit_part(table, rounding, store, PART_HOT, planes / 2);
    int done = 0;
    if (outcome != SPLINE_OK)
        return outcome;
    listener_progress(fit->listener, "fitting", 0);
#pragma omp parallel for schedule(dynamic) num_threads(threads_for(fit->options->threads))
    for (int y = 0; y < planes; y++) {
        enum spline_result result = fit_part(table, rounding, store, PART_COLD, y);
        if (result == SPLINE_OK)
            result = fit_part(table, rounding, store, PART_THERMAL, y);
#pragma omp critical(inveos_fit)
        {
            outcome = result > outcome ? result : outcome;
            listener_progress(fit->listener, "fitting", (double)++done / planes);
        }
    }
    return outcome;
}

/* Interpolates planes of `slab` coefficients along Yq. Knots that not-a-knot leaves out are put
 * back, since coefficients that lie closer to the spline prove its stability more easily. */
static enum spline_result join_planes(const struct store *store, int slab, double *coefficients)
{
    const int planes = store->header->node_count[AXIS_Y];
    struct spline_knots knots = store->knots[BASIS_POTENTIAL][AXIS_Y];
    knots.count = planes;
    spline_knots_not_a_knot(&knots, store->nodes[AXIS_Y]);
    const enum spline_result result = spline_interpolate(
        &knots, store->nodes[AXIS_Y], (int[]){slab, 1, planes}, AXIS_Y, coefficients);
    spline_refine(&knots, store->nodes[AXIS_Y], planes, (size_t)slab, coefficients);
    return result;
}

inveos_status potential_fit(const struct fit *fit, struct store *store)
{
    struct spline_knots *knots = store->knots[BASIS_POTENTIAL];
    const int *count = store->header->potential_count;
    for (int axis = AXIS_T; axis <= AXIS_N; axis++)
        spline_knots_repeated(&knots[axis], store->nodes[axis], store->header->node_count[axis]);

    const int host_threads =
        openblas_get_parallel && openblas_get_parallel() == OPENBLAS_OWN_THREADS
            ? openblas_get_num_threads()
            : 1;
    if (host_threads > 1)
        openblas_set_num_threads(1);
    enum spline_result result = fit_planes(fit, store);
    if (host_threads > 1)
        openblas_set_num_threads(host_threads);

    if (result == SPLINE_OK)
        result = join_planes(store, count[AXIS_N], store->cold);
    if (result == SPLINE_OK)
        result = join_planes(store, count[AXIS_T] * count[AXIS_N], store->thermal);
    return fit_status(fit, result);
}

/* f_TT = -n ds/dT < 0 and f_nn = (dp/dn) / n > 0. */
inveos_status potential_stabilise(const struct fit *fit, struct store *store)
{
    const struct table *table = fit->mapped->table;
    const bool has_T = store_has_axis(store, AXIS_T);
    float *wanted[2] = {NULL,
                        features_sure_slopes(table, fit->features, AXIS_N, table->nodes[AXIS_N],
                                             table->field[FIELD_P], worst_rounding)};
    if (has_T)
        wanted[AXIS_T] = features_sure_slopes(table, fit->features, AXIS_T, table->nodes[AXIS_T],
                                              table->field[FIELD_S], worst_rounding);
    const struct rule rules[] = {
        {AXIS_N, 2, 1, BASIS_POTENTIAL, store->thermal, store->cold, 0, wanted[AXIS_N], -1},
        {AXIS_T, 2, -1, BASIS_POTENTIAL, store->thermal, store->hot, 0, wanted[AXIS_T], 1}};
    const bool ready = wanted[AXIS_N] && (wanted[AXIS_T] || !has_T);
    for (size_t node = 0; ready && node < table_size(table); node++)
        for (int axis = !has_T; axis <= AXIS_N && fit->features->depth[node] > COEFFICIENT_REACH;
             axis++)
            wanted[axis][node] = -INFINITY;
    const inveos_status status =
        ready ? stability_impose(fit, store, rules, 1 + has_T) : FAIL_MEMORY(fit->error);
    free(wanted[AXIS_T]);
    free(wanted[AXIS_N]);
    return status;
}
