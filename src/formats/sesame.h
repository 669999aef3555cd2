/* What SESAME's text and binary files share: the words of a sub-table. */
#ifndef FORMATS_SESAME_H
#define FORMATS_SESAME_H

#include "formats/format.h"

struct sesame_words {
    inveos_status (*next)(void *context, double *value);
    void *context;
    double count;      /* as declared */
    const char *place; /* of the sub-table, for messages */
};

inveos_status sesame_fill(const struct sesame_words *words, const struct listener *listener,
                          struct table *table, inveos_error *error);

/* The number of the sub-table that the user wants. */
int sesame_wanted(const struct read_options *options);

/* A count or a number of a material, or -1. */
int sesame_whole(double value);

#endif
