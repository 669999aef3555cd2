#include "support/sheet.h"

#include "support/number.h"

#include <string.h>

static const char blanks[] = " \t\f\x1a";

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

char sheet_separator(const struct text *text, int expected)
{
    int words = 0, commas = 0, decimal_commas = 0;
    bool quoted = false, tabs = false;
    for (const char *c = text->at; *c && (quoted || !text_is_comment(c)); c++) {
        quoted ^= *c == '"';
        if (*c == ';' && !quoted)
            return ';';
        tabs |= *c == '\t';
        words += !strchr(blanks, *c) && (c == text->at || strchr(blanks, c[-1]));
        commas += *c == ',' && !quoted;
        decimal_commas += *c == ',' && c > text->at && is_digit(c[-1]) && is_digit(c[1]);
    }
    const bool all_decimal = commas <= decimal_commas && (expected ? words == expected : words > 1);
    return (char)(commas > 0 && !all_decimal                                           ? ','
                  : tabs && strstr(text->at, "\t\t") == NULL && !strchr(text->at, ' ') ? '\t'
                                                                                       : ' ');
}

/* The end of the cell that starts at `c`. */
static char *cell_end(char *c, char separator)
{
    for (int depth = 0, quoted = 0; *c; c++) {
        quoted ^= *c == '"';
        depth += (*c == '[' || *c == '(') - (depth > 0 && (*c == ']' || *c == ')'));
        if (quoted || depth > 0)
            continue;
        const char after_blanks = c[strspn(c, blanks)];
        if (text_is_comment(c) ||
            (separator == ' ' ? strchr(blanks, *c) && after_blanks != '[' && after_blanks != '('
                              : *c == separator))
            break;
    }
    return c;
}

bool sheet_split(struct text *text, char separator, struct sheet_row *row)
{
    char *c = text->line + (text->at - text->line);
    row->count = 0;
    row->separator = separator;
    text->at = "";
    for (int cells = 0, last = 0; !last; cells++) {
        c += strspn(c, separator == '\t' ? " " : blanks);
        char *end = cell_end(c, separator), *next = end + 1;
        last = *end == '\0' || *end == '#';
        while (end > c && (strchr(blanks, end[-1]) || end[-1] == '"'))
            end--;
        *end = '\0';
        c += strspn(c, "\" ");
        if (*c && cells >= SHEET_CELLS)
            return TEXT_FAIL(text, "the line has more than the limit of %d values", SHEET_CELLS);
        if (cells < SHEET_CELLS)
            row->cell[cells] = c;
        row->count = *c ? cells + 1 : row->count;
        c = next;
    }
    return true;
}

bool sheet_is_number(const struct sheet_row *row, int cell, double *value)
{
    if (cell >= row->count)
        return false;
    const char *end = number_scan(row->cell[cell], strchr(row->cell[cell], ',') ? ',' : '.', value);
    return end && *end == '\0';
}

bool sheet_number(struct text *text, const struct sheet_row *row, int cell, const char *what,
                  double *value)
{
    if (cell >= row->count)
        return TEXT_FAIL(text, "the line ends where %s should be", what);
    if (sheet_is_number(row, cell, value))
        return true;
    const bool grouped = strchr(row->cell[cell], ',') && strchr(row->cell[cell], '.');
    return TEXT_FAIL(text, "expected a number for %s, found '%.40s'%s", what, row->cell[cell],
                     grouped ? "; save it without thousands separators" : "");
}
