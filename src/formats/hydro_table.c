#include "formats/hydro_table.h"

inveos_status hydro_table_check(const struct table *table, const char *path, inveos_error *error)
{
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        const double *x = table->nodes[axis];
        bool even = table->count[axis] > 1 && (axis == AXIS_Y || x[0] > 0);
        for (int k = 2; k < table->count[axis]; k++)
            even &= fabs(axis == AXIS_Y ? (x[k] - x[k - 1]) / (x[1] - x[0]) - 1
                                        : log(x[k] / x[k - 1]) / log(x[1] / x[0]) - 1) < 1e-8;
        if (!even)
            return FAIL(error, INVEOS_BAD_ARGUMENT,
                        "%s: this format needs a range of %s in %s steps", path,
                        nuclear_axis_names[axis], axis == AXIS_Y ? "even" : "logarithmic");
    }
    for (size_t node = 0; node < table_size(table); node++) {
        double x[AXIS_COUNT];
        table_position(table, node, x);
        if (!table->present[node] || !(table->field[FIELD_P][node] > 0))
            return FAIL(error, INVEOS_OUTSIDE,
                        "%s: this format needs a positive pressure at every node, and there is "
                        "none at T = %g, nb = %g, Yq = %g",
                        path, x[0], x[1], x[2]);
    }
    return INVEOS_OK;
}

struct hydro_node hydro_node_state(const struct table *table, size_t node)
{
    double x[AXIS_COUNT];
    table_position(table, node, x);
    struct hydro_node state = {x[AXIS_T], x[AXIS_N]};
    for (int field = 0; field < FIELD_COUNT; field++)
        state.v[field] = table->field[field] ? table->field[field][node] : 0;
    state.dp_de = state.v[FIELD_P] * state.v[FIELD_CHI_T] / (state.T * state.v[FIELD_CV]);
    state.gamma1 = state.v[FIELD_CHI_RHO] + state.v[FIELD_CHI_T] * state.dp_de / state.n;
    return state;
}
