/* How a fit in spline/ ends. */
#ifndef SPLINE_RESULT_H
#define SPLINE_RESULT_H

enum spline_result { SPLINE_OK, SPLINE_NO_MEMORY, SPLINE_SINGULAR };

#endif
