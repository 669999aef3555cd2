/* The one tokenizer: lines and numbers from text as people's tools save it.
 *
 * It takes UTF-8 and UTF-16 with or without a byte-order mark, any line ending, and a last line
 * without one. Values are separated by blanks, tabs or a comma. '#' starts a comment. */
#ifndef SUPPORT_TEXT_H
#define SUPPORT_TEXT_H

#include "support/error.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

enum text_encoding { TEXT_UNSEEN, TEXT_BYTES, TEXT_UTF16_LITTLE, TEXT_UTF16_BIG };

struct text {
    FILE *file;
    const char *name;
    inveos_error *error;
    inveos_status status; /* the first failure, after which every call returns false */
    long line_number;
    char *line;     /* without its ending */
    const char *at; /* how far it has been read */
    uint32_t crc;   /* CRC-32 of the lines so far, each ended by a line feed */

    size_t capacity;
    enum text_encoding encoding;
    bool after_return;
    int ahead[3], ahead_count;
    unsigned char *block; /* read ahead, unless the file is a pipe or a terminal */
    size_t block_at, block_end;
};

/* Reads from `file`, which stays the caller's and may be read ahead. `name` is for messages. */
struct text text_begin(FILE *file, const char *name, inveos_error *error);

/* Releases the line and returns text->status. */
inveos_status text_end(struct text *text);

/* Moves to the next line. Returns false at the end, or on failure. */
bool text_any_line(struct text *text);

/* As text_any_line, but passes over blank and comment lines. */
bool text_line(struct text *text);

/* Whether a comment starts here. A spreadsheet's error, such as #N/A, is a bad value instead. */
bool text_is_comment(const char *at);

/* Whether the line has another value. */
bool text_more(struct text *text);

/* The line's next value, which may be NaN or infinite. `what` names it in the message. */
bool text_number(struct text *text, const char *what, double *value);
bool text_finite(struct text *text, const char *what, double *value);
bool text_integer(struct text *text, const char *what, int *value);

/* The number in `width` columns of a line from `start` on, where signs may touch the one before. */
bool text_field(const char *line, size_t start, size_t width, double *value);

/* Records "name:line: cause". */
void text_record(struct text *text, inveos_status status, const char *format, ...) PRINTF_LIKE(3);

/* Records a malformed file, and has the value false. */
#define TEXT_FAIL(text, ...) (text_record(text, INVEOS_BAD_FILE, __VA_ARGS__), false)

#endif
