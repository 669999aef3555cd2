/* Rows that carry their own coordinates. */
#ifndef FORMATS_SCATTER_ROWS_H
#define FORMATS_SCATTER_ROWS_H

#include "formats/table.h"

struct scatter_row {
    double x[COORDINATES];
    double field[FIELD_COUNT];
    const char *file;
    long line;
};

struct scatter {
    struct scatter_row *rows;
    size_t count, capacity;
    unsigned fields; /* a bit for each that the rows have */
    const struct listener *listener;
};

#endif
