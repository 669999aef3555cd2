/* Measures the constants of the extension on the table's faces. */
#ifndef THERMO_EXTENSION_CONSTANTS_H
#define THERMO_EXTENSION_CONSTANTS_H

#include "thermo/evaluator.h"

void extension_measure(struct evaluator *evaluator);

#endif
