/* Continues a nuclear store below its lowest T and density. The electrons, positrons and photons
 * are those of ionised matter. What the table has beyond them, its baryons, goes on as an ideal gas
 * with the composition of the edge. f, p and s meet the table's on the edge, and what they differ
 * from that gas there fades beyond it. Units are nuclear. */
#include "join/join.h"
#include "models/fermi.h"
#include "models/model.h"
#include "support/constants.h"

#include <stdio.h>
#include <stdlib.h>

/* The factors by which T and the density are continued, and the longest step in their logarithms.
 */
static const double reach[2] = {1e2, 1e6}, longest_step[2] = {0.2, 0.25};

/* Half the step of a difference in ln T. */
static const double difference_step = 1e-5;

/* The energy of dissociation falls as this power of T below the table. */
static const double recombination_power = 12;

/* Ionised matter with this many nucleons in each ion has next to no ions. */
static const double heaviest = 500, lightest_charge = 0.01;

struct edges {
    const struct side *table, *ionised;
    double T, n; /* the table's lowest */
};

/* Per baryon, but for p. */
struct values {
    double f, s, p, p_T;
};

static struct sample ionised_at(const struct edges *edges, double T, double n, double Y)
{
    const double Abar = fmin(heaviest, 100 / Y);
    return side_sample(edges->ionised, (double[]){T, n, Abar, fmax(lightest_charge, Abar * Y)});
}

/* The electrons, positrons and photons alone. Their entropy has any zero, which drops out. */
static struct values leptons_at(const struct edges *edges, double T, double n, double Y)
{
    const struct sample all = ionised_at(edges, T, n, Y);
    const double ions = 1 / all.state.x[AXIS_Y],
                 level = log(n / edges->n) - 1.5 * log(T / edges->T);
    return (struct values){all.field[FIELD_F] - ions * T * level,
                           all.field[FIELD_S] + ions * (level - 1.5),
                           all.field[FIELD_P] - ions * n * T, all.p_T - ions * n};
}

static struct sample table_at(const struct edges *edges, double T, double n, double Y)
{
    return side_sample(edges->table, (double[]){T, fmin(n, side_high(edges->table, AXIS_N)), Y, 0});
}

static struct values baryons_at(const struct edges *edges, double T, double n, double Y)
{
    const struct sample all = table_at(edges, T, n, Y);
    const struct values leptons = leptons_at(edges, T, n, Y);
    return (struct values){all.field[FIELD_F] - leptons.f, all.field[FIELD_S] - leptons.s,
                           all.field[FIELD_P] - leptons.p, all.p_T - leptons.p_T};
}

/* Nucleons and nuclei for each baryon. Without a composition, that is what the chemical potentials
 * give as the stiffness of the baryons, over T. */
static double particles_at(const struct edges *edges, double T, double n, double Y)
{
    const struct evaluator *evaluator = &edges->table->evaluator;
    const struct sample all = table_at(edges, T, n, Y);
    double sum = 0;
    for (int k = 0; k < evaluator->mass_fraction_count; k++)
        sum += evaluate_column(evaluator, &all.state, evaluator->mass_fractions[k]);
    if (evaluator->mass_fraction_count == 0) {
        const struct sample leptons = ionised_at(edges, T, n, Y);
        sum = ((all.mu_n != 0 ? n * all.mu_n : all.p_n) - leptons.p_n) / T +
              1 / leptons.state.x[AXIS_Y];
    }
    return fmin(1, fmax(1 / heaviest, sum));
}

/* Thinner matter cools towards the energy that it has at this density. There the electrons' cold
 * pressure rivals the heat at the table's lowest T, unless neutrons would be degenerate sooner. */
static double recombined_density(const struct edges *edges, double Y)
{
    const double charge = fmax(Y, lightest_charge), fermi_energy = 2 * edges->T / charge,
                 electrons = pow(fermi_energy * (fermi_energy + 2 * ELECTRON_MASS), 1.5) /
                             (3 * PI * PI * charge),
                 neutrons = 0.3 * pow(NEUTRON_MASS * edges->T / (2 * PI), 1.5);
    return fmax(edges->n, fmin(electrons, neutrons) / pow(HBAR_C, 3));
}

/* A direct store's dp / dT is a difference of nodes, and in dense matter their noise may exceed any
 * thermal pressure. */
static struct values cold_edge_at(const struct edges *edges, double n, double Y)
{
    struct values edge = baryons_at(edges, edges->T, n, Y);
    if (!edges->table->evaluator.potential && n > recombined_density(edges, Y))
        edge.p_T = fmax(-2 * n, fmin(edge.p_T, 2 * n));
    return edge;
}

/* The baryons at any T, and a density in the table. In cooling they lose the heat of an ideal gas,
 * and the energy that dissociation costs at the edge. Were that kept, its change with density would
 * make the cold pressure negative. Each `_n` is n^2 times a slope in density. */
static struct values cold_baryons_at(const struct edges *edges, double T, double n, double Y)
{
    const double T0 = edges->T;
    if (T >= T0)
        return baryons_at(edges, T, n, Y);
    const double recombined = recombined_density(edges, Y), anchor = hypot(n, recombined),
                 lever = pow(n / anchor, 3), u = T / T0, k = recombination_power;
    const struct values here = cold_edge_at(edges, n, Y), there = cold_edge_at(edges, anchor, Y);
    const double cv = 1.5 * particles_at(edges, T0, recombined, Y) * recombined / anchor,
                 cv_n = -cv * lever * anchor, per_cv = T - T0 - T * log(u);
    const double energy = here.f - there.f + T0 * (here.s - there.s),
                 energy_n = here.p - T0 * here.p_T - lever * (there.p - T0 * there.p_T),
                 per_energy = (k * u - pow(u, k)) / (k - 1) - 1;
    return (struct values){here.f + (T0 - T) * here.s + cv * per_cv + energy * per_energy,
                           here.s + cv * log(u) - energy / T0 * k / (k - 1) * (1 - pow(u, k - 1)),
                           here.p - (T0 - T) * here.p_T + cv_n * per_cv + energy_n * per_energy};
}

/* From 0 below x = 0 to 1 above x = 1. */
static double smooth_step(double x)
{
    const double u = fmin(fmax(x, 0), 1);
    return u * u * (3 - 2 * u);
}

/* What the baryons gain from the edge down to n. A pressure that the ideal gas lacks there fades as
 * n^2. Under radiation, one that rivals the gas's own is of that kind, and stays. */
static struct values dilution_at(const struct edges *edges, double T, double n, double Y)
{
    const double u = n / edges->n, particles = particles_at(edges, fmax(T, edges->T), edges->n, Y),
                 excess = cold_baryons_at(edges, T, edges->n, Y).p - particles * edges->n * T;
    const double matter = (particles + Y) * edges->n * T, photons = photon_pressure(T),
                 fading = 1 - smooth_step((fabs(excess) / matter - 0.2) / 0.4) *
                                  smooth_step(photons / (matter + photons));
    return (struct values){particles * T * log(u) +
                               excess * (u - 1 + fading * (1 - u) * (1 - u)) / n,
                           0, particles * n * T + excess * (1 - fading * (1 - u * u))};
}

/* The end of a difference in T, which stays in the table and out of a seam. */
static double beside(const struct edges *edges, double T, int side)
{
    const struct evaluator *evaluator = &edges->table->evaluator;
    const double end = fmin(T * exp(side * difference_step), side_high(edges->table, AXIS_T));
    const bool *in_seam = evaluator->potential && T > edges->T ? evaluator->in_seam[AXIS_T] : NULL;
    const int cell = spline_locate(&evaluator->locator[AXIS_T], fmax(end, edges->T)),
              other = spline_locate(
                  &evaluator->locator[AXIS_T],
                  evaluator_clamp(evaluator, AXIS_T, T * exp(-side * difference_step)));
    return in_seam && in_seam[cell] && !in_seam[other] ? T : end;
}

static struct values continued_at(const struct edges *edges, double T, double n, double Y)
{
    const struct values leptons = leptons_at(edges, T, n, Y);
    struct values sum = cold_baryons_at(edges, T, fmax(n, edges->n), Y);
    if (n < edges->n) {
        const struct values own = dilution_at(edges, T, n, Y);
        const double below = beside(edges, T, -1), above = beside(edges, T, 1);
        sum.f += own.f;
        sum.s -= (dilution_at(edges, above, n, Y).f - dilution_at(edges, below, n, Y).f) /
                 (above - below);
        sum.p = own.p;
    }
    return (struct values){sum.f + leptons.f, sum.s + leptons.s, sum.p + leptons.p};
}

/* mu_q keeps its value at the edge, and the electrons' potential follows them. */
static void continue_node(const struct edges *edges, const double *x, const double *edge,
                          double *field)
{
    const double T = x[AXIS_T], n = x[AXIS_N], Y = x[AXIS_Y];
    const struct values values = continued_at(edges, T, n, Y);
    const double electrons =
        T * ionised_at(edges, T, n, Y).field[FIELD_ETA] -
        edge[AXIS_T] * ionised_at(edges, edge[AXIS_T], edge[AXIS_N], Y).field[FIELD_ETA];
    field[FIELD_MU_B] = T < edges->T ? values.f + values.p / n - Y * (field[FIELD_MU_L] + electrons)
                                     : field[FIELD_MU_B] + particles_at(edges, T, edges->n, Y) * T *
                                                               log(n / edges->n);
    field[FIELD_MU_L] += electrons;
    field[FIELD_P] = values.p;
    field[FIELD_S] = values.s;
    field[FIELD_F] = values.f;
    field[FIELD_E] = values.f + T * values.s;
}

static bool fill_line(const void *context, const struct table *table, size_t first)
{
    const struct edges *edges = context;
    for (int j = 0; j < table->count[AXIS_N]; j++) {
        const size_t node = first + (size_t)j * spline_stride(table->count, AXIS_N);
        double x[AXIS_COUNT];
        table_position(table, node, x);
        const double edge[] = {fmax(x[AXIS_T], edges->T), fmax(x[AXIS_N], edges->n)};
        struct sample sample = table_at(edges, edge[AXIS_T], edge[AXIS_N], x[AXIS_Y]);
        if (x[AXIS_T] < edges->T || x[AXIS_N] < edges->n) {
            continue_node(edges, x, edge, sample.field);
            sample.is_covered &=
                ionised_at(edges, x[AXIS_T], fmin(x[AXIS_N], edges->n), x[AXIS_Y]).is_covered &&
                sample.field[FIELD_P] > 0;
        }
        table->present[node] = sample.is_covered;
        for (int k = 0; k < FIELD_COUNT; k++)
            if (table->field[k])
                table->field[k][node] = sample.field[k];
        for (int c = 0; c < table->column_count; c++)
            table->columns[c].values[node] =
                evaluate_column(&edges->table->evaluator, &sample.state, c);
    }
    return true;
}

/* The steps start as the table's first, and grow slowly. A table that has T = 0 needs none there.
 */
static void lay_out_axis(const struct side *side, int which, struct new_axis *axis)
{
    enum { MOST_STEPS = 400 };
    const double edge = side_low(side, which), growth = 1.1;
    double below[MOST_STEPS];
    int count = 0;
    if (which != AXIS_Y && edge > 0) {
        double step = fmin(log(side_node(side, which, 1) / edge), longest_step[which]);
        for (double x = edge; x > edge / reach[which] && count < MOST_STEPS; count++) {
            below[count] = x *= exp(-step);
            step = fmin(growth * step, longest_step[which]);
        }
    }
    while (count > 0)
        axis_add(axis, below[--count]);
    axis_add_own(axis, side, which, 0, INFINITY);
}

/* Of p along the lowest density, where the table is nearest to an ideal gas. */
static double worst_mismatch(const struct edges *edges)
{
    const int *count = side_header(edges->table)->node_count;
    double worst = 0;
    for (int k = 0; k < count[AXIS_T] * count[AXIS_Y]; k++) {
        const double T = side_node(edges->table, AXIS_T, k % count[AXIS_T]),
                     Y = side_node(edges->table, AXIS_Y, k / count[AXIS_T]);
        const struct sample all = table_at(edges, T, edges->n, Y);
        if (all.is_covered && T > 0)
            worst = fmax(worst, fabs(baryons_at(edges, T, edges->n, Y).p -
                                     particles_at(edges, T, edges->n, Y) * edges->n * T) /
                                    fabs(all.field[FIELD_P]));
    }
    return worst;
}

inveos_status join_at_edges(struct join *join, struct table *table)
{
    const double gross = 0.3;
    const struct edges edges = {join->first, join->second, side_low(join->first, AXIS_T),
                                side_low(join->first, AXIS_N)};
    const struct store *store = join->first->evaluator.store;
    join->second->evaluator.ions =
        IONS_IDEAL; /* the table's own Coulomb energy is among its baryons */
    const double mismatch = worst_mismatch(&edges);
    snprintf(join->report, sizeof join->report,
             "the window lies below the table's edges at T = %.4g MeV and nb = %.4g "
             "fm^-3, where the mismatch is at worst %.2g in p",
             edges.T, edges.n, mismatch);
    if (!(mismatch <= gross))
        return FAIL(join->error, INVEOS_FIT_FAILED, "%s and %s disagree too much to be joined: %s",
                    join->first->name, join->second->name, join->report);
    struct new_axis *axes = calloc(AXIS_COUNT, sizeof *axes);
    for (int axis = 0; axes && axis < AXIS_COUNT; axis++)
        lay_out_axis(join->first, axis, &axes[axis]);
    inveos_status status =
        axes ? table_for_join(table, axes, join->first, side_fields(join->first) | 1U << FIELD_F,
                              join->error)
             : FAIL_MEMORY(join->error);
    free(axes);
    for (int c = 0; status >= 0 && c < store->header->column_count; c++)
        status = table_add_column(table, store->columns[c].kind, store->columns[c].id,
                                  &(double *){NULL}, join->error);
    TRY(status);
    for (int axis = AXIS_T; axis <= AXIS_N; axis++)
        table_keep_seams(table, join->first, axis, 0, INFINITY);
    model_fill(&(struct model){.fill_line = fill_line}, &edges, table,
               &(struct model_options){.threads = join->threads, .listener = join->listener},
               "continuing");
    return INVEOS_OK;
}
