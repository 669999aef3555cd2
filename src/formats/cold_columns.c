/* Reads cold matter from columns of nb, energy density and p. Their names and units vary from hand
 * to hand, so every reading that the header allows is tried, and one must make physical sense. */
#include "formats/cold.h"
#include "formats/header.h"
#include "support/size_limits.h"
#include "support/statistics.h"

#include <limits.h>
#include <string.h>

enum { SAMPLES = 41, LOOK = 200 };

/* The names are as struct heading has them. A unit that is not usual is taken only if it is named.
 * A mass density may stand for nb. */
static const struct unit {
    const char *names;
    double factor;
    bool is_usual, is_number, is_mass;
} units[] = {{" fm-3 1/fm3 ", 1, true, true},
             {" cm-3 1/cm3 ", 1 / FM3_PER_CM3, true, true},
             {" m-3 1/m3 ", 1e-6 / FM3_PER_CM3, true, true},
             {" mev/fm3 mevfm-3 ", 1, true},
             {" gev/fm3 gevfm-3 ", 1e3, true},
             {" fm-4 1/fm4 ", HBAR_C, true},
             {" mev4 ", 1 / (HBAR_C * HBAR_C * HBAR_C)},
             {" g/cm3 g/cc gcm-3 ", MEV_FM3_PER_G_CM3, true, false, true},
             {" kg/m3 kgm-3 ", 1e-3 * MEV_FM3_PER_G_CM3, true, false, true},
             {" dyn/cm2 dyne/cm2 dyncm-2 erg/cm3 ergcm-3 ba barye ", MEV_FM3_PER_ERG_CM3, true},
             {" pa j/m3 jm-3 ", 10 * MEV_FM3_PER_ERG_CM3, true},
             {" m-2 1/m2 ", MEV_FM3_PER_M2, false, false, true},
             {" km-2 1/km2 ", 1e-6 * MEV_FM3_PER_M2, false, false, true},
             {" msun-2 1/msun2 ", MEV_FM3_PER_G_CM3 / GEOMETRIC_DENSITY, false, false, true}};

/* Whether a column of this role may be one of the three. */
static bool may_be(int role, int column)
{
    return column == COLD_P
               ? role == FIELD_P
               : role == ROLE_RHO || role == (column == COLD_NB ? ROLE_NB : ROLE_ENERGY_DENSITY) ||
                     (column == COLD_ENERGY && role == FIELD_E);
}

static bool names_cold_matter(const struct header *header)
{
    const int *at = header->column_of;
    return at[FIELD_P] >= 0 &&
           (at[ROLE_ENERGY_DENSITY] >= 0 ||
            (at[ROLE_NB] >= 0) + (at[ROLE_RHO] >= 0) + (at[FIELD_E] >= 0) >= 2 ||
            (header->width == 2 && (at[ROLE_RHO] >= 0 || at[FIELD_E] >= 0)));
}

struct search {
    const struct rows *rows;
    const struct header *header; /* NULL for none */
    double mass;
    int width, found, named; /* the last counts the units that the header gives */
    bool has_rest;           /* columns beyond the width, which may hold anything */
    struct cold_layout trial, best;
};

/* The median ratio of p to n d(energy)/dn - energy, over the steps where digits suffice; or NaN. */
static double first_law_ratio(const struct search *search, int step)
{
    const struct cold_layout *layout = &search->trial;
    double ratios[SAMPLES];
    size_t count = 0;
    for (size_t turn = 0; turn + 1 < layout->count && count < SAMPLES; turn++) {
        const size_t k = step > 0 ? layout->count - 2 - turn : turn;
        double a[COLD_COLUMNS], b[COLD_COLUMNS];
        for (int column = 0; column < COLD_COLUMNS; column++) {
            a[column] = cold_value(search->rows, layout, k, column);
            b[column] = cold_value(search->rows, layout, k + 1, column);
        }
        const double gain = log(b[COLD_ENERGY] / b[COLD_NB] / a[COLD_ENERGY] * a[COLD_NB]),
                     ratio = cold_integral(a, b, COLD_ENERGY) / gain;
        if (fabs(gain) > 3e-5 && isfinite(ratio))
            ratios[count++] = ratio;
    }
    return median_of(ratios, count);
}

/* A baryon's least energy is near its mass, and the first law holds. Unless the units are given,
 * the table must also end near the density of a neutron star. */
static bool makes_sense(const struct search *search)
{
    const struct cold_layout *layout = &search->trial;
    const struct rows *rows = search->rows;
    const size_t last = layout->count - 1;
    const int step =
        cold_value(rows, layout, last, COLD_ENERGY) > cold_value(rows, layout, 0, COLD_ENERGY) ? 1
                                                                                               : -1;
    if (layout->place[COLD_NB] < 0)
        return search->named == 2;
    const size_t thin = step > 0 ? last / 8 + 1 : last - last / 8 - 1;
    const double top = cold_value(rows, layout, step > 0 ? last : 0, COLD_NB),
                 energy = cold_value(rows, layout, thin, COLD_ENERGY) /
                          cold_value(rows, layout, thin, COLD_NB);
    if (!(energy > 600 && energy < 1500))
        return false;
    return search->named == COLD_COLUMNS ||
           (top > 0.03 && top < 25 && fabs(log(first_law_ratio(search, step))) < 0.5);
}

/* NOLINTNEXTLINE(misc-no-recursion): once for each of the three columns */
static void try_column(struct search *search, int column)
{
    struct cold_layout *trial = &search->trial;
    if (column == COLD_COLUMNS) {
        search->best = makes_sense(search) && search->found++ == 0 ? *trial : search->best;
        return;
    }
    for (int place = 0; place < search->width; place++) {
        const struct heading *heading = search->header ? &search->header->headings[place] : NULL;
        const bool is_named = heading && heading->unit[0];
        if ((heading && !(may_be(heading->role, column) && heading->base == 0)) ||
            (column > COLD_NB && place == trial->place[COLD_NB]) ||
            (column == COLD_P && place == trial->place[COLD_ENERGY]))
            continue;
        trial->place[column] = place;
        search->named += is_named;
        for (const struct unit *unit = units; unit < units + COUNT_OF(units); unit++) {
            trial->factor[column] =
                unit->factor / (column == COLD_NB && unit->is_mass ? search->mass : 1);
            trial->mass = column != COLD_NB ? trial->mass : unit->is_mass ? search->mass : 0;
            if ((is_named ? strstr(unit->names, heading->unit) != NULL : unit->is_usual) &&
                (column == COLD_NB ? unit->is_number || unit->is_mass : !unit->is_number))
                try_column(search, column + 1);
        }
        search->named -= is_named;
    }
}

/* The table is the rows from this line on. Returns how many readings make sense. */
static int find_layout(const struct rows *rows, long line, struct search *search)
{
    size_t first = 0;
    while (first < rows->count && (rows->at[first].line < line || rows->at[first].count < 2))
        first++;
    search->rows = rows;
    search->width = search->header ? search->header->width : COLD_COLUMNS;
    search->has_rest = false;
    for (; search->header && search->header->headings[search->width - 1].role == ROLE_NONE;
         search->width--)
        search->has_rest = true;
    search->trial = search->best = (struct cold_layout){first, rows->count - first};
    for (size_t row = first; row < rows->count; row++)
        if (search->has_rest ? rows->at[row].count < search->width
                             : row_width(rows, row) != search->width)
            return 0;
    if (search->trial.count < 3)
        return 0;
    try_column(search, COLD_NB);
    search->trial.place[COLD_NB] = -1;
    search->trial.mass = 0;
    if (search->found == 0 && search->header && search->header->column_of[ROLE_NB] < 0 &&
        (search->header->column_of[ROLE_RHO] < 0 || search->width == 2))
        try_column(search, COLD_ENERGY);
    return search->found;
}

static bool has_three_columns(const struct rows *rows)
{
    size_t count = 0;
    for (size_t row = 0; row < rows->count; row++)
        count += row_width(rows, row) == COLD_COLUMNS;
    return count > 2 && count + 5 > rows->count;
}

static bool is_cold_matter(const struct rows *rows)
{
    return find_layout(rows, 0, &(struct search){.mass = COLD_BARYON_MASS}) > 0;
}

static bool recognises(const struct source_file *file, const struct read_options *options)
{
    struct header header;
    return header_look(file, options->header, names_cold_matter, &header) ||
           (rows_look(file, LOOK, has_three_columns) &&
            rows_look(file, LIMIT_AXIS_NODES, is_cold_matter));
}

static inveos_status read_cold(struct rows *rows, const struct read_options *options,
                               struct table *table)
{
    struct header header;
    const bool has_header = header_look(rows->file, options->header, names_cold_matter, &header);
    struct search search = {.header = has_header ? &header : NULL,
                            .mass =
                                options->baryon_mass > 0 ? options->baryon_mass : COLD_BARYON_MASS};
    const int found = find_layout(rows, has_header ? header.first_row : 0, &search);
    const struct cold_layout *layout = &search.best;
    TRY(rows_require(rows, layout->first, layout->count, search.width,
                     search.has_rest ? INT_MAX : search.width));
    if (found != 1)
        return ROWS_FAIL(
            rows, layout->first,
            "%s of these columns as nb, energy density and p makes physical sense; "
            "name them, as in --header 'nb[fm^-3] energy_density[MeV/fm^3] p[MeV/fm^3]'",
            found == 0 ? "no reading" : "more than one reading");
    for (int place = 0; has_header && place < header.width; place++)
        if (place != layout->place[COLD_NB] && place != layout->place[COLD_ENERGY] &&
            place != layout->place[COLD_P])
            header_note_unused(&header, place, options->listener);
    TRY(cold_fill(rows, layout, options, table));
    listener_note(options->listener,
                  "the energy density is column %d and p column %d; they end at %.4g and %.4g "
                  "MeV/fm^3, at nb = %.4g fm^-3",
                  layout->place[COLD_ENERGY] + 1, layout->place[COLD_P] + 1,
                  table->nodes[AXIS_N][table_size(table) - 1] *
                      (table->baryon_mass + table->field[FIELD_E][table_size(table) - 1]),
                  table->field[FIELD_P][table_size(table) - 1],
                  table->nodes[AXIS_N][table_size(table) - 1]);
    return INVEOS_OK;
}

const struct format cold_format = {"cold", .recognises_file = recognises, .read_rows = read_cold,
                                   .takes_baryon_mass = true, .takes_header = true};
