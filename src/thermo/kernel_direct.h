/* States and roots from splines of the fields themselves. Part of kernels.c. */
#ifndef THERMO_KERNEL_DIRECT_H
#define THERMO_KERNEL_DIRECT_H

#include "solvers/rising.h"
#include "spline/kernel.h"
#include "thermo/evaluator.h"

SPLINE_INLINE void mapped_site(const struct evaluator *evaluator, enum basis basis,
                               const double x[AXIS_COUNT], const int cell[AXIS_COUNT],
                               struct spline_site *site)
{
    const struct spline_cell *cells[AXIS_COUNT];
    double mapped[AXIS_COUNT];
    SPLINE_UNROLL
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        cells[axis] = &evaluator->cells[basis][axis][cell[axis]];
        mapped[axis] = map_forward(&evaluator->store->header->axis_map[axis], x[axis]);
    }
    spline_site_init(site, cells, mapped);
}

/* Evaluates the fields whose bits are set in `needs`. */
SPLINE_INLINE void direct_fields(const struct evaluator *evaluator, unsigned needs, int width,
                                 struct state *state)
{
    const struct store_header *header = evaluator->store->header;
    struct spline_site site;
    double stretch[AXIS_COUNT];
    mapped_site(evaluator, BASIS_FIELD, state->x, state->cell, &site);
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        stretch[axis] = map_slope(&header->axis_map[axis], state->x[axis]);
    for (int field = 0; field < SPLINED_FIELDS; field++) {
        struct jet *jet = &state->field[field];
        if (!(needs >> field & 1))
            continue;
        *jet = (struct jet){0};
        if (!evaluator->field[field].coefficients)
            continue;
        const double mapped = spline_evaluate(&evaluator->field[field], &site, width,
                                              needs & NEED_Y_SLOPES ? 3 : 2, jet->slope);
        const struct map *map = &header->field_map[field];
        const double scale = map->logarithmic ? exp(mapped) : 1;
        jet->value = map->logarithmic ? scale - map->shift : mapped;
        for (int axis = 0; axis < AXIS_COUNT; axis++)
            jet->slope[axis] *= scale * stretch[axis];
    }
}

SPLINE_INLINE void direct_state(const struct evaluator *evaluator, unsigned needs, int width,
                                struct state *state)
{
    direct_fields(evaluator, needs | 1U << FIELD_P | 1U << FIELD_E | 1U << FIELD_S, width, state);
    /* The entropy keeps its digits in degenerate matter, where the energy loses them. */
    state->cv = evaluator->field[FIELD_S].coefficients
                    ? state->x[AXIS_T] * state->field[FIELD_S].slope[AXIS_T]
                    : state->field[FIELD_E].slope[AXIS_T];
}

struct direct_line {
    const struct spline_tensor *tensor;
    const struct spline_cell *cells; /* along the unknown axis */
    struct spline_site site;
    int axis, width;
    double target;
};

SPLINE_INLINE void direct_piece(void *context, int cell, double power[SPLINE_ROW])
{
    struct direct_line *line = context;
    struct spline_site *site = &line->site;
    lanes rows[SPLINE_WIDTH];
    site->cell[line->axis] = &line->cells[cell];
    spline_rows(line->tensor, spline_block(line->tensor, site->cell), &site->outer[1][0],
                line->width, rows);
    spline_polynomial(&line->cells[cell],
                      line->axis == AXIS_T ? spline_combine(rows, &site->outer[0][0], line->width)
                                           : spline_across(rows, site->basis[0]),
                      power);
    power[0] -= line->target;
}

SPLINE_INLINE enum solver_outcome direct_root(const struct evaluator *evaluator, enum field field,
                                              double target, int width, double x[AXIS_COUNT],
                                              struct solver_place *place,
                                              const int cell[AXIS_COUNT])
{
    const struct store_header *header = evaluator->store->header;
    const struct map *map = &header->field_map[field];
    struct direct_line line;
    line.tensor = &evaluator->field[field];
    line.axis = field == FIELD_P ? AXIS_N : AXIS_T;
    line.cells = evaluator->cells[BASIS_FIELD][line.axis];
    line.width = width;
    line.target =
        map->logarithmic && !(target + map->shift > 0) ? -INFINITY : map_forward(map, target);
    x[line.axis] = evaluator->high[line.axis];
    mapped_site(evaluator, BASIS_FIELD, x, cell, &line.site);
    const enum solver_outcome outcome = solver_rising_root(
        direct_piece, &line, evaluator->cell_count[line.axis] - 1, evaluator->iterations, place);
    const struct spline_cell *piece = &line.cells[place->cell];
    x[line.axis] = map_back(&header->axis_map[line.axis], piece->origin + place->u * piece->width);
    return outcome;
}

#endif
