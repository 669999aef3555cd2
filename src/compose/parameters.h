/* eos.parameters: how to interpolate, and where. */
#ifndef COMPOSE_PARAMETERS_H
#define COMPOSE_PARAMETERS_H

#include "compose/listing.h"
#include "formats/table.h"

struct grid_axis {
    double min, max;
    int count, logarithmic;
    long line; /* of its range */
};

/* The file stays open, so that a list of any length is read as it is used. */
struct parameters {
    struct text text;
    int order[AXIS_COUNT];
    bool beta, entropy;
    long flags_line;
    int scheme; /* 0 is a list */
    struct grid_axis grid[AXIS_COUNT];
    size_t count, taken; /* points */
};

/* Reads all but a list's points, in either layout. Close it whatever the outcome. */
inveos_status parameters_open(struct parameters *parameters, const char *path,
                              const struct listener *listener, inveos_error *error);

/* The next of `count` points, and for a list the line that it is on. */
bool parameters_next(struct parameters *parameters, double x[AXIS_COUNT], long *line);

void parameters_close(struct parameters *parameters);

/* Whether the job solves for this axis. */
static inline bool is_searched(const struct parameters *parameters, int axis)
{
    return axis == AXIS_T ? parameters->entropy : axis == AXIS_Y && parameters->beta;
}

double grid_value(const struct grid_axis *axis, int step);

#endif
