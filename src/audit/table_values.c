/* Checks of a table's values: finite, complete, monotone, stable, causal, and summing to one. */
#include "audit/audit.h"
#include "audit/survey.h"
#include "store/column.h"
#include "support/constants.h"

static struct difference along_mesh(const struct table *table, const double *values, size_t node,
                                    int axis)
{
    double x[AXIS_COUNT], other_x[AXIS_COUNT], slope[2] = {NAN, NAN}, width[2] = {0, 0};
    table_position(table, node, x);
    for (int side = 0; side < 2; side++) {
        size_t other;
        if (!audit_neighbour(table, node, axis, side ? 1 : -1, &other))
            continue;
        table_position(table, other, other_x);
        width[side] = fabs(other_x[axis] - x[axis]);
        slope[side] = (values[other] - values[node]) / (other_x[axis] - x[axis]);
    }
    if (width[0] == 0 || width[1] == 0)
        return (struct difference){width[0] > 0 ? slope[0] : slope[1], NAN};
    return (struct difference){(slope[0] * width[1] + slope[1] * width[0]) / (width[0] + width[1]),
                               fabs(slope[1] - slope[0]) / 2 +
                                   AUDIT_ROUNDING * fabs(values[node]) / fmin(width[0], width[1])};
}

struct difference audit_difference(const struct table *table, const double *values, size_t node,
                                   int axis)
{
    const struct difference own = along_mesh(table, values, node, axis);
    if (table->shear == 0 || axis == AXIS_Y)
        return own;
    double x[AXIS_COUNT];
    table_position(table, node, x);
    const struct difference across = along_mesh(table, values, node, AXIS_N);
    const double factor = axis == AXIS_T ? table->shear * x[AXIS_N] / x[AXIS_T]
                                         : 1 / shear_factor(table->shear, x[AXIS_T]);
    return axis == AXIS_T ? (struct difference){own.slope - factor * across.slope,
                                                own.error + factor * across.error}
                          : (struct difference){factor * own.slope, factor * own.error};
}

static void check_finite(struct audit *audit, struct table *table)
{
    struct check missing = {"missing_nodes",
                            "nodes that have no row; the cells round them are not covered"};
    struct check finite = {"non_finite", "nodes with a value that is NaN or infinite"};
    for (size_t node = 0; node < table_size(table); node++) {
        bool all_finite = true;
        for (int field = 0; field < FIELD_COUNT; field++)
            all_finite &= !table->field[field] || isfinite(table->field[field][node]);
        for (int c = 0; c < table->column_count; c++)
            all_finite &= isfinite(table->columns[c].values[node]) != 0;
        check_add(&missing, node, !table->present[node],
                  table->present[node] ? VERDICT_OK : VERDICT_WARNING);
        if (table->present[node])
            check_add(&finite, node, !all_finite, all_finite ? VERDICT_OK : VERDICT_FAILED);
    }
    if (table->gap.status < 0)
        check_report_plain(audit, "file", VERDICT_FAILED, "%s", table->gap.message);
    check_report(audit, &finite);
    check_report(audit, &missing);
    table_drop_non_finite(table);
}

static void check_rising(struct audit *audit, const struct table *table, enum field field, int axis,
                         const char *name, const char *meaning)
{
    struct check check = {name, meaning};
    /* With shear, a step along T is also one in density. */
    const double *values = axis == AXIS_T && table->shear != 0 ? NULL : table->field[field];
    size_t next;
    for (size_t node = 0; values && node < table_size(table); node++) {
        if (!table->present[node] || !audit_neighbour(table, node, axis, 1, &next))
            continue;
        const double fall =
            values[node] > values[next]
                ? (values[node] - values[next]) / fmax(fabs(values[node]), fabs(values[next]))
                : 0;
        check_add(&check, node, fall,
                  values[next] > values[node] ? VERDICT_OK
                  : fall > AUDIT_ROUNDING     ? VERDICT_FAILED
                                              : VERDICT_WARNING);
    }
    check_report(audit, &check);
}

/* cv from differences of s or e; 0 where it is below their rounding. */
static double heat_capacity(const struct table *table, size_t node, double T)
{
    const bool from_entropy = table->field[FIELD_S] && !table->stellar;
    const double *values = table->field[from_entropy ? FIELD_S : FIELD_E];
    const double slope = audit_difference(table, values, node, AXIS_T).slope;
    if (!(fabs(slope) * T > AUDIT_ROUNDING * fabs(values[node])))
        return 0;
    return from_entropy ? T * slope : slope;
}

static void check_response(struct audit *audit, const struct table *table)
{
    struct check pressure = {
        "negative_pressure",
        "p < 0, measured against its neighbours; right only in tension or a spinodal"};
    struct check capacity = {"negative_cv", "cv < 0, from differences along T"};
    struct check imaginary = {"negative_cs2", "cs2 / c^2 < 0, from differences"};
    struct check superluminal = {"superluminal", "cs2 / c^2 > 1, from differences"};
    const double rest =
        table->units == INVEOS_UNITS_NUCLEAR ? table->baryon_mass : LIGHT_SPEED2_CGS;
    const double *p = table->field[FIELD_P];
    for (size_t node = 0; node < table_size(table); node++) {
        double x[AXIS_COUNT];
        if (!table->present[node])
            continue;
        table_position(table, node, x);
        const double T = x[AXIS_T], n = table_density(table, node),
                     cv = heat_capacity(table, node, T);
        check_add(&pressure, node, p[node] < 0 ? p[node] / survey_scale(table, p, node) : 0,
                  p[node] < 0 ? VERDICT_FAILED : VERDICT_OK);
        if (table->count[AXIS_T] > 1)
            check_add(&capacity, node, fmin(cv, 0), cv < 0 ? VERDICT_FAILED : VERDICT_OK);
        const struct difference p_T = audit_difference(table, p, node, AXIS_T);
        const double p_n = audit_difference(table, p, node, AXIS_N).slope;
        const double heating = cv > 0 ? T / (n * n * cv) : 0,
                     enthalpy = rest + table->field[FIELD_E][node] + p[node] / n;
        const double stiffness = p_n + (cv > 0 ? heating * p_T.slope * p_T.slope : 0),
                     cs2 = stiffness / enthalpy;
        /* On a coarse mesh, differences overshoot the T^4 of radiation. */
        const double sure = p_n + heating * pow(fmax(0, fabs(p_T.slope) - p_T.error), 2);
        if (isnan(cs2))
            continue;
        check_add(&imaginary, node, fmin(cs2, 0),
                  stiffness * n < -100 * AUDIT_ROUNDING * fabs(p[node]) ? VERDICT_FAILED
                                                                        : VERDICT_OK);
        check_add(&superluminal, node, cs2 > 1 ? cs2 : 0,
                  cs2 <= 1          ? VERDICT_OK
                  : sure > enthalpy ? VERDICT_FAILED
                                    : VERDICT_WARNING);
    }
    check_report(audit, &pressure);
    check_report(audit, &capacity);
    check_report(audit, &imaginary);
    check_report(audit, &superluminal);
}

static void check_mass_fractions(struct audit *audit, const struct table *table)
{
    struct check check = {"mass_fractions", "the sum of the mass fractions, less 1"};
    for (size_t node = 0; node < table_size(table); node++) {
        double sum = 0;
        bool any = false;
        for (int c = 0; table->present[node] && c < table->column_count; c++) {
            const struct column *column = &table->columns[c];
            const double baryons = column->kind == COLUMN_PARTICLE
                                       ? particle_baryon_number(column->id)
                                   : column->kind == COLUMN_SET_AMOUNT
                                       ? table_column(table, COLUMN_SET_A, column->id)[node]
                                       : 0;
            any |= baryons > 0;
            sum += baryons * column->values[node];
        }
        const double miss = fabs(sum - 1);
        if (any)
            check_add(&check, node, sum - 1,
                      miss > 1e-3   ? VERDICT_FAILED
                      : miss > 1e-5 ? VERDICT_WARNING
                                    : VERDICT_OK);
    }
    check_report(audit, &check);
}

/* Tabulated derivatives against differences of the tabulated values. */
static void check_derivative(struct audit *audit, const struct table *table, enum field field,
                             enum field of, int axis)
{
    struct check check = {field_names[field],
                          "the tabulated derivative misses differences of the table by this share"};
    for (size_t node = 0; table->field[field] && node < table_size(table); node++) {
        double x[AXIS_COUNT];
        if (!table->present[node])
            continue;
        table_position(table, node, x);
        const double unit = of == FIELD_E
                                ? 1
                                : table->field[of][node] /
                                      (axis == AXIS_T ? x[AXIS_T] : table_density(table, node));
        const struct difference difference = audit_difference(table, table->field[of], node, axis);
        const double miss = fabs(table->field[field][node] * unit - difference.slope),
                     size = fabs(difference.slope);
        if (!isnan(difference.error) && size > 0)
            check_add(&check, node, miss / size,
                      miss > 4 * difference.error + 0.2 * size ? VERDICT_FAILED
                      : miss > difference.error + 1e-3 * size  ? VERDICT_WARNING
                                                               : VERDICT_OK);
    }
    check_report(audit, &check);
}

void audit_values(struct audit *audit, struct table *table)
{
    check_finite(audit, table);
    check_rising(audit, table, FIELD_E, AXIS_T, "monotonic_e",
                 "e falls, or is flat, from this T to the next; the relative fall");
    check_rising(audit, table, FIELD_S, AXIS_T, "monotonic_s",
                 "s falls, or is flat, from this T to the next; the relative fall");
    check_rising(audit, table, FIELD_P, AXIS_N, "monotonic_p",
                 "p falls, or is flat, from this density to the next; the relative fall");
    check_response(audit, table);
    check_derivative(audit, table, FIELD_CV, FIELD_E, AXIS_T);
    check_derivative(audit, table, FIELD_CHI_RHO, FIELD_P, AXIS_N);
    check_derivative(audit, table, FIELD_CHI_T, FIELD_P, AXIS_T);
    check_mass_fractions(audit, table);
}
