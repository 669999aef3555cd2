#include "models/function.h"

#include "support/constants.h"

#include <stdio.h>
#include <string.h>

enum { FIRST_NODES = 9, DEFAULT_NODES = 65, STENCIL = 5 };

/* Twelve times the weights of a first derivative at each place among five even points. */
static const double weights[STENCIL][STENCIL] = {{-25, 48, -36, 16, -3},
                                                 {-3, -10, 18, -6, 1},
                                                 {1, -8, 0, 8, -1},
                                                 {-1, 6, -18, 10, 3},
                                                 {3, -16, 36, -48, 25}};

static const inveos_range *range_of(const inveos_function *function, int axis)
{
    return axis == AXIS_T ? &function->T : axis == AXIS_N ? &function->density : &function->Yq;
}

static bool is_logarithmic(const inveos_range *range, int axis)
{
    return axis != AXIS_Y && !range->linear && range->low > 0;
}

inveos_status function_check(const inveos_function *function, int count[AXIS_COUNT],
                             inveos_error *error)
{
    static const char *const names[AXIS_COUNT] = {"T", "density", "Yq"};
    if (!function->evaluate ||
        (function->units != INVEOS_UNITS_NUCLEAR && function->units != INVEOS_UNITS_CGS))
        return FAIL(error, INVEOS_BAD_ARGUMENT,
                    "a function needs `evaluate`, and nuclear or cgs units");
    if (!(function->tolerance >= 0) ||
        (function->baryon_mass != 0 && !is_baryon_mass(function->baryon_mass)))
        return FAIL(error, INVEOS_BAD_ARGUMENT,
                    "the tolerance is negative, or the baryon mass is not from 500 to 2000 MeV");
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        const inveos_range *range = range_of(function, axis);
        const bool varies = range->high > range->low;
        if (!(range->low >= 0 && range->high >= range->low && isfinite(range->high)) ||
            (axis == AXIS_N && (range->low == 0 || !varies)) || range->count < 0 ||
            (varies && range->count == 1))
            return FAIL(error, INVEOS_BAD_ARGUMENT,
                        "the range of %s, %g to %g in %d nodes, is impossible", names[axis],
                        range->low, range->high, range->count);
        count[axis] = !varies                                     ? 1
                      : range->count > 0                          ? range->count
                      : function->tolerance > 0 || axis == AXIS_Y ? FIRST_NODES
                                                                  : DEFAULT_NODES;
    }
    return INVEOS_OK;
}

double function_node(const inveos_function *function, int axis, int count, double place)
{
    const inveos_range *range = range_of(function, axis);
    if (place <= 0 || place >= count - 1)
        return place <= 0 ? range->low : range->high;
    const double share = place / (count - 1);
    return is_logarithmic(range, axis) ? range->low * pow(range->high / range->low, share)
                                       : range->low + share * (range->high - range->low);
}

static inveos_function_values call(const inveos_function *function, const double x[AXIS_COUNT])
{
    inveos_function_values values = {NAN, NAN, NAN, NAN};
    if (function->evaluate(function->context, x[AXIS_T], x[AXIS_N], x[AXIS_Y], &values) != 0)
        values.f = NAN;
    return values;
}

/* The step is small beside both the coordinate and a cell. An axis of one node has no edges. */
static double slope_of_f(const inveos_function *function, int count, const double x[AXIS_COUNT],
                         int axis, double f)
{
    const inveos_range *range = range_of(function, axis);
    const double cell = count == 1 ? x[axis]
                        : is_logarithmic(range, axis)
                            ? x[axis] * -expm1(log(range->low / range->high) / (count - 1))
                            : (range->high - range->low) / (count - 1);
    const double step = fmin(cell / 8, 1e-3 * (x[axis] > 0 ? x[axis] : cell));
    const int place = count == 1                         ? 2
                      : x[axis] - 2 * step < range->low  ? 0
                      : x[axis] + 2 * step > range->high ? STENCIL - 1
                                                         : 2;
    double sum = 0, at[AXIS_COUNT];
    memcpy(at, x, sizeof at);
    for (int k = 0; k < STENCIL; k++) {
        at[axis] = x[axis] + (k - place) * step;
        sum += k == place ? 0 : weights[place][k] * (call(function, at).f - f);
    }
    return sum / (12 * step);
}

bool function_at(const inveos_function *function, const int count[AXIS_COUNT],
                 const double x[AXIS_COUNT], double fields[FIELD_COUNT])
{
    const inveos_function_values v = call(function, x);
    const double T = x[AXIS_T], n = x[AXIS_N];
    if (!isfinite(v.f))
        return false;
    fields[FIELD_F] = v.f;
    fields[FIELD_P] =
        isnan(v.p) ? n * n * slope_of_f(function, count[AXIS_N], x, AXIS_N, v.f) : v.p;
    fields[FIELD_S] = !isnan(v.s)  ? v.s
                      : T == 0     ? 0
                      : isnan(v.e) ? -slope_of_f(function, count[AXIS_T], x, AXIS_T, v.f)
                                   : (v.e - v.f) / T;
    fields[FIELD_E] = isnan(v.e) ? v.f + T * fields[FIELD_S] : v.e;
    return isfinite(fields[FIELD_P] + fields[FIELD_S] + fields[FIELD_E]);
}

inveos_status function_tabulate(const inveos_function *function, const int count[AXIS_COUNT],
                                struct table *table, inveos_error *error)
{
    snprintf(table->source, sizeof table->source, "the function");
    snprintf(table->format, sizeof table->format, "function");
    TRY(table_allocate(table, count, table->source, error));
    TRY(table_add_fields(table, 1U << FIELD_P | 1U << FIELD_E | 1U << FIELD_S | 1U << FIELD_F,
                         error));
    table->units = function->units;
    table->baryon_mass = function->baryon_mass > 0             ? function->baryon_mass
                         : function->units == INVEOS_UNITS_CGS ? ATOMIC_MASS_UNIT
                                                               : NEUTRON_MASS;
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        for (int k = 0; k < count[axis]; k++)
            table->nodes[axis][k] = function_node(function, axis, count[axis], k);
    for (size_t node = 0; node < table_size(table); node++) {
        double x[AXIS_COUNT], fields[FIELD_COUNT] = {0};
        table_position(table, node, x);
        table->present[node] = function_at(function, count, x, fields);
        if (!table->present[node] && table->gap.status == INVEOS_OK)
            error_record(&table->gap, INVEOS_BAD_ARGUMENT,
                         "the function has no value at or beside T = %g, density = %g, Yq = %g",
                         x[0], x[1], x[2]);
        for (int field = 0; field < FIELD_COUNT && table->present[node]; field++)
            if (table->field[field])
                table->field[field][node] = fields[field];
    }
    return INVEOS_OK;
}
