/* The thermodynamic state at a point, or at a point for each lane, in the store's own units. */
#ifndef THERMO_STATE_H
#define THERMO_STATE_H

#include "thermo/jet.h"

/* The parts of a state. What is not asked for may be left unset. */
enum need {
    NEED_P = 1 << FIELD_P, /* with p_T and p_n */
    NEED_E = 1 << FIELD_E,
    NEED_S = 1 << FIELD_S,
    NEED_MU_B = 1 << FIELD_MU_B, /* the values of the chemical potentials */
    NEED_MU_Q = 1 << FIELD_MU_Q,
    NEED_MU_L = 1 << FIELD_MU_L,
    NEED_CV = 1 << FIELD_CV,
    NEED_Y_SLOPES = 1 << FIELD_COUNT,
    NEED_Z_SLOPES = 2 << FIELD_COUNT,
    NEED_CURVATURE = 4 << FIELD_COUNT, /* the slopes of p_T, p_n, e_n and cv */
    NEED_MU_SLOPES = 8 << FIELD_COUNT, /* those of the chemical potentials, and of NEED_GAS */
    NEED_SLOPES = NEED_Y_SLOPES | NEED_Z_SLOPES,
    NEED_GAS = 1 << FIELD_WEIGHT | 1 << FIELD_LNFREE_E | 1 << FIELD_ETA,
    NEED_THERMAL = NEED_P | NEED_E | NEED_S | NEED_CV,
    NEED_MU = NEED_MU_B | NEED_MU_Q | NEED_MU_L,
};

struct metal_cell;

/* Where a point lies in the mesh. */
struct site {
    int cell[COORDINATES];
    double upper_share;              /* of the next plane in Z */
    const struct metal_cell *metals; /* NULL in a store without planes */
};

/* Slopes are at constant T and density even where the mesh is sheared. */
struct state {
    lanes x[COORDINATES];
    lanes along_mesh; /* the place on the density axis: the density itself unless that is sheared or
                         rho Ye */
    lanes volume;     /* 1 / density */
    struct jet field[FIELD_COUNT];
    struct jet p_T, p_n, e_n, cv; /* an old store may have the table's own */
    struct jet p_gas;             /* p before radiation is added, if it is, which could drown it */
    struct site site;             /* of the first lane */
    bool extended;
};

/* What can be given for an axis: a quantity that sets it, or the coordinate itself. */
enum variable {
    VARIABLE_P = FIELD_P,
    VARIABLE_E = FIELD_E,
    VARIABLE_S = FIELD_S,
    VARIABLE_MU_B = FIELD_MU_B,
    VARIABLE_MU_L = FIELD_MU_L,
    VARIABLE_H = FIELD_COUNT,
    VARIABLE_P_GAS,
    VARIABLE_ENERGY_DENSITY,
    VARIABLE_DENSITY, /* where the mesh is sheared */
    VARIABLE_COORDINATE
};

/* The variables of a store's folds, in their order. */
SPLINE_INLINE enum variable variable_of_fold(int fold)
{
    return fold == 0 ? VARIABLE_E : fold == 1 ? VARIABLE_S : VARIABLE_H;
}

/* -1 for any other variable. */
SPLINE_INLINE int fold_of_variable(enum variable variable)
{
    return variable == VARIABLE_E   ? 0
           : variable == VARIABLE_S ? 1
           : variable == VARIABLE_H ? 2
                                    : -1;
}

/* Radiation's pressure, a T^4 / 3. */
SPLINE_INLINE struct jet radiation_pressure(double a, lanes T)
{
    const lanes third = a / 3 * T * T * T;
    return jet_of(third * T, 4 * third, lanes_splat(0), lanes_splat(0));
}

SPLINE_OUTLINE void state_add_radiation(double a, struct state *state)
{
    const lanes T = state->x[AXIS_T], zero = lanes_splat(0);
    const struct jet p = radiation_pressure(a, T),
                     p_T = jet_of(p.slope[AXIS_T], 4 * a * T * T, zero, zero);
    const struct jet e = jet_over_coordinate(jet_scale(p, lanes_splat(3)), AXIS_N, state->volume),
                     s = jet_over_coordinate(p_T, AXIS_N, state->volume);
    state->field[FIELD_P] = jet_add(state->field[FIELD_P], p);
    state->field[FIELD_E] = jet_add(state->field[FIELD_E], e);
    state->field[FIELD_S] = jet_add(state->field[FIELD_S], s);
    state->p_T = jet_add(state->p_T, p_T);
    state->e_n = jet_subtract(state->e_n, jet_over_coordinate(e, AXIS_N, state->volume));
    state->cv = jet_add(state->cv, jet_scale(s, lanes_splat(3)));
}

#endif
