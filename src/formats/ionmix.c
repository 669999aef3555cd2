/* Reads IONMIX's .cn4 files, whose density is that of the ions. The opacities are left out. */
#include "formats/node_array.h"
#include "support/constants.h"
#include "support/statistics.h"

#include <stdlib.h>
#include <string.h>

enum { WIDTH = 12, LINE_VALUES = 4, ELEMENTS = 32, SAMPLES = 101 };

/* The arrays that are read, by their place in the file, and SESAME's numbers for the two parts. */
enum { ION_P = 2, ELECTRON_P, ION_E = 6, ELECTRON_E, ARRAYS };
enum { IONS = 303, ELECTRONS = 304, THERMAL_IONS = 305, COLD = 306 };

static const double kelvin_per_eV = 1e-6 * KELVIN_PER_MEV, erg_per_joule = 1e7;

static bool read_array(struct text *text, size_t count, double *values)
{
    for (size_t k = 0; k < count; k++) {
        if (k % LINE_VALUES == 0 && !text_line(text))
            return TEXT_FAIL(text, "the file ends inside an array, so it looks truncated");
        if (!text_field(text->line, k % LINE_VALUES * WIDTH, WIDTH, &values[k]) ||
            !isfinite(values[k]))
            return TEXT_FAIL(text, "expected a number in field %zu of the line",
                             k % LINE_VALUES + 1);
    }
    return true;
}

/* The numbers after the colon of the next line. */
static int read_list(struct text *text, double values[ELEMENTS])
{
    int count = 0;
    const char *colon = text_any_line(text) ? strchr(text->line, ':') : NULL;
    text->at = colon ? colon + 1 : "";
    while (count < ELEMENTS && text_more(text) && text_finite(text, "an element", &values[count]))
        count++;
    return count;
}

/* Returns the mean charge of the nuclei, or NaN on failure. */
static double read_heading(struct text *text, int count[AXIS_COUNT])
{
    double charges[ELEMENTS] = {0}, shares[ELEMENTS] = {0}, sum = 0, total = 0;
    int groups;
    if (!text_line(text) || !text_integer(text, "the number of temperatures", &count[AXIS_T]) ||
        !text_integer(text, "the number of densities", &count[AXIS_N]))
        return NAN;
    const int elements = read_list(text, charges);
    if (elements == 0 || read_list(text, shares) != elements || !text_line(text))
        text_record(text, INVEOS_BAD_FILE, "expected each element's Z and share, and the groups");
    else if (strchr(text->line, '.'))
        text_record(text, INVEOS_BAD_FILE, "this is IONMIX's older form, which is not read");
    else if (text_integer(text, "the number of groups", &groups) &&
             (count[AXIS_T] < 1 || count[AXIS_N] < 1))
        text_record(text, INVEOS_BAD_FILE, "the first line's counts must be positive");
    for (int k = 0; text->status >= 0 && k < elements; k++) {
        sum += charges[k] * shares[k];
        total += shares[k];
    }
    return text->status >= 0 ? sum / total : NAN;
}

/* Hot ions are an ideal gas, with e = 1.5 kT / mass. In atomic mass units. */
static double mass_of_ions(const struct table *table, const double *energies)
{
    const int hottest = table->count[AXIS_T] - 1;
    double masses[SAMPLES];
    int count = 0;
    for (; count < SAMPLES && 2 * count < table->count[AXIS_N]; count++)
        masses[count] = 1.5 * GAS_CONSTANT_CGS * table->nodes[AXIS_T][hottest] /
                        fmax(1e-300, erg_per_joule * energies[count * (hottest + 1) + hottest]);
    return median_of(masses, (size_t)count);
}

static void read_arrays(struct text *text, double charge, const struct read_options *options,
                        struct table *table, double *values)
{
    const int part = options->sub_table;
    double mass = options->ion_mass;
    for (int array = 0; array < ARRAYS && read_array(text, table_size(table), values); array++) {
        const bool is_of_ions = array == ION_P || array == ION_E,
                   is_wanted = is_of_ions ? part != ELECTRONS
                                          : (array == ELECTRON_P || array == ELECTRON_E) &&
                                                part != IONS && part != THERMAL_IONS;
        for (size_t node = 0; is_wanted && node < table_size(table); node++)
            table->field[array < ION_E ? FIELD_P : FIELD_E][node] += erg_per_joule * values[node];
        mass = array == ION_E && mass == 0 ? mass_of_ions(table, values) : mass;
    }
    if (options->ion_mass == 0 && !(mass > 0.99 * charge && mass < 3.1 * charge))
        text_record(
            text, INVEOS_BAD_FILE,
            "the file does not give its ions' mass, nor does their energy; give --ion-mass");
    if (options->ion_mass == 0 && text->status >= 0)
        listener_note(
            options->listener,
            "taking ions of %.5g atomic mass units, as their energy implies (--ion-mass sets it)",
            mass);
    for (int k = 0; k < table->count[AXIS_N]; k++)
        table->nodes[AXIS_N][k] *= mass * ATOMIC_MASS_UNIT * GRAM_PER_MEV;
}

static inveos_status read_text(struct text *text, const struct read_options *options,
                               struct table *table)
{
    int count[] = {0, 0, 1};
    const double charge = read_heading(text, count);
    if (options->sub_table == COLD || options->material > 0)
        text_record(text, INVEOS_BAD_ARGUMENT, "IONMIX has one material, and no cold curve");
    TRY(text->status);
    TRY(table_allocate(table, count, text->name, text->error));
    if (!read_array(text, (size_t)count[AXIS_T], table->nodes[AXIS_T]) ||
        !read_array(text, (size_t)count[AXIS_N], table->nodes[AXIS_N]))
        return text->status;
    for (int k = 0; k < count[AXIS_T]; k++)
        table->nodes[AXIS_T][k] *= kelvin_per_eV;
    TRY(node_array_check_axes(table, text->name, text->error));
    TRY(table_add_fields(table, 1U << FIELD_P | 1U << FIELD_E, text->error));
    double *values = calloc(table_size(table), sizeof *values);
    if (!values)
        return FAIL_MEMORY(text->error);
    read_arrays(text, charge, options, table, values);
    free(values);
    memset(table->present, 1, table_size(table));
    table->units = INVEOS_UNITS_CGS;
    table->baryon_mass = ATOMIC_MASS_UNIT;
    return text->status;
}

static bool recognises(const struct source_file *file, const struct read_options *options)
{
    struct text text;
    (void)options;
    if (!source_look_begin(file, &text))
        return false;
    const bool is =
        text_line(&text) && text_any_line(&text) && strstr(text.line, "atomic #s of gases");
    source_look_end(file, &text);
    return is;
}

static inveos_status read_ionmix(const struct source_file *file, const struct read_options *options,
                                 struct table *table, inveos_error *error)
{
    struct text text;
    TRY(source_text_begin(file, &text, error));
    text.status = read_text(&text, options, table);
    return source_text_end(&text, &table->source_crc);
}

const struct format ionmix_format = {"ionmix", .recognises_file = recognises,
                                     .read_file = read_ionmix, .has_sub_tables = true,
                                     .takes_ion_mass = true};
