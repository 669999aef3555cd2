/* Each defect that is planted in a sound table is named, with its place. */
#include "tests/test.h"

static const struct span mesh[] = {{0.5, 20, 40}, {1e-5, 0.3, 60}, {0.1, 0.5, 3}};
static const int planted[AXIS_COUNT] = {11, 33, 1};

enum defect {
    NONE,
    NOT_FINITE,
    DIP_IN_E,
    DIP_IN_P,
    NEGATIVE_P,
    DIP_IN_S,
    STIFF,
    SCALED_S,
    SCALED_P,
    WRONG_ZERO,
    WRONG_MASS,
    WRONG_SUM,
    DEFECTS
};

static const struct {
    const char *check, *detail;
} findings[DEFECTS] = {
    [NOT_FINITE] = {"non_finite", "[12, 34, 2]"},
    [DIP_IN_E] = {"monotonic_e", "[11, 34, 2]"},
    [DIP_IN_P] = {"negative_cs2", "[12, 33, 2]"},
    [NEGATIVE_P] = {"negative_pressure", "[12, 34, 2]"},
    [DIP_IN_S] = {"negative_cv", "[11, 34, 2]"},
    [STIFF] = {"superluminal", "[12, 33, 2]"},
    [SCALED_S] = {"integrability_s", "\"node\""},
    [SCALED_P] = {"integrability_p", "\"node\""},
    [WRONG_ZERO] = {"energy_zero", "8.07"},
    [WRONG_MASS] = {"baryon_mass", "are 0.9920"},
    [WRONG_SUM] = {"mass_fractions", "[12, 34, 2]"},
};

static void plant(struct table *table, enum defect defect)
{
    const size_t at = spline_offset(table->count, planted);
    double *const *field = table->field, *neutrons;
    ck_assert_int_eq(table_add_column(table, COLUMN_PARTICLE, 10, &neutrons, NULL), INVEOS_OK);
    for (size_t node = 0; node < table_size(table); node++) {
        neutrons[node] = defect == WRONG_SUM && node == at ? 0.9 : 1;
        field[FIELD_S][node] *= defect == SCALED_S ? 1.05 : 1;
        field[FIELD_P][node] *= defect == SCALED_P ? 1.2 : 1;
        field[FIELD_E][node] += defect == WRONG_ZERO ? 8.07 : 0;
        field[FIELD_F][node] += defect == WRONG_ZERO ? 8.07 : 0;
        for (int f = FIELD_E; f < COMPOSE_FIELDS && defect == WRONG_MASS; f++)
            field[f][node] *= f == FIELD_S ? 1 : 931.494 / MATTER_MASS;
    }
    table->baryon_mass = defect == WRONG_MASS ? 931.494 : MATTER_MASS;
    field[FIELD_MU_Q][at] *= defect == NOT_FINITE ? NAN : 1;
    field[FIELD_E][at] -= defect == DIP_IN_E ? 1 : 0;
    field[FIELD_S][at] -= defect == DIP_IN_S ? 2 : 0;
    field[FIELD_P][at] *= defect == DIP_IN_P     ? 0.1
                          : defect == NEGATIVE_P ? -1
                          : defect == STIFF      ? 1e3
                                                 : 1;
}

static char *report_on(const char *path, int strict, int *failures)
{
    const inveos_check_options options = {sizeof options, 1, strict};
    char *report;
    ck_assert_int_eq(inveos_check(&path, 1, &options, failures, &report, NULL), INVEOS_OK);
    return report;
}

/* The check has this verdict, and `detail` comes before the next check. */
static void assert_finding(const char *report, const char *check, const char *verdict,
                           const char *detail)
{
    char start[128];
    snprintf(start, sizeof start, "\"%s\": {\n      \"verdict\": \"%s\"", check, verdict);
    const char *section = strstr(report, start);
    ck_assert_msg(section != NULL, "%s is not %s", check, verdict);
    const char *found = strstr(section, detail);
    ck_assert_msg(found && found < strstr(section, "\n    }"), "%s is not in %.700s", detail,
                  section);
}

START_TEST(a_planted_defect_is_named)
{
    struct table table = table_of(bound_gas, mesh, 0);
    int failures;
    plant(&table, _i);
    write_table(&table, "table", 8);
    char *report = report_on("table", 0, &failures);
    if (_i == NONE)
        ck_assert_msg(failures == 0 && !strstr(report, "\"warning\""), "%.900s",
                      strstr(report, "verdict\": \"w"));
    else
        assert_finding(report, findings[_i].check, "failed", findings[_i].detail);
    ck_assert(_i == WRONG_MASS || _i == SCALED_S || !strstr(report, "as if the baryon mass"));
    ck_assert(_i == WRONG_ZERO || !strstr(report, "MeV per baryon above"));
    inveos_free(report);
}
END_TEST

START_TEST(a_corrupt_entropy_is_not_absorbed_quietly)
{
    struct table table = table_of(bound_gas, mesh, 0);
    plant(&table, SCALED_S);
    write_table(&table, "table", 8);
    const inveos_build_options options = {sizeof options,
                                          _i ? INVEOS_SCHEME_POTENTIAL : INVEOS_SCHEME_AUTO};
    ck_assert_int_eq(inveos_build((const char *[]){"table"}, 1, "store.h5", &options, NULL),
                     INVEOS_OK);
    int failures;
    char *report = report_on("store.h5", !_i, &failures);
    ck_assert_int_gt(failures, 0);
    if (_i)
        assert_finding(report, "misfit", "failed", "\"node\"");
    else
        assert_finding(report, "consistency", "warning", "\"node\"");
    inveos_free(report);
}
END_TEST

START_TEST(a_stores_audit_tells_certified_from_kept_and_unproved)
{
    const struct span fluid[] = {{0.75, 1.3, 23, true}, {0.02, 2.4, 80}, {0, 0, 1}},
                      latent[] = {{0.3, 3, 16}, {1e-4, 0.1, 20}, {0, 0, 1}};
    struct table table = _i == 0   ? table_of(bound_gas, mesh, 0)
                         : _i == 1 ? table_of(van_der_waals, fluid, 0)
                                   : table_of(ionising_gas, latent, 0);
    write_table(&table, "table", 10);
    const inveos_build_options options = {sizeof options, INVEOS_SCHEME_POTENTIAL,
                                          _i == 2 ? INVEOS_REPAIR_NONE : INVEOS_REPAIR_NOISE};
    ck_assert_int_eq(inveos_build((const char *[]){"table"}, 1, "store.h5", &options, NULL),
                     INVEOS_OK);
    int failures;
    char *report = report_on("store.h5", 0, &failures);
    ck_assert_int_eq(failures > 0, _i > 0);
    assert_contains(report, _i == 0 ? "\"certified\": true" : "\"certified\": false");
    assert_contains(report, "\"consistency\": {\"verdict\": \"ok\"");
    if (_i > 0)
        assert_finding(report, _i == 1 ? "kept_instability" : "certificate", "failed", "\"node\"");
    inveos_free(report);
}
END_TEST

/* Radiation has cs2 = 1/3, but differences over a step of 4.6 in T give more than 1. */
START_TEST(a_coarse_mesh_does_not_fail_as_superluminal)
{
    int failures;
    struct table table =
        table_of(radiant_gas, (struct span[]){{1, 100, 4}, {1e-12, 1e-11, 4}, {0.3, 0.3, 1}}, 0);
    write_table(&table, "table", 12);
    char *report = report_on("table", 0, &failures);
    assert_finding(report, "superluminal", "warning", "\"node\"");
    inveos_free(report);
}
END_TEST

void add_audit_tests(TCase *tests)
{
    tcase_add_test(tests, a_coarse_mesh_does_not_fail_as_superluminal);
    tcase_add_loop_test(tests, a_planted_defect_is_named, 0, DEFECTS);
    tcase_add_loop_test(tests, a_corrupt_entropy_is_not_absorbed_quietly, 0, 2);
    tcase_add_loop_test(tests, a_stores_audit_tells_certified_from_kept_and_unproved, 0, 3);
}
