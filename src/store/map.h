/* The change of variable under which a coordinate or a quantity is splined directly. */
#ifndef STORE_MAP_H
#define STORE_MAP_H

#include "formats/table.h"

#include <math.h>

/* ln(x + shift) if logarithmic, else x itself. */
struct map {
    double shift;
    int32_t logarithmic;
    int32_t used;
};

static inline double map_forward(const struct map *map, double x)
{
    return map->logarithmic ? log(x + map->shift) : x;
}

static inline double map_back(const struct map *map, double mapped)
{
    return map->logarithmic ? exp(mapped) - map->shift : mapped;
}

/* d mapped / dx at x. */
static inline double map_slope(const struct map *map, double x)
{
    return map->logarithmic ? 1 / (x + map->shift) : 1;
}

/* A table with the maps that suit it, and its nodes in mapped coordinates. */
struct mapped_table {
    const struct table *table;
    struct map axis[AXIS_COUNT], field[FIELD_COUNT];
    double *nodes[AXIS_COUNT];
};

inveos_status mapped_table_init(struct mapped_table *mapped, const struct table *table,
                                inveos_error *error);

/* Gives two planes of a table the maps that suit both. */
void mapped_table_agree(struct mapped_table *a, struct mapped_table *b);

void mapped_table_free(struct mapped_table *mapped);

#endif
