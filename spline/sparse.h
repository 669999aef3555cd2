/* A sparse matrix, held row by row. */
#ifndef SPLINE_SPARSE_H
#define SPLINE_SPARSE_H

#include <stdbool.h>
#include <stddef.h>

struct sparse_entry {
    int column;
    double value;
};

/* Starts zeroed. Row r has the entries from end[r - 1], or 0, up to end[r]. */
struct sparse {
    size_t rows, entry_count;
    size_t *end;
    struct sparse_entry *entries;
    size_t row_room, entry_room;
};

/* Appends a row, whose columns are distinct. Returns false without memory. */
bool sparse_add_row(struct sparse *matrix, const struct sparse_entry *entries, int count);

void sparse_free(struct sparse *matrix);

static inline size_t sparse_row_begin(const struct sparse *matrix, size_t row)
{
    return row > 0 ? matrix->end[row - 1] : 0;
}

/* product = matrix x. */
void sparse_multiply(const struct sparse *matrix, const double *x, double *product);

/* sum += the transposed matrix times y. */
void sparse_add_transposed(const struct sparse *matrix, const double *y, double *sum);

#endif
