/* One point that is being searched for, and Newton-Raphson in all of its unknowns together. */
#ifndef THERMO_JOB_H
#define THERMO_JOB_H

#include "thermo/evaluate.h"

/* Unknown axes are nested: Yq outermost, then density, then T. Z is always given. */
struct problem {
    enum variable variable[COORDINATES];
    double target[COORDINATES];
    double guess[COORDINATES]; /* any value; one that is not positive is none */
    bool stops_at_edges;
};

struct job {
    const struct evaluator *evaluator;
    const struct problem *problem;
    inveos_status (*solve_from)(struct job *job,
                                int axis); /* for the unknowns from there inwards */
    unsigned needs;
    double x[COORDINATES];
    bool pinned[AXIS_COUNT]; /* the unknown rests where it comes closest, for want of a root */
};

static inline bool is_unknown(const struct job *job, int axis)
{
    return job->problem->variable[axis] != VARIABLE_COORDINATE;
}

/* Whether another unknown is solved for at each step along this axis. A device has no such
 * searches, since they recurse. */
static inline bool is_nested(const struct job *job, int axis)
{
    return !SPLINE_ON_DEVICE && ((axis > AXIS_T && is_unknown(job, AXIS_T)) ||
                                 (axis > AXIS_N && is_unknown(job, AXIS_N)));
}

/* The place on the mesh of a state, which for one in the extension lies beyond it. */
static inline void state_place(const struct state *state, double x[COORDINATES])
{
    for (int axis = 0; axis < COORDINATES; axis++)
        x[axis] = axis == AXIS_N && !state->extended ? state->along_mesh : state->x[axis];
}

/* Whether the state has the target of this axis, within the tolerance. */
bool matches(const struct job *job, const struct state *state, int axis);

/* Moves a state by Newton steps in all unknowns up to `axis`. Returns whether all then match. */
bool newton_in_all(const struct job *job, int axis, struct state *state);

/* The same for T and density alone, from any start, and on to rounding. It leaves the root in x. */
bool newton_in_plane(const struct job *job, double x[COORDINATES], struct state *state);

#endif
