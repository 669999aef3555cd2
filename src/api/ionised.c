/* The electrons' free energy density f(T, d) spans 60 decades, and its dependence on T or on d is
 * lost in rounding over much of them. Its mixed derivative f_Td is of order k everywhere. So that
 * is interpolated by a quartic spline and integrated along both axes, from the lowest T and d. */
#include "api/ionised.h"

#include "api/build_store.h"
#include "audit/survey.h"
#include "models/electron_table.h"
#include "spline/interpolate.h"
#include "store/rule_line.h"
#include "support/constants.h"
#include "support/threads.h"
#include "support/traps.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_NODES = 1200 };

static const double usual_ranges[2][2] = {{1e3, 1e13}, {1e-12, 1e15}};

/* Steps in the logarithms. Pairs come as exp(-m / kT), and first count at the lowest density when
 * m / kT is about 60, so there the step is the second times kT / m. */
static const double plain_step = 0.065, pair_step = 0.09, pairs_begin = 60;

/* The proof counts on half of the stiffness of the fewest ions that a store can be asked for. */
static const double least_ions = 0.5 / 150;

static int choose_nodes(const struct table *table, int axis, double coarseness, double *nodes)
{
    const double mass = ELECTRON_MASS * KELVIN_PER_MEV,
                 range[] = {table ? table->nodes[axis][0] : usual_ranges[axis][0],
                            table ? table->nodes[axis][table->count[axis] - 1]
                                  : usual_ranges[axis][1]};
    int count = 1;
    for (nodes[0] = range[0]; count < 2 || nodes[count - 1] < range[1]; count++) {
        const double x = nodes[count - 1], ratio = mass / x,
                     approach = pair_step / pairs_begin + log(ratio / pairs_begin) / 5;
        const double step =
            axis == AXIS_N
                ? plain_step
                : fmin(plain_step, ratio > pairs_begin ? approach : pair_step / (1 + ratio));
        nodes[count] = x * exp(coarseness * step);
    }
    count -= nodes[count - 1] / range[1] > range[1] / nodes[count - 2];
    nodes[count - 1] = range[1];
    return count;
}

static void describe(const inveos_build_options *options, const struct table *table,
                     double coarseness, double nodes[2][MOST_NODES], struct store_header *header)
{
    *header = (struct store_header){
        .format_version = STORE_FORMAT_VERSION,
        .scheme = INVEOS_SCHEME_POTENTIAL,
        .column_bytes = sizeof(double),
        .plane_count = 1,
        .baryon_mass = ATOMIC_MASS_UNIT,
        .units = INVEOS_UNITS_CGS,
        .stellar = true,
        .repair = (int32_t)options->repair,
        .source = "ionised",
        .source_format = "model",
        .written_by = "inveos " INVEOS_VERSION,
        .choice = "the electrons are one free energy, and the rest is in closed form"};
    if (table) {
        snprintf(header->source, sizeof header->source, "%s", table->source);
        snprintf(header->source_format, sizeof header->source_format, "%s", table->format);
        header->source_crc = table->source_crc;
    }
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        const bool varies = axis != AXIS_Y;
        header->node_count[axis] = header->field_count[axis] =
            varies ? choose_nodes(table, axis, coarseness, nodes[axis]) : 1;
        header->degree[BASIS_POTENTIAL][axis] = varies ? SPLINE_MAX_DEGREE : 0;
        header->degree[BASIS_FIELD][axis] = header->degree[BASIS_COLUMN][axis] = varies;
        header->potential_count[axis] = spline_count_repeated(
            header->node_count[axis], header->degree[BASIS_POTENTIAL][axis], 1);
        header->axis_map[axis].used = true;
    }
}

static void set_axes(double nodes[2][MOST_NODES], const struct store *store)
{
    const double only_Y = 1;
    uint8_t simple[MOST_NODES];
    memset(simple, 1, sizeof simple);
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        const int count = store->header->node_count[axis];
        memcpy(store->nodes[axis], axis == AXIS_Y ? &only_Y : nodes[axis],
               (size_t)count * sizeof(double));
        for (int basis = 0; basis < BASIS_COUNT; basis++) {
            struct spline_knots knots = store->knots[basis][axis];
            spline_knots_repeated(&knots, store->nodes[axis], count, simple);
        }
    }
    memset(store->misfit, UINT8_MAX, spline_tensor_size(store->header->node_count));
}

/* The slopes at the Greville abscissae of the derivative's own basis. */
struct slopes {
    const struct electron_table *electrons;
    struct spline_knots knots[2];
    double at[2][MOST_NODES], along[2][MOST_NODES], *mixed;
};

static void sample(const inveos_build_options *options, struct slopes *slopes)
{
    const struct listener listener = listener_of(options);
    const int along_T = slopes->knots[AXIS_T].count;
    int done = 0;
#pragma omp parallel for schedule(dynamic) num_threads(threads_for(options->threads))
    for (int i = 0; i < along_T; i++) {
        HOLD_TRAPS;
        struct fermi_gas near = {0};
        for (int j = 0; j < slopes->knots[AXIS_N].count; j++) {
            const struct electron_gas gas = electron_table_at(
                slopes->electrons, slopes->at[AXIS_T][i], slopes->at[AXIS_N][j], &near);
            slopes->mixed[j * along_T + i] = gas.f_Td;
            if (j == 0)
                slopes->along[AXIS_T][i] = gas.f_T;
            if (i == 0)
                slopes->along[AXIS_N][j] = gas.f_d;
        }
#pragma omp critical(inveos_ionised)
        listener_progress(&listener, "tabulating", (double)++done / along_T);
    }
}

/* A coefficient exceeds the one before by the derivative's, times the step between their places. */
static void integrate(const struct slopes *slopes, const struct store *store)
{
    const struct spline_knots *knots = store->knots[BASIS_POTENTIAL];
    const int along_T = knots[AXIS_T].count;
    double row[MOST_NODES] = {0};
    store->cold[0] = electron_table_at(slopes->electrons, store->nodes[AXIS_T][0],
                                       store->nodes[AXIS_N][0], &(struct fermi_gas){0})
                         .f;
    for (int i = 1; i < along_T; i++)
        store->hot[i] = store->hot[i - 1] +
                        slopes->along[AXIS_T][i - 1] * spline_greville_step(&knots[AXIS_T], i - 1);
    for (int j = 1; j < knots[AXIS_N].count; j++) {
        const double step = spline_greville_step(&knots[AXIS_N], j - 1);
        double *thermal = store->thermal + (ptrdiff_t)j * along_T;
        store->cold[j] = store->cold[j - 1] + slopes->along[AXIS_N][j - 1] * step;
        for (int i = 1; i < along_T; i++) {
            row[i] += slopes->mixed[(j - 1) * (along_T - 1) + i - 1] * step;
            thermal[i] = thermal[i - 1] + row[i] * spline_greville_step(&knots[AXIS_T], i - 1);
        }
    }
}

static enum spline_result fit_electrons(const inveos_build_options *options,
                                        const struct electron_table *electrons,
                                        const struct store *store)
{
    struct slopes *slopes = calloc(1, sizeof *slopes);
    double *mixed = malloc(spline_tensor_size(store->header->potential_count) * sizeof *mixed);
    enum spline_result result = slopes && mixed ? SPLINE_OK : SPLINE_NO_MEMORY;
    for (int axis = AXIS_T; result == SPLINE_OK && axis <= AXIS_N; axis++) {
        const struct spline_knots *own = &store->knots[BASIS_POTENTIAL][axis];
        slopes->knots[axis] = (struct spline_knots){own->degree - 1, own->count - 1, own->at + 1};
        slopes->mixed = mixed;
        slopes->electrons = electrons;
        for (int k = 0; k < own->count - 1; k++)
            slopes->at[axis][k] = spline_greville(&slopes->knots[axis], k);
    }
    if (result == SPLINE_OK)
        sample(options, slopes);
    for (int k = 0; result == SPLINE_OK && k < 4; k++) {
        const struct spline_knots *knots = slopes->knots;
        const int axis = k % 2;
        result = k < 2
                     ? spline_interpolate(&knots[axis], slopes->at[axis],
                                          (int[]){knots[axis].count, 1, 1}, 0, slopes->along[axis])
                     : spline_interpolate(&knots[axis], slopes->at[axis],
                                          (int[]){knots[0].count, knots[1].count, 1}, axis, mixed);
    }
    if (result == SPLINE_OK)
        integrate(slopes, store);
    free(slopes);
    free(mixed);
    return result;
}

/* Among pairs, the electrons' own dp/dd is below rounding. So the proof along density is of a copy
 * that has some ions too, whose f_dd is about least_ions R T / d. */
static inveos_status certify(const struct fit *fit, struct store *store)
{
    const struct spline_knots *knots = store->knots[BASIS_POTENTIAL];
    const size_t size = spline_tensor_size(store->header->potential_count),
                 along_T = (size_t)knots[AXIS_T].count;
    double *with_ions = malloc(size * sizeof *with_ions);
    if (!with_ions)
        return FAIL_MEMORY(fit->error);
    for (size_t k = 0; k < size; k++) {
        const double d = spline_greville(&knots[AXIS_N], (int)(k / along_T)),
                     T = spline_greville(&knots[AXIS_T], (int)(k % along_T));
        with_ions[k] = store->thermal[k] + least_ions * GAS_CONSTANT_CGS * T * d * log(d);
    }
    const inveos_status status = certify_rule(
        store, &(struct rule){AXIS_N, 2, 1, BASIS_POTENTIAL, with_ions, store->cold}, fit);
    free(with_ions);
    TRY(status);
    return certify_rule(
        store, &(struct rule){AXIS_T, 2, -1, BASIS_POTENTIAL, store->thermal, store->hot}, fit);
}

static void add_ions(const inveos_build_options *options, struct store *store)
{
    const struct listener listener = listener_of(options);
    const size_t unproved = store_count_cells(store, CELL_UNPROVED, 0);
    store->header->ions = options->no_coulomb ? IONS_IDEAL : IONS_COULOMB;
    store->header->radiation =
        options->radiation == INVEOS_RADIATION_OMIT ? RADIATION_ABSENT : RADIATION_ADDED;
    store->header->least_enthalpy = options->no_coulomb ? 0 : -INFINITY;
    if (unproved > 0)
        listener_note(
            &listener,
            "not certified: %zu cells of the electrons are not proved stable, and are flagged",
            unproved);
    else if (options->no_coulomb)
        listener_note(&listener, "certified stable at every point");
    else
        listener_note(
            &listener,
            "certified stable above T = 4.5e4 Zbar^(4/3) K, and above rho Ye = 0.1 Zbar^2 g/cm^3. "
            "Below both, a point that the Coulomb term makes unstable has the status unstable");
}

inveos_status ionised_build(const inveos_build_options *options, double coarseness,
                            const struct table *electrons, struct store *store, inveos_error *error)
{
    double nodes[2][MOST_NODES];
    struct store_header header;
    const struct listener listener = listener_of(options);
    const struct table named = {.source = "the electron gas"};
    const struct fit fit = {&(struct mapped_table){&named}, NULL, options, &listener, error};
    describe(options, electrons, coarseness, nodes, &header);
    TRY(store_create(store, &header, NULL, error));
    set_axes(nodes, store);
    store->header->has_root_survey = true; /* a store with ions does not use one */
    struct electron_table gas = {0};
    inveos_status status =
        electrons ? electron_table_init(&gas, electrons, options->threads, error) : INVEOS_OK;
    if (status >= 0)
        status = fit_status(&fit, fit_electrons(options, &gas, store));
    free(gas.corrections);
    if (status >= 0)
        status = certify(&fit, store);
    if (status < 0)
        store_free(store);
    else
        add_ions(options, store);
    return status;
}
