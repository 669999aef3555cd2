#include "formats/table.h"

#include "support/constants.h"
#include "support/size_limits.h"

#include <stdlib.h>
#include <string.h>

const char *const field_names[FIELD_COUNT] = {
    "p", "e", "s", "mu_b", "mu_q", "mu_l", "f", "cv", "chi_rho", "chi_T", "mu", "lnfree_e", "eta"};

const char *const nuclear_axis_names[AXIS_COUNT] = {"T", "nb", "Yq"};

inveos_status table_allocate(struct table *table, const int count[AXIS_COUNT], const char *name,
                             inveos_error *error)
{
    double nodes = 1;
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        if (count[axis] < 1)
            return FAIL(error, INVEOS_BAD_FILE, "%s: an axis has no nodes", name);
        if (count[axis] > LIMIT_AXIS_NODES)
            return FAIL(error, INVEOS_TOO_LARGE, "%s: an axis has %d nodes; the limit is %d", name,
                        count[axis], LIMIT_AXIS_NODES);
        nodes *= count[axis];
    }
    if (nodes > LIMIT_TABLE_NODES)
        return FAIL(error, INVEOS_TOO_LARGE, "%s: the table has %.0f nodes; the limit is %d", name,
                    nodes, LIMIT_TABLE_NODES);
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        table->count[axis] = count[axis];
        table->nodes[axis] = calloc((size_t)count[axis], sizeof(double));
        if (!table->nodes[axis])
            return FAIL_MEMORY(error);
    }
    table->present = calloc(table_size(table), 1);
    return table->present ? INVEOS_OK : FAIL_MEMORY(error);
}

inveos_status table_add_fields(struct table *table, unsigned fields, inveos_error *error)
{
    for (int field = 0; field < FIELD_COUNT; field++) {
        if (!(fields >> field & 1) || table->field[field])
            continue;
        table->field[field] = calloc(table_size(table), sizeof(double));
        if (!table->field[field])
            return FAIL_MEMORY(error);
    }
    return INVEOS_OK;
}

double particle_baryon_number(int id)
{
    const int mass_number = id / 1000; /* a nucleus is 1000 A + Z */
    if (mass_number > 0)
        return mass_number;
    return id >= 10 && id < 200 ? 1 : id >= 500 && id < 600 ? 1.0 / 3 : 0;
}

int table_find_column(const struct table *table, enum column_kind kind, int id)
{
    for (int c = 0; c < table->column_count; c++)
        if (table->columns[c].id == id && table->columns[c].kind == kind)
            return c;
    return -1;
}

double *table_column(const struct table *table, enum column_kind kind, int id)
{
    const int c = table_find_column(table, kind, id);
    return c < 0 ? NULL : table->columns[c].values;
}

void table_count_particles(const struct table *table)
{
    for (int c = 0; c < table->column_count; c++) {
        const struct column *column = &table->columns[c];
        double *amount = column->values, *A = table_column(table, COLUMN_SET_A, column->id),
               *Z = table_column(table, COLUMN_SET_Z, column->id);
        for (size_t node = 0; node < table_size(table); node++)
            if (column->kind == COLUMN_PARTICLE)
                amount[node] /= particle_baryon_number(column->id);
            else if (column->kind == COLUMN_SET_AMOUNT && A[node] > 0 && amount[node] > 0)
                amount[node] /= A[node];
            else if (column->kind == COLUMN_SET_AMOUNT)
                amount[node] = A[node] = Z[node] = 0;
    }
}

inveos_status table_add_column(struct table *table, enum column_kind kind, int id, double **values,
                               inveos_error *error)
{
    *values = table_column(table, kind, id);
    if (*values)
        return INVEOS_OK;
    if (table->column_count == LIMIT_COLUMNS)
        return FAIL(error, INVEOS_TOO_LARGE, "more than the limit of %d columns", LIMIT_COLUMNS);
    struct column *columns =
        realloc(table->columns, ((size_t)table->column_count + 1) * sizeof *columns);
    if (!columns)
        return FAIL_MEMORY(error);
    table->columns = columns;
    *values = calloc(table_size(table), sizeof(double));
    if (!*values)
        return FAIL_MEMORY(error);
    columns[table->column_count++] = (struct column){kind, id, *values};
    return INVEOS_OK;
}

inveos_status table_add_plane(struct table *last, double Z, inveos_error *error)
{
    struct table *plane = malloc(sizeof *plane);
    if (!plane)
        return FAIL_MEMORY(error);
    unsigned fields = 0;
    for (int field = 0; field < FIELD_COUNT; field++)
        fields |= (unsigned)(last->field[field] != NULL) << field;
    *plane = *last;
    memset(plane->nodes, 0, sizeof plane->nodes);
    memset(plane->field, 0, sizeof plane->field);
    plane->present = NULL;
    plane->columns = NULL;
    plane->column_count = 0;
    plane->Z = Z;
    last->next = plane;
    TRY(table_allocate(plane, last->count, last->source, error));
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        memcpy(plane->nodes[axis], last->nodes[axis], (size_t)last->count[axis] * sizeof(double));
    return table_add_fields(plane, fields, error);
}

int table_plane_count(const struct table *table)
{
    int count = 0;
    for (; table; table = table->next)
        count++;
    return count;
}

void table_free(struct table *table)
{
    if (table->next)
        table_free(table->next);
    free(table->next);
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        free(table->nodes[axis]);
    for (int field = 0; field < FIELD_COUNT; field++)
        free(table->field[field]);
    for (int c = 0; c < table->column_count; c++)
        free(table->columns[c].values);
    free(table->columns);
    free(table->present);
    memset(table, 0, sizeof *table);
}

void table_position(const struct table *table, size_t node, double x[AXIS_COUNT])
{
    int index[AXIS_COUNT];
    spline_index(table->count, node, index);
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        x[axis] = table->nodes[axis][index[axis]];
}

double table_density(const struct table *table, size_t node)
{
    double x[AXIS_COUNT];
    table_position(table, node, x);
    return x[AXIS_N] * shear_factor(table->shear, x[AXIS_T]);
}

const double *table_conjugate_potential(const struct table *table)
{
    return table->field[table->has_leptons ? FIELD_MU_L : FIELD_MU_Q];
}

/* Array `k` of the fields and then the columns; NULL for a field that is not tabulated. */
static double *array_of(const struct table *table, int k)
{
    return k < FIELD_COUNT ? table->field[k] : table->columns[k - FIELD_COUNT].values;
}

size_t table_drop_non_finite(struct table *table)
{
    size_t dropped = 0;
    for (int k = 0; k < FIELD_COUNT + table->column_count; k++) {
        const double *values = array_of(table, k);
        for (size_t node = 0; values && node < table_size(table); node++)
            if (table->present[node] && !isfinite(values[node])) {
                table->present[node] = 0;
                dropped++;
            }
    }
    return dropped;
}

static void crop(void *values, size_t item, const int count[AXIS_COUNT], const int low[AXIS_COUNT],
                 const int kept[AXIS_COUNT])
{
    char *to = values;
    for (int k = 0; values && k < kept[AXIS_Y]; k++)
        for (int j = 0; j < kept[AXIS_N]; j++) {
            const int from[] = {low[AXIS_T], low[AXIS_N] + j, low[AXIS_Y] + k};
            memmove(to, (char *)values + spline_offset(count, from) * item,
                    (size_t)kept[AXIS_T] * item);
            to += (size_t)kept[AXIS_T] * item;
        }
}

bool table_trim(struct table *table)
{
    int low[AXIS_COUNT], high[AXIS_COUNT] = {-1, -1, -1}, kept[AXIS_COUNT];
    memcpy(low, table->count, sizeof low);
    for (size_t node = 0; node < table_size(table); node++) {
        int index[AXIS_COUNT];
        spline_index(table->count, node, index);
        for (int axis = 0; axis < AXIS_COUNT && table->present[node]; axis++) {
            low[axis] = index[axis] < low[axis] ? index[axis] : low[axis];
            high[axis] = index[axis] > high[axis] ? index[axis] : high[axis];
        }
    }
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        kept[axis] = high[axis] - low[axis] + 1;
    if (kept[AXIS_T] < 1 || memcmp(kept, table->count, sizeof kept) == 0)
        return false;
    for (int k = 0; k < FIELD_COUNT + table->column_count; k++)
        crop(array_of(table, k), sizeof(double), table->count, low, kept);
    crop(table->present, 1, table->count, low, kept);
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        memmove(table->nodes[axis], table->nodes[axis] + low[axis],
                (size_t)kept[axis] * sizeof(double));
        table->count[axis] = kept[axis];
    }
    return true;
}

size_t table_absent_count(const struct table *table)
{
    size_t absent = 0;
    for (size_t node = 0; node < table_size(table); node++)
        absent += !table->present[node];
    return absent;
}

bool table_is_non_negative(const struct table *table, const double *values)
{
    for (size_t node = 0; node < table_size(table); node++)
        if (table->present[node] && values[node] < 0)
            return false;
    return true;
}

double radiation_constant(inveos_units units)
{
    return units == INVEOS_UNITS_NUCLEAR ? PI * PI / (15 * HBAR_C * HBAR_C * HBAR_C)
                                         : RADIATION_CGS;
}

void *table_copy_fields(const struct table *table, struct table *copy)
{
    const size_t size = table_size(table);
    size_t fields = 0;
    for (int field = 0; field < FIELD_COUNT; field++)
        fields += table->field[field] != NULL;
    double *values = calloc(size, fields * sizeof *values + 1), *next = values;
    *copy = *table;
    copy->column_count = 0;
    if (!values)
        return NULL;
    for (int field = 0; field < FIELD_COUNT; field++)
        if (table->field[field]) {
            copy->field[field] = memcpy(next, table->field[field], size * sizeof *values);
            next += size;
        }
    copy->present = memcpy(next, table->present, size);
    return values;
}
