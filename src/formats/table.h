/* The one in-memory table, which every format and model fills and every store is built from. */
#ifndef FORMATS_TABLE_H
#define FORMATS_TABLE_H

#include "spline/elementary.h"
#include "spline/tensor.h"
#include "support/error.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

/* Values are stored with T fastest. The density is nb in nuclear units and rho in cgs. */
enum axis { AXIS_T, AXIS_N, AXIS_Y, AXIS_COUNT };

/* Z is no spline axis: a table that varies in it is a stack of planes. */
enum { AXIS_Z = AXIS_COUNT, COORDINATES };

/* Energies are specific and leave out the baryon mass; so does mu_b, here. */
enum field {
    FIELD_P,
    FIELD_E,
    FIELD_S,
    FIELD_MU_B,
    FIELD_MU_Q,
    FIELD_MU_L,
    FIELD_F,
    FIELD_CV,
    FIELD_CHI_RHO,
    FIELD_CHI_T,
    FIELD_WEIGHT,   /* these three are of stellar matter: the mean molecular weight, */
    FIELD_LNFREE_E, /* the logarithm of the free electrons for each nucleon, */
    FIELD_ETA,      /* and their chemical potential, less their mass, over kT */
    FIELD_COUNT
};

enum { COMPOSE_FIELDS = FIELD_F + 1 };

extern const char *const field_names[FIELD_COUNT], *const nuclear_axis_names[AXIS_COUNT];

/* The numbers are part of the store format. */
enum column_kind {
    COLUMN_PARTICLE = 0,   /* number per baryon of one species */
    COLUMN_SET_AMOUNT = 1, /* number per baryon of a set of nuclei */
    COLUMN_SET_A = 2,      /* its mean mass number, 0 where the set is absent */
    COLUMN_SET_Z = 3,      /* its mean charge */
    COLUMN_PHASE = 4,
    COLUMN_MICRO = 5,
    COLUMN_ADDITIONAL = 6,
    COLUMN_KINDS
};

/* CompOSE's ids of the usual particles, and ours of the usual sets of nuclei. */
enum {
    ID_ELECTRON = 0,
    ID_NEUTRON = 10,
    ID_PROTON = 11,
    ID_LAMBDA = 100,
    ID_DEUTERON = 2001,
    ID_TRITON = 3001,
    ID_HELION = 3002,
    ID_ALPHA = 4002,
    ID_LIGHT_NUCLEI = 998,
    ID_HEAVY_NUCLEI = 999,
    ID_NEUTRON_DIRAC_MASS = 10041
};

double particle_baryon_number(int id);

/* Composition, microscopic or additional data, with CompOSE's ids. */
struct column {
    enum column_kind kind;
    int id;
    double *values;
    size_t
        first_listed; /* orders ids by their earliest slot in a row, then by node; 0 if unknown */
};

/* How a stellarcollapse file counts, in MeV, which its hosts expect to get back. All are 0 for any
 * other table. */
struct table_zeros {
    double is_known;
    double energy_per_charge; /* that its energy leaves out */
    double energy_shift;      /* under the logarithm of its energy */
    double mu;                /* that its nucleons' chemical potentials leave out */
};

/* Two values of T or density between which the free energy is known to jump, and by how much. */
struct known_jump {
    int axis;
    double from, to, height;
};

enum { MAX_KNOWN_JUMPS = 32 };

struct table {
    inveos_units units;
    double baryon_mass, proton_mass; /* MeV; the second is 0 if unknown */
    struct table_zeros zeros;
    double rest_energy_in_file; /* what e was rounded with, if the file had the whole energy */
    bool has_leptons;
    bool stellar;         /* the composition is X */
    bool lacks_radiation; /* for certain */
    bool is_of_electrons; /* and positrons, alone; the density is rho Ye */
    bool is_resampled;    /* its nodes are interpolated from a mesh in other variables */
    double shear;         /* the density axis is rho / T6^shear */
    double Z;
    bool has_filler;    /* an absent node whose p is not 0 has values that guide the fit */
    bool is_break_in_Z; /* the planes below and above this one are splined apart */
    struct table *next; /* the plane of the next higher Z, on the same mesh */

    struct known_jump known_jumps[MAX_KNOWN_JUMPS];
    int known_jump_count;

    int count[AXIS_COUNT]; /* 1 for an axis that does not vary */
    double *nodes[AXIS_COUNT];
    uint8_t *present;           /* for each node */
    double *field[FIELD_COUNT]; /* NULL if not tabulated; p and e always are */
    struct column *columns;
    int column_count;

    char format[32];
    char source[256];
    uint32_t source_crc;
    inveos_error gap; /* why the table cannot be built from unless gaps are allowed, if it cannot */
};

/* Allocates the axes and `present`, all zero, in a zero-initialised table. `name` is for errors. */
inveos_status table_allocate(struct table *table, const int count[AXIS_COUNT], const char *name,
                             inveos_error *error);

/* Allocates the fields whose bits (1 << field) are set, filled with zeros. */
inveos_status table_add_fields(struct table *table, unsigned fields, inveos_error *error);

/* The place of a column among the table's, or -1. */
int table_find_column(const struct table *table, enum column_kind kind, int id);

/* The values of a column, or NULL. */
double *table_column(const struct table *table, enum column_kind kind, int id);

/* As table_column, but adds a column of zeros if there is none. */
inveos_status table_add_column(struct table *table, enum column_kind kind, int id, double **values,
                               inveos_error *error);

/* Turns columns that hold mass fractions into numbers per baryon, and clears absent sets. */
void table_count_particles(const struct table *table);

/* Appends a plane to `last`, with its axes, description and fields, and no nodes present. */
inveos_status table_add_plane(struct table *last, double Z, inveos_error *error);

int table_plane_count(const struct table *table);

/* Makes a table without columns that has its own fields and `present`, and shares the rest. Returns
 * the block that holds them, for the caller to free, or NULL without memory. */
void *table_copy_fields(const struct table *table, struct table *copy);

/* Frees the later planes too. */
void table_free(struct table *table);

static inline size_t table_size(const struct table *table)
{
    return spline_tensor_size(table->count);
}

/* Whether a node is present, or has a filler. */
static inline bool table_has_values(const struct table *table, size_t node)
{
    return table->present[node] || (table->has_filler && table->field[FIELD_P][node] != 0);
}

/* Whether the nodes give a free energy along lines of constant T and density. */
static inline bool table_has_free_energy(const struct table *table)
{
    return table->shear == 0 &&
           (table->field[FIELD_S] || table->nodes[AXIS_T][table->count[AXIS_T] - 1] == 0);
}

/* Whether a mass in MeV can be that of a baryon. */
static inline bool is_baryon_mass(double mass)
{
    return mass >= 500 && mass <= 2000;
}

/* a in p = a T^4 / 3. */
double radiation_constant(inveos_units units);

/* The coordinates of a node. */
void table_position(const struct table *table, size_t node, double x[AXIS_COUNT]);

/* The density at a value of 1 on the density axis. */
SPLINE_INLINE lanes shear_factor(double shear, lanes T)
{
    return shear == 0 ? lanes_splat(1) : lanes_exp(shear * lanes_log(T * 1e-6));
}

/* The density at a node. */
double table_density(const struct table *table, size_t node);

/* The chemical potential conjugate to Yq: mu_l with leptons, else mu_q. NULL if not tabulated. */
const double *table_conjugate_potential(const struct table *table);

/* Marks nodes with a non-finite value as absent. Returns how many it marked. */
size_t table_drop_non_finite(struct table *table);

/* Cuts off the ends of the axes where no node is present. Returns whether there were any. */
bool table_trim(struct table *table);

size_t table_absent_count(const struct table *table);

/* Whether no node that is present has a value below zero. */
bool table_is_non_negative(const struct table *table, const double *values);

#endif
