/* Makes the lines of a direct store's coefficients rise, by isotonic regression. */
#include "store/rule_line.h"

#include <stdlib.h>

enum { GENEROUS_ROUNDS = 8, MAX_ROUNDS = 100 };

/* A repaired derivative aims at this share of the table's own, and at this multiple of the noise.
 */
static const double wanted_share = 0.03, noise_multiple = 8;

/* A value that only fills a hole gives way to one nearer the table. */
static const double weight_at_depth[MAX_DEPTH + 1] = {1, 1e-4, 1e-8, 1e-12, 1e-16};

struct repair {
    struct rule_line line;
    const struct table *table;
    const uint8_t *depth;
    struct store *store;
    int *node_of[AXIS_COUNT]; /* the node nearest to each coefficient */
    uint8_t *moved;           /* for each coefficient */
};

static bool find_nodes(struct repair *repair, const struct mapped_table *mapped)
{
    const struct rule_line *line = &repair->line;
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        repair->node_of[axis] = calloc((size_t)line->count[axis], sizeof(int));
        if (!repair->node_of[axis])
            return false;
        for (int k = 0, node = 0; k < line->count[axis]; k++)
            repair->node_of[axis][k] = node = spline_nearest_node(
                &line->knots[axis], k, mapped->nodes[axis], mapped->table->count[axis], node);
    }
    return true;
}

/* The node nearest to coefficient k of the present line. */
static size_t node_near(const struct repair *repair, int k, int at[AXIS_COUNT])
{
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        at[axis] =
            repair->node_of[axis][axis == repair->line.rule->axis ? k : repair->line.index[axis]];
    return spline_offset(repair->table->count, at);
}

/* Sets the least step and the weight of each value. Returns whether any step is too small. */
static bool set_steps(struct repair *repair, double share)
{
    struct rule_line *line = &repair->line;
    const struct rule *rule = line->rule;
    bool violated = false;
    for (int k = 0; k < line->length; k++) {
        int at[AXIS_COUNT];
        const int depth = repair->depth[node_near(repair, k, at)];
        line->weight[k] = weight_at_depth[depth];
        if (k + 1 == line->length)
            break;
        const double wanted = rule->wanted[node_near(repair, k, at)];
        if (isinf(wanted)) {
            line->step[k] = -INFINITY;
            continue;
        }
        line->step[k] = fmax(noise_multiple * line->noise[k], share * wanted * line->width[k]);
        if (rule_line_holds(line, k))
            line->step[k] = fmin(line->step[k], line->value[k + 1] - line->value[k]);
        else
            violated = true;
    }
    return violated;
}

static void move(struct repair *repair, int k, double change)
{
    const struct rule_line *line = &repair->line;
    const size_t at = line->start + (size_t)k * line->stride;
    if (change == 0)
        return;
    line->rule->coefficients[at] += line->rule->sign * change;
    int node[AXIS_COUNT], cells[AXIS_COUNT];
    if (!repair->table->present[node_near(repair, k, node)])
        return;
    repair->store->header->moved_coefficients += !repair->moved[at];
    repair->moved[at] = 1;
    store_cell_count(repair->store, cells);
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        node[axis] -= node[axis] == cells[axis];
    repair->store->flags[spline_offset(cells, node)] |= CELL_REPAIRED;
}

static void repair_line(struct repair *repair)
{
    struct rule_line *line = &repair->line;
    spline_make_rising(line->length, line->value, line->weight, line->step, line->pools,
                       line->change);
    for (int k = 0; k < line->length; k++)
        move(repair, k, line->change[k]);
}

/* Returns whether any line needed repair. */
static bool repair_lines(struct repair *repair, double share)
{
    bool any = false;
    for (size_t number = 0; number < repair->line.lines; number++)
        if (!rule_line_load(&repair->line, number) && set_steps(repair, share)) {
            repair_line(repair);
            any = true;
        }
    return any;
}

static void free_repair(struct repair *repair)
{
    rule_line_free(&repair->line);
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        free(repair->node_of[axis]);
    free(repair->moved);
}

static bool create_repair(struct repair *repair, const struct fit *fit, struct store *store,
                          const struct rule *rule)
{
    repair->table = fit->mapped->table;
    repair->depth = fit->features->depth;
    repair->store = store;
    if (!rule_line_create(&repair->line, store, rule) || !find_nodes(repair, fit->mapped))
        return false;
    repair->moved = calloc(spline_tensor_size(repair->line.count), 1);
    return repair->moved != NULL;
}

static inveos_status repair_rules(const struct fit *fit, struct store *store,
                                  const struct rule *rules, int rule_count)
{
    struct repair *repairs = calloc((size_t)rule_count + 1, sizeof *repairs);
    bool ready = repairs != NULL;
    for (int r = 0; ready && r < rule_count; r++)
        ready = create_repair(&repairs[r], fit, store, &rules[r]);
    bool unsettled = ready;
    for (int round = 0; unsettled && round < MAX_ROUNDS; round++) {
        unsettled = false;
        for (int r = 0; r < rule_count; r++)
            unsettled |= rules[r].shear == 0 &&
                         repair_lines(&repairs[r], round < GENEROUS_ROUNDS ? wanted_share : 0);
    }
    for (int r = 0; repairs && r < rule_count; r++)
        free_repair(&repairs[r]);
    free(repairs);
    return ready ? INVEOS_OK : FAIL_MEMORY(fit->error);
}

inveos_status stability_impose(const struct fit *fit, struct store *store, const struct rule *rules,
                               int rule_count)
{
    listener_progress(fit->listener, "proving stability", 0);
    if (fit->options->repair != INVEOS_REPAIR_NONE)
        TRY(repair_rules(fit, store, rules, rule_count));
    for (int r = 0; r < rule_count; r++)
        TRY(certify_rule(store, &rules[r], fit));
    return INVEOS_OK;
}
