/* Gathers rows that carry their own coordinates onto the mesh that they lie on. */
#ifndef FORMATS_SCATTER_H
#define FORMATS_SCATTER_H

#include "formats/scatter_rows.h"
#include "support/text.h"

/* Starts the rows of a material in cgs, which have p, e and perhaps s, and describes their table.
 */
struct scatter scatter_of_material(const struct listener *listener, bool has_entropy,
                                   struct table *table);

/* Adds a row from the text's present line. A value that is not finite sets the table's gap. */
bool scatter_add(struct scatter *scatter, struct scatter_row *row, struct text *text,
                 struct table *table);

/* Fills the table, whose description is set, with a plane for each Z. Rows on a mesh in T and p
 * are resampled. Frees the rows. */
inveos_status scatter_finish(struct scatter *scatter, inveos_status status, struct table *table,
                             inveos_error *error);

#endif
