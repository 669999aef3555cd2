/* Sod's shock tube on a tabulated ideal gas: against the exact solution as the cells get finer, and
 * against the gas in closed form as the table does. Units are cgs. */
#include "lagrange.h"

#include <inveos.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define GAMMA 1.4
#define GAS_CONSTANT 8.314462618e7
#define KELVIN_PER_EV 11604.518
#define SPEED 1e6 /* Sod's unit, so that the left state is near 1 eV */
#define END_TIME 0.2

static int free_energy(void *context, double T, double rho, double Yq,
                       inveos_function_values *values)
{
    (void)context, (void)Yq;
    values->f = GAS_CONSTANT * T * (log(rho) - log(T) / (GAMMA - 1));
    values->p = GAS_CONSTANT * T * rho;
    values->e = GAS_CONSTANT * T / (GAMMA - 1);
    return 0;
}

static bool inline_gas(const void *context, struct fluid *fluid)
{
    (void)context;
    for (int k = 0; k < fluid->cells; k++) {
        fluid->T[k] = (GAMMA - 1) * fluid->e[k] / GAS_CONSTANT;
        fluid->p[k] = (GAMMA - 1) * fluid->e[k] * fluid->rho[k];
        fluid->cs2[k] = GAMMA * (GAMMA - 1) * fluid->e[k];
    }
    return true;
}

/* One call a step. The old T is the guess, and is overwritten by the new. */
static bool tabulated_gas(const void *query, struct fluid *fluid)
{
    const inveos_input given[] = {{fluid->e, 1}, {fluid->rho, 1}}, guess = {fluid->T, 1};
    const inveos_output results[] = {{fluid->T, 1}, {fluid->p, 1}, {fluid->cs2, 1}};
    return inveos_query_batch(query, (size_t)fluid->cells, given, &guess, results, NULL) >= 0;
}

static void require(bool success, const char *message)
{
    if (success)
        return;
    fprintf(stderr, "sod: %s\n", message);
    exit(EXIT_FAILURE);
}

static void run(struct fluid *fluid, int cells, equation_of_state *eos, const void *context)
{
    *fluid = (struct fluid){cells};
    for (int k = 0; k < cells; k++) {
        const bool left = 2 * k < cells;
        fluid->x[k + 1] = (k + 1.0) / cells;
        fluid->rho[k] = left ? 1 : 0.125;
        fluid->mass[k] = fluid->rho[k] / cells;
        fluid->e[k] = (left ? 1 : 0.1) * SPEED * SPEED / ((GAMMA - 1) * fluid->rho[k]);
    }
    require(fluid_advance(fluid, END_TIME / SPEED, eos, context), "the equation of state failed");
}

static void run_on_table(struct fluid *fluid, int cells, int bins)
{
    const inveos_function gas = {sizeof gas, free_energy,
                                 .T = {1e-3 * KELVIN_PER_EV, 1e4 * KELVIN_PER_EV, bins + 1},
                                 .density = {1e-6, 1e2, bins + 1}, .units = INVEOS_UNITS_CGS};
    const inveos_quantity given[] = {INVEOS_E, INVEOS_RHO},
                          wanted[] = {INVEOS_T, INVEOS_P, INVEOS_CS2_NEWTON};
    const inveos_build_options options = {sizeof options, INVEOS_SCHEME_POTENTIAL};
    inveos_store *store = NULL;
    inveos_query *query = NULL;
    inveos_error error;
    require(inveos_tabulate(&gas, &options, &store, &error) == INVEOS_OK &&
                inveos_query_create(store, given, 2, wanted, 3, &query, &error) == INVEOS_OK,
            error.message);
    run(fluid, cells, tabulated_gas, query);
    inveos_query_free(query);
    inveos_close(store);
}

/* In Sod's units. The pressure between the waves and the shock's speed are the published ones. */
static double exact_pressure(double x)
{
    const double speed = (x - 0.5) / END_TIME, head = sqrt(GAMMA), between = 0.303130,
                 shock = 1.75216;
    const double fan =
        pow(fmax(0, (2 - (GAMMA - 1) * speed / head) / (GAMMA + 1)), 2 * GAMMA / (GAMMA - 1));
    return speed > shock ? 0.1 : fmin(1, fmax(between, fan));
}

int main(void)
{
    static struct fluid table, exact;
    for (int cells = 100; cells <= 1600; cells *= 4) {
        double error = 0;
        run_on_table(&table, cells, 80);
        for (int k = 0; k < cells; k++)
            error += (table.x[k + 1] - table.x[k]) *
                     fabs(table.p[k] / (SPEED * SPEED) -
                          exact_pressure((table.x[k] + table.x[k + 1]) / 2));
        printf("%4d cells, mean error of p against the exact solution: %.2e\n", cells, error);
    }
    run(&exact, 400, inline_gas, NULL);
    int densest = exact.cells / 2; /* of the gas that the shock has compressed */
    for (int k = densest; k < exact.cells; k++)
        densest = exact.rho[k] > exact.rho[densest] ? k : densest;
    for (int bins = 20; bins <= 320; bins *= 4) {
        double worst = 0;
        run_on_table(&table, exact.cells, bins);
        for (int k = 0; k < exact.cells; k++)
            worst = fmax(worst, fabs(table.p[k] / exact.p[k] - 1));
        printf("%4d bins, discrepancy of p from the inline gas: %.2e in the densest shocked cell, "
               "and %.2e at worst\n",
               bins, fabs(table.p[densest] / exact.p[densest] - 1), worst);
    }
    return EXIT_SUCCESS;
}
