#include "spline/sparse.h"

#include <stdlib.h>
#include <string.h>

enum { LEAST_ROOM = 256 };

bool sparse_add_row(struct sparse *matrix, const struct sparse_entry *entries, int count)
{
    if (matrix->rows == matrix->row_room) {
        const size_t room = 2 * matrix->row_room + LEAST_ROOM;
        size_t *grown = realloc(matrix->end, room * sizeof *grown);
        if (!grown)
            return false;
        matrix->end = grown;
        matrix->row_room = room;
    }
    if (matrix->entry_count + (size_t)count >= matrix->entry_room) {
        const size_t room = 2 * matrix->entry_room + (size_t)count + LEAST_ROOM;
        struct sparse_entry *grown = realloc(matrix->entries, room * sizeof *grown);
        if (!grown)
            return false;
        matrix->entries = grown;
        matrix->entry_room = room;
    }
    memcpy(matrix->entries + matrix->entry_count, entries, (size_t)count * sizeof *entries);
    matrix->entry_count += (size_t)count;
    matrix->end[matrix->rows++] = matrix->entry_count;
    return true;
}

void sparse_free(struct sparse *matrix)
{
    free(matrix->end);
    free(matrix->entries);
    *matrix = (struct sparse){0};
}

void sparse_multiply(const struct sparse *matrix, const double *x, double *product)
{
    for (size_t row = 0, k = 0; row < matrix->rows; row++) {
        double sum = 0;
        for (; k < matrix->end[row]; k++)
            sum += matrix->entries[k].value * x[matrix->entries[k].column];
        product[row] = sum;
    }
}

void sparse_add_transposed(const struct sparse *matrix, const double *y, double *sum)
{
    for (size_t row = 0, k = 0; row < matrix->rows; row++)
        for (; k < matrix->end[row]; k++)
            sum[matrix->entries[k].column] += matrix->entries[k].value * y[row];
}
