/* A spline store in place of Hermite interpolation. */
#ifndef COMPOSE_SPLINE_MATTER_H
#define COMPOSE_SPLINE_MATTER_H

#include "compose/matter.h"
#include "thermo/evaluate.h"

struct spline_matter {
    const struct table *table; /* that the store was built from */
    const struct evaluator *evaluator;
};

struct interpolant spline_matter(const struct spline_matter *source);

#endif
