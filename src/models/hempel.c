/* Hempel's supernova matter as a table. */
#include "formats/hempel.h"
#include "models/isotherm.h"
#include "models/model.h"

#include <stdlib.h>
#include <string.h>

enum {
    PHASE,
    ELECTRONS,
    UNBOUND,
    LIGHTEST = UNBOUND + NUCLEONS,
    SETS = LIGHTEST + MEASURED_NUCLEI,
    MASSES = SETS + 6,
    POTENTIALS = MASSES + NUCLEONS,
    EFFECTIVE_MASS = POTENTIALS + NUCLEONS,
    COLUMNS
};

/* As in the Shen 98 format, light nuclei end at boron. */
enum { LIGHT_CHARGE = 5 };

static const struct column_id columns[COLUMNS] = {{COLUMN_PHASE, 0},
                                                  {COLUMN_PARTICLE, ID_ELECTRON},
                                                  {COLUMN_PARTICLE, ID_NEUTRON},
                                                  {COLUMN_PARTICLE, ID_PROTON},
                                                  {COLUMN_PARTICLE, ID_DEUTERON},
                                                  {COLUMN_PARTICLE, ID_TRITON},
                                                  {COLUMN_PARTICLE, ID_HELION},
                                                  {COLUMN_PARTICLE, ID_ALPHA},
                                                  {COLUMN_SET_AMOUNT, ID_LIGHT_NUCLEI},
                                                  {COLUMN_SET_A, ID_LIGHT_NUCLEI},
                                                  {COLUMN_SET_Z, ID_LIGHT_NUCLEI},
                                                  {COLUMN_SET_AMOUNT, ID_HEAVY_NUCLEI},
                                                  {COLUMN_SET_A, ID_HEAVY_NUCLEI},
                                                  {COLUMN_SET_Z, ID_HEAVY_NUCLEI},
                                                  {COLUMN_MICRO, ID_NEUTRON_DIRAC_MASS},
                                                  {COLUMN_MICRO, 11041},
                                                  {COLUMN_MICRO, 10051},
                                                  {COLUMN_MICRO, 11051},
                                                  {COLUMN_ADDITIONAL, 1}};

struct job {
    struct nse_model model;
    bool uniform;
};

static void release(void *context)
{
    struct job *job = context;
    nse_model_free(&job->model);
    free(job);
}

static inveos_status prepare(struct table *table, const struct model_options *options,
                             void **context, inveos_error *error)
{
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        TRY(isotherm_check(axis, table->nodes[axis][0], table->nodes[axis][table->count[axis] - 1],
                           options->uniform, error));
    struct job *job = *context = calloc(1, sizeof *job);
    if (!job)
        return FAIL_MEMORY(error);
    job->uniform = options->uniform;
    TRY(nse_model_init(&job->model, options->interaction, options->masses, error));
    table->units = INVEOS_UNITS_NUCLEAR;
    table->baryon_mass = HEMPEL_NEUTRON_MASS;
    table->proton_mass = HEMPEL_PROTON_MASS;
    table->has_leptons = !options->no_leptons;
    for (int c = 0; c < COLUMNS; c++)
        TRY(table_add_column(table, columns[c].kind, columns[c].id, &(double *){NULL}, error));
    return table_add_fields(table, (1U << COMPOSE_FIELDS) - 1, error);
}

static void count_nuclei(const struct nse *nse, double per_density, double values[COLUMNS])
{
    const struct masses *masses = &nse->model->masses;
    for (size_t k = 0; k < masses->count; k++) {
        const double amount = nse->amounts[k] * per_density;
        double *set = values + SETS + (masses->nuclei[k].Z > LIGHT_CHARGE ? 3 : 0);
        if (k < MEASURED_NUCLEI) {
            values[LIGHTEST + k] = amount;
        } else if (amount > 0) {
            set[0] += amount;
            set[1] += amount * masses->nuclei[k].A;
            set[2] += amount * masses->nuclei[k].Z;
        }
    }
    for (double *set = values + SETS; set < values + MASSES; set += 3)
        for (int k = 1; k < 3 && set[0] > 0; k++)
            set[k] /= set[0];
}

static void fill_node(const struct table *table, size_t node, const struct isotherm *isotherm,
                      const struct supernova_state *state)
{
    double values[COLUMNS] = {state->phase, table->has_leptons ? isotherm->Y : 0,
                              [EFFECTIVE_MASS] =
                                  isotherm->model->interaction->fitted_mass - state->scalar_field};
    for (int field = 0; field < COMPOSE_FIELDS; field++)
        table->field[field][node] =
            table->has_leptons ? state->field[field] : state->baryonic[field];
    for (int i = 0; i < NUCLEONS; i++) {
        values[UNBOUND + i] = state->unbound[i];
        values[MASSES + i] = 1 - state->scalar_field / nucleon_masses[i];
        values[POTENTIALS + i] = state->potential[i];
    }
    if (state->phase != PHASE_UNIFORM)
        count_nuclei(&isotherm->nse, state->nuclei_per_density, values);
    for (int c = 0; c < COLUMNS; c++)
        table->columns[c].values[node] = values[c];
}

static bool fill_line(const void *context, const struct table *table, size_t first)
{
    const struct job *job = context;
    struct isotherm isotherm;
    double x[AXIS_COUNT];
    table_position(table, first, x);
    const bool ready = isotherm_init(&isotherm, &job->model, x[AXIS_T], x[AXIS_Y], job->uniform);
    for (int j = 0; ready && j < table->count[AXIS_N]; j++) {
        const size_t node = first + (size_t)j * (size_t)table->count[AXIS_T];
        struct supernova_state state;
        if ((table->present[node] = isotherm_at(&isotherm, table->nodes[AXIS_N][j], &state)))
            fill_node(table, node, &isotherm, &state);
    }
    isotherm_free(&isotherm);
    return ready;
}

const struct model hempel_model = {
    "hempel",
    "supernova matter: nuclei in equilibrium, and a relativistic mean field",
    {"T", "nb", "Yq"},
    {"0.3,30,41", "1e-10,1,101", "0.05,0.55,6"},
    prepare,
    .fill_line = fill_line,
    .release = release,
    .full_mesh = {"0.1,158.48931924611136,81", "1e-12,10,326", "0.01,0.6,60"}};
