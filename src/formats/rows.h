/* A text file as rows of numbers, for the formats that are known by the shapes of their rows.
 * Numbers may be separated and written as in a spreadsheet. Blank and comment lines are left out.
 */
#ifndef FORMATS_ROWS_H
#define FORMATS_ROWS_H

#include "formats/format.h"
#include "formats/scatter.h"

struct row {
    size_t first; /* its place in the values */
    long line;
    int count;      /* of the numbers that it starts with */
    bool has_words; /* after those */
};

struct rows {
    const struct source_file *file;
    struct text text; /* for its name and status */
    double *values;
    struct row *at;
    size_t count, capacity, value_count, value_capacity;
};

/* Whether a file's first rows, up to `most`, pass a test. */
bool rows_look(const struct source_file *file, size_t most, bool (*test)(const struct rows *rows));

/* Reads all of a file's rows, of which there is then at least one. On failure there is nothing to
 * close. */
inveos_status rows_open(struct rows *rows, const struct source_file *file, inveos_error *error);

/* Frees the rows and adds the file to the table's checksum. `status` is that of their use. */
inveos_status rows_close(struct rows *rows, inveos_status status, struct table *table);

static inline const double *row_values(const struct rows *rows, size_t row)
{
    return rows->values + rows->at[row].first;
}

/* How many numbers a row has, if it has nothing else; otherwise, or past the end, -1. */
static inline int row_width(const struct rows *rows, size_t row)
{
    return row < rows->count && !rows->at[row].has_words ? rows->at[row].count : -1;
}

/* One of a row's numbers if it is there and is a count from 1 up, or else 0. */
size_t row_whole(const struct rows *rows, size_t row, int place);

/* Makes a row's line the one that a message names, and returns the text for that message. */
struct text *rows_point_at(struct rows *rows, size_t row);

/* Fails unless each of `count` rows from `first` on has from `least` to `most` numbers. */
inveos_status rows_require(struct rows *rows, size_t first, size_t count, int least, int most);

/* Records a malformed row, and has the value of the status. */
#define ROWS_FAIL(rows, row, ...)                                                                  \
    (text_record(rows_point_at(rows, row), INVEOS_BAD_FILE, __VA_ARGS__), INVEOS_BAD_FILE)

#endif
