/* The meshes of Timmes' helm_table.dat, which the file itself does not state. */
#ifndef FORMATS_HELMHOLTZ_H
#define FORMATS_HELMHOLTZ_H

#include "formats/table.h"

/* Along T in K and rho Ye in g/cm^3: the nodes, and the common logarithms of the ends. */
struct helm_mesh {
    int count[2];
    double low[2], high[2];
};

static inline double helm_node(const struct helm_mesh *mesh, int axis, int node)
{
    return pow(10, mesh->low[axis] +
                       (mesh->high[axis] - mesh->low[axis]) * node / (mesh->count[axis] - 1));
}

#endif
