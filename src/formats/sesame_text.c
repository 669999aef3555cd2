/* Reads one sub-table of a SESAME text file, in the style of LANL or of Sandia, or ASCII2. */
#include "formats/sesame.h"
#include "support/number.h"

#include <string.h>
#include <strings.h>

enum { LINE_WORDS = 5, HEADING_WORDS = 7, TITLE_LINES = 3 };

struct reader {
    struct text text;
    int material, sub_table, words; /* of the last heading */
    size_t width, taken;            /* of a word, and how many have been read */
    bool is_free;                   /* ASCII2, whose words are between blanks */
};

static int number_after(const char *line, const char *label)
{
    const char *at = strstr(line, label);
    double value;
    if (!at)
        return -1;
    at += strlen(label);
    return number_scan(at + strspn(at, " ="), '.', &value) ? sesame_whole(value) : -1;
}

static bool is_version_line(const char *line)
{
    line += strspn(line, " \t");
    return strncasecmp(line, "version", strlen("version")) == 0 &&
           line[strlen("version") + strspn(line + strlen("version"), " \t")] == '2';
}

static bool is_comment_table(int number)
{
    return number % 10000 > 100 && number % 10000 < 200;
}

/* Passes the body of a sub-table of ASCII2 by its count, which for a comment is of characters, 80
 * to a line. So nothing in a comment is taken for a heading. */
static void skip_body(struct reader *reader)
{
    struct text *text = &reader->text;
    double value;
    if (is_comment_table(reader->sub_table))
        for (int left = reader->words; left > 0 && text_any_line(text);)
            left -= (int)fmax(80, (double)strlen(text->line));
    else
        for (int left = reader->words; left > 0 && (text_more(text) || text_line(text)); left--)
            text_number(text, "a word of a sub-table", &value);
}

/* Seven integers: a flag, the material, the sub-table, its count, two dates and a version. */
static bool take_free_heading(struct reader *reader)
{
    int values[HEADING_WORDS];
    if (!text_more(&reader->text))
        return false;
    for (int k = 0; k < HEADING_WORDS; k++)
        if (!text_integer(&reader->text, "a sub-table's heading", &values[k]))
            return false;
    reader->material = values[1];
    reader->sub_table = values[2];
    reader->words = values[3];
    return true;
}

/* Whether the line starts a record, or Sandia's index of a material. */
static bool take_heading(struct reader *reader)
{
    const char *line = reader->text.line;
    double flag, values[3];
    if (number_after(line, "NWDS") >= 0 && (strstr(line, "INDEX") || strstr(line, "RECORD"))) {
        reader->material = strstr(line, "INDEX") ? number_after(line, "MATID") : reader->material;
        reader->sub_table = number_after(line, "TYPE");
        reader->words = number_after(line, "NWDS");
        return true;
    }
    bool is = text_field(line, 0, 2, &flag) && (flag == 0 || flag == 1);
    for (size_t k = 0; k < COUNT_OF(values) && is; k++)
        is = text_field(line, 2 + 6 * k, 6, &values[k]) && sesame_whole(values[k]) > 0;
    if (!is || strlen(line) < 24 || line[23] != 'r')
        return false;
    reader->material = sesame_whole(values[0]);
    reader->sub_table = sesame_whole(values[1]);
    reader->words = sesame_whole(values[2]);
    return true;
}

/* Words are told apart by their columns, since signs and the line's mask touch them. A record's
 * first word is a small count, so its exponent shows how wide all of them are. */
static bool next_field(struct reader *reader, double *value)
{
    struct text *text = &reader->text;
    const size_t column = reader->taken % LINE_WORDS;
    if (column == 0 && (!text_line(text) || take_heading(reader)))
        return TEXT_FAIL(text, "the sub-table ends after only %zu numbers", reader->taken);
    if (reader->taken++ == 0)
        reader->width = strcspn(text->line, "EeDd") + strlen("E+00");
    if (strlen(text->line) < (column + 1) * reader->width ||
        !text_field(text->line, column * reader->width, reader->width, value) || !isfinite(*value))
        return TEXT_FAIL(text, "expected a number in field %zu of the line", column + 1);
    return true;
}

static inveos_status next_word(void *context, double *value)
{
    struct reader *reader = context;
    struct text *text = &reader->text;
    if (!reader->is_free)
        next_field(reader, value);
    else if (text_more(text) || text_line(text))
        text_finite(text, "a word of the sub-table", value);
    else
        text_record(text, INVEOS_BAD_FILE,
                    "the file ends inside the sub-table, so it looks truncated");
    return text->status;
}

static void read_records(struct reader *reader, const struct read_options *options,
                         struct table *table)
{
    struct text *text = &reader->text;
    const int wanted = sesame_wanted(options);
    int found = 0;
    while (text_any_line(text)) {
        if (!reader->is_free && text->line_number <= TITLE_LINES && is_version_line(text->line)) {
            reader->is_free = true;
            continue;
        }
        if (!(reader->is_free ? take_free_heading : take_heading)(reader))
            continue;
        if (reader->sub_table != wanted ||
            (options->material > 0 && reader->material != options->material)) {
            if (reader->is_free)
                skip_body(reader);
            continue;
        }
        if (found != 0) {
            text_record(text, INVEOS_BAD_ARGUMENT,
                        "there are materials %d and %d: choose one with --material", found,
                        reader->material);
            return;
        }
        char place[sizeof text->error->message / 2];
        snprintf(place, sizeof place, "%s:%ld", text->name, text->line_number + 1);
        found = reader->material != 0 ? reader->material : -1;
        text->status = sesame_fill(&(struct sesame_words){next_word, reader, reader->words, place},
                                   options->listener, table, text->error);
    }
    if (found == 0)
        text_record(text, INVEOS_BAD_FILE, "the file ends with no sub-table %d%s", wanted,
                    options->material > 0 ? " of that material" : "");
}

static bool recognises(const struct source_file *file, const struct read_options *options)
{
    (void)options;
    struct reader reader = {0};
    bool is = false;
    if (!source_look_begin(file, &reader.text))
        return false;
    while (!is && reader.text.line_number < TITLE_LINES && text_any_line(&reader.text))
        is = take_heading(&reader) || (is_version_line(reader.text.line) &&
                                       text_line(&reader.text) && take_free_heading(&reader));
    source_look_end(file, &reader.text);
    return is;
}

static inveos_status read_table(const struct source_file *file, const struct read_options *options,
                                struct table *table, inveos_error *error)
{
    struct reader reader = {0};
    TRY(source_text_begin(file, &reader.text, error));
    read_records(&reader, options, table);
    return source_text_end(&reader.text, &table->source_crc);
}

const struct format sesame_format = {"sesame", .recognises_file = recognises,
                                     .read_file = read_table, .has_sub_tables = true};
