/* A relativistic shock tube on a tabulated ideal gas: problem 1 of Marti and Mueller (2003, Living
 * Rev. Relativ. 6, 7). The scheme is first-order HLL, with one batch of recoveries a step. */
#include <inveos.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define GAMMA (5.0 / 3)
#define MASS 939.0   /* MeV */
#define DENSITY 1e-6 /* the problem's unit, in geometric units */
#define END_TIME 0.4

enum { MOST_CELLS = 1600, D = 0, S, TAU, EVOLVED };

static double u[EVOLVED][MOST_CELLS], rho[MOST_CELLS], v[MOST_CELLS], T[MOST_CELLS], e[MOST_CELLS],
    p[MOST_CELLS];

static void require(int success, const char *message)
{
    if (success)
        return;
    fprintf(stderr, "blast: %s\n", message);
    exit(EXIT_FAILURE);
}

static int free_energy(void *context, double temperature, double nb, double Yq,
                       inveos_function_values *values)
{
    (void)context, (void)Yq;
    values->f = temperature * (log(nb) - log(temperature) / (GAMMA - 1));
    values->p = temperature * nb;
    values->e = temperature / (GAMMA - 1);
    return 0;
}

/* The old T is the guess. A stride of 0 gives every cell the same zero, and NULL drops a result. */
static void recover(const inveos_store *eos, int cells)
{
    const double zero = 0;
    const inveos_input conserved[] = {{u[D], 1},  {u[S], 1},   {&zero, 0},
                                      {&zero, 0}, {u[TAU], 1}, {&zero, 0}};
    const inveos_output primitives[] = {{rho, 1}, {v, 1}, {NULL}, {NULL}, {NULL},
                                        {T, 1},   {e, 1}, {p, 1}, {NULL}};
    const inveos_status status =
        inveos_recover_batch(eos, NULL, (size_t)cells, conserved, NULL, NULL, &(inveos_input){T, 1},
                             primitives, NULL, NULL);
    require(status == INVEOS_OK, inveos_status_message(status));
}

static void flux_between(int left, int right, double flux[EVOLVED])
{
    double own[2][EVOLVED], slowest = 0, fastest = 0;
    for (int side = 0; side < 2; side++) {
        const int k = side ? right : left;
        const double sound = sqrt(GAMMA * p[k] / (rho[k] * (1 + e[k]) + p[k]));
        slowest = fmin(slowest, (v[k] - sound) / (1 - v[k] * sound));
        fastest = fmax(fastest, (v[k] + sound) / (1 + v[k] * sound));
        own[side][D] = u[D][k] * v[k];
        own[side][S] = u[S][k] * v[k] + p[k];
        own[side][TAU] = (u[TAU][k] + p[k]) * v[k];
    }
    for (int q = 0; q < EVOLVED; q++)
        flux[q] = (fastest * own[0][q] - slowest * own[1][q] +
                   fastest * slowest * (u[q][right] - u[q][left])) /
                  (fastest - slowest);
}

static void run(const inveos_store *eos, int cells)
{
    static double flux[MOST_CELLS + 1][EVOLVED];
    const int steps = cells / 2; /* a Courant number of 0.8 at the speed of light */
    for (int k = 0; k < cells; k++) {
        u[D][k] = DENSITY * (2 * k < cells ? 10 : 1);
        u[S][k] = T[k] = 0;
        u[TAU][k] = DENSITY * (2 * k < cells ? 40.0 / 3 : 1e-6) / (GAMMA - 1);
    }
    for (int step = 0; step < steps; step++) {
        recover(eos, cells);
        for (int face = 0; face <= cells; face++)
            flux_between(face - (face > 0), face - (face == cells), flux[face]);
        for (int k = 0; k < EVOLVED * cells; k++)
            u[k / cells][k % cells] +=
                END_TIME / steps * cells *
                (flux[k % cells][k / cells] - flux[k % cells + 1][k / cells]);
    }
    recover(eos, cells);
}

/* The state between the waves and the shock's speed are the published ones. In the fan, the sound
 * speed follows by bisection from the Riemann invariant. */
static double exact_density(double x)
{
    const double speed = (x - 0.5) / END_TIME, root = sqrt(GAMMA - 1), heat = 4.0 / 3,
                 head = sqrt(GAMMA * heat / (1 + GAMMA * heat / (GAMMA - 1)));
    if (speed > 0.7140)
        return speed > 0.8284 ? 1 : 5.071;
    double low = 0, high = head;
    for (int halving = 0; halving < 50; halving++) {
        const double sound = (low + high) / 2,
                     rapidity = 2 / root * (atanh(head / root) - atanh(sound / root));
        *(tanh(rapidity - atanh(sound)) > speed ? &low : &high) = sound;
    }
    const double work = low * low / (GAMMA * (1 - low * low / (GAMMA - 1)));
    return fmax(2.639, 10 * pow(work / heat, 1 / (GAMMA - 1)));
}

int main(void)
{
    const inveos_function gas = {sizeof gas,
                                 free_energy,
                                 .T = {1e-7 * MASS, 10 * MASS, 161},
                                 .density = {1e-4, 1e-2, 41},
                                 .baryon_mass = MASS,
                                 .units = INVEOS_UNITS_NUCLEAR};
    const inveos_open_options geometric = {sizeof geometric, INVEOS_UNITS_GEOMETRIC, .threads = 1};
    inveos_store *table = NULL, *eos = NULL;
    inveos_error error;
    size_t size;
    require(inveos_tabulate(&gas, NULL, &table, &error) == INVEOS_OK, error.message);
    const void *image = inveos_image(table, &size);
    require(inveos_attach(image, size, &geometric, &eos, &error) == INVEOS_OK, error.message);
    for (int cells = 100; cells <= MOST_CELLS; cells *= 4) {
        double miss = 0;
        run(eos, cells);
        for (int k = 0; k < cells; k++)
            miss += fabs(rho[k] / DENSITY - exact_density((k + 0.5) / cells)) / cells;
        printf("%4d cells, mean error of rho against the exact solution: %.2e\n", cells, miss);
    }
    inveos_close(eos);
    inveos_close(table);
    return EXIT_SUCCESS;
}
