#include "formats/rows.h"

#include "support/memory.h"
#include "support/number.h"
#include "support/sheet.h"
#include "support/size_limits.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* Returns NULL where the numbers end. */
static const char *take_number(const char *at, char separator, double *value)
{
    const char *end = number_scan(at + strspn(at, " \t\f\""), '.', value);
    if (end && *end == ',' && separator != ',')
        end = number_scan(at + strspn(at, " \t\f\""), ',', value);
    if (!end || !(*end == separator || strchr(" \t\f\x1a\"#", *end)))
        return NULL;
    end += strspn(end, " \t\f\"");
    return end + (*end == separator);
}

static bool add_row(struct rows *rows)
{
    struct text *text = &rows->text;
    const char separator = sheet_separator(text, 0), *at = text->at;
    struct row row = {rows->value_count, text->line_number};
    double value;
    for (const char *next; (next = take_number(at, separator, &value)) != NULL; at = next) {
        if (!memory_make_room(&rows->values, sizeof value, rows->value_count,
                              &rows->value_capacity))
            return false;
        rows->values[rows->value_count++] = value;
        row.count++;
    }
    at += strspn(at, " \t\f\x1a\",;");
    row.has_words = *at != '\0' && !text_is_comment(at);
    if (row.count == 0 && !row.has_words)
        return true;
    if (!memory_make_room(&rows->at, sizeof row, rows->count, &rows->capacity))
        return false;
    rows->at[rows->count++] = row;
    return true;
}

static void add_rows(struct rows *rows, size_t most)
{
    struct text *text = &rows->text;
    while (rows->count < most && text_line(text))
        if (rows->count == LIMIT_TABLE_NODES || rows->value_count > LIMIT_TEXT_VALUES)
            text_record(text, INVEOS_TOO_LARGE, "the limits are %d rows and %d numbers",
                        LIMIT_TABLE_NODES, LIMIT_TEXT_VALUES);
        else if (!add_row(rows))
            text->status = FAIL_MEMORY(text->error);
}

bool rows_look(const struct source_file *file, size_t most, bool (*test)(const struct rows *rows))
{
    struct rows rows = {file};
    if (!source_look_begin(file, &rows.text))
        return false;
    add_rows(&rows, most);
    const bool passes = rows.count > 0 && test(&rows);
    source_look_end(file, &rows.text);
    free(rows.values);
    free(rows.at);
    return passes;
}

static inveos_status release(struct rows *rows, uint32_t *crc)
{
    free(rows->values);
    free(rows->at);
    return source_text_end(&rows->text, crc);
}

inveos_status rows_open(struct rows *rows, const struct source_file *file, inveos_error *error)
{
    *rows = (struct rows){file};
    TRY(source_text_begin(file, &rows->text, error));
    add_rows(rows, SIZE_MAX);
    if (rows->count == 0)
        text_record(&rows->text, INVEOS_BAD_FILE, "the file has no rows");
    return rows->text.status < 0 ? release(rows, NULL) : INVEOS_OK;
}

inveos_status rows_close(struct rows *rows, inveos_status status, struct table *table)
{
    rows->text.status = status;
    return release(rows, &table->source_crc);
}

size_t row_whole(const struct rows *rows, size_t row, int place)
{
    const double value =
        row < rows->count && place < rows->at[row].count ? row_values(rows, row)[place] : 0;
    return value >= 1 && value <= 1e9 && value == floor(value) ? (size_t)value : 0;
}

struct text *rows_point_at(struct rows *rows, size_t row)
{
    rows->text.line_number = rows->at[row < rows->count ? row : rows->count - 1].line;
    return &rows->text;
}

inveos_status rows_require(struct rows *rows, size_t first, size_t count, int least, int most)
{
    for (size_t row = first; row - first < count; row++) {
        if (row >= rows->count)
            return ROWS_FAIL(rows, row, "the file ends %zu rows early, so it looks truncated",
                             count - (row - first));
        const int found = rows->at[row].count;
        if (rows->at[row].has_words && (found < least || most < INT_MAX))
            return ROWS_FAIL(rows, row, "value %d of the row is not a number", found + 1);
        if (found < least || found > most)
            return ROWS_FAIL(rows, row, "the row has %d values, and not %d", found,
                             found < least ? least : most);
    }
    return INVEOS_OK;
}
