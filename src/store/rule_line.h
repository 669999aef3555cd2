/* Stability as a property of coefficients: B-splines are not negative, so a derivative whose
 * coefficients all have one sign has that sign at every point. */
#ifndef STORE_RULE_LINE_H
#define STORE_RULE_LINE_H

#include "store/fit.h"

/* Derivative `order` (1 or 2) along `axis` (T or density) of a spline must have this sign. */
struct rule {
    int axis, order;
    double sign;
    enum basis basis;
    double *coefficients;
    const double *base; /* added to them: store->hot along T, store->cold along density; or NULL */
    double least_size; /* rounding errors are those of numbers this large, or of the coefficients */
    bool may_be_zero;  /* a pressure of exactly 0 has no rounding, and may stay flat */
    double shear; /* the rule is on the derivative along T less this times that along density */
};

/* The rule holds on the line if value[k + 1] - value[k] > noise[k] for each k. The values are the
 * coefficients for order 1, and the slopes of their control polygon for order 2. */
struct rule_line {
    const struct rule *rule;
    const struct spline_knots *knots; /* of the three axes */
    int count[AXIS_COUNT];
    size_t stride, lines;
    int length;            /* of `value` */
    size_t start;          /* of the present line, among the coefficients */
    int index[AXIS_COUNT]; /* the same place by axis */
    double *value, *noise;
    double *width;         /* of each side of the control polygon */
    double *step, *result; /* scratch */
};

bool rule_line_create(struct rule_line *line, const struct store *store, const struct rule *rule);
void rule_line_free(struct rule_line *line);

/* Loads line number `number`. Returns whether the rule holds on all of it. */
bool rule_line_load(struct rule_line *line, size_t number);

static inline bool rule_line_holds(const struct rule_line *line, int k)
{
    return line->value[k + 1] - line->value[k] > line->noise[k] ||
           (line->rule->may_be_zero && line->value[k] == 0 && line->value[k + 1] == 0);
}

/* The base that goes with the coefficient at this index. */
static inline double rule_base(const struct rule_line *line, const int index[AXIS_COUNT])
{
    const double *base = line->rule->base;
    if (!base)
        return 0;
    return line->rule->axis == AXIS_T ? base[index[AXIS_T]]
                                      : base[index[AXIS_Y] * line->count[AXIS_N] + index[AXIS_N]];
}

/* Flags the cells in which the rule is not proved. */
inveos_status certify_rule(struct store *store, const struct rule *rule, const struct fit *fit);

#endif
