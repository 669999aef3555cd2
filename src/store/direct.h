/* Scheme direct: a spline through the nodes of each field, which keeps the table's shape. */
#ifndef STORE_DIRECT_H
#define STORE_DIRECT_H

#include "spline/net.h"
#include "store/rule_line.h"

struct field_spline {
    int count[AXIS_COUNT];
    uint8_t *multiplicity[AXIS_COUNT];
    double *coefficients;
};

/* The fields' splines before there is a store, whose size depends on the knots that they need. */
struct direct_splines {
    int planes;
    struct field_spline (*of)[FIELD_COUNT]; /* for each plane */
    struct features *features;              /* the table's, with the falls removed and kept */
    uint8_t *multiplicity[AXIS_COUNT];      /* that serves all of them */
    bool *is_steep;                         /* for each cell along density */
    bool has_added_knots;
    bool is_smooth; /* they are fitted on trial, as a table without corners */
    double slight;  /* as in struct spline_shape */
};

/* Fits the fields that the header uses, and sets its counts. Free the splines in any case. */
inveos_status direct_splines_fit(struct direct_splines *splines, const struct fit *fit,
                                 struct store_header *header);
void direct_splines_free(struct direct_splines *splines);

/* Makes coefficients that are flat, or fall slightly, rise by more than rounding. Returns false
 * without memory. */
bool direct_tilt_flats(const struct store *store, enum field field,
                       const struct spline_shape *shape);

/* Writes the knots, the coefficients and the flags of steep cells. */
inveos_status direct_splines_place(const struct direct_splines *splines, const struct fit *fit,
                                   struct store *store);

#endif
