/* The zeros of a stellarcollapse file's energy and chemical potentials, which it does not state. */
#ifndef FORMATS_ZEROS_H
#define FORMATS_ZEROS_H

#include "formats/table.h"

/* Measures them, keeps them in table->zeros, and moves e and mu_b to our own. */
void zeros_apply(struct table *table, const struct listener *listener);

#endif
