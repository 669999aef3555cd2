/* The change of variable under which a coordinate or a quantity is splined directly. */
#ifndef STORE_MAP_H
#define STORE_MAP_H

#include "formats/table.h"
#include "spline/elementary.h"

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

/* -infinity where there is no logarithm. */
SPLINE_INLINE lanes map_forward(const struct map *map, lanes x)
{
    return map->logarithmic == MAP_LOG1P ? lanes_log1p(x / map->shift)
           : map->logarithmic            ? lanes_log(x + map->shift)
                                         : x;
}

/* x, and dx / d mapped. */
SPLINE_INLINE lanes map_back_with_slope(const struct map *map, lanes mapped, lanes *slope)
{
    *slope = lanes_splat(1);
    if (!map->logarithmic)
        return mapped;
    const bool keeps_zero = map->logarithmic == MAP_LOG1P;
    const lanes power = lanes_exp_less(mapped, keeps_zero);
    *slope = keeps_zero ? map->shift * (power + 1) : power;
    return keeps_zero ? map->shift * power : power - map->shift;
}

SPLINE_INLINE lanes map_back(const struct map *map, lanes mapped)
{
    lanes slope;
    return map_back_with_slope(map, mapped, &slope);
}

/* d mapped / dx at x. */
SPLINE_INLINE lanes map_slope(const struct map *map, lanes x)
{
    return map->logarithmic ? 1 / (x + map->shift) : lanes_splat(1);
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
