/* Reads the tables of Saumon, Chabrier and Van Horn (1995) and of AQUA as they were published. */
#include "formats/rows.h"
#include "support/constants.h"

enum { SCVH_LOOK = 4, AQUA_LOOK = 30, AQUA_COLUMNS = 11 };

/* Each isotherm is a line of log T and a count, and then rows that start with a rising log P. */
static bool is_scvh(const struct rows *rows)
{
    const int width = row_width(rows, 1);
    return row_width(rows, 0) == 2 && row_whole(rows, 0, 1) > 1 && (width == 6 || width == 11) &&
           row_width(rows, 2) == width && row_values(rows, 2)[0] > row_values(rows, 1)[0] &&
           fabs(row_values(rows, 0)[0]) < 12;
}

static inveos_status read_isotherms(struct rows *rows, struct scatter *scatter, struct table *table)
{
    const int width = row_width(rows, 1) == 6 ? 6 : 11;
    for (size_t head = 0, count; head < rows->count; head += count + 1) {
        count = row_whole(rows, head, 1);
        if (row_width(rows, head) != 2 || count == 0)
            return ROWS_FAIL(rows, head, "expected log T and the number of its rows");
        TRY(rows_require(rows, head + 1, count, width, width));
        for (size_t k = head + 1; k <= head + count; k++) {
            const double *logs = row_values(rows, k);
            struct scatter_row row = {{pow(10, row_values(rows, head)[0]), pow(10, logs[3])},
                                      {[FIELD_P] = pow(10, logs[0]),
                                       [FIELD_S] = pow(10, logs[4]),
                                       [FIELD_E] = pow(10, logs[5])}};
            if (!scatter_add(scatter, &row, rows_point_at(rows, k), table))
                return rows->text.status;
        }
    }
    return INVEOS_OK;
}

static inveos_status read_scvh(struct rows *rows, const struct read_options *options,
                               struct table *table)
{
    struct scatter scatter = scatter_of_material(options->listener, true, table);
    return scatter_finish(&scatter, read_isotherms(rows, &scatter, table), table, rows->text.error);
}

/* The first of the rows of eleven numbers that end in a phase, after AQUA's heading. */
static size_t first_aqua_row(const struct rows *rows)
{
    size_t row = 0;
    while (row < rows->count && row_width(rows, row) != AQUA_COLUMNS)
        row++;
    return row;
}

/* T is the second column and the fastest. The fractions of ions and atoms come before the phase. */
static bool is_aqua(const struct rows *rows)
{
    const size_t first = first_aqua_row(rows);
    if (row_width(rows, first + 1) != AQUA_COLUMNS || rows->at[first].line < 10)
        return false;
    const double *a = row_values(rows, first), *b = row_values(rows, first + 1);
    return a[0] == b[0] && a[1] >= 50 && b[1] > a[1] && b[1] < 1000 && a[7] > 0 && a[8] <= 1 &&
           a[9] <= 1 && a[10] == floor(a[10]);
}

/* The pressure and the density change places in the file on a mesh of density. */
static inveos_status read_aqua(struct rows *rows, const struct read_options *options,
                               struct table *table)
{
    const size_t first = first_aqua_row(rows);
    TRY(rows_require(rows, first, rows->count - first, AQUA_COLUMNS, AQUA_COLUMNS));
    const double *last = row_values(rows, rows->count - 1);
    const int pressure = last[0] > last[2] ? 0 : 2;
    struct scatter scatter = scatter_of_material(options->listener, true, table);
    for (size_t k = first; k < rows->count && rows->text.status >= 0; k++) {
        const double *si = row_values(rows, k);
        struct scatter_row row = {
            {si[1], 1e-3 * si[2 - pressure]},
            {[FIELD_P] = 10 * si[pressure], [FIELD_S] = 1e4 * si[4], [FIELD_E] = 1e4 * si[5]}};
        scatter_add(&scatter, &row, rows_point_at(rows, k), table);
    }
    return scatter_finish(&scatter, rows->text.status, table, rows->text.error);
}

const struct format scvh_format = {"scvh", .look = SCVH_LOOK, .recognises_rows = is_scvh,
                                   .read_rows = read_scvh},
                    aqua_format = {"aqua", .look = AQUA_LOOK, .recognises_rows = is_aqua,
                                   .read_rows = read_aqua};
