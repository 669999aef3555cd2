#include "tests/bench/trilinear.h"

#include <math.h>
#include <stdlib.h>

#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define TUNED __attribute__((target_clones("arch=x86-64-v3", "default")))
#else
#define TUNED
#endif
#define INLINE static inline __attribute__((always_inline))

enum { LOG_P, LOG_E, LOG_CS2, ENTROPY, VALUES };

struct trilinear {
    int last_cell[AXIS_COUNT];
    ptrdiff_t stride[AXIS_COUNT];
    double origin[AXIS_COUNT], step[AXIS_COUNT], inverse_step[AXIS_COUNT];
    alignas(64) double values[];
};

struct trilinear *trilinear_create(const struct table *table, matter *model)
{
    const size_t bytes =
        sizeof(struct trilinear) + (table_size(table) + 1) / 2 * 2 * VALUES * sizeof(double);
    struct trilinear *made = aligned_alloc(64, bytes);
    for (int axis = 0; made && axis < AXIS_COUNT; axis++) {
        const double low = table->nodes[axis][0], high = table->nodes[axis][table->count[axis] - 1];
        made->last_cell[axis] = table->count[axis] - 2;
        made->stride[axis] = VALUES * (ptrdiff_t)spline_stride(table->count, axis);
        made->origin[axis] = axis == AXIS_Y ? low : log(low);
        made->step[axis] =
            (axis == AXIS_Y ? high - low : log(high / low)) / (table->count[axis] - 1);
        made->inverse_step[axis] = 1 / made->step[axis];
    }
    for (size_t node = 0; made && node < table_size(table); node++) {
        double x[AXIS_COUNT], *values = made->values + VALUES * node;
        table_position(table, node, x);
        const struct truth truth = truth_at(model, x[AXIS_T], x[AXIS_N], x[AXIS_Y]);
        values[LOG_P] = log(truth.p);
        values[LOG_E] = log(truth.e);
        values[LOG_CS2] = log(truth.cs2);
        values[ENTROPY] = truth.s;
    }
    return made;
}

struct place {
    int cell;
    double u;
};

INLINE struct place locate(const struct trilinear *table, int axis, double x)
{
    const double at =
        ((axis == AXIS_Y ? x : log(x)) - table->origin[axis]) * table->inverse_step[axis];
    const int cell = at < 0 ? 0 : at > table->last_cell[axis] ? table->last_cell[axis] : (int)at;
    return (struct place){cell, at - cell};
}

/* Interpolates across the two axes other than the one along which `at` moves. */
struct face {
    const double *at;
    ptrdiff_t near, far;
    double weight[4];
};

INLINE struct face face_of(const struct trilinear *table, int other, double x, double Y)
{
    const struct place a = locate(table, other, x), b = locate(table, AXIS_Y, Y);
    return (struct face){table->values + a.cell * table->stride[other] +
                             b.cell * table->stride[AXIS_Y],
                         table->stride[other],
                         table->stride[AXIS_Y],
                         {(1 - a.u) * (1 - b.u), a.u * (1 - b.u), (1 - a.u) * b.u, a.u * b.u}};
}

INLINE double across(const struct face *face, ptrdiff_t offset)
{
    const double *at = face->at + offset;
    return face->weight[0] * at[0] + face->weight[1] * at[face->near] +
           face->weight[2] * at[face->far] + face->weight[3] * at[face->near + face->far];
}

INLINE double invert(const struct trilinear *table, int axis, int value, const struct face *face,
                     double target, double guess)
{
    int low = 0, high = table->last_cell[axis],
        cell = guess > 0 ? locate(table, axis, guess).cell : high / 2;
    for (int step = 0;; step++) {
        const double below = across(face, cell * table->stride[axis] + value);
        const double above = across(face, (cell + 1) * table->stride[axis] + value);
        const double u = above > below    ? (target - below) / (above - below)
                         : target < below ? -1e9
                         : target > below ? 1e9
                                          : 0;
        if ((u >= 0 || cell == low) && (u <= 1 || cell == high))
            return exp(table->origin[axis] + (cell + (u < 0   ? 0
                                                      : u > 1 ? 1
                                                              : u)) *
                                                 table->step[axis]);
        low = u > 1 ? cell + 1 : low;
        high = u < 0 ? cell - 1 : high;
        const double next = cell + u;
        cell = step < 4 && next >= low && next < high + 1 ? (int)next : (low + high) / 2;
    }
}

TUNED void trilinear_run(const struct trilinear *table, enum bench_task task,
                         const struct columns *columns, size_t count)
{
    const double *first = columns->given[AXIS_T], *second = columns->given[AXIS_N],
                 *Y = columns->given[AXIS_Y];
    for (size_t k = 0; k < count && task == TASK_FORWARD; k++) {
        const struct face face = face_of(table, AXIS_N, second[k], Y[k]);
        const struct place T = locate(table, AXIS_T, first[k]);
        double logs[VALUES];
        for (int value = 0; value < VALUES; value++)
            logs[value] = (1 - T.u) * across(&face, (ptrdiff_t)T.cell * VALUES + value) +
                          T.u * across(&face, (ptrdiff_t)(T.cell + 1) * VALUES + value);
        for (int value = LOG_P; value <= LOG_CS2; value++)
            columns->results[value][k] = exp(logs[value]);
    }
    for (size_t k = 0; k < count && task == TASK_PRESSURE; k++) {
        const struct face face = face_of(table, AXIS_T, first[k], Y[k]);
        columns->results[0][k] =
            invert(table, AXIS_N, LOG_P, &face, log(second[k]), columns->guess[k]);
    }
    for (size_t k = 0; k < count && task > TASK_FORWARD && task < TASK_PRESSURE; k++) {
        const struct face face = face_of(table, AXIS_N, second[k], Y[k]);
        const double guess = columns->guess ? columns->guess[k] : 0;
        columns->results[0][k] = task == TASK_ENTROPY
                                     ? invert(table, AXIS_T, ENTROPY, &face, first[k], guess)
                                     : invert(table, AXIS_T, LOG_E, &face, log(first[k]), guess);
    }
}
