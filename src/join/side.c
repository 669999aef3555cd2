#include "join/side.h"

#include <string.h>

/* Values within this share of each other are one node. */
static const double rounding = 1e-9;

inveos_status side_init(struct side *side, const char *name, const struct store *store,
                        const struct store *result, inveos_error *error)
{
    const inveos_units system = (inveos_units)result->header->units;
    side->name = name;
    units_init(&side->units, store, system, result->header->baryon_mass);
    side->factor[AXIS_T] = side->units.factor[DIMENSION_TEMPERATURE];
    side->factor[AXIS_N] =
        side->units.factor[system == INVEOS_UNITS_NUCLEAR ? DIMENSION_NUMBER : DIMENSION_MASS];
    return evaluator_init(&side->evaluator, store, error);
}

unsigned side_fields(const struct side *side)
{
    const struct evaluator *evaluator = &side->evaluator;
    const bool has_mu_b = evaluator->potential && !side_header(side)->stellar;
    return NEED_P | NEED_E | (evaluator->splined & (NEED_S | NEED_MU | NEED_GAS)) |
           (evaluator->potential || evaluator->high[AXIS_T] == 0 ? NEED_S : 0) |
           (has_mu_b ? NEED_MU_B : 0) | (evaluator->ions ? NEED_GAS : 0);
}

static void convert(const struct side *side, unsigned fields, struct sample *sample)
{
    const struct state *state = &sample->state;
    const double *unit = side->units.factor, pressure = unit[DIMENSION_PRESSURE],
                 energy = unit[DIMENSION_ENERGY];
    double *field = sample->field;
    for (int k = 0; k < FIELD_COUNT; k++)
        field[k] =
            !(fields >> k & 1)  ? 0
            : k >= FIELD_WEIGHT ? state->field[k].value
            : k == FIELD_P      ? pressure * state->field[k].value
            : k == FIELD_S
                ? unit[DIMENSION_ENTROPY] * state->field[k].value
                : energy * (state->field[k].value +
                            (k == FIELD_E || k == FIELD_MU_B ? side->units.energy_offset : 0));
    field[FIELD_F] = field[FIELD_E] - state->x[AXIS_T] * side->factor[AXIS_T] * field[FIELD_S];
    field[FIELD_CV] = unit[DIMENSION_ENTROPY] * state->cv.value;
    sample->p_T = pressure / side->factor[AXIS_T] * state->p_T.value;
    sample->p_n = pressure / side->factor[AXIS_N] * state->p_n.value;
    if ((fields & NEED_MU_B) && (fields & NEED_MU_L))
        sample->mu_n = energy / side->factor[AXIS_N] *
                       (state->field[FIELD_MU_B].slope[AXIS_N] +
                        state->x[AXIS_Y] * state->field[FIELD_MU_L].slope[AXIS_N]);
}

struct sample side_sample(const struct side *side, const double x[COORDINATES])
{
    const struct evaluator *evaluator = &side->evaluator;
    const unsigned fields = side_fields(side);
    double place[COORDINATES] = {x[AXIS_T] / side->factor[AXIS_T], x[AXIS_N] / side->factor[AXIS_N],
                                 x[AXIS_Y], x[AXIS_Z]};
    struct sample sample = {true};
    place[AXIS_N] /= density_factor(evaluator, place[AXIS_T], x[AXIS_Y], x[AXIS_Z]);
    for (int axis = 0; axis < COORDINATES; axis++) {
        const double inside = evaluator_clamp(evaluator, axis, place[axis]);
        sample.is_covered &=
            !evaluator->is_given[axis] || fabs(inside - place[axis]) <= rounding * fabs(inside);
        place[axis] = inside;
    }
    evaluate_state(evaluator, place, fields | (fields & NEED_MU_L ? NEED_MU_SLOPES : 0),
                   &sample.state);
    sample.is_covered &= state_is_covered(evaluator, &sample.state);
    convert(side, fields, &sample);
    return sample;
}

void axis_add(struct new_axis *axis, double x)
{
    if (axis->count == 0 ||
        (axis->count < LIMIT_AXIS_NODES && x > axis->nodes[axis->count - 1] * (1 + rounding)))
        axis->nodes[axis->count++] = x;
}

void axis_add_own(struct new_axis *axis, const struct side *side, int which, double from, double to)
{
    for (int node = 0; node < side_header(side)->node_count[which]; node++) {
        const double x = side_node(side, which, node);
        if (x >= from * (1 - rounding) && x <= to * (1 + rounding))
            axis_add(axis, x);
    }
}

inveos_status table_for_join(struct table *table, const struct new_axis *axes,
                             const struct side *like, unsigned fields, inveos_error *error)
{
    const struct store_header *header = side_header(like);
    TRY(table_allocate(table, (int[]){axes[0].count, axes[1].count, axes[2].count}, "the join",
                       error));
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        memcpy(table->nodes[axis], axes[axis].nodes, (size_t)axes[axis].count * sizeof(double));
    table->units = like->units.system;
    table->baryon_mass = like->units.baryon_mass;
    table->proton_mass = header->proton_mass;
    table->zeros = header->zeros;
    table->zeros.energy_shift = 0; /* colder matter may need more */
    table->has_leptons = header->has_leptons;
    table->stellar = header->stellar;
    table->Z = like->evaluator.low[AXIS_Z];
    return table_add_fields(table, fields, error);
}

void table_keep_seams(struct table *table, const struct side *side, int axis, double from,
                      double to)
{
    const struct seams *seams = &side_header(side)->seams;
    for (int k = 0; k < seams->count && table->known_jump_count < MAX_KNOWN_JUMPS; k++) {
        if (seams->at[k].axis != axis)
            continue;
        const struct known_jump jump = {axis, side_node(side, axis, seams->at[k].low),
                                        side_node(side, axis, seams->at[k].high),
                                        seams->jump[k] * side->units.factor[DIMENSION_ENERGY]};
        if (jump.to > from && jump.from < to)
            table->known_jumps[table->known_jump_count++] = jump;
    }
}
