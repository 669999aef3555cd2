/* How the search for the root of a rising function ends. */
#ifndef SOLVERS_OUTCOME_H
#define SOLVERS_OUTCOME_H

enum solver_outcome { SOLVER_FOUND, SOLVER_BELOW, SOLVER_ABOVE, SOLVER_STALLED };

#endif
