/* Turns a state of electrons and positrons, which is a function of T and rho Ye, into one of fully
 * ionised matter. The ions are one ideal classical gas of mean mass Abar and charge Zbar, with the
 * Coulomb free energy of a one-component plasma (Chabrier and Potekhin 1998, Phys. Rev. E 58,
 * 4941). Units are cgs. */
#ifndef THERMO_IONS_H
#define THERMO_IONS_H

#include "support/constants.h"
#include "thermo/state.h"

enum { AXIS_ABAR = AXIS_Y, AXIS_ZBAR = AXIS_Z };

/* ln of Gamma T / (Zbar^2 (rho / Abar)^(1/3)), which is e^2 (4 pi / (3 m_u))^(1/3) / k. */
#define LOG_COUPLING 12.33477660446806

/* ln of (m_u k / (2 pi hbar^2))^(3/2) m_u, in the Sackur-Tetrode entropy. */
#define LOG_QUANTUM_DENSITY (-8.07228911294055)

/* The Coulomb term is proved to leave dp/drho positive above either of T = 4.5e4 Zbar^(4/3) and
 * rho Ye = 0.1 Zbar^2. Beyond eight times that density, p is above all that it has below. */
SPLINE_INLINE bool is_clear_of_coulomb_loop(double T, double electron_density, double Zbar)
{
    const double warmth = T / 4.5e4;
    return warmth * warmth * warmth > Zbar * Zbar * Zbar * Zbar ||
           electron_density > 0.8 * Zbar * Zbar;
}

/* For each ion, over kT: the free energy f, the energy u = df / dln Gamma, and du / dln Gamma. */
struct coulomb_terms {
    struct jet f, u, u_slope;
};

SPLINE_INLINE struct coulomb_terms coulomb_terms_at(struct jet log_coupling)
{
    const double A1 = -0.9052, A2 = 0.6322, root_A2 = 0.7951100552753688,
                 A3 = -0.8660254037844386 - A1 / root_A2;
    const lanes root = lanes_exp(log_coupling.value / 2), G = root * root,
                wide = lanes_sqrt(A2 + G), a = G / (A2 + G), b = G / (1 + G),
                first = A1 * root * a * wide, second = A3 * root * b, of_first = 1.5 - a / 2,
                of_second = 1.5 - b;
    const lanes f = A1 * (root * wide - A2 * lanes_log_of_positive((root + wide) / root_A2)) +
                    2 * A3 * (root - lanes_atan(root)),
                u = first + second, u_slope = first * of_first + second * of_second,
                u_bend = first * (of_first * of_first - a * (1 - a) / 2) +
                         second * (of_second * of_second - b * (1 - b));
    const struct coulomb_terms terms = {jet_apply(f, u, log_coupling),
                                        jet_apply(u, u_slope, log_coupling),
                                        jet_apply(u_slope, u_bend, log_coupling)};
    return terms;
}

/* A product of powers of T, rho, Abar and Zbar, from its value and the inverses of those. */
SPLINE_INLINE struct jet jet_of_powers(lanes value, const lanes *inverse, double T, double rho,
                                       double Abar, double Zbar)
{
    const struct jet jet = {value,
                            {T * value * inverse[AXIS_T], rho * value * inverse[AXIS_N],
                             Abar * value * inverse[AXIS_ABAR], Zbar * value * inverse[AXIS_ZBAR]}};
    return jet;
}

/* The logarithm of such a product. */
SPLINE_INLINE struct jet jet_of_logarithm(lanes value, const lanes *inverse, double T, double rho,
                                          double Abar, double Zbar)
{
    struct jet jet = jet_of_powers(lanes_splat(1), inverse, T, rho, Abar, Zbar);
    jet.value = value;
    return jet;
}

/* Ye^power times a function of T and rho Ye, as one of T, rho, Abar and Zbar. */
SPLINE_INLINE struct jet of_electrons(struct jet a, int power, lanes Ye, lanes density,
                                      const lanes *inverse)
{
    const lanes factor = power == 0   ? lanes_splat(1)
                         : power == 1 ? Ye
                                      : Ye * Ye,
                by_log_Ye = factor * ((double)power * a.value + density * a.slope[AXIS_N]);
    const struct jet jet = {factor * a.value,
                            {factor * a.slope[AXIS_T], factor * Ye * a.slope[AXIS_N],
                             -by_log_Ye * inverse[AXIS_ABAR], by_log_Ye * inverse[AXIS_ZBAR]}};
    return jet;
}

/* electrons + scale (constant + x u + y u_slope) */
SPLINE_INLINE struct jet with_ions(struct jet electrons, struct jet scale, double constant,
                                   double x, double y, const struct coulomb_terms *terms)
{
    return jet_add(
        electrons,
        jet_multiply(scale, jet_chain(constant + x * terms->u.value + y * terms->u_slope.value,
                                      lanes_splat(x), terms->u, lanes_splat(y), terms->u_slope)));
}

/* What a stellar code asks of the gas: the electrons' eta, their number, and the mean weight. */
SPLINE_INLINE void describe_gas(const lanes *inverse, lanes Ye, lanes log_Ye, struct state *state)
{
    struct jet *field = state->field;
    const lanes Abar = state->x[AXIS_ABAR], Zbar = state->x[AXIS_ZBAR];
    field[FIELD_ETA] =
        jet_multiply(of_electrons(field[FIELD_MU_B], 0, Ye, state->along_mesh, inverse),
                     jet_of_powers(inverse[AXIS_T] / GAS_CONSTANT_CGS, inverse, -1, 0, 0, 0));
    field[FIELD_LNFREE_E] = jet_of_logarithm(log_Ye, inverse, 0, 0, -1, 1);
    field[FIELD_WEIGHT] =
        jet_divide(jet_coordinate(AXIS_ABAR, Abar), jet_coordinate(AXIS_ZBAR, 1 + Zbar));
}

/* The state has the whole of NEED_THERMAL. The slopes of its slopes are changed if it has them. */
SPLINE_INLINE void add_ions(unsigned needs, bool has_coulomb, struct state *state)
{
    struct jet *field = state->field;
    lanes *x = state->x;
    const lanes d = state->along_mesh, T = x[AXIS_T], per_Abar = 1 / x[AXIS_ABAR],
                per_Zbar = 1 / x[AXIS_ZBAR], Ye = x[AXIS_ZBAR] * per_Abar,
                rho = x[AXIS_N] = d * x[AXIS_ABAR] * per_Zbar;
    const lanes inverse[COORDINATES] = {1 / T, state->volume * Ye, per_Abar, per_Zbar};
    const lanes log_T = lanes_log_of_positive(T), log_Abar = lanes_log_of_positive(x[AXIS_ABAR]),
                log_Zbar = lanes_log_of_positive(x[AXIS_ZBAR]),
                log_ions = lanes_log_of_positive(d) - log_Zbar;
    const struct jet zero = jet_constant(0);
    struct coulomb_terms terms = {zero, zero, zero};
    if (has_coulomb)
        terms = coulomb_terms_at(
            jet_of_logarithm(LOG_COUPLING + 2 * log_Zbar + log_ions * (1.0 / 3) - log_T, inverse,
                             -1, 1.0 / 3, -1.0 / 3, 2));
    const struct jet level =
        jet_add(terms.f, jet_of_logarithm(log_ions - 1.5 * (log_Abar + log_T) - LOG_QUANTUM_DENSITY,
                                          inverse, -1.5, 1, -2.5, 0));
    const lanes R = GAS_CONSTANT_CGS * per_Abar;
    const struct jet gas = jet_of_powers(R, inverse, 0, 0, -1, 0),
                     work = jet_of_powers(R * T, inverse, 1, 0, -1, 0);
    state->volume = inverse[AXIS_N];
    if (needs & NEED_GAS)
        describe_gas(inverse, Ye, log_Zbar - log_Abar, state);
    if (needs & NEED_MU_B)
        field[FIELD_MU_B] = jet_add(with_ions(of_electrons(field[FIELD_MU_B], 1, Ye, d, inverse),
                                              work, 0, 1.0 / 3, 0, &terms),
                                    jet_multiply(work, level));
    field[FIELD_P] =
        with_ions(of_electrons(field[FIELD_P], 0, Ye, d, inverse),
                  jet_of_powers(rho * R * T, inverse, 1, 1, -1, 0), 1, 1.0 / 3, 0, &terms);
    field[FIELD_E] =
        with_ions(of_electrons(field[FIELD_E], 1, Ye, d, inverse), work, 1.5, 1, 0, &terms);
    field[FIELD_S] = jet_subtract(
        with_ions(of_electrons(field[FIELD_S], 1, Ye, d, inverse), gas, 2.5, 1, 0, &terms),
        jet_multiply(gas, level));
    if (needs & NEED_CURVATURE) {
        state->p_T =
            with_ions(of_electrons(state->p_T, 0, Ye, d, inverse),
                      jet_of_powers(rho * R, inverse, 0, 1, -1, 0), 1, 1.0 / 3, -1.0 / 3, &terms);
        state->p_n = with_ions(of_electrons(state->p_n, 1, Ye, d, inverse), work, 1, 1.0 / 3,
                               1.0 / 9, &terms);
        state->e_n = with_ions(of_electrons(state->e_n, 2, Ye, d, inverse),
                               jet_of_powers(R * T * inverse[AXIS_N], inverse, 1, -1, -1, 0), 0, 0,
                               1.0 / 3, &terms);
        state->cv = with_ions(of_electrons(state->cv, 1, Ye, d, inverse), gas, 1.5, 1, -1, &terms);
    }
    state->p_T.value = field[FIELD_P].slope[AXIS_T]; /* the same bits, whatever is asked for */
    state->p_n.value = field[FIELD_P].slope[AXIS_N];
    state->cv.value = field[FIELD_E].slope[AXIS_T];
}

SPLINE_OUTLINE void state_add_ions(unsigned needs, bool has_coulomb, struct state *state)
{
    add_ions(needs, has_coulomb, state);
}

#endif
