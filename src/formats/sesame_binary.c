/* Reads one sub-table of a binary SESAME file: an array of doubles in either byte order, with a
 * directory of materials, and for each an index of its sub-tables. */
#include "formats/node_array.h"
#include "formats/sesame.h"

enum { WORD = sizeof(double), DIRECTORY = 3, INDEX = 5, MOST_ENTRIES = 100000, LISTED = 12 };

struct reader {
    FILE *stream;
    const char *path;
    struct number_layout layout;
    double words; /* in the file */
    uint32_t crc;
    inveos_error *error;
};

/* The whole number at an address, or -1. */
static int whole_at(struct reader *reader, double address)
{
    double value = -1;
    if (address >= 0 && address < reader->words &&
        fseeko(reader->stream, (off_t)address * WORD, SEEK_SET) == 0)
        node_array_read(reader->stream, reader->layout, 1, &value, &(uint32_t){0});
    return sesame_whole(value);
}

/* Opens the file in the byte order in which the first index follows the directory. Returns the
 * number of materials, or 0. */
static int open_directory(const struct source_file *file, struct reader *reader)
{
    reader->stream = source_stream(file);
    reader->words = floor((double)source_size(file) / WORD);
    for (int order = 0; reader->stream && order < 2; order++) {
        reader->layout = (struct number_layout){WORD, order};
        const int count = whole_at(reader, 0), first = whole_at(reader, DIRECTORY);
        if (count > 0 && count <= MOST_ENTRIES && first > 0 &&
            whole_at(reader, whole_at(reader, DIRECTORY + 2.0 * count)) == first)
            return count;
    }
    return 0;
}

static inveos_status next_word(void *context, double *value)
{
    struct reader *reader = context;
    return !node_array_read(reader->stream, reader->layout, 1, value, &reader->crc)
               ? FAIL(reader->error, INVEOS_BAD_FILE,
                      "%s: the file ends inside the sub-table, so it looks truncated", reader->path)
           : isfinite(*value) ? INVEOS_OK
                              : FAIL(reader->error, INVEOS_BAD_FILE, "%s: word %lld is not finite",
                                     reader->path, (long long)ftello(reader->stream) / WORD - 1);
}

static inveos_status refuse_material(struct reader *reader, int count, int wanted)
{
    char list[LISTED * 14] = "";
    for (int k = 0, length = 0; k < count && k < LISTED; k++)
        length += snprintf(list + length, sizeof list - (size_t)length, "%s%d", k ? ", " : "",
                           whole_at(reader, DIRECTORY + k));
    return FAIL(reader->error, INVEOS_BAD_ARGUMENT,
                "%s: %sthe materials are %s%s: choose one with --material", reader->path,
                wanted > 0 ? "that material is not there; " : "", list,
                count > LISTED ? " and more" : "");
}

static inveos_status read_material(struct reader *reader, int count,
                                   const struct read_options *options, struct table *table)
{
    int place = 0;
    while (options->material > 0 && place < count &&
           whole_at(reader, DIRECTORY + place) != options->material)
        place++;
    if (place == count || (options->material == 0 && count > 1))
        return refuse_material(reader, count, options->material);
    const double index = whole_at(reader, DIRECTORY + 2.0 * count + place);
    const int tables = whole_at(reader, index + INDEX - 1);
    for (int k = 0; index >= 0 && k < tables && k < MOST_ENTRIES; k++) {
        if (whole_at(reader, index + INDEX + k) != sesame_wanted(options))
            continue;
        const struct sesame_words words = {
            next_word, reader, whole_at(reader, index + INDEX + tables + k), reader->path};
        const double start = index + whole_at(reader, index + INDEX + 2.0 * tables + k);
        if (start <= index || start + words.count > reader->words ||
            fseeko(reader->stream, (off_t)start * WORD, SEEK_SET) != 0)
            return FAIL(reader->error, INVEOS_BAD_FILE,
                        "%s: the sub-table lies beyond the end of the file, which looks truncated",
                        reader->path);
        return sesame_fill(&words, options->listener, table, reader->error);
    }
    return FAIL(reader->error, INVEOS_BAD_FILE, "%s: the material has no sub-table %d",
                reader->path, sesame_wanted(options));
}

static bool recognises(const struct source_file *file, const struct read_options *options)
{
    struct reader reader = {0};
    const bool is = open_directory(file, &reader) > 0;
    (void)options;
    if (reader.stream)
        fclose(reader.stream);
    return is;
}

static inveos_status read_table(const struct source_file *file, const struct read_options *options,
                                struct table *table, inveos_error *error)
{
    struct reader reader = {.path = file->path, .error = error};
    const int count = open_directory(file, &reader);
    if (!reader.stream)
        return FAIL_ERRNO(error, file->path, "cannot open");
    const inveos_status status = read_material(&reader, count, options, table);
    table->source_crc = reader.crc;
    fclose(reader.stream);
    return status;
}

const struct format sesame_binary_format = {"sesame", .recognises_file = recognises,
                                            .read_file = read_table, .has_sub_tables = true};
