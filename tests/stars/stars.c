/* Stars against closed forms and a published curve. */
#include "stars/star.h"
#include "support/constants.h"
#include "tests/compose/files.h"

enum { LAYERS = 4000 };

static struct layer layers[LAYERS];

/* Schwarzschild's star of even density has exp(h) = 2 a / (3 a - 1), with a^2 = 1 - 2 M / R. Damour
 * and Nagar give k2 = 3/4 in its Newtonian limit. */
START_TEST(a_star_of_even_density_is_schwarzschilds)
{
    const double e = 1e-3, compactness = _i ? 0.3 : 1e-5, a = sqrt(1 - 2 * compactness),
                 h = log(2 * a / (3 * a - 1));
    for (int k = 0; k < LAYERS; k++)
        layers[k] = (struct layer){k * h / (LAYERS - 1), e * expm1(k * h / (LAYERS - 1)), e};
    const struct star star = star_of(&(struct barotrope){layers, LAYERS}, h);
    assert_close(star.radius, sqrt(3 * compactness / (4 * PI * e)), 1e-6);
    assert_close(star.mass, compactness * star.radius, 1e-6);
    if (!_i)
        assert_close(star.love_number, 0.75, 1e-4);
}
END_TEST

/* p = K e^2 has R^2 = pi K / 2 and k2 = (15 - pi^2) / (2 pi^2) while gravity is weak. */
START_TEST(a_light_polytrope_has_its_radius_and_love_number)
{
    const double K = 100, h = 1e-6;
    for (int k = 0; k < LAYERS; k++) {
        const double e = k * h / (LAYERS - 1) / (2 * K);
        layers[k] = (struct layer){2 * K * e, K * e * e, e};
    }
    const struct star star = star_of(&(struct barotrope){layers, LAYERS}, h);
    assert_close(star.radius, sqrt(PI * K / 2), 1e-5);
    assert_close(star.love_number, (15 - PI * PI) / (2 * PI * PI), 1e-4);
}
END_TEST

/* Oppenheimer and Volkoff's free neutrons end at 0.71 solar masses. */
START_TEST(free_neutrons_have_the_classic_maximum_mass)
{
    static struct rows rows;
    ck_assert_int_eq(
        run_inveos(NULL, "model gas -o gas --no-leptons --T 0.01 --nb 1e-7,10,80 --Yq 1e-9")
            ->exit_status,
        0);
    write_text("stars", run_inveos(NULL, "tov gas --stars 2")->out);
    read_rows("stars", &rows);
    ck_assert_int_eq(rows.count, 2);
    assert_close(rows.at[1][0], 0.710, 2e-3);
}
END_TEST

/* A polytrope p = K nb^2, then a jump in density at constant p, then a constant sound speed. */
static void write_hybrid(const char *path, double K, double onset, double jump, double cs2,
                         bool cgs)
{
    const double mass = NEUTRON_MASS, p_jump = K * onset * onset, mu = mass + 2 * K * onset,
                 dense = onset + jump;
    struct table table = {.units = cgs ? INVEOS_UNITS_CGS : INVEOS_UNITS_NUCLEAR,
                          .baryon_mass = mass};
    ck_assert_int_eq(table_allocate(&table, (int[]){1, 160, 1}, path, NULL), INVEOS_OK);
    ck_assert_int_eq(table_add_fields(&table, 1 << FIELD_P | 1 << FIELD_E, NULL), INVEOS_OK);
    for (int k = 0; k < 160; k++) {
        const double n = k < 100 ? onset * pow(1e-7, (99 - k) / 99.0)
                                 : dense * pow(4, (k - 100) / 59.0),
                     enthalpy = mu * n * pow(n / dense, cs2),
                     p = k < 100 ? K * n * n : p_jump + (enthalpy - mu * dense) * cs2 / (1 + cs2),
                     e = k < 100 ? K * n : (enthalpy - p) / n - mass;
        table.nodes[AXIS_N][k] = n * (cgs ? mass * GRAM_PER_MEV * FM3_PER_CM3 : 1);
        table.field[FIELD_P][k] = p * (cgs ? ERG_PER_MEV * FM3_PER_CM3 : 1);
        table.field[FIELD_E][k] = e * (cgs ? LIGHT_SPEED2_CGS / mass : 1);
        table.present[k] = 1;
    }
    inveos_store *store = store_from(&table, &(inveos_build_options){.scheme = schemes[cgs]}, NULL);
    ck_assert_int_eq(inveos_save(store, path, NULL), INVEOS_OK);
    inveos_close(store);
}

static void assert_star_is_noted(const char *notes, int number, double radius, double deformability)
{
    for (int k = 0; k <= number; k++) {
        notes = strstr(notes, "at 1.4 Msun the radius is ");
        ck_assert_ptr_nonnull(notes);
        notes += strlen("at 1.4 Msun the radius is ");
    }
    assert_close(strtod(notes, NULL), radius, 1e-3);
    assert_close(strtod(strstr(notes, "Lambda is ") + strlen("Lambda is "), NULL), deformability,
                 5e-3);
}

/* The figures come from integrating the closed form in y, with its jump condition. */
START_TEST(a_jump_in_density_has_its_tidal_deformability)
{
    write_hybrid("eos.h5", 220, 0.28, 0.211, 1, _i);
    assert_star_is_noted(run_inveos(NULL, "tov eos.h5 --stars 1")->err, 0, 11.5299, 190.07);
}
END_TEST

START_TEST(twin_stars_are_both_found_with_unstable_stars_between)
{
    static struct rows rows;
    write_hybrid("eos.h5", 260, 0.5, 0.4, 1, _i);
    const struct run *run = run_inveos(NULL, "tov eos.h5 --stars 200");
    assert_star_is_noted(run->err, 0, 14.3809, 823.0);
    assert_star_is_noted(run->err, 1, 10.5534, 64.77);
    write_text("stars", run->out);
    read_rows("stars", &rows);
    int unstable = 0;
    for (int k = 1; k + 1 < rows.count; k++) {
        const double before = rows.at[k][0] - rows.at[k - 1][0],
                     after = rows.at[k + 1][0] - rows.at[k][0];
        if (before * after > 1e-9)
            ck_assert_double_eq(rows.at[k][7], after < 0);
        unstable += rows.at[k][7] > 0;
    }
    ck_assert(unstable > 3 && rows.at[199][7] == 0 && rows.at[199][1] < 10);
}
END_TEST

/* CompOSE's curve for this table has 2.0523 Msun at most, and 11.700 km at 1.4. Lambda is near 300.
 */
START_TEST(sly4_has_its_published_stars)
{
    static struct rows rows;
    write_text("stars",
               run_inveos(NULL, "tov %s --stars 300", real_table_path("compose1d/RG_SLy4"))->out);
    read_rows("stars", &rows);
    ck_assert_int_eq(rows.count, 300);
    assert_within(rows.at[299][0], 2.0523, 0.005, 1);
    int k = 0;
    while (k < 299 && rows.at[k][0] < 1.4)
        k++;
    assert_close(rows.at[k][1], 11.700, 0.01);
    assert_close(rows.at[k][2], 300, 0.06);
}
END_TEST

void add_stars_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_star_of_even_density_is_schwarzschilds, 0, 2);
    tcase_add_test(tests, a_light_polytrope_has_its_radius_and_love_number);
    tcase_add_test(tests, free_neutrons_have_the_classic_maximum_mass);
    tcase_add_loop_test(tests, a_jump_in_density_has_its_tidal_deformability, 0, 2);
    tcase_add_loop_test(tests, twin_stars_are_both_found_with_unstable_stars_between, 0, 2);
    if (real_table_path("compose1d"))
        tcase_add_test(tests, sly4_has_its_published_stars);
}
