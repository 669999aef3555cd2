#include "compose/quantities.h"

#include "compose/listing.h"

#include <limits.h>

const char *const block_names[BLOCKS] = {
    "regular quantity", "additional quantity",  "derivative",    "particle",
    "set of nuclei",    "microscopic quantity", "error quantity"};

/* The blocks that share a line of counts and a line of indices. */
static const struct {
    int first, end;
    const char *about;
} groups[] = {{BLOCK_REGULAR, BLOCK_PARTICLE, "regular, additional and derivative quantities"},
              {BLOCK_PARTICLE, BLOCK_MICRO, "particles and sets of nuclei"},
              {BLOCK_MICRO, BLOCK_ERROR, "microscopic quantities"},
              {BLOCK_ERROR, BLOCKS, "error quantities"}};

static bool read_indices(struct quantities *quantities, struct record *record, enum block block)
{
    static const int most[BLOCKS] = {REGULAR_COUNT, INT_MAX,
                                     DERIVATIVE_COUNT, [BLOCK_ERROR] = ERROR_COUNT};
    char what[128];
    for (int k = 0; k < quantities->count[block]; k++) {
        snprintf(what, sizeof what, "the index of %s %d of %d", block_names[block], k + 1,
                 quantities->count[block]);
        if (!record_integer(record, what, most[block] ? 1 : INT_MIN,
                            most[block] ? most[block] : INT_MAX, &quantities->index[block][k]))
            return false;
    }
    quantities->line[block] = record->text->line_number;
    return true;
}

static bool read_group(struct quantities *quantities, struct text *text, size_t group)
{
    struct record record;
    char what[128];
    int total = 0;
    snprintf(what, sizeof what, "the counts of %s", groups[group].about);
    if (!record_skip_line(text, what) || !record_begin(&record, text, what))
        return false;
    if (group == 0)
        quantities->first_layout = record_count(&record) == 2;
    for (int block = groups[group].first; block < groups[group].end; block++) {
        if (!(block == BLOCK_DERIVATIVE && quantities->first_layout) &&
            !record_integer(&record, what, 0, MOST_IN_BLOCK, &quantities->count[block]))
            return false;
        total += quantities->count[block];
    }
    snprintf(what, sizeof what, "the indices of %s", groups[group].about);
    if (!record_skip_line(text, what) ||
        !(total == 0 ? record_skip_line(text, what) : record_begin(&record, text, what)))
        return false;
    for (int block = groups[group].first; block < groups[group].end; block++)
        if (!read_indices(quantities, &record, block))
            return false;
    return true;
}

inveos_status quantities_read(struct quantities *quantities, const char *path, inveos_error *error)
{
    const char *format = "the format: 1 for text, or 2 for HDF5";
    struct text text = text_begin(fopen(path, "rb"), path, error);
    struct record record;
    *quantities = (struct quantities){0};
    if (!text.file)
        return FAIL_ERRNO(error, path, "cannot open (task 1 writes one)");
    bool read = true;
    for (size_t group = 0; read && group < COUNT_OF(groups); group++)
        read = read_group(quantities, &text, group);
    if (read && record_skip_line(&text, format) && record_begin(&record, &text, format))
        record_integer(&record, format, INT_MIN, INT_MAX, &quantities->format);
    fclose(text.file);
    return text_end(&text);
}

void quantities_write(const struct quantities *quantities, FILE *file)
{
    for (size_t group = 0; group < COUNT_OF(groups); group++) {
        fprintf(file, " # counts of %s\n", groups[group].about);
        list_integers(file, quantities->count + groups[group].first,
                      groups[group].end - groups[group].first);
        fprintf(file, " # their indices\n");
        for (int block = groups[group].first; block < groups[group].end; block++)
            for (int k = 0; k < quantities->count[block]; k++)
                fprintf(file, "%12d", quantities->index[block][k]);
        fputc('\n', file);
    }
    fprintf(file, " # format: 1 for text, else HDF5\n");
    list_integers(file, &quantities->format, 1);
}

int table_ids(const struct table *table, enum column_kind kind, int *ids, int most)
{
    int count = 0;
    for (int c = 0; c < table->column_count && count < most; c++)
        if (table->columns[c].kind == kind)
            ids[count++] = table->columns[c].id;
    return count;
}
