#include "formats/header.h"

#include "support/number.h"

#include <stdlib.h>
#include <string.h>

enum { TITLE_LINES = 100 };

/* Splits a copy of a line, which the caller frees. */
static char *split_copy(struct text *text, const char *line, char separator,
                        struct sheet_row *cells)
{
    struct text own = {.line = strdup(line + strspn(line, " \t#!%"))};
    cells->count = 0;
    if (!own.line) {
        text->status = FAIL_MEMORY(text->error);
        return NULL;
    }
    own.at = own.line;
    for (char *c = own.line; separator == ' ' && (c = strpbrk(c, ",;")) != NULL;)
        *c = ' ';
    const char found = sheet_separator(&own, 0);
    const bool agrees =
        separator == 0 || separator == '\t' ? true : strchr(own.line, separator) != NULL;
    if (!sheet_split(&own,
                     (char)(separator == ' ' || !agrees           ? ' '
                            : separator == 0 || separator == '\t' ? found
                                                                  : separator),
                     cells))
        cells->count = 0;
    return own.line;
}

/* Blanks part the words of "log T" too, and those of "energy density" if the rows are narrow. */
static bool is_one_name(const char *first, const char *second, bool has_surplus,
                        struct heading *heading)
{
    char both[2 * sizeof heading->name];
    snprintf(both, sizeof both, "%s %s", first, second);
    const struct heading joined = heading_parse(both);
    const bool is =
        heading_is_logarithm(first) ||
        (has_surplus && (joined.role == ROLE_NB || joined.role == ROLE_ENERGY_DENSITY) &&
         heading_parse(first).role != joined.role);
    *heading = is ? joined : *heading;
    return is;
}

/* Returns the share of the names that are known. `values` is the rows' width, or 0. */
static double parse(struct text *text, const char *line, char separator, int values,
                    struct header *header)
{
    struct sheet_row cells;
    char *copy = split_copy(text, line, separator, &cells);
    int known = 0;
    memset(header->column_of, -1, sizeof header->column_of);
    header->width = 0;
    header->repeated = -1;
    for (int k = 0; k < cells.count; k++, header->width++) {
        struct heading *heading = &header->headings[header->width];
        *heading = heading_parse(cells.cell[k]);
        k += cells.separator == ' ' && k + 1 < cells.count &&
             is_one_name(cells.cell[k], cells.cell[k + 1], header->width + cells.count - k > values,
                         heading);
        if (heading->role == ROLE_NONE)
            continue;
        if (header->column_of[heading->role] >= 0)
            header->repeated = header->width;
        header->column_of[heading->role] = header->width;
        known++;
    }
    free(copy);
    return known / fmax(1, header->width);
}

/* How much a line looks like a header, however its names are separated; 0 if it fails the test. */
static double score(struct text *text, const char *line, header_test *test, struct header *header)
{
    double best = 0;
    for (int k = 0; k < 3; k++) {
        const double share = parse(text, line, k ? ' ' : 0, k == 2 ? SHEET_CELLS : 0, header);
        best = test(header) ? fmax(best, share) : best;
    }
    return best;
}

/* Sets the units from a line, if it has a known one under a temperature, density or pressure. */
static void take_units(struct text *text, const char *line, struct header *header)
{
    struct sheet_row cells;
    char *copy = split_copy(text, line, header->separator, &cells);
    bool has_units = false;
    for (int k = 0; k < cells.count && k < header->width; k++)
        has_units |= heading_knows_unit(header->headings[k].role, cells.cell[k]);
    for (int k = 0; has_units && k < cells.count && k < header->width; k++)
        heading_set_unit(&header->headings[k], cells.cell[k]);
    free(copy);
}

/* The number of cells in the line if half of them or more are numbers, and else 0. */
static int numeric_width(struct text *text, int expected, char *separator)
{
    struct text own = {.line = text->line, .at = text->at};
    struct sheet_row cells;
    double value;
    int numbers = 0;
    if (!text_more(&own))
        return 0;
    *separator = sheet_separator(&own, expected);
    own.at = own.line = strdup(own.at);
    if (!own.line)
        text->status = FAIL_MEMORY(text->error);
    const bool is_split = own.line && sheet_split(&own, *separator, &cells);
    for (int k = 0; is_split && k < cells.count; k++)
        numbers += sheet_is_number(&cells, k, &value);
    free(own.line);
    return numbers > 1 && 2 * numbers >= cells.count ? cells.count : 0;
}

/* The lines above the first row, and which of them is most like a header. */
struct preamble {
    char *lines[TITLE_LINES];
    int count, best;
};

static int read_preamble(struct text *text, bool is_given, header_test *test,
                         struct preamble *preamble, struct header *header)
{
    double best = 0;
    int expected = 0;
    while ((best > 0 || is_given || preamble->count < TITLE_LINES) && text_any_line(text)) {
        const int width =
            best > 0 || is_given ? numeric_width(text, expected, &header->separator) : 0;
        const char *line = text->line + strspn(text->line, " \t#!%");
        if (width > 0)
            return width;
        if (strncmp(line, "shear", strlen("shear")) == 0)
            number_scan(line + strspn(line, "shear =:"), '.', &header->shear);
        if (preamble->count == TITLE_LINES || is_given)
            continue;
        const double own = score(text, line, test, header);
        if (own > best) {
            best = own;
            preamble->best = preamble->count;
            header->line = text->line_number;
            parse(text, line, 0, SHEET_CELLS, header);
            expected = header->width;
        }
        if ((preamble->lines[preamble->count++] = strdup(line)) == NULL)
            text->status = FAIL_MEMORY(text->error);
    }
    return 0;
}

bool header_find(struct text *text, const char *given, header_test *test, struct header *header)
{
    struct preamble preamble = {.best = -1};
    header->shear = 0;
    header->line = 0;
    const int width = read_preamble(text, given != NULL, test, &preamble, header);
    const char *line = given ? given : preamble.best >= 0 ? preamble.lines[preamble.best] : NULL;
    header->first_row = width > 0 ? text->line_number : 0;
    header->separator = (char)(width > 0 ? header->separator : 0);
    if (line)
        parse(text, line, header->separator, width, header);
    if (line && !test(header)) /* its names are separated in another way than the values */
        parse(text, line, header->separator == ' ' ? 0 : ' ', width, header);
    for (int k = 0; k < preamble.count; k++) {
        if (line && k > preamble.best && preamble.lines[k])
            take_units(text, preamble.lines[k], header);
        free(preamble.lines[k]);
    }
    return line && text->status >= 0 && test(header);
}

bool header_look(const struct source_file *file, const char *given, header_test *test,
                 struct header *header)
{
    struct text text;
    if (!source_look_begin(file, &text))
        return false;
    const bool is_found = header_find(&text, given, test, header);
    source_look_end(file, &text);
    return is_found;
}

void header_note_unused(const struct header *header, int column, const struct listener *listener)
{
    listener_note(listener, "column %d, '%s', is left out", column + 1,
                  header->headings[column].name);
}
