#include "compose/row.h"

#include <string.h>

static inveos_status plan_block(struct row_plan *plan, struct quantities *quantities,
                                enum block block, const struct table *table,
                                const struct listener *listener, inveos_error *error)
{
    const enum column_kind kind = block == BLOCK_ADDITIONAL ? COLUMN_ADDITIONAL
                                  : block == BLOCK_PARTICLE ? COLUMN_PARTICLE
                                  : block == BLOCK_SET      ? COLUMN_SET_AMOUNT
                                                            : COLUMN_MICRO;
    const char *file = block == BLOCK_MICRO ? "eos.micro" : "eos.compo";
    const long line = quantities->line[block];
    int any;
    if (quantities->count[block] > 0 && block != BLOCK_ADDITIONAL &&
        table_ids(table, block == BLOCK_MICRO ? COLUMN_MICRO : COLUMN_PHASE, &any, 1) == 0) {
        if (!quantities->first_layout)
            return FAIL(error, INVEOS_BAD_FILE,
                        "eos.quantities:%ld: a %s is asked for, but the table has no %s", line,
                        block_names[block], file);
        listener_note(listener, "eos.quantities:%ld: there is no %s, so these columns are left out",
                      line, file);
        quantities->count[block] = 0;
    }
    for (int k = 0; k < quantities->count[block]; k++) {
        const int id = quantities->index[block][k], place = table_find_column(table, kind, id);
        if (place < 0 && block == BLOCK_ADDITIONAL)
            return FAIL(error, INVEOS_BAD_FILE,
                        "eos.quantities:%ld: the table has no additional quantity %d", line, id);
        if (place < 0)
            listener_note(listener,
                          "eos.quantities:%ld: the table has no %s %d, so it is written as 0", line,
                          block_names[block], id);
        if (block == BLOCK_ADDITIONAL && id != k + 1)
            listener_note(listener,
                          "additional quantity %d is written as asked; the official program would "
                          "write number %d",
                          id, k + 1);
        plan->columns[plan->request.column_count++] = place;
        if (block == BLOCK_SET) {
            plan->columns[plan->request.column_count++] =
                table_find_column(table, COLUMN_SET_A, id);
            plan->columns[plan->request.column_count++] =
                table_find_column(table, COLUMN_SET_Z, id);
        }
    }
    return INVEOS_OK;
}

inveos_status row_plan_init(struct row_plan *plan, struct quantities *quantities,
                            const struct table *table, const struct listener *listener,
                            inveos_error *error)
{
    *plan = (struct row_plan){
        quantities, {quantities->count[BLOCK_DERIVATIVE] > 0, plan->columns}, .width = AXIS_COUNT};
    for (int k = 0; k < quantities->count[BLOCK_ERROR]; k++)
        plan->request.free_derivatives |= quantities->index[BLOCK_ERROR][k] > 4;
    for (int block = 0; block < BLOCKS; block++) {
        if (block != BLOCK_REGULAR && block != BLOCK_DERIVATIVE && block != BLOCK_ERROR)
            TRY(plan_block(plan, quantities, block, table, listener, error));
        plan->width += quantities->count[block] * block_width(quantities, block);
    }
    return INVEOS_OK;
}

static double ratio(double above, double below)
{
    return below == 0 ? 0 : above / below;
}

/* Quantities 10 to 19, by their indices. One that needs an axis which the table lacks is 0, and so
 * in the first layout is one that needs a positive stiffness and has none. */
static void set_response(const struct table *table, bool first_layout, const double x[AXIS_COUNT],
                         const struct local *local, double q[REGULAR_COUNT + 1])
{
    const bool has_T = table->count[AXIS_T] > 1, has_n = table->count[AXIS_N] > 1;
    const double T = x[AXIS_T], n = x[AXIS_N], work = local->stored[STORED_WORK], h = q[22];
    const double stiffness = n * (work + n * local->work_n);
    if (has_T) {
        q[13] = T * local->s_T;
        q[17] = n * local->work_T;
        q[11] = first_layout && q[13] < 0 ? 0 : ratio(q[17], q[13]);
    }
    if (has_n)
        q[18] = first_layout && stiffness < 0 ? 0 : ratio(1, stiffness);
    if (has_T && has_n) {
        q[16] = q[17] * q[18];
        q[14] = q[13] + q[16] * q[17] * T / n;
        q[15] = q[13] == 0 || (first_layout && q[13] < 0) ? 1 : q[14] / q[13];
        q[19] = ratio(q[18], q[15]);
        q[12] = ratio(1, n * h * q[19]);
        q[10] = q[12] == 0 ? 0 : h * q[12] - work / n * q[11];
    } else if (has_n && T == 0) {
        q[12] = ratio(1, n * h * q[18]);
        if (table->count[AXIS_Y] == 1 || first_layout) {
            q[15] = 1;
            q[19] = q[18];
        }
    }
}

static void set_regular(const struct table *table, const double x[AXIS_COUNT],
                        const double stored[STORED_COUNT], double q[REGULAR_COUNT + 1])
{
    const double m = table->baryon_mass, work = stored[STORED_WORK];
    const double energies[] = {stored[STORED_F], stored[STORED_E], stored[STORED_E] + work,
                               stored[STORED_F] + work};
    q[1] = x[AXIS_N] * work;
    for (int k = STORED_S; k <= STORED_MU_L; k++)
        q[1 + k] = stored[k];
    for (int k = 0; k < 4; k++) {
        q[6 + k] = energies[k] / m;
        q[20 + k] = energies[k] + m;
    }
    q[24] = x[AXIS_N] * q[21];
}

void euler_errors(const struct table *table, const double x[AXIS_COUNT],
                  const double stored[STORED_COUNT], double errors[4])
{
    const double f = stored[STORED_MU_B] +
                     x[AXIS_Y] * stored[table->has_leptons ? STORED_MU_L : STORED_MU_Q] -
                     stored[STORED_WORK];
    errors[0] = stored[STORED_F] - f;
    errors[1] = ratio(errors[0], table->baryon_mass + stored[STORED_F]);
    errors[2] = stored[STORED_E] - (f + x[AXIS_T] * stored[STORED_S]);
    errors[3] = ratio(errors[2], table->baryon_mass + stored[STORED_E]);
}

static void set_errors(const struct table *table, const double x[AXIS_COUNT],
                       const struct local *local, double errors[ERROR_COUNT])
{
    const int *count = table->count;
    const bool is_line = (count[0] > 1) + (count[1] > 1) + (count[2] > 1) < 2;
    euler_errors(table, x, local->stored, errors);
    errors[4] = count[AXIS_N] == 1 || is_line
                    ? 0
                    : local->stored[STORED_WORK] - x[AXIS_N] * local->free[F_N];
    errors[5] = ratio(errors[4], local->stored[STORED_WORK]);
    errors[6] = count[AXIS_T] == 1 || is_line ? 0 : local->stored[STORED_S] + local->free[F_T];
    errors[7] = ratio(errors[6], local->stored[STORED_S]);
}

/* `set` is the amount, A and Z. */
static void put_set(bool first_layout, const double set[3], double *row)
{
    if (first_layout)
        memcpy(row, (double[]){set[1], set[2], set[0]}, 3 * sizeof *row);
    else if (set[0] > 0 && set[1] > 0 && set[2] > 0)
        memcpy(row, (double[]){set[0], set[1], set[2], set[1] - set[2]}, 4 * sizeof *row);
    else
        memset(row, 0, 4 * sizeof *row);
}

bool row_at(const struct row_plan *plan, const struct interpolant *matter,
            const double x[AXIS_COUNT], double *row)
{
    const struct quantities *quantities = plan->quantities;
    struct local local = {0};
    double q[REGULAR_COUNT + 1] = {0}, errors[ERROR_COUNT], columns[MOST_TABLE_COLUMNS];
    const double *column = columns;
    if (!matter->evaluate(matter->context, x, &plan->request, &local, columns))
        return false;
    set_regular(matter->table, x, local.stored, q);
    set_response(matter->table, quantities->first_layout, x, &local, q);
    set_errors(matter->table, x, &local, errors);
    memcpy(row, x, AXIS_COUNT * sizeof *row);
    row += AXIS_COUNT;
    for (int block = 0; block < BLOCKS; block++)
        for (int k = 0; k < quantities->count[block]; k++, row += block_width(quantities, block)) {
            const int index = quantities->index[block][k];
            if (block == BLOCK_SET) {
                put_set(quantities->first_layout, column, row);
                column += 3;
            } else if (block == BLOCK_DERIVATIVE) {
                *row = index == 1 ? q[20] : local.free[index - 2];
            } else {
                *row = block == BLOCK_REGULAR ? q[index]
                       : block == BLOCK_ERROR ? errors[index - 1]
                                              : *column++;
            }
        }
    return true;
}
