/* A store in memory: one position-independent block, the image, and pointers into it. */
#ifndef STORE_STORE_H
#define STORE_STORE_H

#include "spline/shape.h"
#include "store/column.h"
#include "store/map.h"
#include "store/seams.h"

enum { STORE_FORMAT_VERSION = 3 };

/* The numbers are part of the store format. */
enum radiation { RADIATION_IN_TABLE = 0, RADIATION_ADDED = 1, RADIATION_ABSENT = 2 };

/* With ions, the splines are of electrons and positrons in T and rho Ye. */
enum ions { IONS_NONE = 0, IONS_IDEAL = 1, IONS_COULOMB = 2 };

enum basis {
    BASIS_POTENTIAL, /* in T, density and Yq themselves */
    BASIS_FIELD,     /* in mapped coordinates */
    BASIS_COLUMN,    /* likewise, and at most cubic */
    BASIS_COUNT
};

/* What is known of each cell. The bits are part of the store format. */
enum cell_flag {
    CELL_HOLE = 1,       /* a corner is missing from the table */
    CELL_UNPROVED_T = 2, /* e and s are not proved to rise with T */
    CELL_UNPROVED_N = 4, /* p is not proved to rise with density */
    CELL_KEPT = 8,       /* in or beside an instability that the table describes */
    CELL_PLATEAU = 16,   /* the table's pressure is flat in density */
    CELL_REPAIRED = 32,  /* it was changed to make it stable, or a corner was set aside */
    CELL_SEAM = 64,      /* p, e and s are blended between two potentials */
    CELL_STEEP = 128,    /* along density, p is the polynomial of its unmapped coefficients */
    CELL_UNPROVED = CELL_UNPROVED_T | CELL_UNPROVED_N,
};

/* At a corner f and p are continuous, and each side has its own sound speed. */
enum { CORNER_KNOT_MULTIPLICITY = 4 };

enum { MISFIT_FIELDS = FIELD_S + 1 };
enum { SPREAD_MEDIAN, SPREAD_99, SPREAD_WORST, SPREAD_FIGURES };

/* The start of the image. The fields above `baryon_mass` decide the layout of the rest. */
struct store_header {
    char magic[24]; /* with the library's version: an image is not a file format */
    uint64_t size;
    int32_t format_version;
    int32_t scheme;
    int32_t node_count[AXIS_COUNT];
    int32_t degree[BASIS_COUNT][AXIS_COUNT];
    int32_t potential_count[AXIS_COUNT], field_count[AXIS_COUNT]; /* of coefficients */
    int32_t column_count, column_bytes; /* of each of their numbers: a float's or a double's */
    int32_t plane_count;                /* in Z; only a store without columns has several */
    struct map axis_map[AXIS_COUNT];
    struct map field_map[FIELD_COUNT]; /* `used` for the fields that have a spline */

    double baryon_mass, proton_mass; /* MeV; the second is 0 if unknown */
    struct table_zeros zeros;
    int32_t units;
    int32_t has_leptons, stellar, radiation;
    int32_t is_smooth_in_Z, break_in_Z; /* see store/metals.h; the second is a plane, or 0 */
    int32_t ions;                       /* an enum ions */
    double shear;
    double least_enthalpy;
    int32_t has_root_survey; /* its turns and folds are set; a file of an old format has none */

    int32_t requested_scheme, repair, allow_gaps;
    uint32_t source_crc;
    char source[256], source_format[32], written_by[32];
    char choice[512];                                   /* why this scheme */
    double misfit[MISFIT_FIELDS][SPREAD_FIGURES];       /* relative, at the nodes */
    double linear_error[MISFIT_FIELDS][SPREAD_FIGURES]; /* of linear interpolation, likewise */
    double worst_misfit_at[MISFIT_FIELDS][COORDINATES];
    int64_t moved_coefficients, nodes_set_aside;
    struct seams seams; /* of a potential */
};

/* Of p or h along a line of cells in T: the cell from which it is proved to rise, and its greatest
 * value below that, less the part that is constant on the line. */
struct turn {
    double first_rising, bound;
};

/* Of a density cell: the values at which p may fall with density while a variable stays constant.
 */
struct fold {
    struct spline_interval p, variable;
};

enum { TURN_VARIABLES = 2, FOLD_VARIABLES = 3 }; /* p and h; e, s and h */

struct store {
    struct store_header *header;
    bool owned;

    double *nodes[COORDINATES];
    int plane_count; /* the potential, fields, flags and misfit below have this many planes */
    struct spline_knots knots[BASIS_COUNT][AXIS_COUNT];

    /* Scheme potential: the free energy density is hot(T) + cold(n, Yq) + thermal(T, n, Yq). The
     * split keeps radiation and degeneracy from drowning the rest in rounding. */
    double *hot, *cold, *thermal;

    double *field[FIELD_COUNT];
    uint8_t *flags;  /* for each cell */
    uint8_t *misfit; /* for each node: -MISFIT_STEPS_PER_DECADE log10 of the worst of p, e and s */
    struct turn *turns; /* [variable][cell along Yq][cell along density] */
    struct fold *folds; /* likewise */
    struct store_column *columns;
    char *column_data;
};

enum { MISFIT_STEPS_PER_DECADE = 10 };

/* One array of the image, as it is named and shaped in the file. */
struct store_array {
    char name[48];
    bool bytes;             /* rather than doubles */
    int rank, first_format; /* the second is the first format that has it */
    size_t shape[COORDINATES];
    void *data;
};

enum { STORE_MAX_ARRAYS = 40 };

/* Lists all arrays but the columns, and returns how many there are. */
int store_arrays(const struct store *store, struct store_array arrays[STORE_MAX_ARRAYS]);

/* Whether the header's sizes and choices are in range. `name` is for the error. */
inveos_status store_check_header(const struct store_header *header, const char *name,
                                 inveos_error *error);

/* Allocates an image of zeros for a header and its column_count columns. */
inveos_status store_create(struct store *store, const struct store_header *header,
                           const struct store_column *columns, inveos_error *error);

/* Replaces a store without columns by a copy that has room for these. If they are large and
 * `may_round`, it holds them as floats. */
inveos_status store_grow_columns(struct store *store, const struct store_column *columns, int count,
                                 bool may_round, inveos_error *error);

/* Points a store at an image from elsewhere, after checking it. */
inveos_status store_attach(struct store *store, const void *image, size_t size,
                           inveos_error *error);

/* Whether the nodes, knots and columns are valid enough to evaluate. */
inveos_status store_check_contents(const struct store *store, const char *name,
                                   inveos_error *error);

/* A view of one plane in Z. It shares the header, and is not to be freed. */
struct store store_plane(const struct store *store, int plane);

void store_free(struct store *store);

static inline const int32_t *store_coefficient_count(const struct store_header *header,
                                                     enum basis basis)
{
    return basis == BASIS_POTENTIAL ? header->potential_count
           : basis == BASIS_FIELD   ? header->field_count
                                    : header->node_count;
}

static inline bool store_has_axis(const struct store *store, int axis)
{
    return store->header->node_count[axis] > 1;
}

static inline bool store_is_potential(const struct store *store)
{
    return store->header->scheme == INVEOS_SCHEME_POTENTIAL;
}

static inline void store_cell_count(const struct store *store, int count[AXIS_COUNT])
{
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        count[axis] = store->header->node_count[axis] - store_has_axis(store, axis);
}

/* Cells outside holes that have any of the flags in `any` and none of those in `none`. */
size_t store_count_cells(const struct store *store, unsigned any, unsigned none);

static inline bool store_is_certified(const struct store *store)
{
    return store->header->ions != IONS_COULOMB && store_count_cells(store, CELL_UNPROVED, 0) == 0;
}

/* The rest energy in the store's own unit of specific energy. */
double store_rest_energy(const struct store *store);

/* Sets where each of the columns is. */
void store_lay_out_columns(const struct store *store, struct column_layout *layouts);

#endif
