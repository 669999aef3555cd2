/* Reads the cold tables of RNS, LORENE and LALSimulation. */
#include "formats/cold.h"

enum { LOOK = 8, LORENE_LOOK = 16 };

static const struct cold_layout rns = {
    1, 0, {3, 0, 1}, {1 / FM3_PER_CM3, MEV_FM3_PER_G_CM3, MEV_FM3_PER_ERG_CM3}};

/* LALSimulation's nine columns start as LORENE's four. */
static const struct cold_layout lorene = {
    1, 0, {1, 2, 3}, {1, MEV_FM3_PER_G_CM3, MEV_FM3_PER_ERG_CM3}};
static const struct cold_layout lal = {0, 0, {-1, 1, 0}, {1, MEV_FM3_PER_M2, MEV_FM3_PER_M2}};

/* Whether most of the first rows have about a baryon mass of energy for each baryon. */
static bool has_baryons(const struct rows *rows, const struct cold_layout *layout, size_t first)
{
    struct cold_layout moved = *layout;
    int balance = 0;
    moved.first = first;
    for (size_t k = 0; row_width(rows, first + k) >= 4; k++) {
        const double energy =
            cold_value(rows, &moved, k, COLD_ENERGY) / cold_value(rows, &moved, k, COLD_NB);
        balance += energy > 750 && energy < 1200 ? 1 : -1;
    }
    return balance > 0;
}

/* The first row from this one on that starts with a number. */
static size_t after_words(const struct rows *rows, size_t row)
{
    while (row < rows->count && rows->at[row].count == 0)
        row++;
    return row;
}

static bool is_counted(const struct rows *rows, const struct cold_layout *layout)
{
    const size_t row = after_words(rows, 0);
    return row_whole(rows, row, 0) > 0 && rows->at[row].count == 1 &&
           has_baryons(rows, layout, after_words(rows, row + 1));
}

static inveos_status read_counted(struct rows *rows, struct cold_layout layout,
                                  const struct read_options *options, struct table *table)
{
    layout.count = row_whole(rows, after_words(rows, 0), 0);
    layout.first = after_words(rows, after_words(rows, 0) + 1);
    TRY(rows_require(rows, layout.first, layout.count, 4, row_width(rows, layout.first)));
    if (layout.first + layout.count < rows->count)
        listener_note(options->listener,
                      "%s:%ld: the rows from here on are beyond the declared "
                      "count, and are left out",
                      rows->text.name, rows->at[layout.first + layout.count].line);
    return cold_fill(rows, &layout, options, table);
}

static bool is_rns(const struct rows *rows)
{
    return is_counted(rows, &rns);
}

static bool is_lorene(const struct rows *rows)
{
    return is_counted(rows, &lorene);
}

/* Two columns are p and the energy density in m^-2, of which a neutron star has under 1e-8. */
static bool is_lal(const struct rows *rows)
{
    bool has_two = rows->count > 2;
    for (size_t row = 0; has_two && row < rows->count; row++) {
        const double *values = row_width(rows, row) == 2 ? row_values(rows, row) : NULL;
        has_two = values && values[0] >= 0 && values[0] <= values[1] && values[1] < 2e-9;
    }
    return has_two || (row_width(rows, 0) == 9 && has_baryons(rows, &lorene, 0));
}

static inveos_status read_rns(struct rows *rows, const struct read_options *options,
                              struct table *table)
{
    return read_counted(rows, rns, options, table);
}

static inveos_status read_lorene(struct rows *rows, const struct read_options *options,
                                 struct table *table)
{
    return read_counted(rows, lorene, options, table);
}

static inveos_status read_lal(struct rows *rows, const struct read_options *options,
                              struct table *table)
{
    const int width = row_width(rows, 0) == 2 ? 2 : 9;
    struct cold_layout layout = width == 2 ? lal : lorene;
    layout.first = 0;
    layout.count = rows->count;
    TRY(rows_require(rows, 0, rows->count, width, width));
    return cold_fill(rows, &layout, options, table);
}

const struct format rns_format = {"rns", .look = LOOK, .recognises_rows = is_rns,
                                  .read_rows = read_rns, .takes_baryon_mass = true},
                    lorene_format = {"lorene", .look = LORENE_LOOK, .recognises_rows = is_lorene,
                                     .read_rows = read_lorene, .takes_baryon_mass = true},
                    lal_format = {"lal", .look = LOOK, .recognises_rows = is_lal,
                                  .read_rows = read_lal, .takes_baryon_mass = true};
