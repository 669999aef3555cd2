#include "thermo/start_table.h"

#include "thermo/evaluate.h"

/* The table takes every few nodes of the store, so that it has no more than these. */
static const int most_nodes[AXIS_COUNT] = {41, 110, 9};

enum { COLUMNS = 1 + FOLD_VARIABLES }; /* p, and then each variable */

static double node_of(const struct evaluator *evaluator, int axis, int index)
{
    const int node = index * evaluator->start.step[axis],
              last = evaluator->store->header->node_count[axis] - 1;
    return evaluator->store->nodes[axis][node < last ? node : last];
}

static double *line_of(const struct start_table *table, int column, int j, int k)
{
    return table->values + spline_offset(table->count, (int[]){0, j, k}) +
           (size_t)column * spline_tensor_size(table->count);
}

bool start_table_create(struct evaluator *evaluator)
{
    struct start_table *table = &evaluator->start;
    if (!evaluator->has_axis[AXIS_T] || !evaluator->has_axis[AXIS_N] || evaluator->ions)
        return true;
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        const int cells = evaluator->store->header->node_count[axis] - 1;
        table->step[axis] = (cells - 1) / (most_nodes[axis] - 1) + 1;
        table->count[axis] = (cells + table->step[axis] - 1) / table->step[axis] + 1;
    }
    table->values =
        evaluator_allocate(evaluator, COLUMNS * spline_tensor_size(table->count), sizeof(double));
    for (size_t node = 0; table->values && node < spline_tensor_size(table->count); node++) {
        int at[AXIS_COUNT];
        struct state state;
        spline_index(table->count, node, at);
        evaluate_state(evaluator,
                       (double[]){node_of(evaluator, AXIS_T, at[AXIS_T]),
                                  node_of(evaluator, AXIS_N, at[AXIS_N]),
                                  node_of(evaluator, AXIS_Y, at[AXIS_Y]), evaluator->low[AXIS_Z]},
                       0, &state);
        for (int column = 0; column < COLUMNS; column++)
            line_of(table, column, at[AXIS_N], at[AXIS_Y])[at[AXIS_T]] =
                variable_jet(evaluator, &state, column ? variable_of_fold(column - 1) : VARIABLE_P)
                    .value;
    }
    return table->values != NULL;
}

/* Where one line along T has the variable, and the pressure there. */
struct crossing {
    int cell;
    double share, p;
};

static inline struct crossing cross_line(const struct start_table *table, int column, double target,
                                         int j, int k)
{
    const double *variable = line_of(table, column, j, k), *p = line_of(table, 0, j, k);
    int at = 0;
    for (int left = table->count[AXIS_T] - 1; left > 1; left -= left / 2)
        at += (left / 2) & -(variable[at + left / 2] <= target);
    const double share =
        lanes_clamp((target - variable[at]) / (variable[at + 1] - variable[at]), 0, 1);
    return (struct crossing){at, share, p[at] + share * (p[at + 1] - p[at])};
}

static double temperature_of(const struct evaluator *evaluator, struct crossing crossing)
{
    const double low = node_of(evaluator, AXIS_T, crossing.cell);
    return low + crossing.share * (node_of(evaluator, AXIS_T, crossing.cell + 1) - low);
}

/* p rises with density along the variable, so the lines are bisected. */
void start_table_guess(const struct evaluator *evaluator, enum variable variable, double target,
                       double p, double x[COORDINATES])
{
    const struct start_table *table = &evaluator->start;
    const int column = 1 + fold_of_variable(variable),
              k = evaluator->has_axis[AXIS_Y]
                      ? (spline_locate(&evaluator->locator[AXIS_Y], x[AXIS_Y]) +
                         (table->step[AXIS_Y] + 1) / 2) /
                            table->step[AXIS_Y]
                      : 0;
    int j = 0;
    for (int left = table->count[AXIS_N] - 1; left > 1; left -= left / 2)
        j += (left / 2) & -(cross_line(table, column, target, j + left / 2, k).p <= p);
    const struct crossing thin = cross_line(table, column, target, j, k),
                          dense = cross_line(table, column, target, j + 1, k);
    const double share = lanes_clamp((p - thin.p) / (dense.p - thin.p), 0, 1);
    x[AXIS_T] =
        (1 - share) * temperature_of(evaluator, thin) + share * temperature_of(evaluator, dense);
    x[AXIS_N] =
        (1 - share) * node_of(evaluator, AXIS_N, j) + share * node_of(evaluator, AXIS_N, j + 1);
}
