/* What the formats of cold matter in columns share. */
#ifndef FORMATS_COLD_H
#define FORMATS_COLD_H

#include "formats/rows.h"
#include "support/constants.h"

/* The usual baryon mass in a column of mass density, 1.66e-24 g, in MeV. */
#define COLD_BARYON_MASS (1.66e-24 / GRAM_PER_MEV)

/* Of each unit of energy density, this many MeV/fm^3. */
#define MEV_FM3_PER_ERG_CM3 (1 / (ERG_PER_MEV * FM3_PER_CM3))
#define MEV_FM3_PER_G_CM3 (1 / TO_G_CM3(1))
#define MEV_FM3_PER_M2 (1e6 / PER_KM2_PER_MEV_FM3)

/* The energy density has the rest mass. */
enum cold_column { COLD_NB, COLD_ENERGY, COLD_P, COLD_COLUMNS };

/* Where the rows of a table are, and their places and factors to fm^-3 and MeV/fm^3. The place of
 * nb is -1 if it is to follow from the others. */
struct cold_layout {
    size_t first, count;
    int place[COLD_COLUMNS];
    double factor[COLD_COLUMNS];
    double mass; /* of a baryon in MeV, if the file has a mass density in place of nb; or 0 */
};

static inline double cold_value(const struct rows *rows, const struct cold_layout *layout, size_t k,
                                int column)
{
    return row_values(rows, layout->first + k)[layout->place[column]] * layout->factor[column];
}

/* The rows may rise or fall. */
inveos_status cold_fill(struct rows *rows, const struct cold_layout *layout,
                        const struct read_options *options, struct table *table);

/* Between two rows of energy density and p, with p a power of the first: the integral of
 * p / (energy + p) over the logarithm of one of the two. */
double cold_integral(const double from[COLD_COLUMNS], const double to[COLD_COLUMNS], int over);

enum cold_code { COLD_RNS, COLD_LORENE, COLD_LAL };

/* Writes a table that varies in density alone. */
inveos_status cold_write(const struct table *table, enum cold_code code, const char *path,
                         inveos_error *error);

#endif
