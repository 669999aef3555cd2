/* Reads the tables of SWIFT and WoMa, which are in SI units: those on a mesh of density and T, and
 * Hubbard and MacFarlane's on one of density and energy. */
#include "formats/resample.h"
#include "formats/rows.h"

enum { LOOK = 4, HEADING_ROWS = 4 };

/* A date, and then the two counts and the two axes, or the ends and counts of both. */
static bool is_swift(const struct rows *rows)
{
    const size_t date = row_whole(rows, 0, 0);
    const bool is_on_energy = row_width(rows, 1) == 6;
    return row_width(rows, 0) == 1 && date > 19000000 && date < 30000000 &&
           (is_on_energy || row_width(rows, 1) == 2) &&
           row_whole(rows, 1, is_on_energy ? 5 : 0) == (size_t)row_width(rows, 2);
}

static inveos_status add_nodes(struct rows *rows, struct scatter *scatter, struct table *table)
{
    const size_t densities = row_whole(rows, 1, 0), temperatures = row_whole(rows, 1, 1),
                 nodes = densities * temperatures;
    TRY(rows_require(rows, 2, 1, (int)densities, (int)densities));
    TRY(rows_require(rows, 3, 1, (int)temperatures, (int)temperatures));
    TRY(rows_require(rows, HEADING_ROWS, nodes, 4, 4));
    if (rows->count > HEADING_ROWS + nodes)
        return ROWS_FAIL(rows, HEADING_ROWS + nodes, "there are more rows than the mesh has nodes");
    bool has_entropy = false;
    size_t holes = 0;
    for (size_t k = 0; k < nodes; k++) {
        const double *si = row_values(rows, HEADING_ROWS + k);
        struct scatter_row row = {
            {row_values(rows, 3)[k / densities], 1e-3 * row_values(rows, 2)[k % densities]},
            {[FIELD_E] = 1e4 * si[0], [FIELD_P] = 10 * si[1], [FIELD_S] = 1e4 * si[3]}};
        const bool is_hole = !isfinite(si[0] + si[1] + si[3]);
        holes += is_hole && row.x[AXIS_N] != 0;
        if (row.x[AXIS_N] == 0 || is_hole)
            continue;
        has_entropy |= si[3] != 0;
        if (!scatter_add(scatter, &row, rows_point_at(rows, HEADING_ROWS + k), table))
            return rows->text.status;
    }
    if (holes > 0)
        listener_note(scatter->listener, "rows left out, since a value is not finite: %zu", holes);
    scatter->fields |= (unsigned)has_entropy << FIELD_S;
    return INVEOS_OK;
}

/* The pressures at each density, and then the temperatures. */
static inveos_status add_on_energy(struct rows *rows, struct scatter *scatter, struct table *table)
{
    const size_t densities = row_whole(rows, 1, 2), energies = row_whole(rows, 1, 5);
    const double *ends = row_values(rows, 1);
    if (densities < 2 || energies < 2)
        return ROWS_FAIL(rows, 1, "each axis needs two nodes or more");
    TRY(rows_require(rows, 2, 2 * densities, (int)energies, (int)energies));
    for (size_t k = 0; k < densities * energies; k++) {
        const size_t j = k / energies, i = k % energies;
        struct scatter_row row = {
            {row_values(rows, 2 + densities + j)[i],
             1e-3 * exp(ends[0] + (ends[1] - ends[0]) * (double)j / (double)(densities - 1))},
            {[FIELD_P] = 10 * row_values(rows, 2 + j)[i],
             [FIELD_E] =
                 1e4 * exp(ends[3] + (ends[4] - ends[3]) * (double)i / (double)(energies - 1))}};
        if (!scatter_add(scatter, &row, rows_point_at(rows, 2 + densities + j), table))
            return rows->text.status;
    }
    return resample(scatter, AXIS_T, table, rows->text.error);
}

static inveos_status read_swift(struct rows *rows, const struct read_options *options,
                                struct table *table)
{
    struct scatter scatter = scatter_of_material(options->listener, false, table);
    return scatter_finish(
        &scatter, (row_width(rows, 1) == 6 ? add_on_energy : add_nodes)(rows, &scatter, table),
        table, rows->text.error);
}

const struct format swift_format = {"swift", .look = LOOK, .recognises_rows = is_swift,
                                    .read_rows = read_swift};
