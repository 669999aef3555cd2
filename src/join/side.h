/* One of the two stores of a join, which gives its states in the units of the result. */
#ifndef JOIN_SIDE_H
#define JOIN_SIDE_H

#include "support/size_limits.h"
#include "thermo/evaluate.h"
#include "thermo/units.h"

struct side {
    const char *name;
    struct evaluator evaluator;
    struct units units;
    double factor[2]; /* of T and the density */
};

/* A state with the fields of a table. A field that the store lacks is 0. */
struct sample {
    bool is_covered;
    double field[FIELD_COUNT], p_T, p_n,
        mu_n; /* the last is the slope of mu_b + Yq mu_l in density */
    struct state state;
};

/* `result` is the store whose units and baryon mass the join takes. */
inveos_status side_init(struct side *side, const char *name, const struct store *store,
                        const struct store *result, inveos_error *error);

/* At T, the density and the composition. For ionised matter that is Abar and Zbar. */
struct sample side_sample(const struct side *side, const double x[COORDINATES]);

/* A bit for each field of a table that the side can give. */
unsigned side_fields(const struct side *side);

static inline const struct store_header *side_header(const struct side *side)
{
    return side->evaluator.store->header;
}

static inline double side_node(const struct side *side, int axis, int node)
{
    return side->evaluator.store->nodes[axis][node] * (axis < AXIS_Y ? side->factor[axis] : 1);
}

static inline double side_low(const struct side *side, int axis)
{
    return side_node(side, axis, 0);
}

static inline double side_high(const struct side *side, int axis)
{
    return side_node(side, axis, side_header(side)->node_count[axis] - 1);
}

/* The nodes of a new axis, which are added in rising order. */
struct new_axis {
    int count;
    double nodes[LIMIT_AXIS_NODES];
};

/* Adds a node, unless it is not clearly above the last or the axis is full. */
void axis_add(struct new_axis *axis, double x);

/* Adds a side's nodes between two values, both included. */
void axis_add_own(struct new_axis *axis, const struct side *side, int which, double from,
                  double to);

/* Allocates a table on three such axes, and describes it as the side's own was. */
inveos_status table_for_join(struct table *table, const struct new_axis *axes,
                             const struct side *like, unsigned fields, inveos_error *error);

/* Tells the table of the side's seams along an axis, of those that reach between two values. It
 * could not find them again, since the other side's lines do not jump there. */
void table_keep_seams(struct table *table, const struct side *side, int axis, double from,
                      double to);

#endif
