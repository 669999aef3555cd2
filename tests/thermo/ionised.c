/* Ionised matter against a quadrature of its own, Timmes' table, closed forms and differences. */
#include "api/ionised.h"
#include "tests/test.h"

#define GIVEN "T,rho,Abar,Zbar"

static const double pi = 3.141592653589793, boltzmann = 1.380649e-16, rest_energy = 8.1871057769e-7,
                    compton = 3.8615926796e-11, atomic_mass = 1.66053906660e-24;

inveos_store *ionised_store(double coarseness, const struct table *electrons,
                            const inveos_build_options *options)
{
    struct store store;
    inveos_store *handle = NULL;
    ck_assert_int_eq(ionised_build(options, coarseness, electrons, &store, NULL), INVEOS_OK);
    ck_assert_int_eq(handle_create(&store, &(inveos_open_options){0}, &handle, NULL), INVEOS_OK);
    return handle;
}

struct gas {
    double density, p, e; /* rho Ye, and then for each cm^3 */
};

/* Tanh-sinh sums over the kinetic energy in kT, in pieces that end at the Fermi level. */
static struct gas quadrature(double T, double eta)
{
    const double t = boltzmann * T / rest_energy, level = fmax(eta, 0), h = 1.0 / 32,
                 ends[] = {0, fmax(level - 50, 0), level, level + 8, level + 80};
    double n = 0, p = 0, e = 0;
    for (int k = 0; k < 4 * 225; k++) {
        const double *piece = ends + k / 225, u = h * (k % 225 - 112), v = pi / 2 * sinh(u),
                     width = piece[1] - piece[0], x = piece[0] + width / (1 + exp(-2 * v)),
                     kinetic = x * t, square = kinetic * (kinetic + 2);
        const double weight = h * pi / 4 * width * cosh(u) / pow(cosh(v), 2) * t * sqrt(square),
                     electrons = 1 / (exp(x - eta) + 1), positrons = 1 / (exp(x + eta + 2 / t) + 1);
        n -= weight * (1 + kinetic) * electrons * (1 - positrons) * expm1(-2 * (eta + 1 / t));
        p += weight * square / 3 * (electrons + positrons);
        e += weight * (1 + kinetic) * (kinetic * electrons + (kinetic + 2) * positrons);
    }
    const double unit = 1 / (pi * pi * pow(compton, 3));
    return (struct gas){n * unit * atomic_mass, p * unit * rest_energy, e * unit * rest_energy};
}

/* The heaviest ions that a store takes, whose ideal gas is then subtracted. */
static void assert_electrons_match(const inveos_store *store)
{
    uint64_t seed = 1;
    double worst = 0;
    for (int found = 0; found < 3000;) {
        const double T = random_scale(&seed, 1e3, 1e13), least = -rest_energy / (boltzmann * T),
                     eta = found % 3 == 0   ? random_scale(&seed, 1, 1e10)
                           : found % 3 == 1 ? 10 - random_scale(&seed, 1, 50)
                                            : least * (1 - random_scale(&seed, 1e-6, 1));
        const struct gas gas = quadrature(T, eta);
        if (!(gas.density > 1e-12 && gas.density < 1e15))
            continue;
        const double rho = 2 * gas.density, ions = rho * boltzmann * T / (200 * atomic_mass);
        double v[3];
        ck_assert_int_ge(ask(store, GIVEN, (double[]){T, rho, 200, 100}, NULL, "p,e,eta", v), 0);
        assert_close(v[0] - ions, gas.p, 1e-7);
        assert_close(rho * v[1] - 1.5 * ions, gas.e, 1e-7);
        assert_within(v[2], eta, 1e-7, 1 + fabs(eta));
        worst = fmax(worst, fmax(fabs((v[0] - ions) / gas.p - 1),
                                 fabs((rho * v[1] - 1.5 * ions) / gas.e - 1)));
        found++;
    }
    printf("The electrons' p and e are within %.1e of a quadrature.\n", worst);
}

/* Line 13,711 of Timmes' helm_table.dat, whose older constants differ by some 1e-6. Sackur and
 * Tetrode give -1.15 + 2.5 ln T - ln p, with p in bar, for the entropy in k of an atom of unit
 * mass. */
static void assert_timmes_matches(const inveos_store *store)
{
    const double T = 1e8, rho = 2e4, R = boltzmann / (200 * atomic_mass), ions = rho * R * T;
    double v[3];
    ck_assert_int_eq(ask(store, GIVEN, (double[]){T, rho, 200, 100}, NULL, "p,e,s", v), INVEOS_OK);
    const double s = v[2] - R * (1.5 * log(200) + 2.5 * log(T) - log(ions / 1e6) - 1.15170754);
    assert_close((v[0] - ions) / 1e8, 1.00112760e12, 1e-5);
    assert_close(2 * s, 2.03794088e8, 1e-5);
    assert_within(2 * (v[1] - 1.5 * R * T - T * s), -5.01772571e15, 1e-5, 2 * T * s);
}

/* Chandrasekhar's mass is 2.01824 sqrt(3 pi) / 2 (hbar c / G)^(3/2) / (2 m_u)^2. */
START_TEST(the_electron_gas_is_exact_and_a_white_dwarf_has_chandrasekhars_mass)
{
    assert_contains(
        run_inveos(NULL, "build --ionised --no-coulomb --radiation omit -o ionised.h5")->err,
        "certified stable at every point");
    inveos_store *store;
    ck_assert_int_eq(inveos_open("ionised.h5", NULL, &store, NULL), INVEOS_OK);
    assert_electrons_match(store);
    assert_timmes_matches(store);
    inveos_close(store);
    const double limit = 2.01824 * sqrt(3 * pi) / 2 * pow(3.16152677e-17 / 6.6743e-8, 1.5) /
                         pow(2 * atomic_mass, 2) / 1.98841e33,
                 mass = strtod(strrchr(run_program("white_dwarf", NULL, "ionised.h5")->out, ' '),
                               NULL);
    ck_assert(mass < limit && mass > 0.9995 * limit);
}
END_TEST

static void random_matter(uint64_t *seed, double x[COORDINATES])
{
    x[0] = random_scale(seed, 4e6, 1e10);
    x[1] = random_scale(seed, 1e-2, 1e12);
    x[3] = random_scale(seed, 1.1, 28);
    x[2] = x[3] * random_scale(seed, 1.1, 2.4);
}

START_TEST(every_derivative_is_that_of_one_free_energy)
{
    static const char *const slopes[] = {"dp_dT,de_dT,ds_dT", "dp_drho,de_drho,ds_drho",
                                         "dp_dAbar,de_dAbar,ds_dAbar",
                                         "dp_dZbar,de_dZbar,ds_dZbar"};
    inveos_store *store = ionised_store(6, NULL, &(inveos_build_options){.no_coulomb = _i});
    uint64_t seed = 2;
    for (int k = 0; k < 800; k++) {
        const int axis = k % COORDINATES;
        double x[COORDINATES], v[5], slope[3], up[3], down[3];
        random_matter(&seed, x);
        ck_assert_int_ge(ask(store, GIVEN, x, NULL, "p,e,s,n_e,mu", v), INVEOS_OK);
        assert_close(v[3], x[1] * x[3] / x[2] / atomic_mass, 1e-9);
        assert_close(v[4], x[2] / (1 + x[3]), 1e-14);
        ask(store, GIVEN, x, NULL, slopes[axis], slope);
        const double at = x[axis], h = 1e-5;
        x[axis] = at * (1 + h);
        ask(store, GIVEN, x, NULL, "p,e,s", up);
        x[axis] = at * (1 - h);
        ask(store, GIVEN, x, NULL, "p,e,s", down);
        x[axis] = at;
        for (int field = 0; field < 3; field++)
            assert_within(at * slope[field], (up[field] - down[field]) / (2 * h), 1e-7,
                          fabs(v[field]) + fabs(at * slope[field]) + (field == 2) * 1e8);
        if (axis <= AXIS_N) /* the first law */
            assert_within(at * slope[1], x[0] * at * slope[2] + (axis == AXIS_N) * v[0] / at, 1e-11,
                          fabs(v[1]));
    }
    inveos_close(store);
}
END_TEST

/* Debye and Hueckel have u = -(sqrt(3) / 2) Gamma^(3/2). At Gamma = 100, the Monte Carlo energy of
 * DeWitt and Slattery (1999) is -87.525. */
START_TEST(the_coulomb_energy_has_its_limits)
{
    inveos_store *with = ionised_store(8, NULL,
                                       &(inveos_build_options){.radiation = INVEOS_RADIATION_OMIT}),
                 *without = ionised_store(
                     8, NULL,
                     &(inveos_build_options){.radiation = INVEOS_RADIATION_OMIT, .no_coulomb = 1});
    for (int k = 0; k < 2; k++) {
        const double coupling = k ? 100 : 1e-4, rho = k ? 1e7 : 1e-9,
                     radius = cbrt(3 * 12 * atomic_mass / (4 * pi * rho)),
                     T = 36 * 2.30707755e-19 / (radius * boltzmann * coupling);
        double a, b;
        ck_assert_int_eq(ask(with, GIVEN, (double[]){T, rho, 12, 6}, NULL, "e", &a), INVEOS_OK);
        ask(without, GIVEN, (double[]){T, rho, 12, 6}, NULL, "e", &b);
        assert_close((a - b) * 12 * atomic_mass / (boltzmann * T), k ? -87.525 : -0.8660254e-6,
                     2e-3);
    }
    double p;
    ck_assert_int_eq(ask(with, GIVEN, (double[]){1e4, 1e-3, 56, 26}, NULL, "p", &p),
                     INVEOS_UNSTABLE);
    ck_assert_int_eq(ask(without, GIVEN, (double[]){1e4, 1e-3, 56, 26}, NULL, "p", &p), INVEOS_OK);
    inveos_close(with);
    inveos_close(without);
}
END_TEST

START_TEST(every_inversion_finds_its_state_from_a_far_or_near_guess)
{
    static const struct {
        const char *given, *wanted;
    } kinds[] = {{"e,rho,Abar,Zbar", "e,rho"}, {"s,rho,Abar,Zbar", "s,rho"},
                 {"p,rho,Abar,Zbar", "p,rho"}, {"h,rho,Abar,Zbar", "h,rho"},
                 {"T,p,Abar,Zbar", "T,p"},     {"p,s,Abar,Zbar", "p,s"}};
    inveos_store *store = ionised_store(6, NULL, &(inveos_build_options){0});
    uint64_t seed = 3;
    for (size_t k = 0; k < 1200; k++) {
        double x[COORDINATES], found[2];
        random_matter(&seed, x);
        x[1] = fmax(x[1], 1e-24 * pow(x[0], 3)); /* else radiation hides the density */
        const double far[] = {(double)(k % 5) * 1e7, (double)(k % 7) * 1e3},
                     near[] = {x[0] * random_scale(&seed, 0.7, 1.4),
                               x[1] * random_scale(&seed, 0.7, 1.4)};
        double given[] = {0, 0, x[2], x[3]};
        ask(store, GIVEN, x, NULL, kinds[k % COUNT_OF(kinds)].wanted, given);
        const inveos_status status = ask(
            store, kinds[k % COUNT_OF(kinds)].given, given,
            k % 5 < 2 ? far : near + (*kinds[k % COUNT_OF(kinds)].given == 'T'), "T,rho", found);
        ck_assert_msg(status == INVEOS_OK, "%s at %g, %g, %g, %g: %s",
                      kinds[k % COUNT_OF(kinds)].given, x[0], x[1], x[2], x[3],
                      inveos_status_name(status));
        assert_close(found[0], x[0], 1e-5);
        assert_close(found[1], x[1], 1e-7);
    }
    ck_assert_int_eq(inveos_state_at(store, 1e7, 1, 0.5, &(inveos_state){0}), INVEOS_BAD_ARGUMENT);
    ck_assert_int_eq(inveos_save(store, "ionised.h5", NULL), INVEOS_OK);
    ck_assert_int_eq(run_inveos(NULL, "check ionised.h5")->exit_status, 0);
    assert_contains(
        run_inveos("1e8 1e4 12 6\n1e8 1e4 6 12\n", "eval ionised.h5 --given " GIVEN " --print mu")
            ->out,
        "1.714285714");
    inveos_close(store);
}
END_TEST

void add_ionised_tests(TCase *tests)
{
    add_slow_test(tests, the_electron_gas_is_exact_and_a_white_dwarf_has_chandrasekhars_mass, 1,
                  17);
    tcase_add_loop_test(tests, every_derivative_is_that_of_one_free_energy, 0, 2);
    tcase_add_test(tests, the_coulomb_energy_has_its_limits);
    tcase_add_test(tests, every_inversion_finds_its_state_from_a_far_or_near_guess);
}
