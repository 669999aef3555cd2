#include "compose/ragged.h"

#include <string.h>

enum { REACH = STENCIL_NODES - 1 };

struct builder {
    struct ragged_rule *rule;
    const struct line_place *places;
    const struct table *table;
};

static size_t node_at(const struct ragged_rule *rule, int a, int b, int along)
{
    int index[AXIS_COUNT];
    index[rule->hermite->plane[0]] = rule->first[0] + a;
    index[rule->hermite->plane[1]] = rule->first[1] + b;
    index[rule->hermite->line] = along;
    return spline_offset(rule->hermite->packed->table->count, index);
}

static bool is_present(const struct builder *builder, int a, int b, int along)
{
    const struct ragged_rule *rule = builder->rule;
    const int *count = builder->table->count, i = rule->first[0] + a, j = rule->first[1] + b;
    return i >= 0 && j >= 0 && along >= 0 && i < count[rule->hermite->plane[0]] &&
           j < count[rule->hermite->plane[1]] && along < count[rule->hermite->line] &&
           builder->table->present[node_at(rule, a, b, along)];
}

static void set_line(const struct builder *builder, int a, int b)
{
    struct ragged_rule *rule = builder->rule;
    const int axis = rule->hermite->line, cell = builder->places[axis].cell,
              width = rule->hermite->width[axis];
    const bool varies = builder->table->count[axis] > 1;
    int low = cell, high = cell + varies;
    rule->lines[a][b] = (struct line_rule){0, 1, {{1}}};
    rule->present[a][b] = is_present(builder, a, b, low) && is_present(builder, a, b, high);
    if (!rule->present[a][b] || !varies)
        return;
    while (width > 2 && low > cell - REACH && is_present(builder, a, b, low - 1))
        low--;
    while (width > 2 && high <= cell + REACH && is_present(builder, a, b, high + 1))
        high++;
    const struct stencil lower = stencil_at(builder->table->nodes[axis], cell, width, low, high),
                         upper =
                             stencil_at(builder->table->nodes[axis], cell + 1, width, low, high);
    line_rule_init(&rule->lines[a][b], &builder->places[axis], &lower, &upper);
}

/* The stencil along one side of the plane, within the run of nodes that holds `at`. */
static struct stencil plane_stencil(const struct builder *builder, int side, const int at[2])
{
    const struct ragged_rule *rule = builder->rule;
    const int axis = rule->hermite->plane[side], first = rule->first[side];
    int low = at[side], high = low;
    while (low > 0 && (side ? rule->present[at[0]][low - 1] : rule->present[low - 1][at[1]]))
        low--;
    while (high + 1 < RAGGED_SPAN &&
           (side ? rule->present[at[0]][high + 1] : rule->present[high + 1][at[1]]))
        high++;
    struct stencil stencil = stencil_at(builder->table->nodes[axis], first + at[side],
                                        rule->hermite->width[axis], first + low, first + high);
    stencil.first -= first;
    return stencil;
}

/* Adds a corner's derivatives, differenced along `outer` after the other side. Of the two orders,
 * the higher derivative is taken first, and equal ones are averaged. */
static void add_corner(const struct builder *builder, const int end[2], int outer)
{
    struct ragged_rule *rule = builder->rule;
    const int inner = 1 - outer;
    const double(*basis[2])[DERIVATIVES] = {builder->places[rule->hermite->plane[0]].basis[end[0]],
                                            builder->places[rule->hermite->plane[1]].basis[end[1]]};
    int at[] = {REACH + end[0], REACH + end[1]};
    const int corner = at[inner];
    const struct stencil across = plane_stencil(builder, outer, at);
    for (int k = 0; k < across.count; k++) {
        at[outer] = across.first + k;
        at[inner] = corner;
        const struct stencil along = plane_stencil(builder, inner, at);
        for (int term = 0; term < along.count * DERIVATIVES * DERIVATIVES; term++) {
            const int m = term / (DERIVATIVES * DERIVATIVES);
            const int order[] = {term / DERIVATIVES % DERIVATIVES, term % DERIVATIVES};
            const double share = order[inner] > order[outer] ? 1 : order[0] == order[1] ? 0.5 : 0;
            const double weight =
                share * across.weight[order[outer]][k] * along.weight[order[inner]][m];
            at[inner] = along.first + m;
            for (int d = 0; weight != 0 && d < DERIVATIVES; d++)
                for (int e = 0; d + e < DERIVATIVES; e++)
                    rule->weight[at[0]][at[1]][d][e] +=
                        weight * basis[0][order[0]][d] * basis[1][order[1]][e];
        }
    }
}

bool ragged_rule_init(struct ragged_rule *rule, const struct hermite *hermite,
                      const struct line_place places[AXIS_COUNT])
{
    const struct builder builder = {rule, places, hermite->packed->table};
    const int *count = builder.table->count;
    const int ends[] = {count[hermite->plane[0]] > 1 ? 2 : 1, count[hermite->plane[1]] > 1 ? 2 : 1};
    const int cell = places[hermite->line].cell;
    rule->hermite = hermite;
    for (int side = 0; side < 2; side++)
        rule->first[side] = places[hermite->plane[side]].cell - REACH;
    for (int k = 0; k < ends[0] * ends[1] * (count[hermite->line] > 1 ? 2 : 1); k++)
        if (!is_present(&builder, REACH + k % ends[0], REACH + k / ends[0] % ends[1],
                        cell + k / (ends[0] * ends[1])))
            return false;
    for (int a = 0; a < RAGGED_SPAN; a++)
        for (int b = 0; b < RAGGED_SPAN; b++)
            set_line(&builder, a, b);
    memset(rule->weight, 0, sizeof rule->weight);
    for (int k = 0; k < 2 * ends[0] * ends[1]; k++)
        add_corner(&builder, (int[]){k / 2 % ends[0], k / 2 / ends[0]}, k % 2);
    return true;
}

static void add_line(const struct ragged_rule *rule, int a, int b, const double *values,
                     size_t stride, struct partials *partials)
{
    const struct line_rule *line = &rule->lines[a][b];
    for (int along = 0; along < DERIVATIVES; along++) {
        double sum = 0;
        for (int k = 0; k < line->count; k++)
            sum += line->weight[along][k] * values[stride * node_at(rule, a, b, line->first + k)];
        for (int d = 0; along + d < DERIVATIVES; d++)
            for (int e = 0; along + d + e < DERIVATIVES; e++) {
                int order[AXIS_COUNT];
                order[rule->hermite->plane[0]] = d;
                order[rule->hermite->plane[1]] = e;
                order[rule->hermite->line] = along;
                partials->at[order[0]][order[1]][order[2]] += rule->weight[a][b][d][e] * sum;
            }
    }
}

void ragged_partials(const struct ragged_rule *rule, const double *values, size_t stride,
                     struct partials *partials)
{
    *partials = (struct partials){0};
    for (int a = 0; a < RAGGED_SPAN; a++)
        for (int b = 0; b < RAGGED_SPAN; b++)
            if (rule->present[a][b])
                add_line(rule, a, b, values, stride, partials);
}
