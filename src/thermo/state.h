/* The thermodynamic state at a point, in the store's own units. */
#ifndef THERMO_STATE_H
#define THERMO_STATE_H

#include "store/store.h"
#include "thermo/jet.h"

/* What to compute beyond p, e and s with their derivatives in T and density. */
enum need {
    NEED_MU_B = 1 << FIELD_MU_B,
    NEED_MU_Q = 1 << FIELD_MU_Q,
    NEED_MU_L = 1 << FIELD_MU_L,
    NEED_Y_SLOPES = 1 << FIELD_COUNT,
    NEED_CURVATURE = 2 << FIELD_COUNT, /* the state's `response`, and the slopes along Yq */
};

/* First derivatives with derivatives of their own. */
struct response {
    struct jet p_T, p_n, e_n, cv;
};

/* Slopes are at constant T and density even where the mesh is sheared. */
struct state {
    double x[COORDINATES];
    double
        along_mesh; /* the place on the density axis: the density itself unless that is sheared */
    int cell[COORDINATES];
    double upper_share; /* of the next plane in Z */
    struct jet field[FIELD_COUNT];
    double cv, p_T, p_n; /* what the coefficients are made of: the table's own, if it has them */
    struct jet p_gas;    /* p before radiation is added, which could drown it */
    bool extended;
    struct response response;
};

static inline double state_enthalpy(const struct state *state)
{
    return state->field[FIELD_E].value + state->field[FIELD_P].value / state->x[AXIS_N];
}

/* dp/dn at constant entropy. In this form it is positive wherever cv and dp/dn are. */
static inline double state_stiffness(const struct state *state)
{
    const double n = state->x[AXIS_N], heat = n * n * state->cv;
    return state->p_n + (heat != 0 ? state->x[AXIS_T] * state->p_T * state->p_T / heat : 0);
}

/* dp/dn along de = p dn / n^2. It is the same where the first law holds. */
static inline double state_hydro_stiffness(const struct state *state)
{
    const struct jet *p = &state->field[FIELD_P], *e = &state->field[FIELD_E];
    const double n = state->x[AXIS_N], heating = p->value / (n * n) - e->slope[AXIS_N];
    return p->slope[AXIS_N] + (e->slope[AXIS_T] != 0 && state->x[AXIS_T] > 0
                                   ? p->slope[AXIS_T] * heating / e->slope[AXIS_T]
                                   : 0);
}

/* In units of c^2. The extension is causal even where the table's edge is not, or where tension
 * outweighs the rest mass. */
static inline double state_speed2_of(const struct state *state, double stiffness,
                                     double rest_energy)
{
    const double most = 0.999, inertia = rest_energy + state_enthalpy(state);
    return state->extended && stiffness > most * inertia ? most : stiffness / inertia;
}

static inline double state_sound_speed2(const struct state *state, double rest_energy)
{
    return state_speed2_of(state, state_stiffness(state), rest_energy);
}

#endif
