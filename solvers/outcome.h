/* How the search for the root of a rising function ends. */
#ifndef SOLVERS_OUTCOME_H
#define SOLVERS_OUTCOME_H

enum solver_outcome { SOLVER_FOUND, SOLVER_BELOW, SOLVER_ABOVE, SOLVER_STALLED };

/* The cells, from `first` to `last`, over which it is known to rise. */
struct solver_range {
    int first, last;
};

#endif
