/* eos.quantities: which columns a job writes, and in what format. */
#ifndef COMPOSE_QUANTITIES_H
#define COMPOSE_QUANTITIES_H

#include "formats/table.h"

#include <stdio.h>

enum { REGULAR_COUNT = 24, DERIVATIVE_COUNT = 10, ERROR_COUNT = 8, MOST_IN_BLOCK = 200 };

/* In the order of the output. */
enum block {
    BLOCK_REGULAR,
    BLOCK_ADDITIONAL,
    BLOCK_DERIVATIVE,
    BLOCK_PARTICLE,
    BLOCK_SET,
    BLOCK_MICRO,
    BLOCK_ERROR,
    BLOCKS
};

struct quantities {
    bool first_layout;
    int count[BLOCKS], index[BLOCKS][MOST_IN_BLOCK];
    long line[BLOCKS];
    int format; /* 1 is text */
};

/* What one member of each block is called. */
extern const char *const block_names[BLOCKS];

inveos_status quantities_read(struct quantities *quantities, const char *path, inveos_error *error);

/* In the current layout. */
void quantities_write(const struct quantities *quantities, FILE *file);

/* The columns that one member of a block has. */
static inline int block_width(const struct quantities *quantities, enum block block)
{
    return block != BLOCK_SET ? 1 : quantities->first_layout ? 3 : 4;
}

/* The ids of one kind of the table's columns, at most `most`, in their order. Returns how many. */
int table_ids(const struct table *table, enum column_kind kind, int *ids, int most);

#endif
