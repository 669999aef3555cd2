#include "spline/least_squares.h"

#include <lapacke.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_REFINEMENTS = 8 };

/* Added to the unit diagonal so that rounding cannot make the normal matrix indefinite. */
static const double first_ridge = 1e-14, last_ridge = 1e-6;

/* Refinement stops when it would lower the mean squared weighted residual by less than this. */
static const double negligible_gain = 1e-6;

/* The normal equations of a strip, with unknown (i, j) at j * width + i - begin. */
struct normal_system {
    const struct spline_strip *strip;
    struct spline_equations *sets;
    int set_count;
    size_t width, unknowns, band_rows;
    double *band;  /* lower triangle in dpbtrf's storage, then its factor */
    double *scale; /* 1 / sqrt(diagonal) */
    double *gradient, *step, *direction;
    double *line;  /* a value for each coefficient of axis 0 */
    double *block; /* the products of a line's stencils, [i][2 * SPLINE_STENCIL_WIDTH] */
};

bool spline_equations_create(struct spline_equations *equations, int along, int across)
{
    const size_t size = (size_t)along * (size_t)across;
    *equations = (struct spline_equations){
        {along, across},
        {calloc((size_t)along + (size_t)across + 1, sizeof(struct spline_stencil))},
        calloc(3 * size + 1, sizeof(double))};
    if (!equations->stencils[0] || !equations->target)
        return false;
    equations->stencils[1] = equations->stencils[0] + along;
    equations->weight = equations->target + size;
    equations->residual = equations->weight + size;
    return true;
}

void spline_equations_free(struct spline_equations *equations)
{
    free(equations->stencils[0]);
    free(equations->target);
    *equations = (struct spline_equations){0};
}

void spline_strip_equations(const struct spline_strip *strip,
                            const struct spline_equations *equations, int *begin, int *end)
{
    const struct spline_stencil *along = equations->stencils[0];
    int i = 0;
    while (i < equations->count[0] && along[i].first + along[i].width <= strip->begin)
        i++;
    *begin = i;
    while (i < equations->count[0] && along[i].first + along[i].width <= strip->end)
        i++;
    *end = i;
}

static size_t equation_at(const struct spline_equations *set, int i, int j)
{
    return (size_t)j * (size_t)set->count[0] + (size_t)i;
}

/* block[i][REACH + d] = the weighted sum of stencil[i] stencil[i + d] over a line of equations. */
enum { REACH = SPLINE_STENCIL_WIDTH - 1, BLOCK_ROW = 2 * SPLINE_STENCIL_WIDTH };

static int multiply_line(const struct normal_system *system, const struct spline_equations *set,
                         int j, int begin, int end)
{
    int reach = 0;
    memset(system->block, 0, system->width * BLOCK_ROW * sizeof(double));
    for (int i = begin; i < end; i++) {
        const struct spline_stencil *along = &set->stencils[0][i];
        const double weight = set->weight[equation_at(set, i, j)];
        const int offset = along->first - system->strip->begin, from = offset < 0 ? -offset : 0;
        reach = along->width - 1 > reach ? along->width - 1 : reach;
        for (int a = from; a < along->width; a++) {
            double *row = system->block + (size_t)(offset + a) * BLOCK_ROW + REACH - a;
            const double factor = weight * along->weight[a] * weight;
            for (int b = from; b < along->width; b++)
                row[b] += factor * along->weight[b];
        }
    }
    return reach;
}

static void add_line(const struct normal_system *system, const struct spline_stencil *across,
                     int reach)
{
    const int width = (int)system->width;
    for (int a = 0; a < across->width; a++)
        for (int i = 0; i < width; i++) {
            const size_t unknown = (size_t)(across->first + a) * system->width + (size_t)i;
            const double *row = system->block + (size_t)i * BLOCK_ROW + REACH;
            const int high = reach < width - 1 - i ? reach : width - 1 - i;
            for (int b = a; b < across->width; b++) {
                double *column =
                    system->band + unknown * system->band_rows + (size_t)(b - a) * system->width;
                const double factor = across->weight[a] * across->weight[b];
                for (int d = b == a ? 0 : -(reach < i ? reach : i); d <= high; d++)
                    column[d] += factor * row[d];
            }
        }
}

static bool line_has_weight(const struct spline_equations *set, int j, int begin, int end)
{
    for (int i = begin; i < end; i++)
        if (set->weight[equation_at(set, i, j)] != 0)
            return true;
    return false;
}

static void assemble(const struct normal_system *system)
{
    memset(system->band, 0, system->unknowns * system->band_rows * sizeof(double));
    for (int s = 0; s < system->set_count; s++) {
        const struct spline_equations *set = &system->sets[s];
        int begin, end;
        spline_strip_equations(system->strip, set, &begin, &end);
        for (int j = 0; j < set->count[1]; j++)
            if (line_has_weight(set, j, begin, end))
                add_line(system, &set->stencils[1][j], multiply_line(system, set, j, begin, end));
    }
}

static bool factorise(const struct normal_system *system, double ridge)
{
    assemble(system);
    for (size_t k = 0; k < system->unknowns; k++) {
        const double diagonal = system->band[k * system->band_rows];
        system->scale[k] = diagonal > 0 ? 1 / sqrt(diagonal) : 0;
    }
    for (size_t k = 0; k < system->unknowns; k++) {
        double *column = system->band + k * system->band_rows;
        const size_t left = system->unknowns - k;
        const size_t rows = left < system->band_rows ? left : system->band_rows;
        const double scale = system->scale[k];
        for (size_t d = 1; d < rows; d++)
            column[d] *= scale * system->scale[k + d];
        column[0] = 1 + ridge;
    }
    return LAPACKE_dpbtrf_work(LAPACK_COL_MAJOR, 'L', (lapack_int)system->unknowns,
                               (lapack_int)system->band_rows - 1, system->band,
                               (lapack_int)system->band_rows) == 0;
}

/* line[low .. high) = a stencil of axis 1 applied to rows that start at coefficient `origin`. */
static void contract_across(const struct spline_stencil *across, const double *rows, size_t stride,
                            int origin, int low, int high, double *line)
{
    for (int i = low; i < high; i++)
        line[i] = 0;
    for (int b = 0; b < across->width; b++) {
        const double *row = rows + (size_t)(across->first + b) * stride;
        for (int i = low > origin ? low : origin; i < high; i++)
            line[i] += across->weight[b] * row[i - origin];
    }
}

/* Updates the residuals of one line of equations, and adds their pull to the gradient. */
static void pull_line(const struct normal_system *system, struct spline_equations *set, int j,
                      int begin, int end)
{
    const struct spline_strip *strip = system->strip;
    const struct spline_stencil *across = &set->stencils[1][j];
    const int low = strip->begin > REACH ? strip->begin - REACH : 0;
    double *line = system->line;
    contract_across(across, strip->coefficients, (size_t)strip->count[0], 0, low, strip->end, line);
    for (int i = begin; i < end; i++) {
        const size_t at = equation_at(set, i, j);
        set->residual[at] = set->target[at] - spline_stencil_apply(&set->stencils[0][i], line);
    }
    for (int i = low; i < strip->end; i++)
        line[i] = 0;
    for (int i = begin; i < end; i++) {
        const struct spline_stencil *along = &set->stencils[0][i];
        const size_t at = equation_at(set, i, j);
        const double pull = set->weight[at] * set->residual[at] * set->weight[at];
        for (int a = 0; a < along->width; a++)
            line[along->first + a] += pull * along->weight[a];
    }
    for (int b = 0; b < across->width; b++) {
        double *row = system->gradient + (size_t)(across->first + b) * system->width;
        for (int i = strip->begin; i < strip->end; i++)
            row[i - strip->begin] += across->weight[b] * line[i];
    }
}

static void find_gradient(const struct normal_system *system)
{
    memset(system->gradient, 0, system->unknowns * sizeof(double));
    for (int s = 0; s < system->set_count; s++) {
        int begin, end;
        spline_strip_equations(system->strip, &system->sets[s], &begin, &end);
        for (int j = 0; j < system->sets[s].count[1]; j++)
            if (line_has_weight(&system->sets[s], j, begin, end))
                pull_line(system, &system->sets[s], j, begin, end);
    }
}

/* The squared weighted change that the search direction makes to the equations. */
static double curvature(const struct normal_system *system)
{
    const struct spline_strip *strip = system->strip;
    const int low = strip->begin > REACH ? strip->begin - REACH : 0;
    double sum = 0;
    for (int s = 0; s < system->set_count; s++) {
        const struct spline_equations *set = &system->sets[s];
        int begin, end;
        spline_strip_equations(strip, set, &begin, &end);
        for (int j = 0; j < set->count[1]; j++) {
            if (!line_has_weight(set, j, begin, end))
                continue;
            contract_across(&set->stencils[1][j], system->direction, system->width, strip->begin,
                            low, strip->end, system->line);
            for (int i = begin; i < end; i++) {
                const double change = set->weight[equation_at(set, i, j)] *
                                      spline_stencil_apply(&set->stencils[0][i], system->line);
                sum += change * change;
            }
        }
    }
    return sum;
}

static double dot(const double *a, const double *b, size_t count)
{
    double sum = 0;
    for (size_t k = 0; k < count; k++)
        sum += a[k] * b[k];
    return sum;
}

static void precondition(const struct normal_system *system)
{
    for (size_t k = 0; k < system->unknowns; k++)
        system->step[k] = system->scale[k] * system->gradient[k];
    LAPACKE_dpbtrs_work(LAPACK_COL_MAJOR, 'L', (lapack_int)system->unknowns,
                        (lapack_int)system->band_rows - 1, 1, system->band,
                        (lapack_int)system->band_rows, system->step, (lapack_int)system->unknowns);
    for (size_t k = 0; k < system->unknowns; k++)
        system->step[k] *= system->scale[k];
}

/* Conjugate gradients on the true residuals recover what squaring the equations lost. */
static enum spline_result refine(const struct normal_system *system)
{
    const struct spline_strip *strip = system->strip;
    double previous = INFINITY;
    find_gradient(system);
    for (int pass = 0; pass < MAX_REFINEMENTS; pass++) {
        precondition(system);
        const double gain = dot(system->gradient, system->step, system->unknowns);
        if (!isfinite(gain))
            return SPLINE_SINGULAR;
        if (gain <= negligible_gain * (double)system->unknowns)
            break;
        for (size_t k = 0; k < system->unknowns; k++)
            system->direction[k] = system->step[k] + gain / previous * system->direction[k];
        previous = gain;
        const double length =
            dot(system->gradient, system->direction, system->unknowns) / curvature(system);
        if (!isfinite(length))
            return SPLINE_SINGULAR;
        for (size_t j = 0; j < (size_t)strip->count[1]; j++) {
            double *row = strip->coefficients + j * (size_t)strip->count[0] + strip->begin;
            for (size_t i = 0; i < system->width; i++)
                row[i] += length * system->direction[j * system->width + i];
        }
        find_gradient(system);
    }
    return SPLINE_OK;
}

static int widest(const struct spline_equations *sets, int set_count, int axis)
{
    int width = 1;
    for (int s = 0; s < set_count; s++)
        for (int k = 0; k < sets[s].count[axis]; k++)
            if (sets[s].stencils[axis][k].width > width)
                width = sets[s].stencils[axis][k].width;
    return width;
}

enum spline_result spline_least_squares(const struct spline_strip *strip,
                                        struct spline_equations *sets, int set_count)
{
    struct normal_system system = {.strip = strip, .sets = sets, .set_count = set_count};
    system.width = (size_t)(strip->end - strip->begin);
    system.unknowns = system.width * (size_t)strip->count[1];
    const size_t along = (size_t)widest(sets, set_count, 0);
    system.band_rows = (size_t)(widest(sets, set_count, 1) - 1) * system.width +
                       (along < system.width ? along : system.width);

    system.band = malloc(system.unknowns * system.band_rows * sizeof(double));
    double *vectors = calloc(
        4 * system.unknowns + (size_t)strip->count[0] + system.width * BLOCK_ROW, sizeof(double));
    enum spline_result result = SPLINE_NO_MEMORY;
    if (system.band && vectors) {
        system.scale = vectors;
        system.gradient = system.scale + system.unknowns;
        system.step = system.gradient + system.unknowns;
        system.direction = system.step + system.unknowns;
        system.line = system.direction + system.unknowns;
        system.block = system.line + strip->count[0];
        double ridge = first_ridge;
        while (ridge <= last_ridge && !factorise(&system, ridge))
            ridge *= 30;
        result = ridge <= last_ridge ? refine(&system) : SPLINE_SINGULAR;
    }
    free(system.band);
    free(vectors);
    return result;
}
