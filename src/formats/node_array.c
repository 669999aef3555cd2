#include "formats/node_array.h"

#include "support/size_limits.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

void node_array_place(const struct table *table, const enum axis order[AXIS_COUNT],
                      const double *from, double *to)
{
    int index[AXIS_COUNT];
    int *const slow = &index[order[0]], *const middle = &index[order[1]],
               *const fast = &index[order[2]];
    for (*slow = 0; *slow < table->count[order[0]]; ++*slow)
        for (*middle = 0; *middle < table->count[order[1]]; ++*middle)
            for (*fast = 0; *fast < table->count[order[2]]; ++*fast)
                to[spline_offset(table->count, index)] = *from++;
}

size_t node_array_node(const struct table *table, const enum axis order[AXIS_COUNT], size_t place)
{
    int index[AXIS_COUNT];
    for (int k = AXIS_COUNT - 1; k >= 0; k--) {
        index[order[k]] = (int)(place % (size_t)table->count[order[k]]);
        place /= (size_t)table->count[order[k]];
    }
    return spline_offset(table->count, index);
}

inveos_status node_array_check_axes(const struct table *table, const char *path,
                                    inveos_error *error)
{
    static const char *const names[AXIS_COUNT] = {"temperature", "density", "charge fraction"};
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        for (int k = 0; k < table->count[axis]; k++) {
            const double x = table->nodes[axis][k];
            if (!isfinite(x) || (axis == AXIS_T && x < 0) || (axis == AXIS_N && x <= 0))
                return FAIL(error, INVEOS_BAD_FILE, "%s: %s %d cannot be %g", path, names[axis],
                            k + 1, x);
            if (k > 0 && x <= table->nodes[axis][k - 1])
                return FAIL(error, INVEOS_BAD_FILE, "%s: %s %d is not above the one before it",
                            path, names[axis], k + 1);
        }
    return INVEOS_OK;
}

/* In place, from the end, since a double is at least as wide as what it comes from. */
bool node_array_read(FILE *stream, struct number_layout layout, size_t count, double *values,
                     uint32_t *crc)
{
    const unsigned char *bytes = (const unsigned char *)values;
    if (fread(values, layout.width, count, stream) != count)
        return false;
    *crc = (uint32_t)crc32_z(*crc, bytes, count * layout.width);
    for (size_t k = count; k-- > 0;) {
        const uint64_t bits = unsigned_from_bytes(bytes + k * layout.width, layout);
        float single;
        memcpy(&single, &(uint32_t){(uint32_t)bits}, sizeof single);
        memcpy(&values[k], &bits, sizeof bits);
        if (layout.width == sizeof single)
            values[k] = single;
    }
    return true;
}

bool hdf_axis_length(struct hdf *hdf, const char *name, bool optional, int *length)
{
    size_t shape[HDF_MAX_RANK] = {1};
    int rank = 0;
    if ((!optional || hdf_exists(hdf, name)) && !hdf_shape(hdf, name, &rank, shape))
        return false;
    if (rank > 1 || shape[0] == 0)
        return HDF_FAIL(hdf, "the axis '%s' is not a list of values", name);
    if (shape[0] > LIMIT_AXIS_NODES)
        hdf->status = FAIL(hdf->error, INVEOS_TOO_LARGE, "%s: '%s' has %zu nodes; the limit is %d",
                           hdf->path, name, shape[0], LIMIT_AXIS_NODES);
    *length = (int)shape[0];
    return hdf->status >= 0;
}

bool hdf_read_nodes(struct hdf *hdf, const char *name, struct table *table,
                    const enum axis order[AXIS_COUNT], double *to)
{
    size_t shape[HDF_MAX_RANK];
    int rank, axis = 0;
    if (!hdf_shape(hdf, name, &rank, shape))
        return false;
    for (int k = 0; k < rank; k++) {
        while (axis < AXIS_COUNT && table->count[order[axis]] == 1)
            axis++;
        if (shape[k] != 1 &&
            (axis == AXIS_COUNT || shape[k] != (size_t)table->count[order[axis++]]))
            return HDF_FAIL(hdf, "the shape of '%s' is not the axes' %d x %d x %d", name,
                            table->count[order[0]], table->count[order[1]], table->count[order[2]]);
    }
    double *values = malloc(table_size(table) * sizeof *values);
    if (!values) {
        hdf->status = FAIL_MEMORY(hdf->error);
    } else if (hdf_read(hdf, name, H5T_NATIVE_DOUBLE, table_size(table), values)) {
        node_array_place(table, order, values, to);
        table->source_crc = (uint32_t)crc32_z(table->source_crc, (const Bytef *)values,
                                              table_size(table) * sizeof *values);
    }
    free(values);
    return hdf->status >= 0;
}
