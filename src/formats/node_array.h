/* What the readers of binary tables share: whole arrays, in another order than the table's. */
#ifndef FORMATS_NODE_ARRAY_H
#define FORMATS_NODE_ARRAY_H

#include "formats/format.h"
#include "support/hdf.h"

/* Copies an array whose axes are in this order, from the slowest. */
void node_array_place(const struct table *table, const enum axis order[AXIS_COUNT],
                      const double *from, double *to);

/* Refuses axes that are not finite or do not rise, and a T or density that cannot be. */
inveos_status node_array_check_axes(const struct table *table, const char *path,
                                    inveos_error *error);

/* The first HDF5 file that was asked for and has both datasets, or NULL. */
const struct source_file *source_find_hdf(const struct source *source, const char *one,
                                          const char *other);

/* Call hdf_end afterwards, whatever this returns. */
bool source_open_hdf(const struct source_file *file, struct hdf *hdf, inveos_error *error);

/* The length of a dataset that is an axis; 1 if `optional` and it is not there. */
bool hdf_axis_length(struct hdf *hdf, const char *name, bool optional, int *length);

/* Reads a dataset that has the table's shape with its axes in this order, and folds it into the
 * table's checksum. Axes of one node may be left out. */
bool hdf_read_nodes(struct hdf *hdf, const char *name, struct table *table,
                    const enum axis order[AXIS_COUNT], double *to);

#endif
