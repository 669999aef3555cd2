/* What the readers and writers of binary tables share: whole arrays, in another order than the
 * table's. */
#ifndef FORMATS_NODE_ARRAY_H
#define FORMATS_NODE_ARRAY_H

#include "formats/format.h"
#include "support/hdf.h"

/* Copies an array whose axes are in this order, from the slowest. */
void node_array_place(const struct table *table, const enum axis order[AXIS_COUNT],
                      const double *from, double *to);

/* The node that has this place in such an array. */
size_t node_array_node(const struct table *table, const enum axis order[AXIS_COUNT], size_t place);

/* Refuses axes that are not finite or do not rise, and a T or density that cannot be. */
inveos_status node_array_check_axes(const struct table *table, const char *path,
                                    inveos_error *error);

struct number_layout {
    size_t width;
    bool big_endian;
};

static inline uint64_t unsigned_from_bytes(const unsigned char *bytes, struct number_layout layout)
{
    uint64_t bits = 0;
    for (size_t k = 0; k < layout.width; k++)
        bits = bits << 8 | bytes[layout.big_endian ? k : layout.width - 1 - k];
    return bits;
}

/* Reads floats or doubles, and folds them into a checksum. */
bool node_array_read(FILE *stream, struct number_layout layout, size_t count, double *values,
                     uint32_t *crc);

/* The length of a dataset that is an axis; 1 if `optional` and it is not there. */
bool hdf_axis_length(struct hdf *hdf, const char *name, bool optional, int *length);

/* Reads a dataset that has the table's shape with its axes in this order, and folds it into the
 * table's checksum. Axes of one node may be left out. */
bool hdf_read_nodes(struct hdf *hdf, const char *name, struct table *table,
                    const enum axis order[AXIS_COUNT], double *to);

#endif
