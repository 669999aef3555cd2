/* From two stores to the one table that joins them. docs/join.md has the method. */
#ifndef JOIN_JOIN_H
#define JOIN_JOIN_H

#include "join/window.h"

enum { JOIN_REPORT_BYTES = 300 };

struct join {
    struct side *first, *second; /* the first gives its units, and is no store of ionised matter */
    struct window window;        /* the caller's, or all 0 */
    int threads;
    const struct listener *listener;
    inveos_error *error;
    char report[JOIN_REPORT_BYTES]; /* the window, and the mismatch there */
};

/* Each fills a zero-initialised table, which the caller frees whatever the outcome. The first
 * blends two stores that overlap. The second continues a nuclear one below its edges by ionised
 * matter. */
inveos_status join_by_blend(struct join *join, struct table *table);
inveos_status join_at_edges(struct join *join, struct table *table);

#endif
