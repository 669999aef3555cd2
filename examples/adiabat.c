/* Compresses matter a million times by integrating de = p dnb / nb^2, as a hydro code would, and
 * prints how far its entropy drifts. Only a consistent equation of state keeps it.
 *
 *   adiabat STORE T NB YQ */
#include <inveos.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { STEPS = 100000, PRINTED = 6 };

static inveos_state state_of(const inveos_store *eos, double e, double nb, double Yq)
{
    inveos_state state;
    double T;
    inveos_status status = inveos_temperature_from_energy(eos, e, nb, Yq, 0, &T);
    if (status < 0 || (status = inveos_state_at(eos, T, nb, Yq, &state)) < 0) {
        fprintf(stderr, "e = %g, nb = %g: %s\n", e, nb, inveos_status_message(status));
        exit(EXIT_FAILURE);
    }
    return state;
}

/* One Runge-Kutta step of h in ln nb. */
static inveos_state compress(const inveos_store *eos, inveos_state from, double h, double *e)
{
    static const double reach[] = {0.5, 0.5, 1}, weight[] = {2, 2, 1};
    double slope = from.p / from.density, sum = slope;
    for (int k = 0; k < 3; k++) {
        const inveos_state at =
            state_of(eos, *e + reach[k] * h * slope, from.density * exp(reach[k] * h), from.Yq);
        slope = at.p / at.density;
        sum += weight[k] * slope;
    }
    *e += h * sum / 6;
    return state_of(eos, *e, from.density * exp(h), from.Yq);
}

int main(int argc, char **argv)
{
    inveos_store *eos;
    inveos_error error = {.message = "usage: adiabat STORE T NB YQ"};
    inveos_state start;
    if (argc != 5 || inveos_open(argv[1], NULL, &eos, &error) != INVEOS_OK)
        return fprintf(stderr, "%s\n", error.message), EXIT_FAILURE;
    const inveos_status status = inveos_state_at(eos, strtod(argv[2], NULL), strtod(argv[3], NULL),
                                                 strtod(argv[4], NULL), &start);
    if (status < 0)
        return fprintf(stderr, "%s\n", inveos_status_message(status)), inveos_close(eos),
               EXIT_FAILURE;
    inveos_state state = start;
    double e = start.e, worst = 0;
    puts("# nb T s gamma1");
    for (int step = 0; step <= STEPS; step++) {
        if (step > 0)
            state = compress(eos, state, log(1e6) / STEPS, &e);
        worst = fmax(worst, fabs(state.s / start.s - 1));
        if (step * PRINTED % STEPS < PRINTED)
            printf("%.3e %8.4f %.12f %.4f\n", state.density, state.T, state.s, state.gamma1);
    }
    printf("# greatest relative drift of s: %.1e\n", worst);
    inveos_close(eos);
    return EXIT_SUCCESS;
}
