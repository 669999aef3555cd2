#include "formats/mesh_axis.h"

#include <string.h>

int mesh_axis_find(const struct mesh_axis *axis, double x)
{
    int low = 0, high = axis->count;
    while (low < high) {
        const int middle = (low + high) / 2;
        if (axis->nodes[middle] < x - axis->tolerance * x)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

bool mesh_axis_add(struct mesh_axis *axis, double x)
{
    const int at = mesh_axis_find(axis, x);
    if (at < axis->count && axis->nodes[at] <= x + axis->tolerance * x)
        return true;
    if (axis->count == LIMIT_AXIS_NODES)
        return false;
    memmove(axis->nodes + at + 1, axis->nodes + at, (size_t)(axis->count++ - at) * sizeof x);
    axis->nodes[at] = x;
    return true;
}

/* Node k of the line whose ends are the axis's, in thousandths. */
static double nominal_node(const struct mesh_axis *axis, bool logarithmic, int k)
{
    const double first = axis->nodes[0], last = axis->nodes[axis->count - 1];
    const double from = round(1000 * (logarithmic ? log10(first) : first)),
                 to = round(1000 * (logarithmic ? log10(last) : last));
    const double x = (k == 0 ? from : from + (to - from) * k / (axis->count - 1)) / 1000;
    return logarithmic ? pow(10, x) : x;
}

static bool is_nominal(const struct mesh_axis *axis, bool logarithmic)
{
    for (int k = 0; k < axis->count; k++)
        if (!(fabs(nominal_node(axis, logarithmic, k) - axis->nodes[k]) <=
              axis->tolerance / 4 * axis->nodes[k]))
            return false;
    return true;
}

inveos_status table_allocate_mesh(struct table *table, const struct mesh_axis axes[AXIS_COUNT],
                                  bool nominal, const char *name, inveos_error *error)
{
    TRY(table_allocate(table, (int[]){axes[0].count, axes[1].count, axes[2].count}, name, error));
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        const bool even = nominal && is_nominal(&axes[axis], axis != AXIS_Y);
        for (int k = 0; k < axes[axis].count; k++)
            table->nodes[axis][k] =
                even ? nominal_node(&axes[axis], axis != AXIS_Y, k) : axes[axis].nodes[k];
    }
    return INVEOS_OK;
}
