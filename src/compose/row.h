/* One row of a job's output: CompOSE's quantities from the interpolant at a point. */
#ifndef COMPOSE_ROW_H
#define COMPOSE_ROW_H

#include "compose/matter.h"
#include "compose/quantities.h"

enum { MOST_TABLE_COLUMNS = 6 * MOST_IN_BLOCK };

struct row_plan {
    const struct quantities *quantities;
    struct matter_request request;
    int columns[MOST_TABLE_COLUMNS];
    int width; /* with T, nb and Yq */
};

/* Holds the request against the table. The first layout drops what the table has no file for. */
inveos_status row_plan_init(struct row_plan *plan, struct quantities *quantities,
                            const struct table *table, const struct listener *listener,
                            inveos_error *error);

/* Returns false in a hole. */
bool row_at(const struct row_plan *plan, const struct interpolant *matter,
            const double x[AXIS_COUNT], double *row);

/* Error quantities 1 to 4: how far the Euler relation is missed. */
void euler_errors(const struct table *table, const double x[AXIS_COUNT],
                  const double stored[STORED_COUNT], double errors[4]);

#endif
