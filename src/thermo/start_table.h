/* A first guess of T and density from p and one of e, s and h. */
#ifndef THERMO_START_TABLE_H
#define THERMO_START_TABLE_H

#include "thermo/evaluator.h"

/* Does nothing for a store without both axes. Returns false without memory. */
bool start_table_create(struct evaluator *evaluator);

/* Sets T and the density in x, whose composition is given. */
void start_table_guess(const struct evaluator *evaluator, enum variable variable, double target,
                       double p, double x[COORDINATES]);

#endif
