#include "support/report.h"

#include <math.h>

/* The length of the well-formed UTF-8 character beyond ASCII that starts here, or 0. */
static int utf8_length(const unsigned char *c)
{
    const int length = *c < 0xc2 ? 0 : *c < 0xe0 ? 2 : *c < 0xf0 ? 3 : *c < 0xf5 ? 4 : 0;
    for (int k = 1; k < length; k++)
        if ((c[k] & 0xc0) != 0x80)
            return 0;
    const bool control = *c == 0xc2 && c[1] < 0xa0;
    const bool overlong = (*c == 0xe0 && c[1] < 0xa0) || (*c == 0xf0 && c[1] < 0x90);
    const bool beyond = (*c == 0xed && c[1] >= 0xa0) || (*c == 0xf4 && c[1] >= 0x90);
    return control || overlong || beyond ? 0 : length;
}

static void put_string(const struct report *report, const char *text)
{
    fputs(report->json ? "\"" : "", report->file);
    for (const unsigned char *c = (const unsigned char *)text; *c; c++) {
        const int length = utf8_length(c);
        if (length > 0) {
            fwrite(c, 1, (size_t)length, report->file);
            c += length - 1;
        } else if (*c < ' ' || *c >= 0x7f) {
            fprintf(report->file, report->json ? "\\u%04x" : "?", *c > 0x7f ? 0xfffd : *c);
        } else {
            fprintf(report->file, report->json && (*c == '"' || *c == '\\') ? "\\%c" : "%c", *c);
        }
    }
    fputs(report->json ? "\"" : "", report->file);
}

static void begin_item(struct report *report, const char *key, bool spaced)
{
    const bool on_one_line = report->level[report->depth].on_one_line;
    const bool follows = report->level[report->depth].has_items;
    report->level[report->depth].has_items = true;
    if (follows && (report->json || on_one_line))
        fputs(on_one_line ? ", " : ",", report->file);
    if (!on_one_line && (report->json || follows || report->depth > 0))
        fprintf(report->file, "\n%*s", 2 * (report->depth + report->json), "");
    if (!key)
        return;
    put_string(report, key);
    fputs(report->json ? ": " : on_one_line ? " " : spaced ? ": " : ":", report->file);
}

struct report report_begin(FILE *file, bool json)
{
    fputs(json ? "{" : "", file);
    return (struct report){.file = file, .json = json};
}

void report_open(struct report *report, const char *key, enum report_group group)
{
    const bool nested = report->level[report->depth].on_one_line;
    begin_item(report, key, group == REPORT_RECORD);
    if (report->json || nested)
        fputs(group == REPORT_LIST ? "[" : report->json ? "{" : "(", report->file);
    report->depth++;
    report->level[report->depth].group = group;
    report->level[report->depth].on_one_line = nested || group == REPORT_RECORD;
    report->level[report->depth].has_items = false;
}

void report_close(struct report *report)
{
    const int depth = report->depth--;
    const bool nested = depth > 0 && report->level[depth - 1].on_one_line;
    if (report->json && !report->level[depth].on_one_line && report->level[depth].has_items)
        fprintf(report->file, "\n%*s", 2 * depth, "");
    if (report->json || nested)
        fputs(report->level[depth].group == REPORT_LIST ? "]"
              : report->json                            ? "}"
                                                        : ")",
              report->file);
    if (depth == 0)
        fputc('\n', report->file);
}

void report_text(struct report *report, const char *key, const char *text)
{
    begin_item(report, key, true);
    put_string(report, text);
}

void report_number(struct report *report, const char *key, double value, int digits)
{
    begin_item(report, key, true);
    if (report->json && !isfinite(value))
        fputs("null", report->file);
    else
        fprintf(report->file, "%.*g", report->json ? 17 : digits, value);
}

void report_count(struct report *report, const char *key, size_t count)
{
    begin_item(report, key, true);
    fprintf(report->file, "%zu", count);
}

void report_flag(struct report *report, const char *key, bool flag)
{
    begin_item(report, key, true);
    fputs(report->json ? (flag ? "true" : "false") : (flag ? "yes" : "no"), report->file);
}
