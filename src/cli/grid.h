/* The grid of `inveos table`, and the formats that it is written in. */
#ifndef CLI_GRID_H
#define CLI_GRID_H

#include "api/handle.h"
#include "cli/selection.h"

/* The first axis is the slowest. */
struct grid {
    const inveos_store *store;
    int axis_count, count[COORDINATES], threads;
    inveos_quantity given[COORDINATES];
    double *nodes[COORDINATES];
    size_t size;
    size_t tally[INVEOS_CLAMPED - INVEOS_UNDEFINED + 1]; /* of each status, from the lowest */
};

/* `path` is NULL for standard output. */
inveos_status grid_write_text(struct grid *grid, const struct selection *selection,
                              const char *path, inveos_error *error);
inveos_status grid_write_hdf(struct grid *grid, const struct selection *selection, const char *path,
                             inveos_error *error);
inveos_status grid_write_compose(struct grid *grid, const char *folder, inveos_error *error);

#endif
