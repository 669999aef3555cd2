/* Proves a stability rule cell by cell from the final coefficients, whatever the repair did.
 *
 * A cell is proved if the rule holds for all coefficients that reach it, or else for its own
 * Bernstein coefficients, which bound the derivative more tightly. */
#include "store/free_energy.h"
#include "store/rule_line.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

typedef double block[SPLINE_WIDTH][SPLINE_WIDTH][SPLINE_WIDTH];

struct proof {
    struct rule_line line;
    int cell_count[AXIS_COUNT];
    struct spline_cell *cells[AXIS_COUNT];
    uint8_t *fails; /* for each coefficient, then spread so that each cell's first one tells */
};

/* Marks each place from which the next `width` along the axis include a failure. */
static void spread_failures(const struct proof *proof, int axis, int width)
{
    const int *count = proof->line.count;
    const size_t stride = spline_stride(count, axis);
    for (size_t line = 0; line < spline_tensor_size(count) / (size_t)count[axis]; line++) {
        uint8_t *fails = proof->fails + spline_line_start(count, axis, line);
        for (int k = count[axis] - 1, clear = width; k >= 0; k--) {
            clear = fails[(size_t)k * stride] ? 0 : clear + 1;
            fails[(size_t)k * stride] = clear < width;
        }
    }
}

static bool find_failures(struct proof *proof)
{
    struct rule_line *line = &proof->line;
    bool any = false;
    if (line->rule->shear != 0) { /* no line of coefficients follows a constant density */
        memset(proof->fails, 1, spline_tensor_size(line->count));
        return true;
    }
    for (size_t number = 0; number < line->lines; number++) {
        if (rule_line_load(line, number))
            continue;
        any = true;
        for (int k = 0; k + 1 < line->length; k++)
            proof->fails[line->start + (size_t)k * line->stride] = !rule_line_holds(line, k);
    }
    for (int axis = 0; any && axis < AXIS_COUNT; axis++)
        spread_failures(proof, axis,
                        line->knots[axis].degree + 1 -
                            (axis == line->rule->axis ? line->rule->order : 0));
    return any;
}

/* Applies a matrix along the last index and rotates the indices, so three calls cover all axes. */
static void transform(double matrix[SPLINE_WIDTH][SPLINE_WIDTH], bool magnitudes, block from,
                      block to)
{
    for (int b = 0; b < SPLINE_WIDTH; b++)
        for (int k = 0; k < SPLINE_WIDTH; k++)
            for (int j = 0; j < SPLINE_WIDTH; j++) {
                double sum = 0;
                for (int i = 0; i < SPLINE_WIDTH; i++)
                    sum += (magnitudes ? fabs(matrix[b][i]) : matrix[b][i]) * from[k][j][i];
                to[b][k][j] = sum;
            }
}

/* The Bernstein coefficients of a derivative, raised back to the spline's degree so that those of
 * two derivatives can be added. */
static void derivative_matrix(const struct spline_cell *cell, int degree, int order,
                              double matrix[SPLINE_WIDTH][SPLINE_WIDTH])
{
    spline_cell_bernstein(cell, degree, order, matrix);
    for (int raised = degree - order + 1; raised <= degree && order <= degree; raised++)
        for (int b = raised; b > 0; b--)
            for (int k = 0; k < SPLINE_WIDTH; k++)
                matrix[b][k] += (matrix[b - 1][k] - matrix[b][k]) * b / raised;
}

/* Adds factor times the derivative along one axis, less a bound on its rounding, to `margin`. */
static void add_derivative(const struct proof *proof, const struct spline_cell basis[AXIS_COUNT],
                           int along, int order, double factor, block margin)
{
    const struct rule_line *line = &proof->line;
    const struct rule *rule = line->rule;
    block values[2] = {0}, sizes[2] = {0};
    int width[AXIS_COUNT], offset[AXIS_COUNT];
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        width[axis] = line->knots[axis].degree + 1;
    for (size_t k = 0; k < spline_tensor_size(width); k++) {
        int at[AXIS_COUNT];
        spline_index(width, k, offset);
        for (int axis = 0; axis < AXIS_COUNT; axis++)
            at[axis] = basis[axis].first + offset[axis];
        const double own = rule->coefficients[spline_offset(line->count, at)],
                     base = rule_base(line, at);
        values[0][offset[2]][offset[1]][offset[0]] = own + base;
        sizes[0][offset[2]][offset[1]][offset[0]] = fabs(own) + fabs(base) + rule->least_size;
    }
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        double matrix[SPLINE_WIDTH][SPLINE_WIDTH];
        derivative_matrix(&basis[axis], width[axis] - 1, axis == along ? order : 0, matrix);
        transform(matrix, false, values[axis % 2], values[1 - axis % 2]);
        transform(matrix, true, sizes[axis % 2], sizes[1 - axis % 2]);
    }
    factor *= basis[along].inverse_width;
    for (int k = 0; k < SPLINE_WIDTH; k++)
        for (int j = 0; j < SPLINE_WIDTH; j++)
            for (int i = 0; i < SPLINE_WIDTH; i++)
                margin[k][j][i] += factor * values[1][k][j][i] -
                                   128 * DBL_EPSILON * fabs(factor) * sizes[1][k][j][i];
}

static bool is_positive(const struct proof *proof, block margin)
{
    const struct spline_knots *knots = proof->line.knots;
    bool holds = true;
    for (int k = 0; k <= knots[AXIS_Y].degree; k++)
        for (int j = 0; j <= knots[AXIS_N].degree; j++)
            for (int i = 0; i <= knots[AXIS_T].degree; i++)
                holds &= margin[k][j][i] > 0;
    return holds;
}

/* Whether a blend rises along the rule's axis. Along an axis without a seam, e rises where s does,
 * and the slope of s or p is the rule's own derivative. */
static bool blend_rises(const struct proof *proof, const struct store *store,
                        const int cell[AXIS_COUNT], enum derived derived)
{
    const struct rule *rule = proof->line.rule;
    const bool crosses_seam = seam_at(&store->header->seams, rule->axis, cell[rule->axis]);
    struct spline_cell basis[AXIS_COUNT];
    block margin = {{{0}}};
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        basis[axis] = proof->cells[axis][cell[axis]];
        if (seam_at(&store->header->seams, axis, cell[axis]))
            basis[axis] = derived_basis(store, derived, axis, cell[axis], &basis[axis]);
    }
    add_derivative(proof, basis, rule->axis, crosses_seam ? 1 : rule->order,
                   crosses_seam ? 1 : rule->sign, margin);
    return is_positive(proof, margin);
}

static bool holds_in_cell(const struct proof *proof, const struct store *store,
                          const int cell[AXIS_COUNT], bool in_seam)
{
    const struct rule *rule = proof->line.rule;
    if (in_seam)
        return rule->axis == AXIS_N ? blend_rises(proof, store, cell, DERIVED_P)
                                    : blend_rises(proof, store, cell, DERIVED_E) &&
                                          blend_rises(proof, store, cell, DERIVED_S);
    const struct spline_cell basis[] = {proof->cells[0][cell[0]], proof->cells[1][cell[1]],
                                        proof->cells[2][cell[2]]};
    block margin = {{{0}}};
    add_derivative(proof, basis, rule->axis, rule->order, rule->sign, margin);
    if (rule->shear != 0)
        add_derivative(proof, basis, AXIS_N, rule->order, -rule->shear * rule->sign, margin);
    return is_positive(proof, margin);
}

static void flag_unproved(const struct proof *proof, struct store *store)
{
    const uint8_t flag = proof->line.rule->axis == AXIS_T ? CELL_UNPROVED_T : CELL_UNPROVED_N;
    for (size_t number = 0; number < spline_tensor_size(proof->cell_count); number++) {
        int cell[AXIS_COUNT], first[AXIS_COUNT];
        spline_index(proof->cell_count, number, cell);
        for (int axis = 0; axis < AXIS_COUNT; axis++)
            first[axis] = proof->cells[axis][cell[axis]].first;
        const bool in_seam = store->flags[number] & CELL_SEAM;
        if ((in_seam || proof->fails[spline_offset(proof->line.count, first)]) &&
            ((store->flags[number] & CELL_HOLE) || !holds_in_cell(proof, store, cell, in_seam)))
            store->flags[number] |= flag;
    }
}

inveos_status certify_rule(struct store *store, const struct rule *rule, const struct fit *fit)
{
    struct proof proof = {0};
    bool ready = rule_line_create(&proof.line, store, rule);
    store_cell_count(store, proof.cell_count);
    for (int axis = 0; ready && axis < AXIS_COUNT; axis++) {
        proof.cells[axis] = spline_cells_create(
            &store->knots[rule->basis][axis],
            rule->basis == BASIS_POTENTIAL ? store->nodes[axis] : fit->mapped->nodes[axis],
            store->header->node_count[axis]);
        ready = proof.cells[axis] != NULL;
    }
    proof.fails = ready ? calloc(spline_tensor_size(proof.line.count), 1) : NULL;
    ready = proof.fails != NULL;
    if (ready && (find_failures(&proof) || store->header->seams.count > 0))
        flag_unproved(&proof, store);
    rule_line_free(&proof.line);
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        free(proof.cells[axis]);
    free(proof.fails);
    return ready ? INVEOS_OK : FAIL_MEMORY(fit->error);
}
