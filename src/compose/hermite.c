#include "compose/hermite.h"

#include "compose/ragged.h"
#include "formats/format.h"
#include "spline/inline.h"
#include "support/memory.h"

#include <stdlib.h>
#include <string.h>

inveos_status packed_table_init(struct packed_table *packed, const struct table *table,
                                inveos_error *error)
{
    double(*nodes)[PACKED] = allocate_large(table_size(table) * sizeof *nodes);
    *packed = (struct packed_table){table, nodes, table_absent_count(table) > 0};
    if (!nodes)
        return FAIL_MEMORY(error);
    for (size_t node = 0, size = table_size(table); node < size; node++)
        for (int k = 0; k < PACKED; k++)
            nodes[node][k] = k < STORED_COUNT ? table->field[compose_fields[k]][node] : 0;
    return INVEOS_OK;
}

void packed_to_stored(const struct table *table, double values[STORED_COUNT])
{
    for (int k = STORED_MU_B; k < STORED_COUNT; k++)
        values[k] *= table->baryon_mass;
}

void packed_table_free(struct packed_table *packed)
{
    free(packed->nodes);
    packed->nodes = NULL;
}

static void assign_roles(struct hermite *hermite, const int count[AXIS_COUNT])
{
    const int varying = (count[0] > 1) + (count[1] > 1) + (count[2] > 1);
    hermite->line = AXIS_Y;
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        if ((varying == 1 && count[axis] > 1) || (varying == 2 && count[axis] == 1))
            hermite->line = axis;
    hermite->plane[0] = hermite->line == AXIS_T ? AXIS_N : AXIS_T;
    hermite->plane[1] = hermite->line == AXIS_Y ? AXIS_N : AXIS_Y;
}

inveos_status hermite_init(struct hermite *hermite, const struct packed_table *packed,
                           const int order[AXIS_COUNT], bool always_cubic, inveos_error *error)
{
    const struct table *table = packed->table;
    *hermite = (struct hermite){packed};
    assign_roles(hermite, table->count);
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        const int count = table->count[axis], width = order[axis] == 1 ? 2 : 2 * order[axis] - 1;
        hermite->width[axis] = width;
        hermite->degree[axis] = order[axis] == 1                                              ? 1
                                : order[axis] == 2 && (always_cubic || axis == hermite->line) ? 3
                                                                                              : 5;
        spline_locator_init(&hermite->locator[axis], table->nodes[axis], count);
        hermite->stencils[axis] = malloc(2 * (size_t)count * sizeof(struct stencil));
        if (!hermite->stencils[axis]) {
            hermite_free(hermite);
            return FAIL_MEMORY(error);
        }
        for (int k = 0; k < 2 * (count - 1); k++)
            hermite->stencils[axis][k] =
                stencil_at(table->nodes[axis], k / 2 + k % 2, width, width == 2 ? k / 2 : 0,
                           width == 2 ? k / 2 + 1 : count - 1);
    }
    return INVEOS_OK;
}

void hermite_free(struct hermite *hermite)
{
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        free(hermite->stencils[axis]);
        hermite->stencils[axis] = NULL;
    }
}

/* The weights at a point: a product of three rules, unless a node that they need is missing. */
struct point_rule {
    struct line_rule lines[AXIS_COUNT];
    size_t origin, step[AXIS_COUNT];
    bool is_ragged;
    struct ragged_rule ragged;
};

static bool is_whole(const struct table *table, const struct point_rule *rule)
{
    for (int k = 0; k < rule->lines[AXIS_Y].count; k++)
        for (int j = 0; j < rule->lines[AXIS_N].count; j++)
            if (memchr(table->present + rule->origin + (size_t)k * rule->step[AXIS_Y] +
                           (size_t)j * rule->step[AXIS_N],
                       0, (size_t)rule->lines[AXIS_T].count))
                return false;
    return true;
}

static bool point_rule_init(struct point_rule *rule, const struct hermite *hermite,
                            const double x[AXIS_COUNT])
{
    const struct table *table = hermite->packed->table;
    struct line_place places[AXIS_COUNT];
    rule->origin = 0;
    for (size_t axis = 0, step = 1; axis < AXIS_COUNT; step *= (size_t)table->count[axis++]) {
        const double *nodes = table->nodes[axis], last = nodes[table->count[axis] - 1];
        if (table->count[axis] == 1) {
            places[axis] = (struct line_place){0, {{{1}}}};
            rule->lines[axis] = (struct line_rule){0, 1, {{1}}};
        } else {
            const int cell = spline_locate(&hermite->locator[axis], x[axis] < *nodes ? *nodes
                                                                    : x[axis] > last ? last
                                                                                     : x[axis]);
            const struct stencil *ends = hermite->stencils[axis] + 2 * (size_t)cell;
            line_place_init(&places[axis], nodes, cell, hermite->degree[axis], x[axis]);
            line_rule_init(&rule->lines[axis], &places[axis], ends, ends + 1);
        }
        rule->step[axis] = step;
        rule->origin += step * (size_t)rule->lines[axis].first;
    }
    rule->is_ragged = hermite->packed->has_holes && !is_whole(table, rule);
    return !rule->is_ragged || ragged_rule_init(&rule->ragged, hermite, places);
}

/* The partials of a column up to `order`. Differences keep the digits that cold matter needs. */
static inline __attribute__((always_inline)) void column_partials(const struct point_rule *rule,
                                                                  const double *values,
                                                                  size_t stride, int order,
                                                                  struct partials *partials)
{
    if (rule->is_ragged) {
        ragged_partials(&rule->ragged, values, stride, partials);
        return;
    }
    const struct line_rule *lines = rule->lines;
    const double base = order > 0 ? values[stride * rule->origin] : 0;
    *partials = (struct partials){{{{base}}}};
    for (int k = 0; k < lines[AXIS_Y].count; k++) {
        double plane[DERIVATIVES][DERIVATIVES] = {{0}};
        for (int j = 0; j < lines[AXIS_N].count; j++) {
            const double *row = values + stride * (rule->origin + (size_t)k * rule->step[AXIS_Y] +
                                                   (size_t)j * rule->step[AXIS_N]);
            const double start = order > 0 ? *row : 0;
            double sum[DERIVATIVES] = {start - base};
            for (int i = order > 0; i < lines[AXIS_T].count; i++) {
                SPLINE_UNROLL
                for (int d = 0; d <= order; d++)
                    sum[d] += lines[AXIS_T].weight[d][i] * (row[stride * (size_t)i] - start);
            }
            SPLINE_UNROLL
            for (int d = 0; d <= order; d++) {
                SPLINE_UNROLL
                for (int e = 0; d + e <= order; e++)
                    plane[d][e] += lines[AXIS_N].weight[e][j] * sum[d];
            }
        }
        for (int d = 0; d <= order; d++)
            for (int e = 0; d + e <= order; e++)
                for (int f = 0; d + e + f <= order; f++)
                    partials->at[d][e][f] += lines[AXIS_Y].weight[f][k] * plane[d][e];
    }
}

bool hermite_partials(const struct hermite *hermite, const double x[AXIS_COUNT], enum stored which,
                      struct partials *partials)
{
    struct point_rule rule;
    if (!point_rule_init(&rule, hermite, x))
        return false;
    column_partials(&rule, *hermite->packed->nodes + which, PACKED, 2, partials);
    for (int k = 0; which >= STORED_MU_B && k < DERIVATIVES * DERIVATIVES * DERIVATIVES; k++)
        partials->at[k / 9][k / 3 % 3][k % 3] *= hermite->packed->table->baryon_mass;
    return true;
}

static bool probe(const void *context, const double x[AXIS_COUNT], enum stored which,
                  struct jet *jet)
{
    const struct hermite *hermite = context;
    struct point_rule rule;
    struct partials p;
    if (!point_rule_init(&rule, hermite, x))
        return false;
    column_partials(&rule, *hermite->packed->nodes + which, PACKED, 1, &p);
    *jet = (struct jet){p.at[0][0][0], {p.at[1][0][0], p.at[0][1][0], p.at[0][0][1]}};
    if (which >= STORED_MU_B)
        *jet = jet_scale(*jet, hermite->packed->table->baryon_mass);
    return true;
}

/* All packed columns at once, which compilers turn into vector code. */
static void packed_local(const struct point_rule *rule, const double *nodes, struct local *local)
{
    const struct line_rule *lines = rule->lines;
    double value[PACKED] = {0}, by_T[2] = {0}, work_n = 0;
    for (int k = 0; k < lines[AXIS_Y].count; k++)
        for (int j = 0; j < lines[AXIS_N].count; j++)
            for (int i = 0; i < lines[AXIS_T].count; i++)
                __builtin_prefetch(nodes + PACKED * (rule->origin + (size_t)k * rule->step[AXIS_Y] +
                                                     (size_t)j * rule->step[AXIS_N] + (size_t)i));
    for (int j = 0; j < lines[AXIS_N].count; j++)
        for (int i = 0; i < lines[AXIS_T].count; i++) {
            const double *node =
                nodes + PACKED * (rule->origin + (size_t)j * rule->step[AXIS_N] + (size_t)i);
            double sum[PACKED] = {0};
            for (int k = 0; k < lines[AXIS_Y].count; k++, node += PACKED * rule->step[AXIS_Y]) {
                SPLINE_UNROLL
                for (int c = 0; c < PACKED; c++)
                    sum[c] += lines[AXIS_Y].weight[0][k] * node[c];
            }
            const double along_n = lines[AXIS_N].weight[0][j], along_T = lines[AXIS_T].weight[0][i];
            SPLINE_UNROLL
            for (int c = 0; c < PACKED; c++)
                value[c] += along_n * along_T * sum[c];
            for (int c = STORED_WORK; c <= STORED_S; c++)
                by_T[c] += along_n * lines[AXIS_T].weight[1][i] * sum[c];
            work_n += lines[AXIS_N].weight[1][j] * along_T * sum[STORED_WORK];
        }
    memcpy(local->stored, value, sizeof local->stored);
    local->work_T = by_T[STORED_WORK];
    local->s_T = by_T[STORED_S];
    local->work_n = work_n;
}

static void ragged_local(const struct ragged_rule *rule, const double *nodes, struct local *local)
{
    for (int c = 0; c < STORED_COUNT; c++) {
        struct partials p;
        ragged_partials(rule, nodes + c, PACKED, &p);
        local->stored[c] = p.at[0][0][0];
        if (c == STORED_S)
            local->s_T = p.at[1][0][0];
        if (c == STORED_WORK) {
            local->work_T = p.at[1][0][0];
            local->work_n = p.at[0][1][0];
        }
    }
}

static bool evaluate(const void *context, const double x[AXIS_COUNT],
                     const struct matter_request *request, struct local *local, double *columns)
{
    const struct hermite *hermite = context;
    const double *nodes = *hermite->packed->nodes;
    struct point_rule rule;
    struct partials p;
    if (!point_rule_init(&rule, hermite, x))
        return false;
    if (rule.is_ragged)
        ragged_local(&rule.ragged, nodes, local);
    else
        packed_local(&rule, nodes, local);
    packed_to_stored(hermite->packed->table, local->stored);
    if (request->free_derivatives) {
        column_partials(&rule, nodes + STORED_F, PACKED, 2, &p);
        memcpy(local->free,
               (double[]){p.at[1][0][0], p.at[2][0][0], p.at[1][1][0], p.at[1][0][1], p.at[0][1][0],
                          p.at[0][2][0], p.at[0][1][1], p.at[0][0][1], p.at[0][0][2]},
               sizeof local->free);
        for (int k = 0; k < FREE_DERIVATIVES; k++)
            local->free[k] *= hermite->packed->table->baryon_mass;
    }
    for (int c = 0; c < request->column_count; c++) {
        p.at[0][0][0] = 0;
        if (request->columns[c] >= 0)
            column_partials(&rule, hermite->packed->table->columns[request->columns[c]].values, 1,
                            0, &p);
        columns[c] = p.at[0][0][0];
    }
    return true;
}

struct interpolant hermite_matter(const struct hermite *hermite)
{
    return (struct interpolant){hermite->packed->table, hermite, probe, evaluate};
}
