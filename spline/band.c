#include "spline/band.h"

#include <cblas.h>
#include <lapacke.h>
#include <stdlib.h>

/* A panel, in column-major order. */
struct panel {
    int first, columns, rows;
    double *values;
};

static int smaller(int a, int b)
{
    return a < b ? a : b;
}

static struct panel panel_of(const struct band *band, int number)
{
    const int first = number * BAND_PANEL;
    return (struct panel){first, smaller(BAND_PANEL, band->order - first),
                          band->reach[number] - first, band->values + band->offset[number]};
}

/* The place of an element on or below the diagonal. */
static double *element(const struct band *band, int row, int column)
{
    const int number = column / BAND_PANEL, first = number * BAND_PANEL;
    return band->values + band->offset[number] +
           (size_t)(column - first) * (size_t)(band->reach[number] - first) + (size_t)(row - first);
}

static void widen_for(struct band *band, const struct sparse *matrix)
{
    for (size_t row = 0, k = 0; row < matrix->rows; row++) {
        int low = band->order - 1, high = 0;
        for (; k < matrix->end[row]; k++) {
            const int column = matrix->entries[k].column;
            low = smaller(low, column);
            high = column > high ? column : high;
        }
        if (band->reach[low / BAND_PANEL] <= high)
            band->reach[low / BAND_PANEL] = high + 1;
    }
}

enum spline_result band_create(struct band *band, int order, const struct sparse *const *matrices,
                               int matrix_count, size_t most_values)
{
    const int panels = (order + BAND_PANEL - 1) / BAND_PANEL;
    *band = (struct band){order, panels, calloc((size_t)panels, sizeof(int)),
                          calloc((size_t)panels + 1, sizeof(size_t)), NULL};
    enum spline_result result = SPLINE_NO_MEMORY;
    if (band->reach && band->offset) {
        for (int m = 0; m < matrix_count; m++)
            widen_for(band, matrices[m]);
        for (int number = 0, reach = 0; number < panels; number++) {
            const int first = number * BAND_PANEL, end = smaller(first + BAND_PANEL, order);
            reach = band->reach[number] > reach ? band->reach[number] : reach;
            band->reach[number] = reach = end > reach ? end : reach;
            band->offset[number + 1] =
                band->offset[number] + (size_t)(end - first) * (size_t)(reach - first);
        }
        if (band_size(band) > most_values)
            result = SPLINE_TOO_LARGE;
        else if ((band->values = calloc(band_size(band) + 1, sizeof(double))))
            return SPLINE_OK;
    }
    band_free(band);
    return result;
}

void band_free(struct band *band)
{
    free(band->reach);
    free(band->offset);
    free(band->values);
    *band = (struct band){0};
}

void band_add_squares(struct band *band, const struct sparse *matrix, const double *weight)
{
    for (size_t row = 0; row < matrix->rows; row++) {
        const struct sparse_entry *begin = matrix->entries + sparse_row_begin(matrix, row),
                                  *end = matrix->entries + matrix->end[row];
        for (const struct sparse_entry *a = begin; a < end; a++) {
            double *diagonal = element(band, a->column, a->column);
            const double factor = (weight ? weight[row] : 1) * a->value;
            for (const struct sparse_entry *b = begin; b < end; b++)
                if (b->column >= a->column)
                    diagonal[b->column - a->column] += factor * b->value;
        }
    }
}

void band_add_identity(struct band *band, double multiple)
{
    for (int k = 0; k < band->order; k++)
        *element(band, k, k) += multiple;
}

bool band_factorise(struct band *band, double ridge)
{
    for (int k = 0; k < band->order; k++)
        *element(band, k, k) *= 1 + ridge;
    for (int number = 0; number < band->panels; number++) {
        const struct panel own = panel_of(band, number);
        if (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', own.columns, own.values, own.rows) != 0)
            return false;
        cblas_dtrsm(CblasColMajor, CblasRight, CblasLower, CblasTrans, CblasNonUnit,
                    own.rows - own.columns, own.columns, 1, own.values, own.rows,
                    own.values + own.columns, own.rows);
        for (int next = number + 1; next * BAND_PANEL < band->reach[number]; next++) {
            const struct panel later = panel_of(band, next);
            const int skipped = later.first - own.first, rows = own.rows - skipped;
            cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, rows, smaller(later.columns, rows),
                        own.columns, -1, own.values + skipped, own.rows, own.values + skipped,
                        own.rows, 1, later.values, later.rows);
        }
    }
    return true;
}

void band_solve(const struct band *band, double *x)
{
    for (int number = 0; number < band->panels; number++) {
        const struct panel own = panel_of(band, number);
        cblas_dtrsv(CblasColMajor, CblasLower, CblasNoTrans, CblasNonUnit, own.columns, own.values,
                    own.rows, x + own.first, 1);
        cblas_dgemv(CblasColMajor, CblasNoTrans, own.rows - own.columns, own.columns, -1,
                    own.values + own.columns, own.rows, x + own.first, 1, 1,
                    x + own.first + own.columns, 1);
    }
    for (int number = band->panels - 1; number >= 0; number--) {
        const struct panel own = panel_of(band, number);
        cblas_dgemv(CblasColMajor, CblasTrans, own.rows - own.columns, own.columns, -1,
                    own.values + own.columns, own.rows, x + own.first + own.columns, 1, 1,
                    x + own.first, 1);
        cblas_dtrsv(CblasColMajor, CblasLower, CblasTrans, CblasNonUnit, own.columns, own.values,
                    own.rows, x + own.first, 1);
    }
}
