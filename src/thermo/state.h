/* The thermodynamic state at a point, in the store's own units. */
#ifndef THERMO_STATE_H
#define THERMO_STATE_H

#include "store/store.h"

/* A quantity and its derivatives along the axes. */
struct jet {
    double value, slope[AXIS_COUNT];
};

/* What to compute beyond p, e and s with their derivatives in T and density. */
enum need {
    NEED_MU_B = 1 << FIELD_MU_B, /* its value only */
    NEED_MU_Q = 1 << FIELD_MU_Q,
    NEED_MU_L = 1 << FIELD_MU_L,
    NEED_Y_SLOPES = 1 << SPLINED_FIELDS,
};

struct state {
    double x[AXIS_COUNT];
    int cell[AXIS_COUNT];
    struct jet field[SPLINED_FIELDS];
    double cv;
    bool extended;
};

static inline double state_enthalpy(const struct state *state)
{
    return state->field[FIELD_E].value + state->field[FIELD_P].value / state->x[AXIS_N];
}

/* dp/dn at constant entropy. In this form it is positive wherever cv and dp/dn are. */
static inline double state_stiffness(const struct state *state)
{
    const struct jet *p = &state->field[FIELD_P];
    const double n = state->x[AXIS_N], heat = n * n * state->cv;
    return p->slope[AXIS_N] +
           (heat != 0 ? state->x[AXIS_T] * p->slope[AXIS_T] * p->slope[AXIS_T] / heat : 0);
}

/* In units of c^2. The extension is causal even where the table's edge is not. */
static inline double state_sound_speed2(const struct state *state, double rest_energy)
{
    const double cs2 = state_stiffness(state) / (rest_energy + state_enthalpy(state));
    return state->extended && cs2 > 0.999 ? 0.999 : cs2;
}

#endif
