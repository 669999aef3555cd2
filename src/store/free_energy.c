#include "store/free_energy.h"

#include "spline/bridge.h"

#include <assert.h>

const struct spline_operator derived_operators[DERIVED_COUNT][2] = {
    [DERIVED_P] = {{.value = 1}, {.value = -1, .x_slope = 1}},
    [DERIVED_E] = {{.value = 1, .x_slope = -1}, {.value = 1}},
    [DERIVED_S] = {{.slope = -1}, {.value = 1}},
    [DERIVED_MU] = {{.value = 1}, {.slope = 1}},
    [DERIVED_F] = {{.value = 1}, {.value = 1}},
    [DERIVED_F_TT] = {{.curvature = 1}, {.value = 1}},
    [DERIVED_F_NN] = {{.value = 1}, {.curvature = 1}},
    [DERIVED_P_T] = {{.slope = 1}, {.value = -1, .x_slope = 1}},
};

struct spline_cell derived_basis(const struct store *store, enum derived derived, int axis,
                                 int number, const struct spline_cell *cell)
{
    assert((int)derived < BLENDED_COUNT && axis <= AXIS_N);
    const struct spline_operator of = derived_operators[derived][axis];
    const struct seam *seam = seam_at(&store->header->seams, axis, number);
    struct spline_cell basis = *cell;
    if (seam)
        spline_bridge(&store->knots[BASIS_POTENTIAL][axis], store->nodes[axis][seam->low],
                      store->nodes[axis][seam->high],
                      store->header->seams.steepness[seam - store->header->seams.at], of, &basis);
    else
        spline_cell_apply(of, &basis);
    return basis;
}
