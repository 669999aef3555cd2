/* The line that names the columns of a plain table, among the titles and comments above its rows.
 */
#ifndef FORMATS_HEADER_H
#define FORMATS_HEADER_H

#include "formats/heading.h"
#include "formats/source.h"
#include "support/sheet.h"

struct header {
    struct heading headings[SHEET_CELLS];
    int column_of[ROLE_COUNT], width; /* -1 for a role that no column has */
    int repeated;                     /* a column whose role an earlier one has, or -1 */
    char separator;                   /* of the rows */
    double shear;                     /* from a comment, or 0 */
    long line, first_row;             /* the second is 0 if no row of numbers follows */
};

/* Whether a header names what a format needs. */
typedef bool header_test(const struct header *header);

/* Finds a header that passes the test, unless the user has `given` one. The text is left at the
 * start of the first row, if there is one. */
bool header_find(struct text *text, const char *given, header_test *test, struct header *header);

/* The same, for a look at a file. */
bool header_look(const struct source_file *file, const char *given, header_test *test,
                 struct header *header);

void header_note_unused(const struct header *header, int column, const struct listener *listener);

#endif
