/* Reads MESA's eosDT files: one for each X and Z, with a block of temperatures for each value of
 * Q = rho / T6^2. */
#include "formats/rows.h"
#include "support/constants.h"

#include <limits.h>

enum { LOOK = 6, BLOCK_HEADING = 3, USED_COLUMNS = 13 };

/* The places in the second line. Each axis has its count, least, greatest and step. */
enum { AT_X = 1, AT_Z, AT_T, AT_Q = AT_T + 4, MESH_VALUES = AT_Q + 4, STEP = 3 };

/* The writer holds log rho at this or more, unless it was told otherwise. */
static const double least_log_density = -14;

static bool is_mesa(const struct rows *rows)
{
    return rows->count == LOOK && rows->at[0].count == 0 && row_width(rows, 1) == MESH_VALUES &&
           row_whole(rows, 1, AT_T) > 0 && row_whole(rows, 1, AT_Q) > 0 && rows->at[2].count == 0 &&
           row_width(rows, 3) == 1 && rows->at[4].count == 0;
}

/* Only the pressure leaves radiation out. */
static struct scatter_row row_of(const double *mesh, double log_T, double log_Q, const double *v)
{
    const double T = pow(10, log_T);
    return (struct scatter_row){{T, pow(10, log_Q), mesh[AT_X], mesh[AT_Z]},
                                {[FIELD_P] = pow(10, v[1]) + RADIATION_CGS * T * T * T * T / 3,
                                 [FIELD_E] = pow(10, v[2]),
                                 [FIELD_S] = pow(10, v[3]),
                                 [FIELD_WEIGHT] = v[11],
                                 [FIELD_LNFREE_E] = log(10) * v[12]}};
}

/* Below a floor in density, the blocks repeat each other. */
static bool has_pressure_of(const struct rows *rows, size_t row, const double *values)
{
    return row < rows->count && rows->at[row].count > 1 && row_values(rows, row)[1] == values[1];
}

static inveos_status add_blocks(struct rows *rows, struct scatter *scatter, struct table *table)
{
    const double *mesh = row_values(rows, 1);
    const size_t temperatures = row_whole(rows, 1, AT_T), blocks = row_whole(rows, 1, AT_Q),
                 length = BLOCK_HEADING + temperatures;
    for (size_t block = 0; block < blocks; block++) {
        const size_t first = 2 + block * length + BLOCK_HEADING;
        const double log_Q = mesh[AT_Q + 1] + (double)block * mesh[AT_Q + STEP];
        TRY(rows_require(rows, first - 2, 1, 1, 1));
        TRY(rows_require(rows, first, temperatures, USED_COLUMNS, INT_MAX));
        for (size_t k = 0; k < temperatures; k++) {
            const double log_T = mesh[AT_T + 1] + (double)k * mesh[AT_T + STEP],
                         *values = row_values(rows, first + k);
            if (!(fabs(values[0] - log_T) < 0.006 &&
                  fabs(row_values(rows, first - 2)[0] - log_Q) < 0.006))
                return ROWS_FAIL(rows, first + k, "the row is not where line 2 puts it");
            const bool is_held = log_Q + 2 * log_T - 12 < least_log_density - 1e-9 ||
                                 has_pressure_of(rows, first + k + length, values) ||
                                 (block > 0 && has_pressure_of(rows, first + k - length, values));
            struct scatter_row row = row_of(mesh, log_T, log_Q, values);
            if (!is_held && !scatter_add(scatter, &row, rows_point_at(rows, first + k), table))
                return rows->text.status;
        }
    }
    return INVEOS_OK;
}

static inveos_status add_file(const struct source_file *file, struct scatter *scatter,
                              struct table *table, inveos_error *error)
{
    struct rows rows;
    TRY(rows_open(&rows, file, error));
    return rows_close(&rows, add_blocks(&rows, scatter, table), table);
}

static bool recognises(const struct source *source, const struct read_options *options)
{
    (void)options;
    for (int k = 0; k < source->count; k++)
        if (!source->files[k].beside && rows_look(&source->files[k], LOOK, is_mesa))
            return true;
    return false;
}

static inveos_status read_mesa(const struct source *source, const struct read_options *options,
                               struct table *table, inveos_error *error)
{
    struct scatter scatter = scatter_of_material(options->listener, true, table);
    inveos_status status = INVEOS_OK;
    scatter.fields |= options->thermo_only ? 0 : 1U << FIELD_WEIGHT | 1U << FIELD_LNFREE_E;
    table->stellar = true;
    table->shear = 2;
    for (int k = 0; k < source->count && status >= 0; k++)
        if (!source->files[k].beside && rows_look(&source->files[k], LOOK, is_mesa))
            status = add_file(&source->files[k], &scatter, table, error);
    return scatter_finish(&scatter, status, table, error);
}

const struct format mesa_format = {"mesa", recognises, read_mesa};
