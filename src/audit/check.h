/* One check of an audit: what it counted, where it found the worst, and its verdict. */
#ifndef AUDIT_CHECK_H
#define AUDIT_CHECK_H

#include "formats/table.h"
#include "support/report.h"
#include "support/statistics.h"

enum verdict { VERDICT_OK, VERDICT_WARNING, VERDICT_FAILED };

enum { LISTED_PLACES = 5 };

/* A mesh that checks are made on, and their tally. */
struct audit {
    struct report *report; /* NULL to keep only the last two */
    const int *count;
    double *const *nodes;
    const char *axis_names[COORDINATES];
    int tally[VERDICT_FAILED + 1];
    const char *most_failed; /* the check that fails grossly at the greatest share of its nodes */
    double failed_share;
};

struct check {
    const char *name, *meaning;
    enum verdict verdict;
    size_t found; /* places with that verdict, if it is not OK */
    struct spread measure;
    struct {
        size_t node;
        double measure;
    } worst[LISTED_PLACES]; /* of those places */
};

/* The names of the axes of a table or store. */
void audit_axis_names(inveos_units units, bool stellar, double shear,
                      const char *names[COORDINATES]);

/* Records a measure of error at a node, and what it amounts to. */
void check_add(struct check *check, size_t node, double measure, enum verdict verdict);

/* Reports the check, unless it looked at nothing. */
void check_report(struct audit *audit, const struct check *check);

/* Reports a check that has no place. */
void check_report_plain(struct audit *audit, const char *name, enum verdict verdict,
                        const char *format, ...) PRINTF_LIKE(4);

#endif
