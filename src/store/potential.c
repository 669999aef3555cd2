/* Scheme potential: one free energy, fitted plane by plane and interpolated along Yq. */
#include "store/bad_nodes.h"
#include "store/first_law.h"
#include "store/join_planes.h"
#include "store/maxwell.h"
#include "store/plane.h"
#include "store/rule_line.h"
#include "support/blas.h"
#include "support/threads.h"
#include "support/traps.h"

#include <stdlib.h>
#include <string.h>

const char *potential_obstacle(const struct table *table)
{
    if (table->shear != 0)
        return "the table's mesh is sheared";
    if (table->count[AXIS_N] == 1)
        return "the table has no density axis";
    return table_has_free_energy(table) ? NULL : "the table has no entropy";
}

/* A short axis gets one polynomial. */
static bool is_short(const struct store_header *header, int axis)
{
    return header->node_count[axis] < (axis == AXIS_T ? SPLINE_MAX_DEGREE : SPLINE_WIDTH);
}

/* Knots are double along the first axis that varies, where a node gives both f and its slope. A
 * table with its own cv has an entropy of few digits, so e and cv set the spline there, and they
 * would not hold double knots. */
static int knot_multiplicity(const struct fit *fit, const struct store_header *header, int axis,
                             int node)
{
    if (axis == AXIS_Y)
        return 1;
    if (is_short(header, axis) || seam_swallows(&header->seams, axis, node))
        return 0;
    if (seam_at(&header->seams, axis, node - 1) || seam_at(&header->seams, axis, node))
        return SEAM_KNOT_MULTIPLICITY;
    if (axis == AXIS_N && (fit->features->marks[node] & MARK_CORNER))
        return CORNER_KNOT_MULTIPLICITY;
    if (axis == AXIS_T)
        return fit->mapped->table->field[FIELD_CV] ? 1 : 2;
    return header->node_count[AXIS_T] == 1 ? 2 : 1;
}

void potential_choose_basis(const struct fit *fit, struct store_header *header)
{
    header->seams = *fit->seams;
    for (int axis = AXIS_T; axis <= AXIS_N; axis++) {
        const int nodes = header->node_count[axis];
        const int short_degree = axis == AXIS_T ? nodes + 1 : nodes > 2 ? nodes - 1 : 2;
        const int degree = nodes == 1               ? 0
                           : is_short(header, axis) ? short_degree
                                                    : SPLINE_MAX_DEGREE;
        header->degree[BASIS_POTENTIAL][axis] = degree;
        header->potential_count[axis] = degree + 1;
        for (int node = 1; node < nodes - 1; node++)
            header->potential_count[axis] += knot_multiplicity(fit, header, axis, node);
    }
    header->degree[BASIS_POTENTIAL][AXIS_Y] = header->degree[BASIS_FIELD][AXIS_Y];
    header->potential_count[AXIS_Y] =
        spline_count_repeated(header->node_count[AXIS_Y], header->degree[BASIS_FIELD][AXIS_Y], 1);
}

static bool set_knots(const struct fit *fit, struct store *store, int axis)
{
    const int nodes = store->header->node_count[axis];
    uint8_t *multiplicity = calloc((size_t)nodes, 1);
    if (!multiplicity)
        return false;
    for (int node = 1; node < nodes - 1; node++)
        multiplicity[node] = (uint8_t)knot_multiplicity(fit, store->header, axis, node);
    spline_knots_repeated(&store->knots[BASIS_POTENTIAL][axis], store->nodes[axis], nodes,
                          multiplicity);
    free(multiplicity);
    return true;
}

/* Fits the parts from `first` to `last` of one plane. */
static enum spline_result fit_parts(const struct fitted_table *fitted, const struct store *store,
                                    enum part first, enum part last, int y)
{
    struct plane_data data;
    enum spline_result result = plane_data_create(&data, fitted, y) ? SPLINE_OK : SPLINE_NO_MEMORY;
    for (enum part part = first; part <= last && result == SPLINE_OK; part++) {
        struct plane plane = {0};
        if (part != PART_COLD && !store_has_axis(store, AXIS_T))
            continue;
        result = plane_create(&plane, fitted, &data, store, part, y) ? plane_solve(&plane)
                                                                     : SPLINE_NO_MEMORY;
        plane_free(&plane);
    }
    plane_data_free(&data);
    return result;
}

static enum spline_result fit_plane(const struct fitted_table *fitted, struct store *store, int y)
{
    return plane_is_present(fitted->table, y) ? fit_parts(fitted, store, PART_COLD, PART_THERMAL, y)
                                              : SPLINE_OK;
}

/* Runs a job on each plane, in parallel, until a result is worse than `tolerated`. Returns the
 * worst. */
static enum spline_result
in_parallel(const struct fit *fit, const struct fitted_table *fitted, struct store *store,
            enum spline_result (*job)(const struct fitted_table *, struct store *, int), int planes,
            const char *stage, enum spline_result tolerated)
{
    enum spline_result outcome = SPLINE_OK;
    int done = 0;
    listener_progress(fit->listener, stage, 0);
#pragma omp parallel for schedule(dynamic) num_threads(threads_for(fit->options->threads))
    for (int y = 0; y < planes; y++) {
        HOLD_TRAPS;
        enum spline_result result;
#pragma omp critical(inveos_fit)
        result = outcome;
        if (result <= tolerated)
            result = job(fitted, store, y);
#pragma omp critical(inveos_fit)
        {
            outcome = result > outcome ? result : outcome;
            listener_progress(fit->listener, stage, (double)++done / planes);
        }
    }
    return outcome;
}

typedef enum spline_result fitting_step(const struct fit *fit, const struct fitted_table *fitted,
                                        struct store *store);

static enum spline_result fit_planes(const struct fit *fit, const struct fitted_table *fitted,
                                     struct store *store)
{
    const struct table *table = fitted->table;
    const int planes = table->count[AXIS_Y];
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        if (!set_knots(fit, store, axis))
            return SPLINE_NO_MEMORY;
    enum spline_result result =
        fit_parts(fitted, store, PART_HOT, PART_HOT,
                  nearest_present_plane(table, table->nodes[AXIS_Y][planes / 2]));
    if (result == SPLINE_OK)
        result = in_parallel(fit, fitted, store, fit_plane, planes, "fitting", SPLINE_OK);
    return result == SPLINE_OK ? join_planes(table, store) : result;
}

/* `auto` gives up at the first plane that stays unstable. Otherwise the certificate reports it. */
static enum spline_result stabilise_planes(const struct fit *fit, const struct fitted_table *fitted,
                                           struct store *store)
{
    const struct table *table = fitted->table;
    struct fitted_table with_slopes = *fitted;
    const enum spline_result tolerated =
        fit->options->scheme == INVEOS_SCHEME_AUTO ? SPLINE_OK : SPLINE_SINGULAR;
    float *slopes[2] = {0};
    enum spline_result result = SPLINE_OK;
    for (int axis = table->count[AXIS_T] > 1 ? AXIS_T : AXIS_N; axis <= AXIS_N; axis++) {
        with_slopes.sure_slopes[axis] = slopes[axis] =
            features_sure_slopes(table, fit->features, axis, table->nodes[axis],
                                 table->field[axis == AXIS_T ? FIELD_S : FIELD_P],
                                 WORST_ROUNDING + 2 * fitted->rounding);
        result = slopes[axis] ? result : SPLINE_NO_MEMORY;
    }
    if (result == SPLINE_OK)
        result =
            in_parallel(fit, &with_slopes, store, plane_stabilise,
                        store->header->potential_count[AXIS_Y], "imposing stability", tolerated);
    free(slopes[AXIS_T]);
    free(slopes[AXIS_N]);
    return result > tolerated ? result : SPLINE_OK;
}

static inveos_status run_step(fitting_step *step, const struct fit *fit, const struct table *table,
                              struct store *store)
{
    int cells[AXIS_COUNT];
    store_cell_count(store, cells);
    uint8_t *covered = calloc(spline_tensor_size(cells), 1);
    if (!covered)
        return FAIL_MEMORY(fit->error);
    for (size_t cell = 0; cell < spline_tensor_size(cells); cell++)
        covered[cell] = !(store->flags[cell] & CELL_HOLE);
    const int host_threads = blas_swap_threads(1);
    const enum spline_result result = step(
        fit,
        &(struct fitted_table){table, fit->features, fit->seams, covered, table_rounding(table)},
        store);
    if (host_threads > 1)
        blas_swap_threads(host_threads);
    free(covered);
    return fit_status(fit, result);
}

static int64_t count_bad_nodes(const struct fit *fit)
{
    int64_t bad = 0;
    for (size_t node = 0; node < table_size(fit->mapped->table); node++)
        bad += (fit->features->marks[node] & MARK_SET_ASIDE) != 0;
    return bad;
}

/* A table is copied if its bad nodes or its spinodals are to be replaced. */
static inveos_status run_on_good_nodes(fitting_step *step, const struct fit *fit,
                                       struct store *store)
{
    const struct table *table = fit->mapped->table;
    const bool flattens = fit->options->repair == INVEOS_REPAIR_ALL;
    if (count_bad_nodes(fit) == 0 && !flattens)
        return run_step(step, fit, table, store);
    struct table copy;
    struct mapped_table mapped = *fit->mapped;
    void *values = table_copy_fields(table, &copy);
    if (!values)
        return FAIL_MEMORY(fit->error);
    mapped.table = &copy;
    inveos_status status = bad_nodes_replace(&mapped, fit->seams, fit->features->marks, fit->error);
    if (status >= 0 && flattens && !maxwell_construct(&copy))
        status = FAIL_MEMORY(fit->error);
    if (status >= 0)
        status = run_step(step, fit, &copy, store);
    free(values);
    return status;
}

inveos_status potential_fit(const struct fit *fit, struct store *store)
{
    store->header->nodes_set_aside += count_bad_nodes(fit);
    return run_on_good_nodes(fit_planes, fit, store);
}

/* f_TT = -n ds/dT < 0 and f_nn = (dp/dn) / n > 0. */
inveos_status potential_stabilise(const struct fit *fit, struct store *store)
{
    if (fit->options->repair != INVEOS_REPAIR_NONE)
        TRY(run_on_good_nodes(stabilise_planes, fit, store));
    listener_progress(fit->listener, "proving stability", 0);
    TRY(certify_rule(
        store, &(struct rule){AXIS_N, 2, 1, BASIS_POTENTIAL, store->thermal, store->cold}, fit));
    return store_has_axis(store, AXIS_T)
               ? certify_rule(
                     store,
                     &(struct rule){AXIS_T, 2, -1, BASIS_POTENTIAL, store->thermal, store->hot},
                     fit)
               : INVEOS_OK;
}
