#include "formats/columns_write.h"

#include "support/output.h"

static const char *const headings[FIELD_COUNT] = {
    [FIELD_P] = "P[dyn/cm^2]",  [FIELD_E] = "U[erg/g]",        [FIELD_S] = "S[erg/g/K]",
    [FIELD_CV] = "cv[erg/g/K]", [FIELD_CHI_RHO] = "chi_rho",   [FIELD_CHI_T] = "chi_T",
    [FIELD_WEIGHT] = "mu",      [FIELD_LNFREE_E] = "lnfree_e", [FIELD_ETA] = "eta"};

static void put_table(const struct table *table, FILE *file, int digits)
{
    if (table->shear != 0)
        fprintf(file, "# shear = %.15g\n", table->shear);
    fprintf(file, "T[K] %s[g/cm^3] X Z", table->shear != 0 ? "Q" : "rho");
    for (int field = 0; field < FIELD_COUNT; field++)
        if (table->field[field] && headings[field])
            fprintf(file, " %s", headings[field]);
    fputc('\n', file);
    for (; table; table = table->next)
        for (size_t node = 0; node < table_size(table); node++) {
            double x[AXIS_COUNT];
            if (!table->present[node])
                continue;
            table_position(table, node, x);
            fprintf(file, "%.15g %.15g %.15g %.15g", x[AXIS_T], x[AXIS_N], x[AXIS_Y], table->Z);
            for (int field = 0; field < FIELD_COUNT; field++)
                if (table->field[field] && headings[field])
                    fprintf(file, " %.*e", digits - 1, table->field[field][node]);
            fputc('\n', file);
        }
}

inveos_status columns_write(const struct table *table, const char *path, int digits,
                            inveos_error *error)
{
    struct output output;
    TRY(output_begin(&output, NULL, path, error));
    const locale_t locale = plain_locale_begin();
    put_table(table, output.file, digits);
    plain_locale_end(locale);
    return output_end(&output, 1, INVEOS_OK, error);
}
