#include "thermo/stellar.h"

static struct jet without_slopes(double value)
{
    return (struct jet){value, {NAN, NAN, NAN}};
}

struct coefficients coefficients_of(const struct state *state, bool has_response)
{
    const struct jet p = state->field[FIELD_P];
    const struct jet T = jet_coordinate(AXIS_T, state->x[AXIS_T]),
                     n = jet_coordinate(AXIS_N, state->x[AXIS_N]);
    const bool curved = has_response && !state->extended;
    const struct jet p_T = curved ? state->response.p_T : without_slopes(state->p_T);
    const struct jet p_n = curved ? state->response.p_n : without_slopes(state->p_n);
    struct coefficients c = {.cv = curved ? state->response.cv : without_slopes(state->cv)};
    const struct jet gruneisen = jet_divide(p_T, jet_multiply(n, c.cv));
    c.chi_rho = jet_divide(jet_multiply(n, p_n), p);
    c.chi_T = jet_divide(jet_multiply(T, p_T), p);
    c.delta = jet_divide(c.chi_T, c.chi_rho);
    c.gamma1 = jet_add(c.chi_rho, jet_multiply(c.chi_T, gruneisen));
    c.gamma3 = jet_add(gruneisen, (struct jet){1, {0}});
    c.grad_ad = jet_divide(gruneisen, c.gamma1);
    c.cp = jet_divide(jet_multiply(c.cv, c.gamma1), c.chi_rho);
    return c;
}

struct stellar_table stellar_table_of(const struct state *state,
                                      const struct coefficients *coefficients)
{
    const struct jet rows[STELLAR_ROWS] = {jet_coordinate(AXIS_N, state->x[AXIS_N]),
                                           state->field[FIELD_E], coefficients->delta,
                                           coefficients->cp, coefficients->grad_ad};
    const double *p = state->field[FIELD_P].slope, compliance = 1 / p[AXIS_N];
    struct stellar_table table;
    for (int row = 0; row < STELLAR_ROWS; row++) {
        const double by_p = rows[row].slope[AXIS_N] * compliance;
        table.at[row][0] = rows[row].value;
        table.at[row][1] = by_p;
        table.at[row][2] = rows[row].slope[AXIS_T] - by_p * p[AXIS_T];
        table.at[row][3] = rows[row].slope[AXIS_Y] - by_p * p[AXIS_Y];
    }
    return table;
}
