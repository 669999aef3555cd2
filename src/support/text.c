#include "support/text.h"

#include "support/number.h"
#include "support/size_limits.h"

#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

enum { SHOWN_CHARACTERS = 40, BLOCK_BYTES = 1 << 16 };

struct text text_begin(FILE *file, const char *name, inveos_error *error)
{
    return (struct text){.file = file, .name = name, .error = error, .at = ""};
}

inveos_status text_end(struct text *text)
{
    free(text->line);
    free(text->block);
    text->line = NULL;
    text->block = NULL;
    text->capacity = 0;
    return text->status;
}

void text_record(struct text *text, inveos_status status, const char *format, ...)
{
    if (text->status < 0)
        return;
    char cause[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    text->status = FAIL(text->error, status, "%s:%ld: %s", text->name,
                        text->line_number > 0 ? text->line_number : 1, cause);
}

static int next_byte(struct text *text)
{
    if (text->ahead_count > 0)
        return text->ahead[--text->ahead_count];
    if (!text->block)
        return getc_unlocked(text->file);
    if (text->block_at == text->block_end) {
        text->block_at = 0;
        text->block_end = fread(text->block, 1, BLOCK_BYTES, text->file);
    }
    return text->block_at < text->block_end ? text->block[text->block_at++] : EOF;
}

/* Copies printable ASCII to the line, eight bytes at a time. Returns the line's new length. */
static size_t copy_printable(struct text *text, size_t length)
{
    const uint64_t blanks = 0x2020202020202020, top_bits = 0x8080808080808080;
    if (text->encoding != TEXT_BYTES || text->ahead_count > 0)
        return length;
    const size_t left = text->block_end - text->block_at, room = text->capacity - length;
    const size_t most = left < room ? left : room;
    size_t count = 0;
    for (uint64_t word; count + sizeof word <= most; count += sizeof word) {
        memcpy(&word, text->block + text->block_at + count, sizeof word);
        if ((word | (word - blanks)) & top_bits)
            break;
        memcpy(text->line + length + count, &word, sizeof word);
    }
    text->block_at += count;
    return length + count;
}

static void detect_encoding(struct text *text)
{
    if (ftell(text->file) >= 0)
        text->block = malloc(BLOCK_BYTES);
    const int first = next_byte(text), second = first == '\n' ? EOF : next_byte(text);
    text->encoding = TEXT_BYTES;
    if ((first == 0xff && second == 0xfe) || (first == 0xfe && second == 0xff)) {
        text->encoding = first == 0xff ? TEXT_UTF16_LITTLE : TEXT_UTF16_BIG;
        return;
    }
    if (first == 0xef && second == 0xbb) {
        const int third = next_byte(text);
        if (third == 0xbf)
            return;
        text->ahead[text->ahead_count++] = third;
    } else if (first > 0 && second == 0) {
        text->encoding = TEXT_UTF16_LITTLE;
    } else if (first == 0 && second > 0) {
        text->encoding = TEXT_UTF16_BIG;
    }
    if (second != EOF)
        text->ahead[text->ahead_count++] = second;
    text->ahead[text->ahead_count++] = first;
}

/* Tables need nothing beyond ASCII but the no-break space and the minus sign. */
static int next_character(struct text *text)
{
    const int first = next_byte(text);
    if (text->encoding == TEXT_BYTES || first == EOF)
        return first;
    const int second = next_byte(text);
    if (second == EOF)
        return '?';
    const int unit =
        text->encoding == TEXT_UTF16_LITTLE ? second << 8 | first : first << 8 | second;
    return unit < 0x80 ? unit : unit == 0xa0 ? ' ' : unit == 0x2212 ? '-' : '?';
}

/* The same two characters in UTF-8, at the end of the line so far. Returns its new length. */
static size_t fold_utf8(char *line, size_t length)
{
    if (length >= 2 && memcmp(line + length - 2, "\xc2\xa0", 2) == 0) {
        line[length - 2] = ' ';
        return length - 1;
    }
    if (length >= 3 && memcmp(line + length - 3, "\xe2\x88\x92", 3) == 0) {
        line[length - 3] = '-';
        return length - 2;
    }
    return length;
}

static bool grow(struct text *text)
{
    if (text->capacity >= LIMIT_LINE_BYTES) {
        text_record(text, INVEOS_TOO_LARGE, "the line is longer than the limit of %d bytes",
                    LIMIT_LINE_BYTES);
        return false;
    }
    const size_t capacity = text->capacity ? 2 * text->capacity : 256;
    char *line = realloc(text->line, capacity + 1);
    if (!line) {
        text->status = FAIL_MEMORY(text->error);
        return false;
    }
    text->line = line;
    text->capacity = capacity;
    return true;
}

bool text_any_line(struct text *text)
{
    if (text->status < 0 || (!text->line && !grow(text)))
        return false;
    if (text->encoding == TEXT_UNSEEN)
        detect_encoding(text);
    text->at = "";
    int c = next_character(text);
    if (c == '\n' && text->after_return)
        c = next_character(text);
    const bool at_end = c == EOF;
    text->line_number += !at_end;
    size_t length = 0;
    for (; c != EOF && c != '\n' && c != '\r'; c = next_character(text)) {
        if (c == 0)
            return TEXT_FAIL(text, "a zero byte: this is not text, or it is damaged");
        if (length == text->capacity && !grow(text))
            return false;
        text->line[length++] = (char)c;
        if (c >= 0x80)
            length = fold_utf8(text->line, length);
        else if (length == 1)
            length = copy_printable(text, length);
    }
    if (c == EOF && ferror(text->file))
        text->status = FAIL_ERRNO(text->error, text->name, "cannot read");
    if (at_end || text->status < 0)
        return false;
    text->after_return = c == '\r';
    text->line[length] = '\n';
    text->crc = (uint32_t)crc32(text->crc, (const Bytef *)text->line, (uInt)length + 1);
    text->line[length] = '\0';
    text->at = text->line;
    return true;
}

static bool is_blank(char c)
{
    return c == ' ' || c == '\t' || c == '\f' || c == '\x1a';
}

bool text_is_comment(const char *at)
{
    if (*at != '#')
        return false;
    const size_t length = strspn(at + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
    const bool is_error = length >= 3 && (at[1 + length] == '!' || at[1 + length] == '?');
    return !is_error && strncmp(at, "#N/A", strlen("#N/A")) != 0;
}

bool text_more(struct text *text)
{
    while (is_blank(*text->at))
        text->at++;
    return text->status >= 0 && *text->at != '\0' && !text_is_comment(text->at);
}

bool text_line(struct text *text)
{
    while (text_any_line(text))
        if (text_more(text))
            return true;
    return false;
}

static bool fail_on_token(struct text *text, const char *what, const char *kind, const char *token)
{
    const size_t length = strcspn(token + 1, " \t,") + 1;
    return TEXT_FAIL(text, "expected %s for %s, found '%.*s'", kind, what,
                     length < SHOWN_CHARACTERS ? (int)length : SHOWN_CHARACTERS, token);
}

/* Reads a value, and leaves the start of its text in *token. */
static bool read_value(struct text *text, const char *what, double *value, const char **token)
{
    if (!text_more(text))
        return TEXT_FAIL(text, "the line ends where %s should be", what);
    *token = text->at;
    const char *end = number_scan(text->at, '.', value);
    if (!end || !(*end == '\0' || is_blank(*end) || *end == ',' || *end == '#'))
        return fail_on_token(text, what, "a number", *token);
    text->at = end;
    if (text_more(text) && *text->at == ',')
        text->at++;
    return true;
}

bool text_number(struct text *text, const char *what, double *value)
{
    const char *token;
    return read_value(text, what, value, &token);
}

bool text_finite(struct text *text, const char *what, double *value)
{
    const char *token;
    return read_value(text, what, value, &token) &&
           (isfinite(*value) || fail_on_token(text, what, "a finite number", token));
}

bool text_integer(struct text *text, const char *what, int *value)
{
    const char *token;
    double number;
    if (!read_value(text, what, &number, &token))
        return false;
    if (!(fabs(number) <= INT_MAX) || number != (int)number)
        return fail_on_token(text, what, "an integer", token);
    *value = (int)number;
    return true;
}

bool text_field(const char *line, size_t start, size_t width, double *value)
{
    char field[SHOWN_CHARACTERS] = "";
    if (width >= sizeof field || strnlen(line, start + 1) <= start)
        return false;
    snprintf(field, width + 1, "%s", line + start);
    const char *end = number_scan(field + strspn(field, " "), '.', value);
    return end && end[strspn(end, " ")] == '\0';
}
