/* The change of variable under which a coordinate or a quantity is splined directly. */
#ifndef STORE_MAP_H
#define STORE_MAP_H

#include "formats/table.h"

#include <math.h>

/* The numbers are part of the store format. */
enum map_kind {
    MAP_IDENTITY = 0,
    MAP_LOG = 1,  /* ln(x + shift) */
    MAP_LOG1P = 2 /* ln(1 + x / shift), which keeps 0, and the digits of a small x */
};

struct map {
    double shift;
    int32_t logarithmic; /* an enum map_kind */
    int32_t used;
};

static inline double map_forward(const struct map *map, double x)
{
    return map->logarithmic == MAP_LOG1P ? log1p(x / map->shift)
           : map->logarithmic            ? log(x + map->shift)
                                         : x;
}

static inline double map_back(const struct map *map, double mapped)
{
    return map->logarithmic == MAP_LOG1P ? map->shift * expm1(mapped)
           : map->logarithmic            ? exp(mapped) - map->shift
                                         : mapped;
}

/* The same, and dx / d mapped. */
static inline double map_back_with_slope(const struct map *map, double mapped, double *slope)
{
    *slope = map->logarithmic ? exp(mapped) : 1;
    if (map->logarithmic != MAP_LOG1P)
        return map->logarithmic ? *slope - map->shift : mapped;
    *slope *= map->shift;
    return map_back(map, mapped);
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

/* Gives two planes of a table the maps that suit both. Only then is a shifted p exact at 0. */
void mapped_table_agree(struct mapped_table *a, struct mapped_table *b);

/* Writes the mapped values of a field at all nodes. */
void mapped_table_field(const struct mapped_table *mapped, enum field field, double *values);

void mapped_table_free(struct mapped_table *mapped);

#endif
