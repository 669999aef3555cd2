/* States and roots from splines of the fields themselves. Part of kernels.c. */
#ifndef THERMO_KERNEL_DIRECT_H
#define THERMO_KERNEL_DIRECT_H

#include "solvers/rising.h"
#include "spline/kernel.h"
#include "thermo/evaluator.h"

enum {
    STATE_FIELDS = 1 << FIELD_P | 1 << FIELD_E | 1 << FIELD_S | 1 << FIELD_CV | 1 << FIELD_CHI_RHO |
                   1 << FIELD_CHI_T
};

SPLINE_INLINE void mapped_frame(const struct evaluator *evaluator, enum basis basis,
                                const double place[AXIS_COUNT], const int cell[AXIS_COUNT],
                                int order, struct spline_frame *frame)
{
    const struct spline_cell *cells[AXIS_COUNT];
    double mapped[AXIS_COUNT];
    SPLINE_UNROLL
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        cells[axis] = &evaluator->cells[basis][axis][cell[axis]];
        mapped[axis] = map_forward(&evaluator->store->header->axis_map[axis], place[axis]);
    }
    spline_frame_init(frame, cells, mapped, order);
}

/* Turns partials at a constant place on a sheared axis into ones at constant density. */
SPLINE_INLINE void unshear(double shear, int order, struct spline_partials *partials)
{
    double(*at)[4] = partials->at[0];
    at[0][1] -= shear * at[1][0];
    if (order < 2)
        return;
    at[0][2] += shear * (shear * at[2][0] - 2 * at[1][1]);
    at[1][1] -= shear * at[2][0];
    partials->at[1][0][1] -= shear * partials->at[1][1][0];
}

/* How the mapped coordinates change with T, density and composition. */
struct stretch {
    double first[AXIS_COUNT], bend[AXIS_COUNT]; /* bend is the second derivative over the first */
};

/* A field's derivative along T or density, with that derivative's own gradient. */
SPLINE_INLINE struct jet second_derivatives(const struct spline_partials *partials,
                                            const struct stretch *stretch, double scale,
                                            bool logarithmic, int axis)
{
    const int by_T = axis == AXIS_T, by_n = axis == AXIS_N;
    const double own = partials->at[0][by_n][by_T], factor = scale * stretch->first[axis];
    const double firsts[] = {partials->at[0][0][1], partials->at[0][1][0], partials->at[1][0][0]};
    const double seconds[] = {partials->at[0][by_n][by_T + 1], partials->at[0][by_n + 1][by_T],
                              partials->at[1][by_n][by_T]};
    struct jet jet = {factor * own, {0}};
    SPLINE_UNROLL
    for (int other = 0; other < AXIS_COUNT; other++)
        jet.slope[other] = factor * stretch->first[other] *
                           (seconds[other] + (logarithmic ? own * firsts[other] : 0));
    jet.slope[axis] += jet.value * stretch->bend[axis];
    return jet;
}

SPLINE_INLINE void direct_response(const struct evaluator *evaluator, enum field field,
                                   bool logarithmic, const struct spline_partials *partials,
                                   const struct stretch *stretch, double scale, struct state *state)
{
    struct response *response = &state->response;
    if (field == FIELD_P) {
        response->p_T = second_derivatives(partials, stretch, scale, logarithmic, AXIS_T);
        response->p_n = second_derivatives(partials, stretch, scale, logarithmic, AXIS_N);
    } else if (field == FIELD_CHI_T || field == FIELD_CHI_RHO) {
        const int axis = field == FIELD_CHI_T ? AXIS_T : AXIS_N;
        *(axis == AXIS_T ? &response->p_T : &response->p_n) =
            jet_divide(jet_multiply(state->field[field], state->field[FIELD_P]),
                       jet_coordinate(axis, state->x[axis]));
    } else if (field == FIELD_E) {
        response->e_n = second_derivatives(partials, stretch, scale, logarithmic, AXIS_N);
    }
    if (field != heat_capacity_source(evaluator))
        return;
    response->cv = field == FIELD_CV
                       ? state->field[field]
                       : second_derivatives(partials, stretch, scale, logarithmic, AXIS_T);
    if (field == FIELD_S)
        response->cv = jet_multiply(response->cv, jet_coordinate(AXIS_T, state->x[AXIS_T]));
}

/* The partials of p itself in a steep cell, where each coefficient along density is unmapped before
 * they are combined. */
static inline void steep_partials(const struct evaluator *evaluator,
                                  const struct spline_frame *frame, const double *block,
                                  double upper_share, int order, struct spline_partials *partials)
{
    const struct map *map = &evaluator->store->header->field_map[FIELD_P];
    lanes rows[2][SPLINE_WIDTH];
    *partials = (struct spline_partials){{{{0}}}};
    for (int by_Y = 0; by_Y < 2; by_Y++)
        spline_mixed_rows(&evaluator->field[FIELD_P], block, evaluator->plane_size, upper_share,
                          &frame->outer[by_Y], SPLINE_WIDTH, rows[by_Y]);
    for (int j = 0; j <= evaluator->store->header->degree[BASIS_FIELD][AXIS_N]; j++) {
        double m[2][3] = {{0}}, slope;
        for (int by_Y = 0; by_Y < 2; by_Y++)
            for (int by_T = 0; by_T + by_Y <= order; by_T++)
                m[by_Y][by_T] = lanes_sum(lanes_mul(rows[by_Y][j], frame->along[by_T]));
        const double value = map_back_with_slope(map, m[0][0], &slope);
        const double p[2][3] = {{value, slope * m[0][1], slope * (m[0][2] + m[0][1] * m[0][1])},
                                {slope * m[1][0], slope * (m[1][1] + m[1][0] * m[0][1])}};
        for (int by_Y = 0; by_Y < 2; by_Y++)
            for (int by_n = 0; by_n + by_Y <= order; by_n++)
                for (int by_T = 0; by_T + by_n + by_Y <= order; by_T++)
                    partials->at[by_Y][by_n][by_T] += frame->across[by_n].at[j] * p[by_Y][by_T];
    }
}

/* Evaluates the fields whose bits are set in `needs`. Order 2 also gives the state's response. */
SPLINE_INLINE void direct_fields(const struct evaluator *evaluator, unsigned needs, int width,
                                 int order, struct state *state)
{
    const struct store_header *header = evaluator->store->header;
    const bool y_slopes = order > 1 || (needs & NEED_Y_SLOPES);
    struct spline_frame frame;
    struct stretch stretch;
    mapped_frame(evaluator, BASIS_FIELD,
                 (double[]){state->x[AXIS_T], state->along_mesh, state->x[AXIS_Y]}, state->cell,
                 order, &frame);
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        stretch.first[axis] = map_slope(&header->axis_map[axis], state->x[axis]);
        stretch.bend[axis] = header->axis_map[axis].logarithmic ? -stretch.first[axis] : 0;
    }
    for (int field = 0; field < FIELD_COUNT; field++) {
        const struct spline_tensor *tensor = &evaluator->field[field];
        if (!(needs >> field & 1))
            continue;
        state->field[field] = (struct jet){0};
        if (!tensor->coefficients)
            continue;
        const double *block =
            spline_block(tensor, frame.cell) + state->cell[AXIS_Z] * evaluator->plane_size;
        struct spline_partials partials;
        lanes rows[SPLINE_WIDTH];
        partials.at[1][0][0] = 0;
        spline_mixed_rows(tensor, block, evaluator->plane_size, state->upper_share, &frame.outer[0],
                          width, rows);
        spline_rows_partials(rows, &frame, width, order, 0, &partials);
        if (y_slopes && (order > 1 || field < FIELD_CV)) {
            spline_mixed_rows(tensor, block, evaluator->plane_size, state->upper_share,
                              &frame.outer[1], width, rows);
            spline_rows_partials(rows, &frame, width, order, 1, &partials);
        }
        const bool is_steep =
            field == FIELD_P && evaluator_is_steep(evaluator, state->cell[AXIS_N]);
        if (is_steep)
            steep_partials(evaluator, &frame, block, state->upper_share, order, &partials);
        unshear(evaluator->shear, order, &partials);
        const struct map *map = is_steep ? &(struct map){0} : &header->field_map[field];
        double scale;
        const double value = map_back_with_slope(map, partials.at[0][0][0], &scale);
        state->field[field] = (struct jet){value,
                                           {scale * stretch.first[AXIS_T] * partials.at[0][0][1],
                                            scale * stretch.first[AXIS_N] * partials.at[0][1][0],
                                            scale * stretch.first[AXIS_Y] * partials.at[1][0][0]}};
        if (order > 1)
            direct_response(evaluator, field, map->logarithmic, &partials, &stretch, scale, state);
    }
}

SPLINE_INLINE void direct_coefficients(const struct evaluator *evaluator, struct state *state)
{
    const enum field source = heat_capacity_source(evaluator);
    const struct jet *jet = &state->field[source];
    state->cv = source == FIELD_CV
                    ? jet->value
                    : jet->slope[AXIS_T] * (source == FIELD_S ? state->x[AXIS_T] : 1);
    const struct jet *p = &state->field[FIELD_P];
    state->p_T = evaluator->field[FIELD_CHI_T].coefficients
                     ? state->field[FIELD_CHI_T].value * p->value / state->x[AXIS_T]
                     : p->slope[AXIS_T];
    state->p_n = evaluator->field[FIELD_CHI_RHO].coefficients
                     ? state->field[FIELD_CHI_RHO].value * p->value / state->x[AXIS_N]
                     : p->slope[AXIS_N];
}

struct direct_line {
    const struct evaluator *evaluator;
    struct spline_frame frame;
    const struct spline_tensor *tensor;
    const struct spline_cell *cells; /* along the unknown axis */
    ptrdiff_t plane_offset, plane_size;
    double upper_share, target, unmapped_target;
    int axis, width;
};

SPLINE_INLINE void direct_piece(void *context, int cell, double power[SPLINE_ROW])
{
    struct direct_line *line = context;
    struct spline_frame *frame = &line->frame;
    lanes rows[SPLINE_WIDTH];
    frame->cell[line->axis] = &line->cells[cell];
    spline_mixed_rows(line->tensor, spline_block(line->tensor, frame->cell) + line->plane_offset,
                      line->plane_size, line->upper_share, &frame->outer[0], line->width, rows);
    lanes coefficients = line->axis == AXIS_T ? spline_combine(rows, &frame->across[0], line->width)
                                              : spline_across(rows, frame->along[0]);
    const bool is_steep = line->axis == AXIS_N && evaluator_is_steep(line->evaluator, cell);
    if (is_steep) {
        const struct store_header *header = line->evaluator->store->header;
        lanes_store(power, coefficients);
        for (int j = 0; j < SPLINE_ROW; j++)
            power[j] = j <= header->degree[BASIS_FIELD][AXIS_N]
                           ? map_back(&header->field_map[FIELD_P], power[j])
                           : 0;
        coefficients = lanes_load(power);
    }
    spline_polynomial(&line->cells[cell], coefficients, power);
    power[0] -= is_steep ? line->unmapped_target : line->target;
}

SPLINE_INLINE enum solver_outcome direct_root(const struct evaluator *evaluator, enum field field,
                                              double target, int width, double x[COORDINATES],
                                              struct solver_range cells, struct solver_place *place,
                                              const int cell[AXIS_COUNT])
{
    const struct store_header *header = evaluator->store->header;
    const struct map *map = &header->field_map[field];
    struct direct_line line;
    line.evaluator = evaluator;
    line.unmapped_target = target;
    line.tensor = &evaluator->field[field];
    line.axis = field == FIELD_P ? AXIS_N : AXIS_T;
    line.cells = evaluator->cells[BASIS_FIELD][line.axis];
    line.width = width;
    line.plane_size = evaluator->plane_size;
    line.plane_offset = evaluator_plane(evaluator, x[AXIS_Z], &line.upper_share) * line.plane_size;
    line.target =
        map->logarithmic && !(target + map->shift > 0) ? -INFINITY : map_forward(map, target);
    x[line.axis] = evaluator->high[line.axis];
    mapped_frame(evaluator, BASIS_FIELD, x, cell, 0, &line.frame);
    const enum solver_outcome outcome =
        solver_rising_root(direct_piece, &line, cells, evaluator->iterations, place);
    const struct spline_cell *piece = &line.cells[place->cell];
    x[line.axis] = map_back(&header->axis_map[line.axis], piece->origin + place->u * piece->width);
    return outcome;
}

#endif
