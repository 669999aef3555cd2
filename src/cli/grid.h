/* The grid of `inveos table`, and the formats that it is written in. */
#ifndef CLI_GRID_H
#define CLI_GRID_H

#include "api/handle.h"
#include "cli/selection.h"

enum grid_format {
    GRID_BY_NAME,
    GRID_TEXT,
    GRID_HDF5,
    GRID_COMPOSE,
    GRID_STELLARCOLLAPSE,
    GRID_ATHTAB,
    GRID_RNS,
    GRID_LORENE,
    GRID_LAL
};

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

/* In a format with fixed columns: GRID_COMPOSE or one after it. */
inveos_status grid_write_table(struct grid *grid, enum grid_format format, const char *path,
                               inveos_error *error);

#endif
