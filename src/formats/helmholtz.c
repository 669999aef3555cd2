/* Reads Timmes' helm_table.dat, whose density is rho Ye. Only its first block is needed: the
 * specific free energy of the electrons and positrons, with its derivatives. */
#include "formats/helmholtz.h"

#include "formats/rows.h"
#include "support/constants.h"

enum { LOOK = 8, BLOCKS = 4, WIDE = 9, NARROW = 4 };

/* The places in a row of the first block. */
enum { AT_F, AT_F_D, AT_F_T, AT_F_DT = 5 };

static const struct helm_mesh meshes[] = {{{71, 211}, {4, -10}, {11, 11}},
                                          {{101, 271}, {3, -12}, {13, 15}},
                                          {{201, 541}, {3, -12}, {13, 15}}};

/* It starts with a thin, classical gas: f < 0 < f_d, and f_d falls as the density rises. */
static bool is_helmholtz(const struct rows *rows)
{
    bool is = rows->count == LOOK;
    for (size_t row = 0; is && row < LOOK; row++)
        is = row_width(rows, row) == WIDE && row_values(rows, row)[AT_F] < 0 &&
             row_values(rows, row)[AT_F_D] > 0 && row_values(rows, row)[AT_F_T] < 0 &&
             (row == 0 || row_values(rows, row)[AT_F_D] < row_values(rows, row - 1)[AT_F_D]);
    return is;
}

static inveos_status fill(struct rows *rows, const struct helm_mesh *mesh, struct table *table)
{
    const size_t densities = (size_t)mesh->count[AXIS_N], nodes = rows->count / BLOCKS;
    TRY(rows_require(rows, 0, nodes, WIDE, WIDE));
    TRY(rows_require(rows, nodes, rows->count - nodes, NARROW, NARROW));
    TRY(table_allocate(table, (int[]){mesh->count[AXIS_T], mesh->count[AXIS_N], 1}, rows->text.name,
                       rows->text.error));
    TRY(table_add_fields(table, 1U << FIELD_P | 1U << FIELD_E | 1U << FIELD_S | 1U << FIELD_CHI_T,
                         rows->text.error));
    for (size_t row = 0; row < nodes; row++) {
        const int index[] = {(int)(row / densities), (int)(row % densities), 0};
        const size_t node = spline_offset(table->count, index);
        const double *f = row_values(rows, row),
                     T = table->nodes[AXIS_T][index[AXIS_T]] =
                         helm_node(mesh, AXIS_T, index[AXIS_T]),
                     d = table->nodes[AXIS_N][index[AXIS_N]] =
                         helm_node(mesh, AXIS_N, index[AXIS_N]);
        table->field[FIELD_P][node] = d * d * f[AT_F_D];
        table->field[FIELD_E][node] = f[AT_F] - T * f[AT_F_T];
        table->field[FIELD_S][node] = -f[AT_F_T];
        table->field[FIELD_CHI_T][node] = T * f[AT_F_DT] / f[AT_F_D];
        table->present[node] = 1;
    }
    table->units = INVEOS_UNITS_CGS;
    table->baryon_mass = ATOMIC_MASS_UNIT;
    table->is_of_electrons = true;
    return INVEOS_OK;
}

static inveos_status read_helmholtz(struct rows *rows, const struct read_options *options,
                                    struct table *table)
{
    (void)options;
    for (const struct helm_mesh *mesh = meshes; mesh < meshes + COUNT_OF(meshes); mesh++)
        if (rows->count ==
            (size_t)BLOCKS * (size_t)mesh->count[AXIS_T] * (size_t)mesh->count[AXIS_N])
            return fill(rows, mesh, table);
    return ROWS_FAIL(rows, rows->count,
                     "a Helmholtz table has no axes, so it must have 59924, 109484 or 434964 rows; "
                     "this has %zu",
                     rows->count);
}

const struct format helmholtz_format = {"helmholtz", .look = LOOK, .recognises_rows = is_helmholtz,
                                        .read_rows = read_helmholtz};
