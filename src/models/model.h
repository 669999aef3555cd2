/* Built-in physics that fills the same table as a file does. A model is one file that defines one
 * of these, and a line in model.c. */
#ifndef MODELS_MODEL_H
#define MODELS_MODEL_H

#include "formats/table.h"

struct mesh {
    int count[COORDINATES]; /* 0 for Z in a model that has none */
    double *nodes[COORDINATES];
};

struct model_options {
    bool no_leptons;
    double shear;
    int threads;
    const struct listener *listener;
    const char *interaction, *masses; /* these three are of the hempel model */
    bool uniform;
};

struct model {
    const char *name, *summary;
    const char *axes[COORDINATES]; /* their names */
    const char *mesh[COORDINATES]; /* the default, as it is typed */

    /* Checks the mesh, and sets the table's units, masses, fields and columns. A context that it
     * makes is released whatever the outcome. */
    inveos_status (*prepare)(struct table *table, const struct model_options *options,
                             void **context, inveos_error *error);

    /* Fills one node, from any thread. Returns false if it has no solution. */
    bool (*fill)(const struct table *table, size_t node);

    /* Or fills the line along density from this node, and marks those present. Returns false
     * without memory. */
    bool (*fill_line)(const void *context, const struct table *table, size_t first);
    void (*release)(void *context);

    const char *full_mesh[COORDINATES]; /* that of its published tables, if there are any */
};

extern const struct model gas_model, saha_model, hempel_model;
extern const struct model *const models[];
extern const size_t model_count;

const struct model *model_find(const char *name);

/* Fills every node, on several threads. Returns false without memory. */
bool model_fill(const struct model *model, const void *context, const struct table *table,
                const struct model_options *options, const char *stage);

/* Fills a zero-initialised table, which the caller frees whatever the outcome. */
inveos_status model_tabulate(const struct model *model, const struct mesh *mesh,
                             const struct model_options *options, struct table *table,
                             inveos_error *error);

#endif
