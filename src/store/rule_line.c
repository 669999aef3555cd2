#include "store/rule_line.h"

#include <float.h>
#include <stdlib.h>

/* A derivative must exceed the rounding errors of evaluating it, so that its computed sign is as
 * sure as its exact one. */
static const double rounding = 32 * DBL_EPSILON, tiny = 1e-150;

bool rule_line_create(struct rule_line *line, const struct store *store, const struct rule *rule)
{
    *line = (struct rule_line){.rule = rule, .knots = store->knots[rule->basis]};
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        line->count[axis] = line->knots[axis].count;
    const size_t count = (size_t)line->count[rule->axis];
    line->stride = spline_stride(line->count, rule->axis);
    line->lines = spline_tensor_size(line->count) / count;
    line->length = (int)count - (rule->order - 1);
    line->value = calloc(5 * count, sizeof(double));
    if (!line->value)
        return false;
    line->noise = line->value + count;
    line->width = line->noise + count;
    line->step = line->width + count;
    line->result = line->step + count;
    for (int k = 0; k + 1 < (int)count; k++)
        line->width[k] = spline_greville_step(&line->knots[rule->axis], k);
    return true;
}

void rule_line_free(struct rule_line *line)
{
    free(line->value);
    line->value = NULL;
}

bool rule_line_load(struct rule_line *line, size_t number)
{
    const struct rule *rule = line->rule;
    line->start = spline_line_start(line->count, rule->axis, number);
    spline_index(line->count, line->start, line->index);
    int at[AXIS_COUNT] = {line->index[0], line->index[1], line->index[2]};
    const double *c = rule->coefficients + line->start;
    double base = rule_base(line, at), noise_before = 0;
    bool holds = true;
    for (int k = 0; k < line->length; k++, c += line->stride) {
        double noise = rounding * (fabs(*c) + fabs(base) + rule->least_size) + tiny;
        line->value[k] = rule->sign * *c;
        if (rule->order == 2) {
            at[rule->axis] = k + 1;
            const double next_base = rule_base(line, at), next = c[line->stride];
            line->value[k] = rule->sign * ((next - *c) + (next_base - base)) / line->width[k];
            noise = (noise + rounding * (fabs(next) + fabs(next_base))) / line->width[k];
            base = next_base;
        }
        if (k > 0) {
            line->noise[k - 1] = noise + noise_before;
            holds &= rule_line_holds(line, k - 1);
        }
        noise_before = noise;
    }
    return holds;
}
