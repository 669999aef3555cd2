#include "audit/check.h"

#include <math.h>
#include <stdarg.h>

/* A check fails grossly if it misses by this share at a quarter of its nodes. */
static const double gross_measure = 0.2;

void audit_axis_names(inveos_units units, bool stellar, double shear,
                      const char *names[COORDINATES])
{
    names[AXIS_T] = "T";
    names[AXIS_N] = shear != 0 ? "Q" : units == INVEOS_UNITS_NUCLEAR ? "nb" : "rho";
    names[AXIS_Y] = stellar ? "X" : "Yq";
    names[AXIS_Z] = "Z";
}

void check_add(struct check *check, size_t node, double measure, enum verdict verdict)
{
    spread_add(&check->measure, measure, node);
    if (verdict == VERDICT_OK || verdict < check->verdict)
        return;
    check->found = verdict > check->verdict ? 0 : check->found;
    check->verdict = verdict;
    size_t rank = check->found < LISTED_PLACES ? check->found : LISTED_PLACES;
    for (; rank > 0 && fabs(measure) > fabs(check->worst[rank - 1].measure); rank--)
        if (rank < LISTED_PLACES)
            check->worst[rank] = check->worst[rank - 1];
    if (rank < LISTED_PLACES) {
        check->worst[rank].node = node;
        check->worst[rank].measure = measure;
    }
    check->found++;
}

static void open_check(struct audit *audit, const char *name, enum verdict verdict)
{
    static const char *const words[] = {"ok", "warning", "failed"};
    audit->tally[verdict]++;
    report_open(audit->report, name, verdict == VERDICT_OK ? REPORT_RECORD : REPORT_SECTION);
    report_text(audit->report, audit->report->json || verdict != VERDICT_OK ? "verdict" : NULL,
                words[verdict]);
}

static void report_place(const struct audit *audit, size_t node, double measure)
{
    struct report *report = audit->report;
    int index[AXIS_COUNT];
    spline_index(audit->count, node, index);
    report_open(report, NULL, REPORT_RECORD);
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        report_number(report, audit->axis_names[axis], audit->nodes[axis][index[axis]], 8);
    report_open(report, "node", REPORT_LIST);
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        report_count(report, NULL, (size_t)index[axis] + 1);
    report_close(report);
    report_number(report, "measure", measure, 3);
    report_close(report);
}

void check_report(struct audit *audit, const struct check *check)
{
    struct report *report = audit->report;
    const double share = (double)check->found / fmax(1, (double)check->measure.count);
    if (check->verdict == VERDICT_FAILED && share > audit->failed_share &&
        spread_quantile(&check->measure, 0.75) > gross_measure) {
        audit->most_failed = check->name;
        audit->failed_share = share;
    }
    if (check->measure.count == 0 || !report)
        return;
    const bool brief = !report->json && check->verdict == VERDICT_OK;
    open_check(audit, check->name, check->verdict);
    if (!brief) {
        report_text(report, "meaning", check->meaning);
        report_count(report, "found", check->found);
        report_count(report, "examined", check->measure.count);
    }
    if (!brief || check->measure.worst > 0) {
        report_number(report, "median", spread_quantile(&check->measure, 0.5), 2);
        report_number(report, "worst", check->measure.worst, 2);
    }
    if (!brief) {
        report_open(report, "where", REPORT_LIST);
        for (size_t k = 0; k < check->found && k < LISTED_PLACES; k++)
            report_place(audit, check->worst[k].node, check->worst[k].measure);
        report_close(report);
    }
    report_close(report);
}

void check_report_plain(struct audit *audit, const char *name, enum verdict verdict,
                        const char *format, ...)
{
    char meaning[sizeof((inveos_error *)0)->message];
    va_list arguments;
    if (!audit->report)
        return;
    va_start(arguments, format);
    vsnprintf(meaning, sizeof meaning, format, arguments);
    va_end(arguments);
    open_check(audit, name, verdict);
    report_text(audit->report, audit->report->json || verdict != VERDICT_OK ? "meaning" : NULL,
                meaning);
    report_close(audit->report);
}
