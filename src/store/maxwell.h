/* Maxwell's construction on a table's nodes. */
#ifndef STORE_MAXWELL_H
#define STORE_MAXWELL_H

#include "formats/table.h"

/* Wherever p falls along a line of density, replaces the nodes under the common tangent of f by a
 * mixture of the two at its ends. The table has a free energy. Returns false without memory. */
bool maxwell_construct(const struct table *table);

#endif
