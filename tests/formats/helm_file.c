#include "tests/formats/helm_file.h"

#include "models/electrons.h"

#include <stdio.h>

/* The readers of this project need only the first block's f, f_d, f_T and f_dT. */
bool write_helm_file(const char *path, const struct helm_mesh *mesh, double factor)
{
    FILE *file = fopen(path, "w");
    for (int i = 0; file && i < mesh->count[AXIS_T]; i++) {
        struct fermi_gas near = {0};
        for (int j = 0; j < mesh->count[AXIS_N]; j++) {
            const double d = helm_node(mesh, AXIS_N, j), scale = factor / d;
            const struct electron_gas gas = electron_gas_at(helm_node(mesh, AXIS_T, i), d, &near);
            fprintf(file, "%.8E %.8E %.8E 0 0 %.8E 0 0 0\n", scale * gas.f,
                    scale * (gas.f_d - gas.f / d), scale * gas.f_T,
                    scale * (gas.f_Td - gas.f_T / d));
        }
    }
    for (int k = 0; file && k < 3 * mesh->count[AXIS_T] * mesh->count[AXIS_N]; k++)
        fputs("1 0 0 0\n", file);
    return file && fclose(file) == 0;
}
