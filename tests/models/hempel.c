/* The built-in supernova model against its manual, closed forms, differences and a published table.
 */
#include "formats/hempel.h"
#include "formats/registry.h"
#include "models/isotherm.h"
#include "models/model.h"
#include "tests/test.h"

/* The manual's Table II. */
static const struct {
    const char *name;
    double n_sat, B_sat, K, K_prime, J, L, effective_mass, heaviest;
} published[] = {{"TM1", 0.146, 16.31, 282, -286, 36.95, 110.99, 0.634, 2.21},
                 {"TMA", 0.147, 16.03, 318, -572, 30.66, 90.14, 0.635, 2.02},
                 {"FSUGold", 0.148, 16.27, 230, -524, 32.56, 60.44, 0.611, 1.74},
                 {"NL3", 0.148, 16.24, 271, 203, 37.39, 118.50, 0.595, 2.79}};

static double figure_after(const char *text, const char *label)
{
    assert_contains(text, label);
    return strtod(strstr(text, label) + strlen(label), NULL);
}

START_TEST(info_and_tov_find_the_manuals_table)
{
    run_inveos(NULL,
               "model hempel -o cold --interaction %s --uniform --no-leptons --T 0 --nb 0.1,0.2,30 "
               "--Yq 0.46,0.54,9",
               published[_i].name);
    run_inveos(NULL, "build cold -o cold.h5");
    const char *info = run_inveos(NULL, "info cold.h5")->out;
    assert_within(figure_after(info, "n_sat "), published[_i].n_sat, 0.001, 1);
    assert_within(figure_after(info, "B_sat "), published[_i].B_sat, 0.05, 1);
    assert_within(figure_after(info, " K "), published[_i].K, 2, 1);
    assert_close(figure_after(info, "K_prime "), published[_i].K_prime, 0.05);
    assert_within(figure_after(info, " J "), published[_i].J, 0.1, 1);
    assert_within(figure_after(info, " L "), published[_i].L, 0.5, 1);
    assert_within(figure_after(info, "effective_mass "), published[_i].effective_mass, 0.002, 1);
    run_inveos(NULL,
               "model hempel -o star --interaction %s --T 0.1 --nb 1e-4,2,70 --Yq 0.01,0.31,7",
               published[_i].name);
    assert_within(figure_after(run_inveos(NULL, "tov star --stars 1")->err, "maximum mass is "),
                  published[_i].heaviest, 0.02, 1);
}
END_TEST

static struct supernova_state state_at(struct isotherm *isotherm, double n)
{
    struct supernova_state state;
    ck_assert(isotherm_at(isotherm, n, &state));
    return state;
}

/* The manual's equations 42 and 43. */
static void assert_consistent(const struct isotherm *isotherm, const struct supernova_state *state,
                              double n)
{
    const double *v = state->field, T = isotherm->T, Y = isotherm->Y;
    double mass = state->unbound[NEUTRON] + state->unbound[PROTON], charge = state->unbound[PROTON];
    for (size_t k = 0; state->phase != PHASE_UNIFORM && k < isotherm->model->masses.count; k++) {
        mass += isotherm->model->masses.nuclei[k].A * isotherm->nse.amounts[k] *
                state->nuclei_per_density;
        charge += isotherm->model->masses.nuclei[k].Z * isotherm->nse.amounts[k] *
                  state->nuclei_per_density;
    }
    assert_within(T * v[FIELD_S] - v[FIELD_P] / n + v[FIELD_MU_B] + Y * v[FIELD_MU_L], v[FIELD_E],
                  1e-10, HEMPEL_NEUTRON_MASS + v[FIELD_E]);
    assert_within(v[FIELD_F] + T * v[FIELD_S], v[FIELD_E], 1e-10, HEMPEL_NEUTRON_MASS + v[FIELD_E]);
    assert_close(mass, 1, 1e-11);
    assert_close(charge, Y, 1e-8);
}

/* Through every phase: nuclei, neutron drip, dissociation, the transition, and antinucleons. */
START_TEST(p_s_and_mu_are_the_differences_of_f)
{
    static const double lines[][2] = {{0.1, 0.3}, {0.7, 0.5}, {4, 0.1}, {12, 0.35}, {80, 0.58}};
    static const double densities[] = {1e-10, 1e-7, 1e-4, 0.01, 0.04, 0.07, 0.13, 0.3, 5};
    const double T = lines[_i][0], Y = lines[_i][1], h = 1e-4;
    struct nse_model model;
    struct isotherm near[5];
    ck_assert_int_eq(nse_model_init(&model, published[_i % 4].name, NULL, NULL), INVEOS_OK);
    for (int k = 0; k < 5; k++)
        ck_assert(isotherm_init(&near[k], &model, T * (1 + h * ((k == 1) - (k == 2))),
                                Y + 0.01 * h * ((k == 3) - (k == 4)), false));
    for (size_t j = 0; j < COUNT_OF(densities); j++) {
        const double n = densities[j], below = state_at(near, n * (1 - h)).field[FIELD_F],
                     above = state_at(near, n * (1 + h)).field[FIELD_F];
        const struct supernova_state state = state_at(near, n);
        const double *v = state.field, noise = 1e-11 * (fabs(v[FIELD_F]) + 100);
        double f[5];
        assert_consistent(near, &state, n);
        for (int k = 1; k < 5; k++)
            f[k] = state_at(&near[k], n).field[FIELD_F];
        assert_within((above - below) / 2, h * v[FIELD_P] / n, 1,
                      1e-6 * h * fabs(v[FIELD_P]) / n + noise);
        assert_within((f[2] - f[1]) / 2, h * T * v[FIELD_S], 1, 1e-6 * h * T * v[FIELD_S] + noise);
        assert_within((f[3] - f[4]) / 2, 0.01 * h * v[FIELD_MU_L], 1,
                      1e-6 * h * fabs(v[FIELD_MU_L]) + noise);
    }
    ck_assert(_i > 0 ||
              (state_at(near, 0.07).phase == PHASE_MIXED && near->from > 0.04 && near->to < 0.13));
    for (int k = 0; k < 5; k++)
        isotherm_free(&near[k]);
    nse_model_free(&model);
}
END_TEST

/* On these lines the equilibrium has a second branch, with few nuclei, before the transition. */
START_TEST(dense_matter_has_one_solution_by_any_way_there)
{
    static const double lines[][2] = {{1, 0.04}, {6.918, 0.14}, {10, 0.58}};
    struct nse_model model;
    struct isotherm stepping, leaping;
    ck_assert_int_eq(nse_model_init(&model, NULL, NULL, NULL), INVEOS_OK);
    ck_assert(isotherm_init(&stepping, &model, lines[_i][0], lines[_i][1], false) &&
              isotherm_init(&leaping, &model, lines[_i][0], lines[_i][1], false));
    double f[21];
    for (int j = 0; j <= 20; j++)
        f[j] = state_at(&stepping, 0.03 + 0.001 * j).field[FIELD_F];
    for (int j = 20; j >= 0; j -= 2)
        assert_close(state_at(&leaping, 0.03 + 0.001 * j).field[FIELD_F], f[j], 1e-9);
    isotherm_free(&stepping);
    isotherm_free(&leaping);
    nse_model_free(&model);
}
END_TEST

/* In thin matter, alphas obey Saha's equation, with the excited states summed by the midpoint rule.
 */
START_TEST(the_distribution_obeys_sahas_equation)
{
    const double T = 0.8, hc = 197.3269631, pi = 3.14159265358979, B = 28.29566,
                 a = 0.5 * (1 - 0.8 / cbrt(4));
    const double masses[] = {939.565346, 938.272013, 2 * (939.565346 + 938.272013) - B};
    double states = 1, ideal[3], sum = 0;
    inveos_nse *nse;
    ck_assert_int_eq(inveos_nse_open("fsugold", NULL, &nse, NULL), INVEOS_OK);
    inveos_nucleus *nuclei = calloc(inveos_nse_count(nse), sizeof *nuclei);
    ck_assert(nuclei && inveos_nse_nuclei(nse, T, 1e-10, 0.4, nuclei, NULL) == INVEOS_OK);
    for (int k = 0; k < 100000; k++)
        states += 0.2 / pow(4, 5.0 / 3) * B / 1e5 *
                  exp(sqrt(2 * a * B * (k + 0.5) / 1e5) - B * (k + 0.5) / 1e5 / T);
    for (int k = 0; k < 3; k++) /* with the first relativistic correction for nucleons */
        ideal[k] = pow(masses[k] * T / (2 * pi * hc * hc), 1.5) *
                   (k < 2 ? 2 + 3.75 * T / masses[k] : states);
    const double x = cbrt(2 * 0.4e-10 / 0.14838),
                 screening = 0.6 * 4 * hc / 137.036 / cbrt(3 / (pi * 0.14838)) * 1.5 * x;
    ck_assert(nuclei[5].A == 4 && nuclei[5].Z == 2);
    assert_close(nuclei[5].density,
                 ideal[2] * pow(nuclei[0].density / ideal[0] * nuclei[1].density / ideal[1], 2) *
                     exp((B + screening) / T),
                 1e-4);
    for (size_t k = 0; k < inveos_nse_count(nse); k++)
        sum += nuclei[k].mass_fraction;
    assert_close(sum, 1, 1e-11);
    ck_assert_int_eq(inveos_nse_nuclei(nse, NAN, 1e-10, 0.4, nuclei, NULL), INVEOS_BAD_ARGUMENT);
    free(nuclei);
    inveos_nse_close(nse);
}
END_TEST

/* Nickel-56 is the most bound at Yq = 0.5; nickel-80 is beyond the drip line of these three
 * isotopes. */
START_TEST(a_mass_table_gives_its_own_nuclei)
{
    static const char *const tables[] = {
        "Z;A;B [MeV]\r\n28;56;483,9915\r\n28;78;641,9\r\n28;80;641,0\r\n",
        "1    a title\n   format    :  a1,i3,i5,i5,i5,1x,a3,a4,1x,f14.6,f12.6,f13.5\n"
        "0  1    1    0    1  n         8071.31806     0.00044       0.0        0.0     B-    "
        "782.347\n"
        "0  0   28   28   56 Ni    -a -53907.6         0.4        8642.8        0.007   B- "
        "-15278#\n"
        "  22   50   28   78 Ni     x -34880#        400#         8230#         5#      B-   "
        "9910#\n"
        "  24   52   28   80 Ni     x -23240#        600#         8013#         7#      B-  "
        "13440#\n"};
    struct masses masses;
    write_text("masses", tables[_i]);
    ck_assert_int_eq(masses_load("masses", &masses, NULL), INVEOS_OK);
    ck_assert_uint_eq(masses.count, MEASURED_NUCLEI + 2);
    assert_within(masses.nuclei[MEASURED_NUCLEI].binding, _i ? 56 * 8.6428 - 0.0416 : 483.9915,
                  1e-4, 1);
    free(masses.nuclei);
    assert_contains(run_inveos(NULL, "nuclei --T 0.1 --nb 1e-8 --Yq 0.5 --masses masses")->out,
                    "\n 28  56 1.785714285714e-10 1.0000");
    write_text("masses", "28 56 483.99\n26 56 8.79\n");
    assert_contains(run_inveos(NULL, "model hempel -o x --masses masses")->err,
                    "masses:2: B is 8.79");
}
END_TEST

/* The Shen 98 file has no leptons, and other zeros of energy. */
START_TEST(all_three_formats_hold_the_same_matter)
{
    static const char *const formats[] = {"compose", "hempel", "shen"};
    double found[COUNT_OF(formats)][6];
    for (size_t k = 0; k < COUNT_OF(formats); k++) {
        inveos_store *store = NULL;
        run_inveos(NULL,
                   "model hempel -o %s --format %s --T 2,3,2 --nb 0.006,0.06,3 --Yq 0.3,0.4,2",
                   formats[k], formats[k]);
        run_inveos(NULL, "build %s -o store.h5 --scheme direct --repair none %s", formats[k],
                   k == 2 ? "--add-leptons" : "");
        ck_assert_int_eq(inveos_open("store.h5",
                                     &(inveos_open_options){sizeof(inveos_open_options),
                                                            .baryon_mass = 939, .columns = "all"},
                                     &store, NULL),
                         INVEOS_OK);
        ck_assert_int_ge(ask(store, "T,nb,Yq", (double[]){2.9999999, 0.0599999, 0.3}, NULL,
                             "p,e,s,mu_b,mu_l,Y_n", found[k]),
                         0);
        for (size_t q = 0; q < COUNT_OF(found[0]); q++)
            assert_close(found[k][q], found[0][q], 1e-6);
        inveos_close(store);
    }
}
END_TEST

/* The published table's interaction is not recorded. Its pairs of nucleons at high T feel it. */
START_TEST(published_neutron_matter_is_reproduced)
{
    struct table real, own = {0};
    const char *path = real_table_path("compose2d/HS_neutron_matter");
    ck_assert_int_eq(table_read(&path, 1, &(struct read_options){0}, &real, NULL), INVEOS_OK);
    double T[9], n[14], Y = 0;
    for (size_t k = 0; k < COUNT_OF(n); k++) {
        n[k] = real.nodes[AXIS_N][25 * k];
        T[k % COUNT_OF(T)] = real.nodes[AXIS_T][k % COUNT_OF(T) * 10];
    }
    ck_assert_int_eq(model_tabulate(&hempel_model,
                                    &(struct mesh){{COUNT_OF(T), COUNT_OF(n), 1}, {T, n, &Y}},
                                    &(struct model_options){.no_leptons = true,
                                                            .interaction = published[_i].name},
                                    &own, NULL),
                     INVEOS_OK);
    for (int j = 0; j < own.count[AXIS_N] && n[j] < 1e-8; j++)
        for (int i = 0; i < own.count[AXIS_T] && T[i] < 70; i++)
            for (int field = FIELD_P; field <= FIELD_S; field++)
                assert_close(own.field[field][i + j * own.count[AXIS_T]],
                             real.field[field][10 * i + 25 * j * real.count[AXIS_T]], 1e-5);
    table_free(&real);
    table_free(&own);
}
END_TEST

void add_hempel_tests(TCase *tests)
{
    tcase_add_loop_test(tests, info_and_tov_find_the_manuals_table, 0, COUNT_OF(published));
    tcase_add_loop_test(tests, p_s_and_mu_are_the_differences_of_f, 0, 5);
    tcase_add_loop_test(tests, dense_matter_has_one_solution_by_any_way_there, 0, 3);
    tcase_add_test(tests, the_distribution_obeys_sahas_equation);
    tcase_add_loop_test(tests, a_mass_table_gives_its_own_nuclei, 0, 2);
    tcase_add_test(tests, all_three_formats_hold_the_same_matter);
    if (real_table_path("compose2d"))
        tcase_add_loop_test(tests, published_neutron_matter_is_reproduced, 0, COUNT_OF(published));
}
