/* The names, natures and places in memory of composition, microscopic and additional columns. */
#ifndef STORE_COLUMN_H
#define STORE_COLUMN_H

#include "formats/table.h"

enum { COLUMN_NAME_BYTES = 40 };

/* Mass fractions are always evaluated together, so up to this many lie side by side at each node.
 */
enum { COLUMN_GROUP = 8 };

/* A composition, microscopic or additional column, in the image. */
struct store_column {
    int32_t kind, id;
    int32_t loaded;
    int32_t non_negative; /* no node is below zero */
};

struct column_layout {
    void *nodes, *coefficients; /* NULL for what the column does not need, or if it is not loaded */
    ptrdiff_t spacing;          /* numbers from one node to the next */
    int bytes, kind;
    int mass_number; /* the loaded column of its set's A, or -1 */
    int rank;        /* among the mass fractions */
    double baryons;  /* in each particle of a mass fraction; 0 for any other column */
};

/* Lays out the loaded columns from `data` on, with room for `nodes` numbers of `bytes` each in
 * every array. Returns the bytes of all. With NULL for both `data` and `layouts`, it only measures.
 */
size_t columns_lay_out(const struct store_column *columns, int count, size_t nodes, int bytes,
                       char *data, struct column_layout *layouts);

SPLINE_INLINE double column_get(const struct column_layout *column, const void *array, size_t node)
{
    const size_t at = node * (size_t)column->spacing;
    return column->bytes == sizeof(float) ? ((const float *)array)[at]
                                          : ((const double *)array)[at];
}

static inline void column_set(const struct column_layout *column, void *array, size_t node,
                              double value)
{
    if (column->bytes == sizeof(float))
        ((float *)array)[node * (size_t)column->spacing] = (float)value;
    else
        ((double *)array)[node * (size_t)column->spacing] = value;
}

/* The column's name in words where there are any (Y_n), or with its id (Y_10). */
void column_name(const struct store_column *column, bool by_id, char name[COLUMN_NAME_BYTES]);

/* The index of the column that has this name in either form, or -1. */
int column_find(const struct store_column *columns, int count, const char *name, size_t length);

/* The column of this kind and id, or -1. */
int column_index(const struct store_column *columns, int count, enum column_kind kind, int id);

/* The quantities of composition that have one name for every table. */
enum { SPECIES_COUNT = INVEOS_Z_HEAVY - INVEOS_X_N + 1 };

SPLINE_INLINE bool is_species(inveos_quantity quantity)
{
    return quantity >= INVEOS_X_N && quantity <= INVEOS_Z_HEAVY;
}

/* The column that such a quantity comes from, or -1 if the table has none of that species. */
int column_of_species(const struct store_column *columns, int count, inveos_quantity quantity);

bool columns_have_species(const struct store_column *columns, int count);

/* Marks as loaded the columns in a list of names with commas between, or "all", and those that
 * they are computed from. `path` is for the error. */
inveos_status column_select(struct store_column *columns, int count, const char *names,
                            const char *path, inveos_error *error);

#endif
