/* Finds where p may fall with density along a path of constant e, s or h. Between any two roots of
 * an inversion for T and density lies a third at which it does, so one whose targets are not those
 * of any such cell has a single root. A stable free energy has none for s or h, outside its seams.
 */
#include "audit/survey.h"

#include <stdlib.h>

/* The slope along the path, as a share of the isothermal one. Below the first, a cell is sampled
 * inside. Below the second, it counts as a fold. */
static const double suspect_share = 0.6, fold_share = 0.15;

enum { CORNERS = 1 << AXIS_COUNT, SAMPLES_PER_AXIS = 4, Y_SAMPLES = 2 };

struct sample {
    double p, variable[FOLD_VARIABLES], share[FOLD_VARIABLES];
};

static struct sample sample_at(const struct evaluator *evaluator, const int *cell, const double *u)
{
    struct state state;
    survey_state_in_cell(evaluator, cell, u, 0, &state);
    const struct jet *p = &state.field[FIELD_P];
    struct sample sample = {p->value};
    for (int k = 0; k < FOLD_VARIABLES; k++) {
        const struct jet variable = variable_jet(evaluator, &state, variable_of_fold(k));
        const double isothermal = variable.slope[AXIS_T] * p->slope[AXIS_N],
                     thermal = variable.slope[AXIS_N] * p->slope[AXIS_T];
        sample.variable[k] = variable.value;
        sample.share[k] =
            isothermal == 0 && thermal == 0 ? 1 : (isothermal - thermal) / fabs(isothermal);
    }
    return sample;
}

static void include(struct spline_interval *range, double value)
{
    range->low = value < range->low ? value : range->low;
    range->high = value > range->high ? value : range->high;
}

struct cell_survey {
    struct fold box[FOLD_VARIABLES];
    double least_share[FOLD_VARIABLES], least;
};

static const struct fold no_fold = {{INFINITY, -INFINITY}, {INFINITY, -INFINITY}};

static void add_sample(struct cell_survey *survey, const struct sample *sample)
{
    for (int k = 0; k < FOLD_VARIABLES; k++) {
        include(&survey->box[k].p, sample->p);
        include(&survey->box[k].variable, sample->variable[k]);
        if (!(sample->share[k] >= survey->least_share[k]))
            survey->least_share[k] = sample->share[k];
        if (!(sample->share[k] >= survey->least))
            survey->least = sample->share[k];
    }
}

static void sample_inside(const struct evaluator *evaluator, const int *cell,
                          struct cell_survey *survey)
{
    const int count[AXIS_COUNT] = {SAMPLES_PER_AXIS, SAMPLES_PER_AXIS,
                                   evaluator->has_axis[AXIS_Y] ? Y_SAMPLES : 1};
    for (size_t k = 0; k < spline_tensor_size(count); k++) {
        int at[AXIS_COUNT];
        spline_index(count, k, at);
        const struct sample sample =
            sample_at(evaluator, cell,
                      (double[]){(at[0] + 0.5) / count[0], (at[1] + 0.5) / count[1],
                                 (at[2] + 0.5) / count[2]});
        add_sample(survey, &sample);
    }
}

/* A fold may reach beyond the samples that show it, so its box is widened by half on each side, and
 * serves the neighbouring cells too. */
static void record(const struct evaluator *evaluator, int variable, const int *cell,
                   const struct fold *box)
{
    const int *cells = evaluator->cell_count;
    struct fold *row = evaluator->store->folds +
                       ((ptrdiff_t)variable * cells[AXIS_Y] + cell[AXIS_Y]) * cells[AXIS_N];
    for (int near = cell[AXIS_N] - (cell[AXIS_N] > 0);
         near <= cell[AXIS_N] + 1 && near < cells[AXIS_N]; near++)
        for (int k = 0; k < 2; k++) {
            const struct spline_interval *own = k ? &box->variable : &box->p;
            const double margin = (own->high - own->low) / 2;
            include(k ? &row[near].variable : &row[near].p, own->low - margin);
            include(k ? &row[near].variable : &row[near].p, own->high + margin);
        }
}

/* `planes` has the nodes of the cell's lower and upper plane of Yq. */
static void survey_cell(const struct evaluator *evaluator, const int *cell,
                        struct sample *const planes[2])
{
    const struct store_header *header = evaluator->store->header;
    const unsigned flags = evaluator->store->flags[spline_offset(evaluator->cell_count, cell)];
    const bool is_consistent = evaluator->potential && !(flags & (CELL_SEAM | CELL_UNPROVED));
    struct cell_survey survey = {{no_fold, no_fold, no_fold}, {1, 1, 1}, 1};
    if (flags & CELL_HOLE)
        return;
    for (int corner = 0; corner < CORNERS; corner++)
        add_sample(&survey, &planes[corner >> AXIS_Y][(cell[AXIS_N] + (corner >> AXIS_N & 1)) *
                                                          header->node_count[AXIS_T] +
                                                      cell[AXIS_T] + (corner & 1)]);
    /* Where smoothness gave way, the slopes inside a cell may be far from those at its nodes. */
    if (!evaluator->potential &&
        memcmp(header->field_count, header->node_count, sizeof header->node_count) != 0) {
        const struct sample middle = sample_at(evaluator, cell, (double[]){0.5, 0.5, 0.5});
        add_sample(&survey, &middle);
    }
    if (!(survey.least > suspect_share) || (flags & (CELL_REPAIRED | CELL_SEAM | CELL_PLATEAU)))
        sample_inside(evaluator, cell, &survey);
    for (int k = 0; k < FOLD_VARIABLES; k++)
        if ((flags & CELL_UNPROVED) || (!(survey.least_share[k] > fold_share) &&
                                        (!is_consistent || variable_of_fold(k) == VARIABLE_E)))
            record(evaluator, k, cell, &survey.box[k]);
}

static inveos_status survey_metal_plane(const struct store *store, inveos_error *error)
{
    struct evaluator evaluator;
    TRY(evaluator_init(&evaluator, store, error));
    const int *count = store->header->node_count, *cells = evaluator.cell_count;
    const size_t size = spline_stride(count, AXIS_Y);
    struct sample *nodes = calloc(2 * size, sizeof *nodes);
    const inveos_status status = nodes ? INVEOS_OK : FAIL_MEMORY(error);
    for (int y = 0; nodes && y < count[AXIS_Y]; y++) {
        struct sample *const planes[2] = {nodes + (y == 0 ? 0 : (size_t)(y - 1) % 2 * size),
                                          nodes + (size_t)y % 2 * size};
        for (int node = 0; node < (int)size; node++)
            planes[1][node] =
                sample_at(&evaluator, (int[]){node % count[AXIS_T], node / count[AXIS_T], y},
                          (double[AXIS_COUNT]){0});
        for (int cell = 0; (y > 0 || count[AXIS_Y] == 1) && cell < cells[AXIS_T] * cells[AXIS_N];
             cell++)
            survey_cell(&evaluator,
                        (int[]){cell % cells[AXIS_T], cell / cells[AXIS_T], y - (y > 0)}, planes);
    }
    free(nodes);
    evaluator_free(&evaluator);
    return status;
}

inveos_status survey_roots(struct store *store, inveos_error *error)
{
    struct evaluator evaluator;
    TRY(evaluator_init(&evaluator, store, error));
    inveos_status status = survey_turns(&evaluator, error);
    const bool has_paths = evaluator.has_axis[AXIS_T] && evaluator.has_axis[AXIS_N];
    for (int k = 0;
         k < FOLD_VARIABLES * evaluator.cell_count[AXIS_Y] * evaluator.cell_count[AXIS_N]; k++)
        store->folds[k] = no_fold;
    evaluator_free(&evaluator);
    for (int plane = 0; status >= 0 && has_paths && plane < store->plane_count; plane++) {
        const struct store view = store_plane(store, plane);
        status = survey_metal_plane(&view, error);
    }
    store->header->has_root_survey = status >= 0;
    return status;
}
