#include "thermo/extension.h"

static const double thin_gamma = 4.0 / 3, dense_gamma = 1.5;

/* The pressure of a gas falls in proportion to its density. Tension grows by as much instead. */
static void dilute_gas(const struct extension *extension, double n, struct state *state)
{
    struct jet *p = &state->field[FIELD_P], *s = &state->field[FIELD_S];
    const double edge = state->x[AXIS_N], ratio = n / edge, slope = fabs(p->value) / edge;
    *p = jet_scale(*p, p->value < 0 ? 2 - ratio : ratio);
    p->slope[AXIS_N] = slope;
    state->field[FIELD_E].slope[AXIS_N] = 0;
    s->value -= extension->gas_constant[EXTENSION_HOT] * log(ratio);
    s->slope[AXIS_N] = -extension->gas_constant[EXTENSION_HOT] / n;
}

/* Without a temperature axis, a polytrope through the edge: de = p dn / n^2. Under tension, p is
 * its mirror image in the edge's value, and e stays. */
static void dilute_polytrope(double n, struct state *state)
{
    struct jet *p = &state->field[FIELD_P], *e = &state->field[FIELD_E];
    const double edge = state->x[AXIS_N], scale = pow(n / edge, thin_gamma);
    const double work = p->value < 0 ? 0 : (scale / n - 1 / edge) / (thin_gamma - 1),
                 slope = thin_gamma * fabs(p->value) * scale / n;
    e->value += p->value * work;
    e->slope[AXIS_Y] += p->slope[AXIS_Y] * work;
    *p = jet_scale(*p, p->value < 0 ? 2 - scale : scale);
    p->slope[AXIS_N] = slope;
    e->slope[AXIS_N] = fmax(0, p->value) / n / n;
    state->field[FIELD_S].slope[AXIS_N] = 0;
}

static void compress(const struct extension *extension, double n, struct state *state)
{
    struct jet *p = &state->field[FIELD_P], *e = &state->field[FIELD_E];
    const double edge = state->x[AXIS_N], scale = pow(n / edge, dense_gamma);
    const double constant = extension->stiffness * edge / dense_gamma;
    p->value += constant * (scale - 1);
    p->slope[AXIS_N] = dense_gamma * constant * scale / n;
    e->value += (extension->pressure - constant) * (1 / edge - 1 / n) +
                constant * (scale / n - 1 / edge) / (dense_gamma - 1);
    e->slope[AXIS_N] = (extension->pressure + constant * (scale - 1)) / n / n;
    state->field[FIELD_S].slope[AXIS_N] = 0;
}

static void change_temperature(const struct extension *extension, double T, struct state *state)
{
    struct jet *p = &state->field[FIELD_P], *e = &state->field[FIELD_E],
               *s = &state->field[FIELD_S];
    const double edge = state->x[AXIS_T], n = state->x[AXIS_N];
    const double gas_constant = extension->gas_constant[T > edge];
    state->cv.value = extension->heat_capacity[T > edge];
    p->value += gas_constant * n * (T - edge);
    p->slope[AXIS_T] = gas_constant * n;
    p->slope[AXIS_N] += gas_constant * (T - edge);
    e->value += state->cv.value * (T - edge);
    e->slope[AXIS_T] = state->cv.value;
    s->value += state->cv.value * log(T / edge);
    s->slope[AXIS_T] = state->cv.value / T;
}

void extend_state(const struct evaluator *evaluator, const double x[AXIS_COUNT],
                  struct state *state)
{
    const struct extension *extension = &evaluator->extension;
    for (int axis = AXIS_T; axis <= AXIS_N; axis++) /* chemical potentials keep their edge values */
        for (int field = FIELD_MU_B; field <= FIELD_MU_L; field++)
            state->field[field].slope[axis] =
                x[axis] == state->x[axis] ? state->field[field].slope[axis] : 0;
    if (x[AXIS_N] > state->x[AXIS_N]) {
        compress(extension, x[AXIS_N], state);
        state->x[AXIS_N] = x[AXIS_N];
        state->volume = 1 / x[AXIS_N];
    }
    /* Matter is extended alone, so that radiation's far greater values leave no rounding behind. */
    state_add_radiation(-extension->radiation, state);
    if (x[AXIS_N] < state->x[AXIS_N] && evaluator->has_axis[AXIS_T])
        dilute_gas(extension, x[AXIS_N], state);
    else if (x[AXIS_N] < state->x[AXIS_N])
        dilute_polytrope(x[AXIS_N], state);
    state->x[AXIS_N] = x[AXIS_N];
    state->volume = 1 / x[AXIS_N];
    if (x[AXIS_T] != state->x[AXIS_T])
        change_temperature(extension, x[AXIS_T], state);
    state->x[AXIS_T] = x[AXIS_T];
    state_add_radiation(extension->radiation, state);
    /* The extension has no second derivatives to give. */
    state->p_T = jet_of(state->field[FIELD_P].slope[AXIS_T], NAN, NAN, NAN);
    state->p_n = jet_of(state->field[FIELD_P].slope[AXIS_N], NAN, NAN, NAN);
    state->e_n = jet_of(state->field[FIELD_E].slope[AXIS_N], NAN, NAN, NAN);
    state->cv = jet_of(state->cv.value, NAN, NAN, NAN);
}
