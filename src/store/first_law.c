#include "store/first_law.h"

struct tangent tangent_at(const struct table *table, int axis, size_t node)
{
    double x[AXIS_COUNT];
    table_position(table, node, x);
    const double s = table->field[FIELD_S] ? table->field[FIELD_S][node] : 0;
    const double f = table->field[FIELD_F] ? table->field[FIELD_F][node]
                                           : table->field[FIELD_E][node] - x[AXIS_T] * s;
    return axis == AXIS_T
               ? (struct tangent){x[AXIS_T], f, -s}
               : (struct tangent){log(x[AXIS_N]), f, table->field[FIELD_P][node] / x[AXIS_N]};
}

struct step_bounds step_bounds_at(const struct table *table, int axis, size_t node)
{
    const struct tangent low = tangent_at(table, axis, node),
                         high = tangent_at(table, axis, node + spline_stride(table->count, axis));
    const double step = high.x - low.x;
    const double by_low = low.slope * (axis == AXIS_T ? step : -expm1(-step)),
                 by_high = high.slope * (axis == AXIS_T ? step : expm1(step));
    const double width = fabs(by_high - by_low);
    return (struct step_bounds){width, fabs(high.f - low.f - (by_low + by_high) / 2) - width / 2,
                                WORST_ROUNDING * (fabs(low.f) + fabs(high.f) + fabs(by_high))};
}

static void examine_step(const struct table *table, int axis, size_t node, int cell,
                         struct contradiction *worst)
{
    const struct step_bounds bounds = step_bounds_at(table, axis, node);
    const struct tangent warm = tangent_at(table, AXIS_T, node);
    const double size =
        fabs(warm.f) + fabs(warm.x * warm.slope) + fabs(tangent_at(table, AXIS_N, node).slope);
    if (!(bounds.excess - bounds.noise > worst->share * size))
        return;
    *worst = (struct contradiction){axis,
                                    {[AXIS_Z] = table->Z},
                                    table->nodes[axis][cell + 1],
                                    bounds.excess,
                                    size > 0 ? (bounds.excess - bounds.noise) / size : 1};
    table_position(table, node, worst->x);
}

struct contradiction worst_contradiction(const struct table *table, const struct features *features,
                                         const struct seams *seams)
{
    struct contradiction worst = {0};
    for (; table; table = table->next, features++)
        for (size_t node = 0; node < table_size(table); node++) {
            int at[AXIS_COUNT];
            spline_index(table->count, node, at);
            for (int axis = AXIS_T; axis <= AXIS_N; axis++)
                if (at[axis] + 1 < table->count[axis] && !seam_at(seams, axis, at[axis]) &&
                    node_is_usable(table, features, node) &&
                    node_is_usable(table, features, node + spline_stride(table->count, axis)))
                    examine_step(table, axis, node, at[axis], &worst);
        }
    return worst;
}
