#include "thermo/evaluator.h"

enum { COLD, HOT };

/* Constants are taken this much below the least on a face's nodes. If a sample between the nodes is
 * lower still, they are taken this much below that. */
static const double safety = 0.99, safety_between = 0.5;

static const double thin_gamma = 4.0 / 3, dense_gamma = 1.5;

/* A face is sampled at its nodes and between them, where a slope may be less than at any. */
enum { SAMPLES_PER_CELL = 3 };

struct face_sample {
    struct state state;
    bool is_node;
};

/* Sample number `k` of a face. Returns false past the last one. */
static bool sample_face(const struct evaluator *evaluator, int axis, bool upper, size_t k,
                        struct face_sample *sample)
{
    const struct store *store = evaluator->store;
    int count[AXIS_COUNT], index[AXIS_COUNT];
    for (int a = 0; a < AXIS_COUNT; a++)
        count[a] = a == axis ? 1 : SAMPLES_PER_CELL * (store->header->node_count[a] - 1) + 1;
    const size_t face = spline_tensor_size(count);
    if (k >= face * (size_t)store->plane_count)
        return false;
    spline_index(count, k % face, index);
    double x[COORDINATES] = {[AXIS_Z] = store->nodes[AXIS_Z][k / face]};
    sample->is_node = true;
    for (int a = 0; a < AXIS_COUNT; a++) {
        const double *node = store->nodes[a] + index[a] / SAMPLES_PER_CELL;
        const int part = index[a] % SAMPLES_PER_CELL;
        x[a] = part == 0 ? node[0] : node[0] + (node[1] - node[0]) * part / SAMPLES_PER_CELL;
        sample->is_node &= part == 0;
    }
    x[axis] = upper ? evaluator->high[axis] : evaluator->low[axis];
    evaluate_state(evaluator, x, 0, &sample->state);
    return true;
}

static bool is_usable(const struct evaluator *evaluator, const struct state *state)
{
    return state_is_covered(evaluator, state) && state_is_stable(evaluator, state);
}

struct minimum {
    double on_nodes, anywhere;
};

static const struct minimum none_yet = {INFINITY, INFINITY};

static void lower(struct minimum *minimum, const struct face_sample *sample, double value)
{
    minimum->anywhere = fmin(minimum->anywhere, value);
    minimum->on_nodes = sample->is_node ? fmin(minimum->on_nodes, value) : minimum->on_nodes;
}

static double at_least(double least, struct minimum measured)
{
    const double below = measured.anywhere > safety * measured.on_nodes
                             ? safety * measured.on_nodes
                             : safety_between * measured.anywhere;
    return isfinite(below) ? fmax(least, below) : least;
}

static double fourth(double x)
{
    return x * x * x * x;
}

/* Radiation is the pressure that does not grow with density. */
static double measure_radiation(const struct evaluator *evaluator)
{
    struct face_sample sample;
    const struct state *state = &sample.state;
    struct minimum least = none_yet;
    for (size_t k = 0; sample_face(evaluator, AXIS_N, false, k, &sample); k++) {
        const struct jet *p = &state->field[FIELD_P];
        if (is_usable(evaluator, state) && state->x[AXIS_T] > 0)
            lower(&least, &sample,
                  3 * (safety * p->value - state->x[AXIS_N] * p->slope[AXIS_N]) /
                      fourth(state->x[AXIS_T]));
    }
    return evaluator->has_axis[AXIS_T] ? at_least(0, least) : 0;
}

static void measure_gas(struct evaluator *evaluator, int side)
{
    struct extension *extension = &evaluator->extension;
    struct face_sample sample;
    const struct state *state = &sample.state;
    struct minimum gas_constant = none_yet, heat_capacity = none_yet, whole_capacity = none_yet;
    for (size_t k = 0; sample_face(evaluator, AXIS_T, side == HOT, k, &sample); k++) {
        const double T = state->x[AXIS_T], n = state->x[AXIS_N],
                     light = extension->radiation * fourth(T);
        const struct jet *p = &state->field[FIELD_P];
        if (!is_usable(evaluator, state) || T == 0)
            continue;
        lower(&gas_constant, &sample, (p->value - light / 3) / (n * T));
        if (evaluator->has_axis[AXIS_N])
            lower(&gas_constant, &sample, p->slope[AXIS_N] / T);
        lower(&heat_capacity, &sample, state->cv - 4 * light / (n * T));
        lower(&whole_capacity, &sample, 1e-3 * state->cv);
    }
    extension->gas_constant[side] = at_least(0, gas_constant);
    /* cs2 tends to gas_constant / heat_capacity when hot, so that stays at 2/3 or less. */
    extension->heat_capacity[side] = at_least(
        fmax(1.5 * extension->gas_constant[side], at_least(1e-100, whole_capacity)), heat_capacity);
}

static void measure_polytrope(struct evaluator *evaluator)
{
    struct extension *extension = &evaluator->extension;
    struct face_sample sample;
    const struct state *state = &sample.state;
    struct minimum stiffness = none_yet, pressure = none_yet;
    for (size_t k = 0; sample_face(evaluator, AXIS_N, true, k, &sample); k++)
        if (is_usable(evaluator, state)) {
            lower(&stiffness, &sample,
                  fmin(state->field[FIELD_P].slope[AXIS_N],
                       (evaluator->rest_energy + state_enthalpy(state)) / 2));
            lower(&pressure, &sample, state->field[FIELD_P].value);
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

/* The pressure of a gas falls in proportion to its density. Tension grows by as much instead. */
static void dilute_gas(const struct extension *extension, double n, struct state *state)
{
    struct jet *p = &state->field[FIELD_P], *s = &state->field[FIELD_S];
    const double edge = state->x[AXIS_N], ratio = n / edge, slope = fabs(p->value) / edge;
    *p = jet_scale(*p, p->value < 0 ? 2 - ratio : ratio);
    p->slope[AXIS_N] = slope;
    state->field[FIELD_E].slope[AXIS_N] = 0;
    s->value -= extension->gas_constant[HOT] * log(ratio);
    s->slope[AXIS_N] = -extension->gas_constant[HOT] / n;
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
    state->cv = extension->heat_capacity[T > edge];
    p->value += gas_constant * n * (T - edge);
    p->slope[AXIS_T] = gas_constant * n;
    p->slope[AXIS_N] += gas_constant * (T - edge);
    e->value += state->cv * (T - edge);
    e->slope[AXIS_T] = state->cv;
    s->value += state->cv * log(T / edge);
    s->slope[AXIS_T] = state->cv / T;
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
    }
    /* Matter is extended alone, so that radiation's far greater values leave no rounding behind. */
    state_add_radiation(-extension->radiation, 0, state);
    if (x[AXIS_N] < state->x[AXIS_N] && evaluator->has_axis[AXIS_T])
        dilute_gas(extension, x[AXIS_N], state);
    else if (x[AXIS_N] < state->x[AXIS_N])
        dilute_polytrope(x[AXIS_N], state);
    state->x[AXIS_N] = x[AXIS_N];
    if (x[AXIS_T] != state->x[AXIS_T])
        change_temperature(extension, x[AXIS_T], state);
    state->x[AXIS_T] = x[AXIS_T];
    state_add_radiation(extension->radiation, 0, state);
    state->p_T = state->field[FIELD_P].slope[AXIS_T];
    state->p_n = state->field[FIELD_P].slope[AXIS_N];
    /* The extension has no second derivatives to give. */
    const struct jet none = {NAN, {NAN, NAN, NAN}};
    state->response = (struct response){none, none, none, none};
}
