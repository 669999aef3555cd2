/* A run of nodes along T or density is bad if the nodes on its two sides lie on one smooth curve,
 * and it lies far off that curve. A front or a kink fails the first test. An island of another
 * phase could pass both, so a run of several nodes must also break the first law at both its ends.
 */
#include "store/bad_nodes.h"

#include "store/fill.h"
#include "store/first_law.h"
#include "store/roughness.h"

#include <stdlib.h>
#include <string.h>

enum { SHORT_RUN = 4, LONG_RUN = 32, WITNESSES = DIFFERENCE_NODES + 1, LEAST_ON_A_SIDE = 2 };

/* A bad node makes the curve this rough, which is an error of 0.3% on an even mesh, and this many
 * times as rough as it is without the run. A node that obeys the first law needs the greater
 * factor. */
static const double least_roughness = 1e-3, over_witnesses = 40, lone_over_witnesses = 300;

/* If long runs make up more than this share of the table, they are a model of their own between two
 * seams. */
static const double most_bad_share = 0.04;

/* Consecutive nodes that are all present, with no seam between them. */
struct stretch {
    const struct table *table;
    int axis, count;
    size_t first, stride;
    const double *mapped;   /* the nodes */
    const struct map *maps; /* of the fields */
};

static size_t node_of(const struct stretch *stretch, int k)
{
    return stretch->first + (size_t)k * stretch->stride;
}

/* The size of a value, in its map. The energy has an arbitrary zero, so it is no smaller than p /
 * n. */
static double size_at(const struct stretch *stretch, enum field field, int k)
{
    const size_t node = node_of(stretch, k);
    const struct table *table = stretch->table;
    const double value = table->field[field][node],
                 work = field == FIELD_E
                            ? fabs(table->field[FIELD_P][node]) / table_density(table, node)
                            : 0;
    return (fabs(value) + work) * map_slope(&stretch->maps[field], value);
}

/* The roughness of a field on seven nodes of the stretch, relative to `size`. */
static double roughness_on(const struct stretch *stretch, enum field field, const int *at,
                           double size)
{
    double x[DIFFERENCE_NODES], value[DIFFERENCE_NODES], weight[DIFFERENCE_NODES];
    for (int k = 0; k < DIFFERENCE_NODES; k++) {
        x[k] = stretch->mapped[at[k]];
        value[k] = map_forward(&stretch->maps[field],
                               stretch->table->field[field][node_of(stretch, at[k])]);
    }
    difference_weights(x, DIFFERENCE_NODES, weight);
    return relative_roughness(weight, value, (double[]){size, size, size, size, size, size, size},
                              DIFFERENCE_NODES, 1);
}

static bool breaks_first_law(const struct stretch *stretch, int step)
{
    const struct step_bounds bounds =
        step_bounds_at(stretch->table, stretch->axis, node_of(stretch, step));
    return bounds.excess > bounds.noise + bounds.width;
}

static bool run_is_off(const struct stretch *stretch, enum field field, int first, int last,
                       double least)
{
    const int room_above = stretch->count - 1 - last, half = WITNESSES / 2;
    const int wanted = room_above < half ? WITNESSES - room_above : half,
              below = first < wanted ? first : wanted;
    if (below < LEAST_ON_A_SIDE || WITNESSES - below < LEAST_ON_A_SIDE ||
        WITNESSES - below > room_above)
        return false;
    int witnesses[WITNESSES];
    for (int k = 0; k < WITNESSES; k++)
        witnesses[k] = first - below + k;
    for (int k = below; k < WITNESSES; k++)
        witnesses[k] += last + 1 - first;
    const double size =
        (size_at(stretch, field, first - 1) + size_at(stretch, field, last + 1)) / 2;
    const double factor =
        breaks_first_law(stretch, first - 1) ? over_witnesses : lone_over_witnesses;
    const double threshold =
        fmax(least, factor * fmax(roughness_on(stretch, field, witnesses, size),
                                  roughness_on(stretch, field, witnesses + 1, size)));
    for (int end = 0; end < 2; end++) {
        int at[DIFFERENCE_NODES]; /* one end of the run, among the six inner witnesses */
        memcpy(at, witnesses, sizeof at);
        memcpy(at, witnesses + 1, (size_t)(below - 1) * sizeof *at);
        at[below - 1] = end ? last : first;
        if (!(roughness_on(stretch, field, at, size) > threshold))
            return false;
    }
    return true;
}

/* Along density, a narrow phase may hold a single node. It then shows in both p and e. */
static bool may_be_a_phase(const struct stretch *stretch, enum field field, int k)
{
    return stretch->axis == AXIS_N && !breaks_first_law(stretch, k) &&
           run_is_off(stretch, field == FIELD_P ? FIELD_E : FIELD_P, k, k, 0);
}

/* A quick test that every node of a smooth table fails: whether a fourth difference is large. */
static bool is_suspect(const struct stretch *stretch, enum field field, int k,
                       const double weight[5])
{
    const double *value = stretch->table->field[field] + node_of(stretch, k - 2);
    double difference = 0;
    for (int m = 0; m < 5; m++)
        difference += weight[m] * value[(size_t)m * stretch->stride];
    return fabs(difference / weight[2]) > least_roughness * fabs(value[stretch->stride]);
}

static void mark_stretch(const struct stretch *stretch, int longest_run, uint8_t *marks)
{
    for (int first = LEAST_ON_A_SIDE; first + LEAST_ON_A_SIDE < stretch->count; first++) {
        double weight[5];
        difference_weights(stretch->mapped + first - 2, 5, weight);
        /* Where cold nuclei change, the entropy of mixing is a true spike along density. */
        for (int field = FIELD_P; field <= (stretch->axis == AXIS_T ? FIELD_S : FIELD_E); field++) {
            if (!stretch->table->field[field] || !is_suspect(stretch, field, first, weight))
                continue;
            const bool opens = breaks_first_law(stretch, first - 1);
            for (int last = first; last < first + (opens ? longest_run : 1) &&
                                   last + LEAST_ON_A_SIDE < stretch->count;
                 last++) {
                if ((last > first && !breaks_first_law(stretch, last)) ||
                    !run_is_off(stretch, field, first, last, least_roughness) ||
                    (!opens && may_be_a_phase(stretch, field, first)))
                    continue;
                for (int k = first; k <= last; k++)
                    marks[node_of(stretch, k)] |= MARK_SET_ASIDE;
                break;
            }
        }
    }
}

static void mark_runs(const struct mapped_table *mapped, const struct seams *seams, int longest_run,
                      uint8_t *marks)
{
    const struct table *table = mapped->table;
    for (int axis = AXIS_T; axis <= AXIS_N; axis++) {
        const int count = table->count[axis];
        const size_t stride = spline_stride(table->count, axis);
        for (size_t line = 0; line < table_size(table) / (size_t)count; line++) {
            const size_t start = spline_line_start(table->count, axis, line);
            for (int first = 0, end = 0; first < count; first = end) {
                while (end < count && table->present[start + (size_t)end * stride] &&
                       (end == first || !seam_at(seams, axis, end - 1)))
                    end++;
                mark_stretch(&(struct stretch){table, axis, end - first,
                                               start + (size_t)first * stride, stride,
                                               mapped->nodes[axis] + first, mapped->field},
                             longest_run, marks);
                end += end == first; /* past an absent node */
            }
        }
    }
}

void bad_nodes_mark(const struct mapped_table *mapped, const struct seams *seams, uint8_t *marks)
{
    const size_t size = table_size(mapped->table);
    for (int attempt = 0; attempt < 2; attempt++) {
        size_t marked = 0;
        for (size_t node = 0; node < size; node++)
            marks[node] &= (uint8_t)~MARK_SET_ASIDE;
        mark_runs(mapped, seams, attempt ? SHORT_RUN : LONG_RUN, marks);
        for (size_t node = 0; node < size; node++)
            marked += (marks[node] & MARK_SET_ASIDE) != 0;
        if ((double)marked <= most_bad_share * (double)size)
            return;
    }
}

/* The nearest nodes on one side along an axis that are present, up to two or a seam. Returns how
 * many. */
static int find_support(const struct table *table, const struct seams *seams, size_t node, int axis,
                        int side, int *at)
{
    const size_t stride = spline_stride(table->count, axis);
    const int own = (int)(node / stride % (size_t)table->count[axis]);
    int found = 0;
    for (int k = own + side; found < 2 && k >= 0 && k < table->count[axis] &&
                             abs(k - own) <= LONG_RUN + 1 && !seam_at(seams, axis, k - (side > 0));
         k += side)
        if (table->present[node + (size_t)(k - own) * stride])
            at[found++] = k;
    return found;
}

static bool replace_node(const struct mapped_table *mapped, const struct seams *seams, size_t node)
{
    enum { SUPPORT = 4 };
    const struct table *table = mapped->table;
    int index[AXIS_COUNT], support[2][SUPPORT] = {{0}}, axis = -1;
    spline_index(table->count, node, index);
    for (int a = AXIS_T; a <= AXIS_N; a++)
        if (find_support(table, seams, node, a, -1, support[a]) +
                    find_support(table, seams, node, a, 1, support[a] + 2) ==
                SUPPORT &&
            (axis < 0 || support[a][2] - support[a][0] < support[axis][2] - support[axis][0]))
            axis = a;
    if (axis < 0)
        return false;
    double x[SUPPORT];
    for (int k = 0; k < SUPPORT; k++)
        x[k] = mapped->nodes[axis][support[axis][k]];
    for (int field = 0; field < FIELD_COUNT; field++) {
        double *value = table->field[field], sum = 0;
        for (int k = 0; value && k < SUPPORT; k++)
            sum += lagrange_weight(x, SUPPORT, k, mapped->nodes[axis][index[axis]]) *
                   map_forward(&mapped->field[field],
                               value[node + (size_t)(support[axis][k] - index[axis]) *
                                                spline_stride(table->count, axis)]);
        if (value)
            value[node] = map_back(&mapped->field[field], sum);
    }
    return true;
}

inveos_status bad_nodes_replace(const struct mapped_table *mapped, const struct seams *seams,
                                const uint8_t *marks, inveos_error *error)
{
    const struct table *table = mapped->table;
    uint8_t *has_value = calloc(table_size(table), 1);
    if (!has_value)
        return FAIL_MEMORY(error);
    for (size_t node = 0; node < table_size(table); node++)
        table->present[node] &= !(marks[node] & MARK_SET_ASIDE);
    for (size_t node = 0; node < table_size(table); node++)
        has_value[node] = table->present[node] ||
                          ((marks[node] & MARK_SET_ASIDE) && replace_node(mapped, seams, node));
    struct table replaced = *table;
    struct mapped_table of_replaced = *mapped;
    replaced.present = has_value;
    of_replaced.table = &replaced;
    const inveos_status status = fill_holes(&of_replaced, error);
    free(has_value);
    return status;
}
