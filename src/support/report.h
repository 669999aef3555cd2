/* A tree of named values, written as JSON or as indented text. */
#ifndef SUPPORT_REPORT_H
#define SUPPORT_REPORT_H

#include "support/output.h"

#include <stdbool.h>

enum { REPORT_DEPTH = 8 };

/* In text, a `record` and all that it holds take one line. */
enum report_group { REPORT_SECTION, REPORT_RECORD, REPORT_LIST };

struct report {
    FILE *file;
    bool json;
    int depth;
    struct {
        enum report_group group;
        bool on_one_line, has_items;
    } level[REPORT_DEPTH];
};

/* Opens the outermost section. */
struct report report_begin(FILE *file, bool json);

/* `key` is NULL inside a list. */
void report_open(struct report *report, const char *key, enum report_group group);

/* Closes the innermost group; the outermost one ends the report. */
void report_close(struct report *report);

/* Any bytes are safe: what is not valid UTF-8, or is a control character, is escaped or replaced.
 */
void report_text(struct report *report, const char *key, const char *text);

/* JSON has 17 digits, and null for what is not finite. Text has `digits`. */
void report_number(struct report *report, const char *key, double value, int digits);
void report_count(struct report *report, const char *key, size_t count);
void report_flag(struct report *report, const char *key, bool flag);

#endif
