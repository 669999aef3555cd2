/* Checks that a store from a file or an image cannot lead evaluation outside its arrays. */
#include "store/store.h"
#include "support/size_limits.h"

#include <stdlib.h>
#include <string.h>

static bool basis_is_valid(int degree, int count, int nodes)
{
    if (nodes == 1)
        return degree == 0 && count == 1;
    return degree >= 1 && degree <= SPLINE_MAX_DEGREE && count > degree &&
           count <= spline_count_repeated(nodes, degree, SPLINE_MAX_DEGREE);
}

static bool axis_is_valid(const struct store_header *header, int axis)
{
    const int nodes = header->node_count[axis];
    return nodes >= 1 && nodes <= LIMIT_AXIS_NODES && isfinite(header->axis_map[axis].shift) &&
           basis_is_valid(header->degree[BASIS_FIELD][axis], header->field_count[axis], nodes) &&
           header->field_count[axis] >= nodes &&
           basis_is_valid(header->degree[BASIS_COLUMN][axis], nodes, nodes) &&
           header->degree[BASIS_COLUMN][axis] <= 3 &&
           (header->scheme != INVEOS_SCHEME_POTENTIAL ||
            basis_is_valid(header->degree[BASIS_POTENTIAL][axis], header->potential_count[axis],
                           nodes));
}

static bool seams_are_valid(const struct store_header *header)
{
    const struct seams *seams = &header->seams;
    bool valid = seams->count >= 0 &&
                 seams->count <= (header->scheme == INVEOS_SCHEME_POTENTIAL ? MAX_SEAMS : 0);
    for (const struct seam *seam = seams->at; valid && seam < seams->at + seams->count; seam++)
        valid = (seam->axis == AXIS_T || seam->axis == AXIS_N) && seam->low >= 0 &&
                seam->low < seam->high && seam->high < header->node_count[seam->axis] &&
                fabs(seams->steepness[seam - seams->at]) <= 1;
    return valid;
}

#define IS_TERMINATED(text) (memchr(text, '\0', sizeof(text)) != NULL)

static const char *header_fault(const struct store_header *header)
{
    double nodes = 1;
    if (header->scheme != INVEOS_SCHEME_POTENTIAL && header->scheme != INVEOS_SCHEME_DIRECT)
        return "scheme";
    if (header->units != INVEOS_UNITS_NUCLEAR && header->units != INVEOS_UNITS_CGS)
        return "unit system";
    if (!(header->baryon_mass > 0 && isfinite(header->baryon_mass)))
        return "baryon mass";
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        if (!axis_is_valid(header, axis))
            return "axis size or degree";
        nodes *= header->node_count[axis];
    }
    const bool plain_direct = header->scheme == INVEOS_SCHEME_DIRECT && header->column_count == 0;
    if (header->plane_count < 1 ||
        header->plane_count > (header->column_count == 0 ? LIMIT_PLANES : 1))
        return "plane count";
    if (header->break_in_Z < 0 || header->break_in_Z >= header->plane_count)
        return "break in Z";
    if (header->ions != IONS_NONE &&
        ((uint32_t)header->ions > IONS_COULOMB || header->units != INVEOS_UNITS_CGS ||
         header->shear != 0 || header->node_count[AXIS_T] == 1 || header->node_count[AXIS_N] == 1 ||
         header->node_count[AXIS_Y] > 1 || header->plane_count > 1 || header->column_count > 0))
        return "kind of ions";
    if (header->shear != 0 &&
        !(plain_direct && header->shear > 0 && header->shear <= 10 &&
          header->axis_map[AXIS_T].logarithmic && header->axis_map[AXIS_N].logarithmic))
        return "shear";
    if (nodes * header->plane_count > LIMIT_TABLE_NODES || nodes < 2)
        return "node count";
    if (header->column_count < 0 || header->column_count > LIMIT_COLUMNS ||
        (header->column_bytes != sizeof(float) && header->column_bytes != sizeof(double)))
        return "column count";
    if (header->scheme == INVEOS_SCHEME_DIRECT &&
        !(header->field_map[FIELD_P].used && header->field_map[FIELD_E].used))
        return "list of fields";
    if (!seams_are_valid(header))
        return "seam";
    if (!IS_TERMINATED(header->source) || !IS_TERMINATED(header->source_format) ||
        !IS_TERMINATED(header->written_by) || !IS_TERMINATED(header->choice))
        return "description";
    return NULL;
}

inveos_status store_check_header(const struct store_header *header, const char *name,
                                 inveos_error *error)
{
    const char *fault = header_fault(header);
    return fault ? FAIL(error, INVEOS_BAD_FILE, "%s: damaged store: impossible %s", name, fault)
                 : INVEOS_OK;
}

static bool rises(const double *x, int count)
{
    for (int k = 0; k < count; k++)
        if (!(fabs(x[k]) < 1e300) || (k > 0 && !(x[k] > x[k - 1])))
            return false;
    return true;
}

static bool knots_are_valid(const struct store *store, int axis, double *mapped)
{
    const double *nodes = store->nodes[axis];
    const int count = store->header->node_count[axis];
    for (int k = 0; k < count; k++)
        mapped[k] = map_forward(&store->header->axis_map[axis], nodes[k]);
    return rises(nodes, count) && rises(mapped, count) &&
           spline_knots_fit_nodes(&store->knots[BASIS_FIELD][axis], mapped, count) &&
           spline_knots_fit_nodes(&store->knots[BASIS_COLUMN][axis], mapped, count) &&
           (!store_is_potential(store) ||
            spline_knots_fit_nodes(&store->knots[BASIS_POTENTIAL][axis], nodes, count));
}

inveos_status store_check_contents(const struct store *store, const char *name, inveos_error *error)
{
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        double *mapped = malloc((size_t)store->header->node_count[axis] * sizeof *mapped);
        if (!mapped)
            return FAIL_MEMORY(error);
        const bool valid = knots_are_valid(store, axis, mapped);
        free(mapped);
        if (!valid)
            return FAIL(error, INVEOS_BAD_FILE, "%s: damaged store: nodes or knots out of order",
                        name);
    }
    if (!rises(store->nodes[AXIS_Z], store->plane_count))
        return FAIL(error, INVEOS_BAD_FILE, "%s: damaged store: planes out of order", name);
    for (int c = 0; c < store->header->column_count; c++)
        if (store->columns[c].kind < 0 || store->columns[c].kind >= COLUMN_KINDS)
            return FAIL(error, INVEOS_BAD_FILE, "%s: damaged store: unknown kind of column", name);
    return INVEOS_OK;
}
