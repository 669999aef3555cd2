/* The axes of a CompOSE table, and the indices by which its rows name their nodes. */
#ifndef FORMATS_COMPOSE_GRID_H
#define FORMATS_COMPOSE_GRID_H

#include "formats/format.h"

struct compose_grid {
    const struct source_file *file[AXIS_COUNT]; /* NULL for an axis without one */
    int count[AXIS_COUNT];
    int first[AXIS_COUNT];   /* the index of each axis's first node */
    bool pinned[AXIS_COUNT]; /* a lone node takes the index of the first row that is read */
    inveos_error miscount;   /* an axis with more values than its header says */
};

/* Reads the axis files beside `thermo` and allocates the table. */
inveos_status compose_read_grid(const struct source *source, const struct source_file *thermo,
                                struct compose_grid *grid, struct table *table,
                                inveos_error *error);

/* Reads the three indices that start a row. */
bool compose_read_node(struct compose_grid *grid, struct text *text, size_t *node);

#endif
