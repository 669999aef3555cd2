/* An axis that is gathered from the coordinates of rows, which repeat its nodes imperfectly. */
#ifndef FORMATS_MESH_AXIS_H
#define FORMATS_MESH_AXIS_H

#include "formats/table.h"
#include "support/size_limits.h"

struct mesh_axis {
    double tolerance; /* coordinates that differ by less than this share are one node */
    int count;
    double nodes[LIMIT_AXIS_NODES];
};

/* The first node that is not below x >= 0 by more than the tolerance. */
int mesh_axis_find(const struct mesh_axis *axis, double x);

/* Adds x >= 0 unless it is there. Returns false if the axis is full. */
bool mesh_axis_add(struct mesh_axis *axis, double x);

/* Allocates a table on these axes. With `nominal`, an axis that is within its tolerance of round,
 * even steps (in the logarithm for T and density) gets exactly those. */
inveos_status table_allocate_mesh(struct table *table, const struct mesh_axis axes[AXIS_COUNT],
                                  bool nominal, const char *name, inveos_error *error);

#endif
