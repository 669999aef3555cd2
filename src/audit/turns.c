/* Proves from which cell on p and h rise with T, on each line of cells. On a cell, the variable is
 * a polynomial in T and density for each coefficient along Yq, which rises if its Bernstein
 * coefficients do. They also bound it on the cells below. */
#include "audit/survey.h"

#include <stdlib.h>

typedef double matrix[SPLINE_WIDTH][SPLINE_WIDTH];

/* A potential's n h is the sum of two terms, p and n e. A direct store has the first alone. */
enum { TERM_P, TERM_E, TERMS };

struct survey {
    const struct evaluator *evaluator;
    const int *count; /* of the coefficients */
    int terms, degree[AXIS_COUNT];
    matrix (*along_T)[TERMS];
    double (*lines)[TERMS][SPLINE_WIDTH]; /* for each coefficient along T */
    struct turn *cells; /* [variable][coefficient along Yq][cell]: what holds up to that cell */
};

static void bernstein_of(const struct survey *survey, int axis, int cell, int term, matrix of)
{
    const struct evaluator *evaluator = survey->evaluator;
    spline_cell_bernstein(evaluator->potential
                              ? &evaluator->blended[axis][cell * BLENDED_COUNT +
                                                          (term == TERM_P ? DERIVED_P : DERIVED_E)]
                              : &evaluator->cells[BASIS_FIELD][axis][cell],
                          SPLINE_MAX_DEGREE, 0, of);
}

static const struct spline_cell *cells_of(const struct survey *survey, int axis)
{
    return survey->evaluator
        ->cells[survey->evaluator->potential ? BASIS_POTENTIAL : BASIS_FIELD][axis];
}

/* Contracts density, for one cell along it and one coefficient along Yq. */
static void find_lines(const struct survey *survey, const struct store *plane,
                       matrix along_n[TERMS], int cell, int k)
{
    const int *count = survey->count;
    const double *block = (plane->thermal ? plane->thermal : plane->field[FIELD_P]) +
                          spline_offset(count, (int[]){0, cells_of(survey, AXIS_N)[cell].first, k});
    memset(survey->lines, 0, (size_t)count[AXIS_T] * sizeof *survey->lines);
    for (int i = 0; i < count[AXIS_T]; i++)
        for (int j = 0; j <= survey->degree[AXIS_N]; j++) {
            const double coefficient =
                block[j * count[AXIS_T] + i] + (plane->hot ? plane->hot[i] : 0);
            for (int term = 0; term < survey->terms; term++)
                for (int b = 0; b < SPLINE_WIDTH; b++)
                    survey->lines[i][term][b] += along_n[term][b][j] * coefficient;
        }
}

static struct turn *turns_of(const struct survey *survey, int variable, int k)
{
    return survey->cells + ((ptrdiff_t)variable * survey->count[AXIS_Y] + k) *
                               survey->evaluator->cell_count[AXIS_T];
}

/* Each term adds to the one before, which gives p and then n h. */
static void survey_lines(const struct survey *survey, int k)
{
    for (int cell = 0; cell < survey->evaluator->cell_count[AXIS_T]; cell++) {
        const int first = cells_of(survey, AXIS_T)[cell].first;
        matrix points = {{0}};
        for (int term = 0; term < survey->terms; term++) {
            struct turn *turn = &turns_of(survey, term, k)[cell];
            double greatest = cell > 0 ? turn[-1].bound : -INFINITY;
            bool rises = true;
            for (int a = 0; a < SPLINE_WIDTH; a++) {
                for (int i = 0; i <= survey->degree[AXIS_T]; i++)
                    for (int b = 0; b < SPLINE_WIDTH; b++)
                        points[a][b] +=
                            survey->along_T[cell][term][a][i] * survey->lines[first + i][term][b];
                for (int b = 0; b < SPLINE_WIDTH; b++) {
                    rises &= a == 0 || points[a][b] > points[a - 1][b];
                    greatest = points[a][b] > greatest ? points[a][b] : greatest;
                }
            }
            *turn = (struct turn){!rises     ? cell + 1
                                  : cell > 0 ? turn[-1].first_rising
                                             : 0,
                                  greatest};
        }
    }
}

/* A line of cells draws on several coefficients along Yq. The first pass finds where all of them
 * rise, and the second their bound below that. */
static void gather(const struct survey *survey, int pass, int n_cell)
{
    const int *cells = survey->evaluator->cell_count;
    for (int line = 0; line < survey->terms * cells[AXIS_Y]; line++) {
        struct turn *turn = &survey->evaluator->store->turns[line * cells[AXIS_N] + n_cell];
        const int first = cells_of(survey, AXIS_Y)[line % cells[AXIS_Y]].first;
        for (int k = first; k <= first + survey->degree[AXIS_Y]; k++) {
            const struct turn *own = turns_of(survey, line / cells[AXIS_Y], k);
            if (pass == 0)
                turn->first_rising = fmax(turn->first_rising, own[cells[AXIS_T] - 1].first_rising);
            else if (turn->first_rising > 0)
                turn->bound = fmax(turn->bound, own[(int)turn->first_rising - 1].bound);
        }
    }
}

static void survey_density_cell(const struct survey *survey, int cell)
{
    const struct store *store = survey->evaluator->store;
    matrix along_n[TERMS];
    for (int term = 0; term < survey->terms; term++)
        bernstein_of(survey, AXIS_N, cell, term, along_n[term]);
    for (int step = 0; step < 2 * store->plane_count; step++) {
        const struct store plane = store_plane(store, step % store->plane_count);
        for (int k = 0; (step == 0 || store->plane_count > 1) && k < survey->count[AXIS_Y]; k++) {
            find_lines(survey, &plane, along_n, cell, k);
            survey_lines(survey, k);
        }
        gather(survey, step / store->plane_count, cell);
    }
}

inveos_status survey_turns(const struct evaluator *evaluator, inveos_error *error)
{
    const struct store *store = evaluator->store;
    const enum basis basis = evaluator->potential ? BASIS_POTENTIAL : BASIS_FIELD;
    const int *cells = evaluator->cell_count,
              *count = store_coefficient_count(store->header, basis);
    struct survey survey = {
        evaluator,
        count,
        evaluator->potential ? TERMS : 1,
        .along_T = calloc((size_t)cells[AXIS_T], sizeof *survey.along_T),
        .lines = calloc((size_t)count[AXIS_T], sizeof *survey.lines),
        .cells = calloc((size_t)TERMS * (size_t)count[AXIS_Y] * (size_t)cells[AXIS_T],
                        sizeof *survey.cells)};
    const bool has_memory = survey.along_T && survey.lines && survey.cells;
    memcpy(survey.degree, store->header->degree[basis], sizeof survey.degree);
    for (int line = 0; line < TERMS * cells[AXIS_Y] * cells[AXIS_N]; line++)
        store->turns[line] = (struct turn){0, -INFINITY};
    for (int k = 0; has_memory && k < cells[AXIS_T] * survey.terms; k++)
        bernstein_of(&survey, AXIS_T, k / survey.terms, k % survey.terms,
                     survey.along_T[k / survey.terms][k % survey.terms]);
    for (int cell = 0; has_memory && evaluator->has_axis[AXIS_T] && cell < cells[AXIS_N]; cell++)
        survey_density_cell(&survey, cell);
    free(survey.along_T);
    free(survey.lines);
    free(survey.cells);
    return has_memory ? INVEOS_OK : FAIL_MEMORY(error);
}
