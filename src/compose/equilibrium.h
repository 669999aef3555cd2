/* Finds Yq of beta equilibrium and T of a given entropy. */
#ifndef COMPOSE_EQUILIBRIUM_H
#define COMPOSE_EQUILIBRIUM_H

#include "compose/matter.h"

enum point_outcome { POINT_FOUND, POINT_NO_BETA, POINT_NO_ENTROPY, POINT_IN_HOLE, POINT_OUTSIDE };

/* With `entropy`, x[AXIS_T] holds it on entry. The axes that are searched must vary. */
enum point_outcome equilibrate(const struct interpolant *matter, bool beta, bool entropy,
                               double x[AXIS_COUNT]);

#endif
