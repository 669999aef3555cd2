/* Makes an evaluator ready for inversions, under a caller's policies. */
#ifndef THERMO_PREPARE_H
#define THERMO_PREPARE_H

#include "thermo/evaluator.h"

/* The store has been surveyed for its turns and folds. `max_iterations` is 0 for the default. */
inveos_status evaluator_prepare(struct evaluator *evaluator, inveos_outside outside,
                                int max_iterations, inveos_error *error);

#endif
