/* Rows that carry their own coordinates, gathered onto the mesh that they lie on. */
#ifndef FORMATS_SCATTER_H
#define FORMATS_SCATTER_H

#include "formats/table.h"
#include "support/text.h"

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
};

/* Adds a row from the text's present line. A value that is not finite sets the table's gap. */
bool scatter_add(struct scatter *scatter, struct scatter_row *row, struct text *text,
                 struct table *table);

/* Fills the table, whose description is set, with a plane for each Z. Frees the rows. */
inveos_status scatter_finish(struct scatter *scatter, inveos_status status, struct table *table,
                             inveos_error *error);

#endif
