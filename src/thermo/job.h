/* One point being solved for: what solve.c, search.c, level.c and polish.c share. */
#ifndef THERMO_JOB_H
#define THERMO_JOB_H

#include "thermo/solve.h"

struct job {
    const struct evaluator *evaluator;
    const struct problem *problem;
    unsigned needs;
    double x[COORDINATES];
    bool pinned[AXIS_COUNT]; /* the unknown rests where it comes closest, for want of a root */
};

static inline bool is_unknown(const struct job *job, int axis)
{
    return job->problem->level[axis] != LEVEL_COORDINATE;
}

/* Whether another unknown is solved for at each step along this axis. */
static inline bool is_nested(const struct job *job, int axis)
{
    return (axis > AXIS_T && is_unknown(job, AXIS_T)) || (axis > AXIS_N && is_unknown(job, AXIS_N));
}

/* The place on the mesh of a state, which for one in the extension lies beyond it. */
static inline void state_place(const struct state *state, double x[COORDINATES])
{
    for (int axis = 0; axis < COORDINATES; axis++)
        x[axis] = axis == AXIS_N && !state->extended ? state->along_mesh : state->x[axis];
}

/* Solves for the unknowns from `axis` inwards. */
inveos_status solve_from(struct job *job, int axis);

/* Whether the level is proved to rise along the line's covered cells. If so, this sets its cells.
 */
bool is_proved_rising(const struct job *job, int axis, int cell[AXIS_COUNT]);

/* Finds the best root along the whole of an axis. The level rises over these cells, if they are not
 * NULL, and all others are holes. */
inveos_status search_axis(struct job *job, int axis, const struct solver_range *rising);

/* The same where the table is known to have no sign change, and job->x is at its nearer edge. */
inveos_status search_edge(struct job *job, int axis);

/* The size of the numbers that a level is computed from. docs/inversion.md states it. */
double level_scale(const struct evaluator *evaluator, const struct state *state, enum level level);

/* Whether the state has the target of this axis, within the tolerance. */
bool matches(const struct job *job, const struct state *state, int axis);

/* Moves a state by Newton steps in all unknowns up to `axis`. Returns whether all then match. */
bool polish(const struct job *job, int axis, struct state *state);

#endif
