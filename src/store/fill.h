/* Fills a table's holes smoothly from the nodes that it has, so that splines can cross them. */
#ifndef STORE_FILL_H
#define STORE_FILL_H

#include "store/map.h"

/* Overwrites every field and column at the absent nodes. What was there has no effect. */
inveos_status fill_holes(const struct mapped_table *mapped, inveos_error *error);

#endif
