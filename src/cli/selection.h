/* Lists of quantities as they are typed and printed. */
#ifndef CLI_SELECTION_H
#define CLI_SELECTION_H

#include "cli/cli.h"
#include "support/size_limits.h"

enum { STATUS_COLUMN = -1 };

struct selection {
    inveos_quantity columns[LIMIT_WANTED]; /* in the order typed; `status` is STATUS_COLUMN */
    inveos_quantity numeric[LIMIT_WANTED]; /* the same without `status` */
    size_t column_count, numeric_count;
};

/* The names in a list that need a store's own columns, in new memory, or NULL if there is
 * none. */
char *selection_own_columns(const char *list);

/* Reads names with commas between. */
inveos_status selection_parse(const inveos_store *store, const char *option, const char *list,
                              struct selection *selection, inveos_error *error);

/* As printf's %.16e, several times faster. */
void print_number(double value, FILE *to);

/* Names the `leading` columns, and then the selection's. */
void selection_print_header(const inveos_store *store, const inveos_quantity *leading,
                            size_t leading_count, const struct selection *selection, FILE *to);
void selection_print_row(const struct selection *selection, const double *values,
                         inveos_status status, FILE *to);

/* Lists the quantities for --help. */
void selection_print_help(void);

#endif
