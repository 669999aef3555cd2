#include "driver.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { RHO_AXIS, T_AXIS, YE_AXIS, AXES };

static const inveos_quantity quantity_of[DRIVER_VALUES] = {
    INVEOS_P,         INVEOS_E,       INVEOS_S,    INVEOS_MU_L, INVEOS_CS2_NEWTON, INVEOS_DE_DT,
    INVEOS_DP_DRHO_E, INVEOS_DP_DE,   INVEOS_MU_Q, INVEOS_MU_E, INVEOS_MU_P,       INVEOS_MU_N,
    INVEOS_X_ALPHA,   INVEOS_X_HEAVY, INVEOS_X_N,  INVEOS_X_P,  INVEOS_A_HEAVY,    INVEOS_Z_HEAVY,
    INVEOS_GAMMA1,    INVEOS_RHO,     INVEOS_T,    INVEOS_YQ};

static const enum driver_value given_by[DRIVER_MODES][AXES] = {{DRIVER_RHO, DRIVER_E, DRIVER_YE},
                                                               {DRIVER_RHO, DRIVER_T, DRIVER_YE},
                                                               {DRIVER_RHO, DRIVER_S, DRIVER_YE},
                                                               {DRIVER_P, DRIVER_T, DRIVER_YE},
                                                               {DRIVER_RHO, DRIVER_P, DRIVER_YE}};

/* An energy that is less than this, in MeV a baryon, below that of T = 0 is taken for the error of
 * a hydro step in cold matter. */
static const double cold_allowance = 0.1;

/* The Fortran calls report no T below this, in MeV, unless the table has one. Their hosts take
 * exp(mu / T), which would overflow. */
static const double least_T = 0.025;

struct question {
    inveos_query *query;
    int count;
    enum driver_value wanted[DRIVER_VALUES];
};

static struct driver {
    inveos_store *store;
    inveos_info info;
    struct driver_table table;
    double energy_of_MeV;
    unsigned reading; /* counts the tables that were read */
    struct question questions[DRIVER_MODES][DRIVER_EXTENTS];
} drivers[2];

static struct driver *driver_in(inveos_units units)
{
    return &drivers[units == INVEOS_UNITS_GEOMETRIC];
}

static _Noreturn void stop(const char *path, const char *cause)
{
    fprintf(stderr, "inveos: %s%s%s\n", path, *path ? ": " : "", cause);
    exit(EXIT_FAILURE);
}

static bool is_in_extent(enum driver_value value, enum driver_extent extent)
{
    return value == DRIVER_P || value == DRIVER_E || value == DRIVER_CS2 || value == DRIVER_RHO ||
           value == DRIVER_T || (extent == EXTENT_SHORT && value <= DRIVER_DPDERHO) ||
           (extent == EXTENT_FULL && value != DRIVER_YE);
}

/* Leaves out the chemical potentials and species that the store lacks. */
static void plan(const struct driver *driver, const char *path, enum driver_mode mode,
                 enum driver_extent extent, struct question *question)
{
    inveos_quantity given[AXES], wanted[DRIVER_VALUES];
    inveos_error error;
    for (int axis = 0; axis < AXES; axis++)
        given[axis] = quantity_of[given_by[mode][axis]];
    question->count = 0;
    for (int value = 0; value < DRIVER_VALUES; value++) {
        inveos_query *alone = NULL;
        wanted[question->count] =
            value == DRIVER_CS2 && driver->info.units == INVEOS_UNITS_GEOMETRIC
                ? INVEOS_CS2
                : quantity_of[value];
        const bool is_optional =
            value == DRIVER_MUNU || (value >= DRIVER_MUHAT && value <= DRIVER_ZBAR);
        if (is_in_extent(value, extent) &&
            (!is_optional ||
             inveos_query_create(driver->store, given, AXES, &wanted[question->count], 1, &alone,
                                 NULL) == INVEOS_OK))
            question->wanted[question->count++] = value;
        inveos_query_free(alone);
    }
    if (inveos_query_create(driver->store, given, AXES, wanted, (size_t)question->count,
                            &question->query, &error) < 0)
        stop(path, error.message);
}

/* The whole number of MeV that makes every energy of the table positive, with 1 MeV to spare. */
static double choose_shift(const struct driver *driver)
{
    const struct driver_table *table = &driver->table;
    double least = INFINITY;
    for (int node = 0; node < table->count[RHO_AXIS] * table->count[YE_AXIS]; node++) {
        const int plane = node / table->count[RHO_AXIS];
        const double u = node % table->count[RHO_AXIS] / (table->count[RHO_AXIS] - 1.0),
                     v = plane / (table->count[YE_AXIS] - 1.0);
        inveos_state state;
        if (inveos_state_at(driver->store, table->low[T_AXIS],
                            table->low[RHO_AXIS] *
                                pow(table->high[RHO_AXIS] / table->low[RHO_AXIS], u),
                            table->low[YE_AXIS] + v * (table->high[YE_AXIS] - table->low[YE_AXIS]),
                            &state) >= 0)
            least = fmin(least, state.e);
    }
    return least > 0 ? 0 : ceil(1 - least / driver->energy_of_MeV) * driver->energy_of_MeV;
}

static void advise(void *context, const char *stage, double fraction)
{
    const char **path = context;
    (void)stage, (void)fraction;
    if (*path)
        fprintf(
            stderr,
            "inveos: fitting the table %s. To do that only once, run 'inveos build %s -o STORE' "
            "and give STORE in its place.\n",
            *path, *path);
    *path = NULL;
}

void inveos_driver_read(inveos_units units, const char *path, struct driver_table *table)
{
    const double light_speed = units == INVEOS_UNITS_GEOMETRIC ? 1 : 2.99792458e10;
    static unsigned readings;
    const char *unadvised = path;
    const inveos_open_options options = {sizeof options, units, INVEOS_OUTSIDE_EXTEND,
                                         .columns = "X_n,X_p,X_alpha,X_heavy,A_heavy,Z_heavy"};
    const inveos_build_options build = {sizeof build, .progress = advise, .context = &unadvised};
    struct driver *driver = driver_in(units);
    inveos_error error;
    for (int k = 0; k < DRIVER_MODES * DRIVER_EXTENTS; k++)
        inveos_query_free(driver->questions[k / DRIVER_EXTENTS][k % DRIVER_EXTENTS].query);
    inveos_close(driver->store);
    *driver = (struct driver){.info = INVEOS_INIT(inveos_info), .reading = ++readings};
    if (inveos_open_or_build(path, &options, &build, &driver->store, &error) < 0)
        stop("", error.message);
    inveos_get_info(driver->store, &driver->info);
    for (int k = 0; k < DRIVER_MODES * DRIVER_EXTENTS; k++)
        plan(driver, path, k / DRIVER_EXTENTS, k % DRIVER_EXTENTS,
             &driver->questions[k / DRIVER_EXTENTS][k % DRIVER_EXTENTS]);
    driver->table =
        (struct driver_table){.count = {driver->info.density_nodes, driver->info.temperature_nodes,
                                        driver->info.composition_nodes}};
    for (int axis = 0; axis < AXES; axis++)
        inveos_axis_range(driver->store, quantity_of[DRIVER_RHO + axis], &driver->table.low[axis],
                          &driver->table.high[axis]);
    if (driver->table.low[T_AXIS] == 0) /* hosts take its logarithm */
        driver->table.low[T_AXIS] = 1e-5 * driver->table.high[T_AXIS];
    driver->energy_of_MeV = light_speed * light_speed / driver->info.baryon_mass;
    driver->table.energy_shift = driver->info.table_energy_shift != 0
                                     ? driver->info.table_energy_shift
                                     : choose_shift(driver);
    *table = driver->table;
}

/* Sets the question's values in the driver's conventions, unless it fails. */
static inveos_status ask(const struct driver *driver, const struct question *question,
                         const double given[AXES], double guess, double values[DRIVER_VALUES])
{
    double results[DRIVER_VALUES];
    const inveos_status status = inveos_query_point(question->query, given, &guess, results);
    if (status < 0)
        return status;
    values[DRIVER_MUHAT] = values[DRIVER_MU_N] = values[DRIVER_MU_P] = 0;
    for (int k = 0; k < question->count; k++)
        values[question->wanted[k]] = results[k];
    values[DRIVER_E] -= given[YE_AXIS] * driver->info.table_energy_per_charge;
    values[DRIVER_MUHAT] = -values[DRIVER_MUHAT];
    values[DRIVER_MU_N] -= values[DRIVER_MU_N] != 0 ? driver->info.table_mu_zero : 0;
    values[DRIVER_MU_P] -= values[DRIVER_MU_P] != 0 ? driver->info.table_mu_zero : 0;
    return status;
}

/* NaN becomes the lower end. */
static double clamp(const struct driver_table *table, int axis, double x)
{
    return isgreater(x, table->high[axis])  ? table->high[axis]
           : isgreater(x, table->low[axis]) ? x
                                            : table->low[axis];
}

static int answer(const struct driver *driver, enum driver_mode mode, enum driver_extent extent,
                  const double *asked, double values[DRIVER_VALUES], bool *is_unique)
{
    const struct driver_table *table = &driver->table;
    const double Ye = clamp(table, YE_AXIS, asked[DRIVER_YE]), target = asked[given_by[mode][1]];
    const double given[AXES] = {
        asked[given_by[mode][0]],
        mode == FROM_ENERGY ? target + Ye * driver->info.table_energy_per_charge : target, Ye};
    const inveos_status status =
        ask(driver, &driver->questions[mode][extent], given,
            asked[mode == DENSITY_FROM_PRESSURE ? DRIVER_RHO : DRIVER_T], values);
    const double coldest = driver->info.units == INVEOS_UNITS_GEOMETRIC ? 0
                           : least_T < table->low[T_AXIS]               ? least_T
                                                                        : table->low[T_AXIS];
    bool has_root = status >= 0 && (status != INVEOS_CLAMPED || mode == FROM_TEMPERATURE);
    if (status == INVEOS_CLAMPED && mode == FROM_ENERGY && values[DRIVER_T] < table->low[T_AXIS])
        has_root = values[DRIVER_E] - target < cold_allowance * driver->energy_of_MeV;
    if (!has_root) /* the state in the table that is nearest to the one found, or else to the guess
                    */
        ask(driver, &driver->questions[FROM_TEMPERATURE][extent],
            (double[]){clamp(table, RHO_AXIS, (status < 0 ? asked : values)[DRIVER_RHO]),
                       clamp(table, T_AXIS, (status < 0 ? asked : values)[DRIVER_T]), Ye},
            0, values);
    values[DRIVER_T] = values[DRIVER_T] > coldest ? values[DRIVER_T] : coldest;
    if (values[DRIVER_ABAR] == 0)
        values[DRIVER_ABAR] = values[DRIVER_ZBAR] = 1;
    *is_unique = status == INVEOS_OK || status == INVEOS_EXTENDED;
    return !has_root || !isfinite(asked[DRIVER_YE]) ? KEYERR_NO_ROOT
           : status == INVEOS_PLATEAU               ? KEYERR_FLAT
                                                    : 0;
}

/* Hosts ask for one state several times in a row, to take one of its values each time. */
static _Thread_local struct {
    const struct question *question;
    unsigned reading;
    double given[AXES], values[DRIVER_VALUES];
} last;

int inveos_driver_point(inveos_units units, enum driver_mode mode, enum driver_extent extent,
                        double values[DRIVER_VALUES])
{
    const struct driver *driver = driver_in(units);
    const struct question *question = &driver->questions[mode][extent];
    if (!driver->store)
        stop("", "the equation of state is called before its table is read");
    bool is_repeated = last.question == question && last.reading == driver->reading,
         is_unique = true;
    for (int axis = 0; axis < AXES; axis++) {
        is_repeated &= last.given[axis] == values[given_by[mode][axis]];
        last.given[axis] = values[given_by[mode][axis]];
    }
    if (last.reading != driver->reading) /* what the store lacks stays 0 */
        memset(last.values, 0, sizeof last.values);
    const int keyerr =
        is_repeated ? 0 : answer(driver, mode, extent, values, last.values, &is_unique);
    last.question = is_unique && keyerr == 0 ? question : NULL;
    last.reading = driver->reading;
    memcpy(values, last.values, sizeof(double[DRIVER_YE]));
    for (int axis = 0; axis < AXES; axis++)
        values[given_by[mode][axis]] = last.given[axis];
    return keyerr;
}
