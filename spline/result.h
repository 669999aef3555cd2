/* How a fit ends, from best to worst. */
#ifndef SPLINE_RESULT_H
#define SPLINE_RESULT_H

enum spline_result {
    SPLINE_OK,
    SPLINE_INFEASIBLE, /* no way was found to meet the inequalities */
    SPLINE_TOO_LARGE,  /* it would take more memory than it was allowed */
    SPLINE_SINGULAR,
    SPLINE_NO_MEMORY
};

#endif
