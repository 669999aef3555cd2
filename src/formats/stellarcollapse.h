/* The HDF5 layout of stellarcollapse.org. */
#ifndef FORMATS_STELLARCOLLAPSE_H
#define FORMATS_STELLARCOLLAPSE_H

#include "formats/node_array.h"

extern const enum axis stellarcollapse_order[AXIS_COUNT];
extern const char *const stellarcollapse_axes[AXIS_COUNT];

/* The datasets of mass fractions. The last has no name. */
extern const struct stellarcollapse_species {
    const char *name;
    int id;
} stellarcollapse_species[];

/* The datasets of a set's mass fraction, A and Z: the heavy nuclei, and SRO's light ones. The last
 * has no id. */
extern const struct stellarcollapse_set {
    const char *names[3];
    int id;
} stellarcollapse_sets[];

#endif
