#include "tests/solar.h"

#include "models/model.h"

void solar_track(double u, double x[COORDINATES])
{
    const double T = 5800 * pow(1.57e7 / 5800, u), core = exp(-pow((1.57e7 - T) / 4.5e6, 2));
    const double Q = 0.03 * (1 + 2.5 * exp(-pow(log(T / 8e4) / 1.5, 2)) -
                             0.7 * exp(-pow(log(T / 9e3) / 0.4, 2))) +
                     0.28 * pow(T / 1.57e7, 2);
    x[AXIS_T] = T;
    x[AXIS_N] = Q * pow(T / 1e6, 2.25);
    x[AXIS_Y] = 0.737 - 0.4 * core;
    x[AXIS_Z] = 0.018 + 0.002 * core;
}

bool solar_table(struct table *table)
{
    enum { TEMPERATURES = 421, PLACES = 16, FRACTIONS = 8 };
    double T[TEMPERATURES], Q[PLACES], X[FRACTIONS], Z[] = {0.01, 0.03};
    for (int k = 0; k < TEMPERATURES; k++)
        T[k] = 4500 * pow(1e4, k / 460.0);
    for (int k = 0; k < PLACES; k++)
        Q[k] = 4e-3 * pow(3e4, k / 30.0);
    for (int k = 0; k < FRACTIONS; k++)
        X[k] = 0.2 + 0.1 * k;
    *table = (struct table){0};
    return model_tabulate(&saha_model,
                          &(struct mesh){{TEMPERATURES, PLACES, FRACTIONS, 2}, {T, Q, X, Z}},
                          &(struct model_options){.shear = 2.25}, table, NULL) == INVEOS_OK;
}
