/* eos.init, eos.report and eos.errdistr. Readers find their values by the captions. */
#include "audit/saturation.h"
#include "compose/job.h"
#include "support/size_limits.h"

#include <stdlib.h>
#include <string.h>

enum { DECADES = 17 };

static const enum column_kind listed_kinds[] = {COLUMN_PARTICLE, COLUMN_SET_AMOUNT, COLUMN_MICRO};

void write_init(const struct table *table, FILE *file)
{
    const int *count = table->count;
    int ids[COUNT_OF(listed_kinds)][LIMIT_COLUMNS], found[COUNT_OF(listed_kinds)];
    const int additional = table_ids(table, COLUMN_ADDITIONAL, ids[0], LIMIT_COLUMNS);
    for (size_t k = 0; k < COUNT_OF(listed_kinds); k++)
        found[k] = table_ids(table, listed_kinds[k], ids[k], LIMIT_COLUMNS);
    list_integers(file, (int[]){count[0] > 1, count[1] > 1, count[2] > 1, 0, 0}, 5);
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        list_reals(file, (double[]){table->nodes[axis][0], table->nodes[axis][count[axis] - 1]}, 2);
    list_reals(file, (double[]){0, 0}, 2);
    list_integers(file,
                  (int[]){table->has_leptons, additional, STORED_COUNT + additional,
                          table->has_leptons && count[AXIS_Y] > 1},
                  4);
    list_integers(file, found, 2);
    list_integers(file, ids[0], found[0]);
    list_integers(file, ids[1], found[1]);
    list_integers(file, &found[2], 1);
    list_integers(file, ids[2], found[2]);
}

/* Fortran's E16.8. */
static void put_scientific(FILE *file, double value)
{
    char digits[32];
    snprintf(digits, sizeof digits, "%.7e", isfinite(value) ? fabs(value) : 0);
    const long exponent = value == 0 ? 0 : strtol(digits + strlen("1.2345678e"), NULL, 10) + 1;
    fprintf(file, " %c0.%c%.7s%s%+03ld", value < 0 ? '-' : ' ', digits[0], digits + 2,
            labs(exponent) < 100 ? "E" : "", exponent);
}

/* 1 is general, 2 cold; 3 to 5 are symmetric, neutron and beta-stable matter, and 6 to 8 those
 * cold. */
static int table_type(const struct table *table)
{
    const bool cold = table->count[AXIS_T] == 1;
    const double Y = table->nodes[AXIS_Y][0];
    return table->count[AXIS_Y] > 1 ? 1 + cold : 3 * cold + (Y == 0.5 ? 3 : Y == 0 ? 4 : 5);
}

static void put_axes(FILE *file, const struct table *table, bool first_layout)
{
    static const char *const axes[][3] = {{"temperature", "T", "MeV"},
                                          {"baryon number density", "n_b", "fm^-3"},
                                          {"charge fraction", "Y_q", "dimensionless"},
                                          {"magnetic field", "strength B", "Gauss"}};
    const int *count = table->count;
    fprintf(file, " # dimension%s of eos table\n", first_layout ? " and type" : "");
    list_integers(file,
                  (int[]){(count[0] > 1) + (count[1] > 1) + (count[2] > 1), table_type(table)},
                  1 + first_layout);
    for (int axis = 0; axis < AXIS_COUNT + !first_layout; axis++) {
        const char *const *name = axes[axis];
        fprintf(file, " # number of grid points in %s %s,%sminimum %s, maximum %s [%s]\n%7d",
                name[0], name[1], first_layout ? " " : "", name[0], name[0], name[2],
                axis < AXIS_COUNT ? count[axis] : 1);
        for (int end = 0; end < 2; end++) {
            fputs("   ", file);
            put_scientific(file,
                           axis < AXIS_COUNT ? table->nodes[axis][end ? count[axis] - 1 : 0] : 0);
        }
        fputc('\n', file);
    }
}

static int find_phases(const struct table *table, int phases[LIMIT_COLUMNS])
{
    const double *values = table_column(table, COLUMN_PHASE, 0);
    int count = 0;
    for (size_t node = 0; values && node < table_size(table) && count < LIMIT_COLUMNS; node++) {
        const int phase = table->present[node] || values[node] != 0 ? (int)values[node] : -1;
        int k = 0;
        while (k < count && phases[k] != phase)
            k++;
        phases[k] = phase;
        count += k == count;
    }
    return count;
}

static int ids_as_listed(const struct table *table, enum column_kind kind, int ids[LIMIT_COLUMNS])
{
    int count = 0;
    for (int c = 0; c < table->column_count; c++) {
        const struct column *column = &table->columns[c];
        int rank = 0;
        if (column->kind != kind)
            continue;
        for (int other = 0; other < table->column_count; other++) {
            const size_t listed = table->columns[other].first_listed;
            rank +=
                table->columns[other].kind == kind &&
                (listed < column->first_listed || (listed == column->first_listed && other < c));
        }
        ids[rank] = column->id;
        count++;
    }
    return count;
}

static void put_contents(FILE *file, const struct table *table, bool first_layout)
{
    static const char *const lists[][3] = {
        {"phases", "phases", "data sheet"},
        {"particles", "particles", "manual"},
        {"particle sets", "particle sets", "manual and data sheet"},
        {"quantities in eos.micro", "quantities", "manual"}};
    int ids[LIMIT_COLUMNS];
    fprintf(file, " # thermodynamical data exist (1) or not (0)\n%12d\n", 1);
    fprintf(file, " # composition data exist (1) or not (0)\n%12d\n",
            table_ids(table, COLUMN_PHASE, ids, 1));
    fprintf(file, " # microscopic data exist (1) or not (0)\n%12d\n",
            table_ids(table, COLUMN_MICRO, ids, 1));
    fprintf(file, " # total number of table entries\n%12zu\n",
            table_size(table) - table_absent_count(table));
    fprintf(file, " # number of additional quantities in eos.thermo\n%12d\n",
            table_ids(table, COLUMN_ADDITIONAL, ids, LIMIT_COLUMNS));
    for (size_t k = 0; k < COUNT_OF(lists); k++) {
        const int count =
            k == 0 ? find_phases(table, ids) : ids_as_listed(table, listed_kinds[k - 1], ids);
        fprintf(file, " # number of %s%s%s\n", lists[k][0],
                first_layout ? ", number of not listed " : "", first_layout ? lists[k][1] : "");
        list_integers(file, (int[]){count, 0}, 1 + first_layout);
        fprintf(file, " # indices of %s (see %s)\n", lists[k][1], lists[k][2]);
        list_integers(file, ids, count);
    }
}

static bool tabulated_matter(const void *context, double n, double Y, struct cold_matter *matter)
{
    const struct hermite *hermite = context;
    const struct table *table = hermite->packed->table;
    const double x[] = {table->nodes[AXIS_T][0], n, Y}, *fractions = table->nodes[AXIS_Y];
    struct partials f, work;
    if (Y < fractions[0] || Y > fractions[table->count[AXIS_Y] - 1] ||
        !hermite_partials(hermite, x, STORED_F, &f) ||
        !hermite_partials(hermite, x, STORED_WORK, &work))
        return false;
    *matter =
        (struct cold_matter){f.at[0][0][0], work.at[0][0][0], work.at[0][1][0], work.at[0][2][0]};
    return true;
}

static void put_saturation(FILE *file, const struct hermite *hermite)
{
    const struct table *table = hermite->packed->table;
    struct saturation found = {0};
    if (!table->has_leptons && table->count[AXIS_Y] > 1)
        found = saturation_of(&(struct cold_source){tabulated_matter, hermite, table->nodes[AXIS_N],
                                                    table->count[AXIS_N],
                                                    table->baryon_mass - table->proton_mass});
    fprintf(file, " # saturation density of symmetric nuclear matter [fm^-3]\n%10.5f\n", found.n);
    fprintf(file, " # binding energy B_sat per baryon at saturation [MeV]\n%10.3f\n",
            found.binding);
    fprintf(file, " # incompressibility K [MeV]\n%10.3f\n", found.K);
    fprintf(file, " # skewness K^prime [MeV]\n%10.3f\n", found.K_prime);
    fprintf(file, " # symmetry energy J [MeV]\n%10.3f\n", found.J);
    fprintf(file, " # symmetry energy slope parameter L [MeV]\n%10.3f\n", found.L);
    fprintf(file, " # symmetry incompressibility K_sym [MeV]\n%10.3f\n", found.K_sym);
}

/* The relative errors of the free or the internal energy at the nodes. */
struct census {
    double worst;
    size_t worst_at, in_decade[DECADES];
};

static void take_census(const struct packed_table *packed, struct census census[2])
{
    const struct table *table = packed->table;
    for (size_t node = 0; node < table_size(table); node++) {
        double x[AXIS_COUNT], stored[STORED_COUNT], errors[4];
        if (!table->present[node])
            continue;
        table_position(table, node, x);
        memcpy(stored, packed->nodes[node], sizeof stored);
        packed_to_stored(table, stored);
        euler_errors(table, x, stored, errors);
        for (int k = 0; k < 2; k++) {
            const double size = fabs(errors[2 * k + 1]);
            if (size > fabs(census[k].worst)) {
                census[k].worst = errors[2 * k + 1];
                census[k].worst_at = node;
            }
            if (size < 1)
                census[k].in_decade[size < 1e-16 ? DECADES - 1 : (int)-log10(size)]++;
        }
    }
}

void write_report(const struct hermite *third_order, bool first_layout, FILE *report,
                  FILE *distribution)
{
    const struct table *table = third_order->packed->table;
    const double nodes = fmax(1, (double)(table_size(table) - table_absent_count(table)));
    struct census census[2] = {{0}};
    put_axes(report, table, first_layout);
    put_contents(report, table, first_layout);
    put_saturation(report, third_order);
    take_census(third_order->packed, census);
    for (int k = 0; k < 2; k++) {
        int at[AXIS_COUNT];
        spline_index(table->count, census[k].worst_at, at);
        fprintf(report, " # maximum relative error in %s energy per baryon%s\n",
                k ? "internal" : "free", first_layout ? "" : " at point");
        put_scientific(report, census[k].worst);
        if (!first_layout)
            fprintf(report, " %5d %3d %3d", at[AXIS_T] + 1, at[AXIS_N] + 1, at[AXIS_Y] + 1);
        fputc('\n', report);
        fprintf(distribution, " @target G0.S%d\n @type xy\n", k);
        for (int decade = 0; decade <= DECADES; decade++) {
            const size_t count = census[k].in_decade[decade < DECADES ? decade : DECADES - 1];
            list_reals(distribution,
                       (double[]){1 / pow(10, decade), fmax(1e-30, (double)count / nodes)}, 2);
        }
        fputs(" &\n", distribution);
    }
}
