/* The last step of a direct store. Its coefficients do not fall, but for slight amounts and where
 * the table does. Those that are flat are tilted until they rise by more than rounding, and then
 * each cell is proved or flagged. */
#include "store/direct.h"

/* A tilted step is this many times the rounding errors of evaluating it. */
static const double noise_multiple = 4;

static void tilt_line(struct rule_line *line, const struct spline_shape *shape)
{
    double tilt = 0;
    for (int k = 0; k + 1 < line->length; k++) {
        const double from = line->value[k], to = line->value[k + 1];
        line->step[k] = spline_falls(shape, from, to) ? -INFINITY
                        : rule_line_holds(line, k)
                            ? fmin(noise_multiple * line->noise[k], to - from)
                            : noise_multiple * line->noise[k];
        tilt += noise_multiple * line->noise[k];
    }
    spline_make_rising(line->length, line->value, line->step, line->result);
    for (int k = 0; k < line->length; k++) {
        const double value = line->value[k], most = spline_slight_fall(shape, value) + tilt;
        line->rule->coefficients[line->start + (size_t)k * line->stride] =
            spline_clamp(line->result[k], (struct spline_interval){value - most, value + most});
    }
}

static struct rule direct_rule(const struct store *store, enum field field)
{
    const int kind = store->header->field_map[field].logarithmic;
    return (struct rule){.axis = field == FIELD_P ? AXIS_N : AXIS_T,
                         .order = 1,
                         .sign = 1,
                         .basis = BASIS_FIELD,
                         .coefficients = store->field[field],
                         .least_size = kind == MAP_LOG,
                         .may_be_zero = field == FIELD_P && kind != MAP_LOG,
                         .shear = field == FIELD_P ? 0 : store->header->shear};
}

bool direct_tilt_flats(const struct store *store, enum field field,
                       const struct spline_shape *shape)
{
    const struct rule rule = direct_rule(store, field);
    struct rule_line line;
    if (!rule_line_create(&line, store, &rule))
        return false;
    for (size_t number = 0; number < line.lines; number++)
        if (!rule_line_load(&line, number))
            tilt_line(&line, shape);
    rule_line_free(&line);
    return true;
}

inveos_status direct_stabilise(const struct fit *fit, struct store *store)
{
    listener_progress(fit->listener, "proving stability", 0);
    for (int field = FIELD_P; field <= FIELD_S; field++) {
        const struct rule rule = direct_rule(store, field);
        if (rule.coefficients && store_has_axis(store, rule.axis))
            TRY(certify_rule(store, &rule, fit));
    }
    return INVEOS_OK;
}
