/* Integrates cold carbon white dwarfs of rising central density, in Newtonian gravity. Their masses
 * approach Chandrasekhar's limit, which is 1.456 solar masses without the Coulomb term.
 *
 *   inveos build --ionised --no-coulomb -o ionised.h5
 *   white_dwarf ionised.h5 */
#include <inveos.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static const double T = 1e6, Abar = 12, Zbar = 6, G = 6.6743e-8, sun = 1.98841e33,
                    pi = 3.141592653589793;

struct shell {
    double r, m;
};

static void require(inveos_status status)
{
    if (status < 0) {
        fprintf(stderr, "%s\n", inveos_status_message(status));
        exit(EXIT_FAILURE);
    }
}

/* The slopes in the depth u, where p = p_c exp(-u^2), at a step from a shell. */
static struct shell slopes(const inveos_store *eos, double central_p, double u, struct shell at,
                           double step, struct shell along)
{
    const double p = central_p * exp(-u * u), r = at.r + step * along.r, m = at.m + step * along.m;
    inveos_stellar_state state;
    require(inveos_stellar_state_at(eos, p, T, Abar, Zbar, 0, 0, &state));
    const double dr = 2 * u * p * r * r / (G * m * state.rho);
    return (struct shell){dr, 4 * pi * r * r * state.rho * dr};
}

/* Runge-Kutta steps that start small, from a core of even density to where p is 1e18 dyn/cm^2. */
static struct shell surface_of(const inveos_store *eos, double rho, double p)
{
    double u = 1e-3;
    const double r = u * sqrt(1.5 * p / (pi * G)) / rho;
    struct shell at = {r, 4 * pi / 3 * rho * r * r * r};
    while (p * exp(-u * u) > 1e18) {
        const double h = fmin(0.01, u / 20);
        const struct shell a = slopes(eos, p, u, at, 0, at),
                           b = slopes(eos, p, u + h / 2, at, h / 2, a),
                           c = slopes(eos, p, u + h / 2, at, h / 2, b),
                           d = slopes(eos, p, u + h, at, h, c);
        at.r += h / 6 * (a.r + 2 * b.r + 2 * c.r + d.r);
        at.m += h / 6 * (a.m + 2 * b.m + 2 * c.m + d.m);
        u += h;
    }
    return at;
}

int main(int argc, char **argv)
{
    const inveos_quantity given[] = {INVEOS_T, INVEOS_RHO, INVEOS_ABAR, INVEOS_ZBAR},
                          wanted = INVEOS_P;
    inveos_store *eos = NULL;
    inveos_query *pressure = NULL;
    inveos_error error = {.message = "usage: white_dwarf STORE"};
    if (argc != 2 || inveos_open(argv[1], NULL, &eos, &error) < 0 ||
        inveos_query_create(eos, given, 4, &wanted, 1, &pressure, &error) < 0)
        return fprintf(stderr, "%s\n", error.message), inveos_close(eos), EXIT_FAILURE;
    puts("# central_rho[g/cm^3] radius[km] mass[Msun]");
    for (int decade = 6; decade <= 14; decade++) {
        const double rho = pow(10, decade);
        double p;
        require(inveos_query_point(pressure, (double[]){T, rho, Abar, Zbar}, NULL, &p));
        const struct shell star = surface_of(eos, rho, p);
        printf("%.0e %7.0f %.5f\n", rho, star.r / 1e5, star.m / sun);
    }
    inveos_query_free(pressure);
    inveos_close(eos);
    return EXIT_SUCCESS;
}
