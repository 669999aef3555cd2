/* What the suites share: assertions, stores of test matter, scratch files and the command. */
#ifndef TESTS_TEST_H
#define TESTS_TEST_H

#include "api/handle.h"
#include "tests/matter.h"
#include "tests/random.h"

#include <check.h>
#include <float.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Each file defines add_NAME_tests, which adds its tests to a case. */
/* clang-format off */
#define SUITES(X) \
    X(basis) X(fitting) X(inequalities) X(seams) X(bad_nodes) X(nets) X(transitions) X(extension) \
    X(roots) X(text) X(compose_table) X(fermi) X(potential) X(direct) \
    X(stability) X(holes) X(store_file) X(released_stores) X(columns) X(quantities) X(inversion) X(outside) \
    X(interface) X(audit) X(command) X(real_tables) X(stellar) X(stellar_tables) X(fortran) \
    X(other_formats) X(jobs) X(golden) X(stars) X(grids) X(function) X(engine) X(batches) \
    X(examples) X(mpi) X(python) X(hempel) X(packed) X(host) X(faults) X(journeys) \
    X(recovery) X(drivers) X(ionised) X(join) X(published_layouts) X(device)
/* clang-format on */

#define DECLARE_SUITE(name) void add_##name##_tests(TCase *tests);
SUITES(DECLARE_SUITE)

/* Adds a test of one or more rounds, which take about this many seconds together. If TEST_SECONDS
 * is set, only the rounds that fit in that time are added, and the rest are said to be skipped. */
void add_slow_test(TCase *tests, const TTest *test, int rounds, double seconds);

/* |got - want| <= tolerance x scale; NaN fails. */
#define assert_within(got, want, tolerance, scale)                                                 \
    check_within(got, want, (tolerance) * (scale), #got, __FILE__, __LINE__)
#define assert_close(got, want, tolerance) assert_within(got, want, tolerance, fabs((double)(want)))
void check_within(double got, double want, double allowed, const char *text, const char *file,
                  int line);

#define assert_contains(text, part)                                                                \
    ck_assert_msg(strstr(text, part) != NULL, "'%s' is not in: %.900s", part, text)

/* 20 x 41 x 6 nodes over T = 0.5 to 20, nb = 1e-8 to 0.1 and Yq = 0.1 to 0.5. */
extern const struct span small_mesh[AXIS_COUNT];

struct table table_of(matter *model, const struct span spans[AXIS_COUNT], int digits);

/* Builds and opens a store, and frees the table. The options may be NULL. */
inveos_store *store_from(struct table *table, const inveos_build_options *build,
                         const inveos_open_options *open);
inveos_store *store_of(matter *model, const struct span spans[AXIS_COUNT], inveos_scheme scheme);

/* Ionised matter, on a mesh that is this many times coarser than the usual one. The table
 * may be NULL. */
inveos_store *ionised_store(double coarseness, const struct table *electrons,
                            const inveos_build_options *options);

/* A store of OPAL 2005 gives the density and gamma1 of the published solar Model S. */
void assert_follows_model_s(const inveos_store *store);

/* The two schemes, for loop tests. */
extern const inveos_scheme schemes[2];

/* Another handle on the same store, with other options. */
inveos_store *reopened(const inveos_store *store, const inveos_open_options *options);

/* One query at one point. Both lists are names with commas between. */
inveos_status ask(const inveos_store *store, const char *given_names, const double *given,
                  const double *guesses, const char *wanted_names, double *results);

/* One quantity at (T, nb, Yq), leaving out the axes that the store lacks. It must not fail. */
double value_at(const inveos_store *store, const char *name, double T, double n, double Y);

/* Every kind of inversion succeeds at random points, all of which are stable. */
void assert_trials_pass(const inveos_store *store, size_t count);

/* The same for a table with noise or a jump, which a search in two unknowns cannot fully resolve:
 * it may take close roots for one, at up to 1% of the points. */
void assert_rough_trials_pass(const inveos_store *store, size_t count);

/* Each test runs in an empty folder of its own. */
void write_file(const char *path, const void *bytes, size_t size);
void write_text(const char *path, const char *text);
char *read_file(const char *path, size_t *size);
bool file_exists(const char *path);

/* Writes a table as CompOSE files, and frees it. */
void write_table(struct table *table, const char *folder, int digits);

struct run {
    int exit_status;
    char out[1 << 16], err[1 << 14];
};

/* Runs a program of this build, with arguments that are split at blanks. The result lasts until the
 * next run. */
const struct run *run_program(const char *name, const char *input, const char *format, ...)
    PRINTF_LIKE(3);

/* Runs a line in the shell, where $INVEOS_BUILD and $PROJECT name those folders. It must succeed.
 */
const struct run *run_shell(const char *line);

/* Whether `make test` found what this variable stands for. If not, says what is skipped. */
bool is_available(const char *variable, const char *what);
#define run_inveos(...) run_program("inveos", __VA_ARGS__)

/* A path in the project, or in the folder of real tables. The latter is NULL without that folder.
 * Both last until the next call. */
const char *project_path(const char *name);
const char *real_table_path(const char *name);

void enter_scratch_folder(void);
void leave_scratch_folder(void);

#endif
