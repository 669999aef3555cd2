#include "thermo/extension_constants.h"

#include "thermo/evaluate.h"
#include "thermo/extension.h"

/* Constants are taken this much below the least on a face's nodes. If a sample between the nodes is
 * lower still, they are taken this much below that. */
static const double safety = 0.99, safety_between = 0.5;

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
    for (size_t k = 0; sample_face(evaluator, AXIS_T, side == EXTENSION_HOT, k, &sample); k++) {
        const double T = state->x[AXIS_T], n = state->x[AXIS_N],
                     light = extension->radiation * fourth(T);
        const struct jet *p = &state->field[FIELD_P];
        if (!is_usable(evaluator, state) || T == 0)
            continue;
        lower(&gas_constant, &sample, (p->value - light / 3) / (n * T));
        if (evaluator->has_axis[AXIS_N])
            lower(&gas_constant, &sample, p->slope[AXIS_N] / T);
        lower(&heat_capacity, &sample, state->cv.value - 4 * light / (n * T));
        lower(&whole_capacity, &sample, 1e-3 * state->cv.value);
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
                       (evaluator->rest_energy + state_enthalpy(state).value) / 2));
            lower(&pressure, &sample, state->field[FIELD_P].value);
        }
    extension->stiffness = at_least(
        extension->gas_constant[EXTENSION_COLD] * evaluator->low[AXIS_T] / safety, stiffness);
    extension->pressure = at_least(0, pressure);
}

void extension_measure(struct evaluator *evaluator)
{
    evaluator->extension.radiation = measure_radiation(evaluator);
    if (evaluator->has_axis[AXIS_T]) {
        measure_gas(evaluator, EXTENSION_COLD);
        measure_gas(evaluator, EXTENSION_HOT);
    }
    measure_polytrope(evaluator);
}
