/* Writes a table for AthenaK. */
#include "formats/hydro_write.h"

#include "formats/hydro_table.h"
#include "formats/pycompose.h"
#include "support/constants.h"
#include "support/output.h"

/* Q1 to Q7, and then cs2. */
static double athtab_value(const struct table *table, int q, size_t node)
{
    struct hydro_node s = hydro_node_state(table, node);
    const double work = s.v[FIELD_P] / s.n;
    s.v[FIELD_F] = s.v[FIELD_E] - s.T * s.v[FIELD_S];
    if (q == COMPOSE_FIELDS)
        return s.gamma1 * work / (table->baryon_mass + s.v[FIELD_E] + work);
    return q == 0 ? work : s.v[compose_fields[q]] / (q == 1 ? 1 : table->baryon_mass);
}

inveos_status athtab_write(const struct table *table, const char *path, inveos_error *error)
{
    const int one = 1;
    struct output output;
    TRY(hydro_table_check(table, path, error));
    TRY(output_begin(&output, NULL, path, error));
    const locale_t locale = plain_locale_begin();
    fprintf(output.file,
            "<metadatabegin>\nversion=1.0\nendianness=%s\nprecision=double\n<metadataend>\n"
            "<scalarsbegin>\nmn=%.15g\nmp=%.15g\n<scalarsend>\n"
            "<pointsbegin>\nnb=%d\nyq=%d\nt=%d\n<pointsend>\n"
            "<fieldsbegin>\nQ1\nQ2\nQ3\nQ4\nQ5\nQ6\nQ7\ncs2\n<fieldsend>\n",
            *(const char *)&one ? "little" : "big", table->baryon_mass,
            table->proton_mass > 0 ? table->proton_mass : PROTON_MASS, table->count[AXIS_N],
            table->count[AXIS_Y], table->count[AXIS_T]);
    plain_locale_end(locale);
    for (int k = 0; k < AXIS_COUNT; k++)
        fwrite(table->nodes[pycompose_order[k]], sizeof(double),
               (size_t)table->count[pycompose_order[k]], output.file);
    for (int q = 0; q <= COMPOSE_FIELDS; q++)
        for (size_t place = 0; place < table_size(table); place++)
            fwrite(
                &(double){athtab_value(table, q, node_array_node(table, pycompose_order, place))},
                sizeof(double), 1, output.file);
    return output_end(&output, 1, INVEOS_OK, error);
}
