/* The cells of a line, as people type them or a spreadsheet saves them. */
#ifndef SUPPORT_SHEET_H
#define SUPPORT_SHEET_H

#include "support/text.h"

enum { SHEET_CELLS = 256 };

struct sheet_row {
    int count; /* without empty cells at the end */
    const char *cell[SHEET_CELLS];
    char separator; /* ';', ',', a tab, or a blank for any run of blanks and tabs */
};

/* The separator that the rest of the text's line has. `expected` cells, if that is not 0, tell
 * decimal commas between blanks from commas between cells. */
char sheet_separator(const struct text *text, int expected);

/* Splits the rest of the line in place, dropping quotes and blanks round each cell. Blanks do not
 * split a unit in brackets from the name before it. */
bool sheet_split(struct text *text, char separator, struct sheet_row *row);

/* Whether a cell is a number. Where commas do not separate cells they are decimal marks. */
bool sheet_is_number(const struct sheet_row *row, int cell, double *value);

/* As sheet_is_number, but records why not. `what` names the cell in the message. */
bool sheet_number(struct text *text, const struct sheet_row *row, int cell, const char *what,
                  double *value);

#endif
