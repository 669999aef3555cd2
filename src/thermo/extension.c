#include "thermo/evaluator.h"

enum { COLD, HOT };

/* Constants are taken this much below the least on a face's nodes, for what lies between them. */
static const double safety = 0.99;

static const double thin_gamma = 4.0 / 3, dense_gamma = 1.5;

/* The state at node number `k` of a face. Returns false past the last one. */
static bool face_state(const struct evaluator *evaluator, int axis, bool upper, size_t k,
                       struct state *state)
{
    const struct store *store = evaluator->store;
    const int *count = store->header->node_count;
    int index[AXIS_COUNT];
    const size_t face = spline_tensor_size(count) / (size_t)count[axis];
    if (k >= face * (size_t)store->plane_count)
        return false;
    spline_index(count, spline_line_start(count, axis, k % face), index);
    index[axis] = upper ? count[axis] - 1 : 0;
    double x[COORDINATES] = {[AXIS_Z] = store->nodes[AXIS_Z][k / face]};
    for (int a = 0; a < AXIS_COUNT; a++)
        x[a] = store->nodes[a][index[a]];
    evaluate_state(evaluator, x, 0, state);
    return true;
}

static bool is_usable(const struct evaluator *evaluator, const struct state *state)
{
    return state_is_covered(evaluator, state) && state_is_stable(evaluator, state);
}

static double at_least(double least, double measured)
{
    return isfinite(measured) ? fmax(least, safety * measured) : least;
}

static double fourth(double x)
{
    return x * x * x * x;
}

/* Radiation is the pressure that does not grow with density. */
static double measure_radiation(const struct evaluator *evaluator)
{
    struct state state;
    double least = INFINITY;
    for (size_t k = 0; face_state(evaluator, AXIS_N, false, k, &state); k++) {
        const struct jet *p = &state.field[FIELD_P];
        if (is_usable(evaluator, &state) && state.x[AXIS_T] > 0)
            least = fmin(least, 3 * (safety * p->value - state.x[AXIS_N] * p->slope[AXIS_N]) /
                                    fourth(state.x[AXIS_T]));
    }
    return evaluator->has_axis[AXIS_T] ? at_least(0, least) : 0;
}

static void measure_gas(struct evaluator *evaluator, int side)
{
    struct extension *extension = &evaluator->extension;
    struct state state;
    double gas_constant = INFINITY, heat_capacity = INFINITY, whole_capacity = INFINITY;
    for (size_t k = 0; face_state(evaluator, AXIS_T, side == HOT, k, &state); k++) {
        const double T = state.x[AXIS_T], n = state.x[AXIS_N],
                     light = extension->radiation * fourth(T);
        const struct jet *p = &state.field[FIELD_P];
        if (!is_usable(evaluator, &state) || T == 0)
            continue;
        gas_constant = fmin(gas_constant, (p->value - light / 3) / (n * T));
        if (evaluator->has_axis[AXIS_N])
            gas_constant = fmin(gas_constant, p->slope[AXIS_N] / T);
        heat_capacity = fmin(heat_capacity, state.cv - 4 * light / (n * T));
        whole_capacity = fmin(whole_capacity, state.cv);
    }
    extension->gas_constant[side] = at_least(0, gas_constant);
    /* cs2 tends to gas_constant / heat_capacity when hot, so that stays at 2/3 or less. */
    extension->heat_capacity[side] =
        at_least(fmax(1.5 * extension->gas_constant[side], at_least(1e-100, 1e-3 * whole_capacity)),
                 heat_capacity);
}

static void measure_polytrope(struct evaluator *evaluator)
{
    struct extension *extension = &evaluator->extension;
    struct state state;
    double stiffness = INFINITY, pressure = INFINITY;
    for (size_t k = 0; face_state(evaluator, AXIS_N, true, k, &state); k++)
        if (is_usable(evaluator, &state)) {
            stiffness =
                fmin(stiffness, fmin(state.field[FIELD_P].slope[AXIS_N],
                                     (evaluator->rest_energy + state_enthalpy(&state)) / 2));
            pressure = fmin(pressure, state.field[FIELD_P].value);
        }
    extension->stiffness =
        at_least(extension->gas_constant[COLD] * evaluator->low[AXIS_T] / safety, stiffness);
    extension->pressure = at_least(0, pressure);
}

void extension_init(struct evaluator *evaluator)
{
    evaluator->extension.radiation = measure_radiation(evaluator);
    if (evaluator->has_axis[AXIS_T]) {
        measure_gas(evaluator, COLD);
        measure_gas(evaluator, HOT);
    }
    measure_polytrope(evaluator);
}

/* Matter's pressure falls with density, and radiation's stays. */
static void dilute_gas(const struct extension *extension, double n, struct state *state)
{
    struct jet *p = &state->field[FIELD_P], *e = &state->field[FIELD_E],
               *s = &state->field[FIELD_S];
    const double T = state->x[AXIS_T], edge = state->x[AXIS_N], ratio = n / edge;
    const double a = extension->radiation, light = a * fourth(T) / 3,
                 light_T = 4 * a * T * T * T / 3;
    const double gained = 1 / n - 1 / edge, gas_constant = extension->gas_constant[HOT];
    *p = (struct jet){light + (p->value - light) * ratio,
                      {light_T + (p->slope[AXIS_T] - light_T) * ratio, (p->value - light) / edge,
                       p->slope[AXIS_Y] * ratio}};
    e->value += 3 * light * gained;
    e->slope[AXIS_T] += 3 * light_T * gained;
    e->slope[AXIS_N] = -3 * light / n / n;
    s->value += light_T * gained - gas_constant * log(ratio);
    s->slope[AXIS_T] += 4 * a * T * T * gained;
    s->slope[AXIS_N] = -(light_T / n + gas_constant) / n;
    state->cv += 3 * light_T * gained;
}

/* Without a temperature axis, a polytrope through the edge: de = p dn / n^2. */
static void dilute_polytrope(double n, struct state *state)
{
    struct jet *p = &state->field[FIELD_P], *e = &state->field[FIELD_E];
    const double edge = state->x[AXIS_N], scale = pow(n / edge, thin_gamma);
    const double work = (scale / n - 1 / edge) / (thin_gamma - 1);
    e->value += p->value * work;
    e->slope[AXIS_Y] += p->slope[AXIS_Y] * work;
    *p = (struct jet){p->value * scale,
                      {0, thin_gamma * p->value * scale / n, p->slope[AXIS_Y] * scale}};
    e->slope[AXIS_N] = p->value / n / n;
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
    const double edge = state->x[AXIS_T], n = state->x[AXIS_N], a = extension->radiation;
    const double gas_constant = extension->gas_constant[T > edge];
    const double capacity = extension->heat_capacity[T > edge];
    const double light = a * (fourth(T) - fourth(edge));
    const double light_entropy = 4 * a * (T * T * T - edge * edge * edge) / 3;
    state->cv = capacity + 4 * a * T * T * T / n;
    p->value += gas_constant * n * (T - edge) + light / 3;
    p->slope[AXIS_T] = gas_constant * n + 4 * a * T * T * T / 3;
    p->slope[AXIS_N] += gas_constant * (T - edge);
    e->value += capacity * (T - edge) + light / n;
    e->slope[AXIS_T] = state->cv;
    e->slope[AXIS_N] -= light / n / n;
    s->value += capacity * log(T / edge) + light_entropy / n;
    s->slope[AXIS_T] = state->cv / T;
    s->slope[AXIS_N] -= light_entropy / n / n;
}

void extend_state(const struct evaluator *evaluator, const double x[AXIS_COUNT],
                  struct state *state)
{
    const struct extension *extension = &evaluator->extension;
    if (x[AXIS_N] > state->x[AXIS_N])
        compress(extension, x[AXIS_N], state);
    else if (x[AXIS_N] < state->x[AXIS_N] && evaluator->has_axis[AXIS_T])
        dilute_gas(extension, x[AXIS_N], state);
    else if (x[AXIS_N] < state->x[AXIS_N])
        dilute_polytrope(x[AXIS_N], state);
    for (int axis = AXIS_T; axis <= AXIS_N; axis++) /* chemical potentials keep their edge values */
        state->field[FIELD_MU_L].slope[axis] *= x[axis] == state->x[axis];
    state->x[AXIS_N] = x[AXIS_N];
    if (x[AXIS_T] != state->x[AXIS_T])
        change_temperature(extension, x[AXIS_T], state);
    state->x[AXIS_T] = x[AXIS_T];
    state->p_T = state->field[FIELD_P].slope[AXIS_T];
    state->p_n = state->field[FIELD_P].slope[AXIS_N];
    /* The extension has no second derivatives to give. */
    const struct jet none = {NAN, {NAN, NAN, NAN}};
    state->response = (struct response){none, none, none, none};
}
