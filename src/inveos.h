/* inveos: smooth, consistent and stable equations of state from tables.
 *
 * inveos_build turns a table into a store file, once. inveos_open loads it, and from then on the
 * handle is read-only: any number of threads may evaluate it at once. Evaluation never allocates,
 * locks or prints, and nothing in the library exits or aborts.
 *
 * Numbers are in the units chosen at open. `density` is the baryon number density [fm^-3] in
 * nuclear units, and the mass density in all others.
 *
 * Enum values never move. A struct that starts with `size` may gain fields at its end, so
 * initialise it with INVEOS_INIT; zero is the default of every field, and NULL of all options. */
#ifndef INVEOS_H_INCLUDED
#define INVEOS_H_INCLUDED

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#define INVEOS_API __attribute__((visibility("default")))
#else
#define INVEOS_API
#endif

#define INVEOS_VERSION "1.1.0"

/* inveos_open_options options = INVEOS_INIT(inveos_open_options); */
#ifdef __cplusplus
#define INVEOS_INIT(type)                                                                          \
    [] {                                                                                           \
        type value{};                                                                              \
        value.size = sizeof value;                                                                 \
        return value;                                                                              \
    }()
#else
#define INVEOS_INIT(type)                                                                          \
    {                                                                                              \
        .size = sizeof(type)                                                                       \
    }
#endif

/* The version of the library that is running, such as "1.0.0". */
INVEOS_API const char *inveos_version(void);

/* ---- Statuses and errors ------------------------------------------------------------------- */

/* Zero is success. Positive is a result with a caveat; the greatest that applies is returned.
 * Negative is failure, and every result of that point is NaN. */
/* clang-format off */
#define INVEOS_STATUSES(X) \
    X(INVEOS_OK,               0, "ok",              "success") \
    X(INVEOS_SUPERLUMINAL,     1, "superluminal",    "the store's sound speed exceeds that of light here") \
    X(INVEOS_PLATEAU,          2, "plateau",         "pressure is flat here, so it barely determines the density") \
    X(INVEOS_MULTIPLE_ROOTS,   3, "multiple_roots",  "several states match; this is the stable one nearest the guess, else the lowest") \
    X(INVEOS_UNSTABLE,         4, "unstable",        "cv or dp/drho is not positive here") \
    X(INVEOS_EXTENDED,         5, "extended",        "the state comes from the extension beyond the table") \
    X(INVEOS_CLAMPED,          6, "clamped",         "the state was moved to the edge of the table") \
    X(INVEOS_BAD_INPUT,       -1, "bad_input",       "an input is not finite, or a temperature or density is negative") \
    X(INVEOS_OUTSIDE,         -2, "outside",         "the point is outside the table") \
    X(INVEOS_UNREACHABLE,     -3, "unreachable",     "no state in the table has the given values") \
    X(INVEOS_NOT_COVERED,     -4, "not_covered",     "the table has a hole here") \
    X(INVEOS_NOT_CONVERGED,   -5, "not_converged",   "the iteration limit was reached") \
    X(INVEOS_UNDEFINED,       -6, "undefined",       "a requested quantity has no value at this point") \
    X(INVEOS_BAD_ARGUMENT,    -7, "bad_argument",    "an argument or option is invalid, or asks for what the store lacks") \
    X(INVEOS_IO_ERROR,        -8, "io_error",        "a file could not be read or written") \
    X(INVEOS_BAD_FILE,        -9, "bad_file",        "a file is malformed or damaged") \
    X(INVEOS_NEWER_FORMAT,   -10, "newer_format",    "the store needs a newer version of inveos") \
    X(INVEOS_TOO_LARGE,      -11, "too_large",       "a size limit was exceeded") \
    X(INVEOS_NO_MEMORY,      -12, "no_memory",       "out of memory") \
    X(INVEOS_FIT_FAILED,     -13, "fit_failed",      "the table could not be fitted")
/* clang-format on */

#define INVEOS_ENUMERATOR(symbol, number, ...) symbol = (number),
typedef enum inveos_status { INVEOS_STATUSES(INVEOS_ENUMERATOR) } inveos_status;

INVEOS_API const char *inveos_status_name(inveos_status status);    /* one word */
INVEOS_API const char *inveos_status_message(inveos_status status); /* one sentence */

/* Filled in by a call that fails, if the pointer is not NULL. */
typedef struct inveos_error {
    inveos_status status;
    char message[2044]; /* "file:line: cause", as far as those are known */
} inveos_error;

/* ---- Quantities ---------------------------------------------------------------------------- */

/* Symbol, number, name, unit as a quotient of two dimensions, what the store must have, meaning.
 * Derivatives hold the other two of (T, density, composition) fixed unless the meaning says
 * otherwise. The composition is Yq in a nuclear store and X in a stellar one. */
/* clang-format off */
#define INVEOS_QUANTITIES(X) \
    X(INVEOS_T,               0, "T",              TEMPERATURE, ONE,         STATE,     "temperature") \
    X(INVEOS_NB,              1, "nb",             NUMBER,      ONE,         STATE,     "baryon number density") \
    X(INVEOS_RHO,             2, "rho",            MASS,        ONE,         STATE,     "rest mass density: nb times the baryon mass") \
    X(INVEOS_YQ,              3, "Yq",             ONE,         ONE,         CHARGE,    "charge fraction") \
    X(INVEOS_P,               4, "p",              PRESSURE,    ONE,         STATE,     "pressure") \
    X(INVEOS_E,               5, "e",              ENERGY,      ONE,         STATE,     "specific internal energy, less the baryon mass") \
    X(INVEOS_S,               6, "s",              ENTROPY,     ONE,         ENTROPY,   "specific entropy") \
    X(INVEOS_F,               7, "f",              ENERGY,      ONE,         ENTROPY,   "specific free energy, e - T s") \
    X(INVEOS_H,               8, "h",              ENERGY,      ONE,         STATE,     "specific enthalpy, e + p / density") \
    X(INVEOS_G,               9, "g",              ENERGY,      ONE,         ENTROPY,   "specific Gibbs energy, h - T s") \
    X(INVEOS_ENERGY_DENSITY, 10, "energy_density", PRESSURE,    ONE,         STATE,     "energy density, with rest mass") \
    X(INVEOS_MU_B,           11, "mu_b",           CHEMICAL,    ONE,         MU_B,      "baryon chemical potential, with rest mass") \
    X(INVEOS_MU_Q,           12, "mu_q",           CHEMICAL,    ONE,         MU_Q,      "charge chemical potential") \
    X(INVEOS_MU_L,           13, "mu_l",           CHEMICAL,    ONE,         MU_L,      "lepton chemical potential; 0 in beta equilibrium") \
    X(INVEOS_CV,             14, "cv",             ENTROPY,     ONE,         RESPONSE,  "specific heat at constant volume") \
    X(INVEOS_CP,             15, "cp",             ENTROPY,     ONE,         RESPONSE,  "specific heat at constant pressure") \
    X(INVEOS_CS2,            16, "cs2",            SPEED2,      ONE,         RESPONSE,  "relativistic sound speed, squared") \
    X(INVEOS_CS2_NEWTON,     17, "cs2_newton",     NEWTONIAN,   ONE,         RESPONSE,  "Newtonian sound speed, squared: gamma1 p / rho") \
    X(INVEOS_GAMMA,          18, "gamma",          ONE,         ONE,         RESPONSE,  "cp / cv") \
    X(INVEOS_GAMMA1,         19, "gamma1",         ONE,         ONE,         RESPONSE,  "dln p / dln rho at constant s") \
    X(INVEOS_GAMMA3,         20, "gamma3",         ONE,         ONE,         T_AXIS,    "1 + dln T / dln rho at constant s") \
    X(INVEOS_GRAD_AD,        21, "grad_ad",        ONE,         ONE,         T_AXIS,    "dln T / dln p at constant s") \
    X(INVEOS_CHI_RHO,        22, "chi_rho",        ONE,         ONE,         N_AXIS,    "dln p / dln rho") \
    X(INVEOS_CHI_T,          23, "chi_T",          ONE,         ONE,         RESPONSE,  "dln p / dln T") \
    X(INVEOS_CHI_YQ,         24, "chi_Yq",         ONE,         ONE,         Y_AXIS,    "dln p / dln Yq") \
    X(INVEOS_DELTA,          25, "delta",          ONE,         ONE,         RESPONSE,  "-dln rho / dln T at constant p") \
    X(INVEOS_PI,             26, "Pi",             ENTROPY,     ONE,         T_AXIS,    "scaled pressure, p / (density T)") \
    X(INVEOS_BETA_V,         27, "beta_V",         PRESSURE,    TEMPERATURE, RESPONSE,  "tension coefficient, dp / dT") \
    X(INVEOS_ALPHA_P,        28, "alpha_p",        ONE,         TEMPERATURE, RESPONSE,  "expansion coefficient, -dln rho / dT at constant p") \
    X(INVEOS_KAPPA_T,        29, "kappa_T",        ONE,         PRESSURE,    N_AXIS,    "isothermal compressibility") \
    X(INVEOS_KAPPA_S,        30, "kappa_S",        ONE,         PRESSURE,    RESPONSE,  "adiabatic compressibility") \
    X(INVEOS_DP_DT,          31, "dp_dT",          PRESSURE,    TEMPERATURE, T_AXIS,    "dp / dT") \
    X(INVEOS_DP_DNB,         32, "dp_dnb",         PRESSURE,    NUMBER,      N_AXIS,    "dp / dnb") \
    X(INVEOS_DP_DRHO,        33, "dp_drho",        PRESSURE,    MASS,        N_AXIS,    "dp / drho") \
    X(INVEOS_DP_DYQ,         34, "dp_dYq",         PRESSURE,    FRACTION,    Y_AXIS,    "dp / dYq") \
    X(INVEOS_DE_DT,          35, "de_dT",          ENERGY,      TEMPERATURE, T_AXIS,    "de / dT") \
    X(INVEOS_DE_DNB,         36, "de_dnb",         ENERGY,      NUMBER,      N_AXIS,    "de / dnb") \
    X(INVEOS_DE_DRHO,        37, "de_drho",        ENERGY,      MASS,        N_AXIS,    "de / drho") \
    X(INVEOS_DE_DYQ,         38, "de_dYq",         ENERGY,      FRACTION,    Y_AXIS,    "de / dYq") \
    X(INVEOS_DS_DT,          39, "ds_dT",          ENTROPY,     TEMPERATURE, T_AXIS,    "ds / dT") \
    X(INVEOS_DS_DNB,         40, "ds_dnb",         ENTROPY,     NUMBER,      N_AXIS,    "ds / dnb") \
    X(INVEOS_DS_DRHO,        41, "ds_drho",        ENTROPY,     MASS,        N_AXIS,    "ds / drho") \
    X(INVEOS_DS_DYQ,         42, "ds_dYq",         ENTROPY,     FRACTION,    Y_AXIS,    "ds / dYq") \
    X(INVEOS_DP_DE,          43, "dp_de",          PRESSURE,    ENERGY,      T_AXIS,    "dp / de at constant density") \
    X(INVEOS_DP_DNB_E,       44, "dp_dnb_e",       PRESSURE,    NUMBER,      BOTH_AXES, "dp / dnb at constant e") \
    X(INVEOS_DP_DRHO_E,      45, "dp_drho_e",      PRESSURE,    MASS,        BOTH_AXES, "dp / drho at constant e") \
    X(INVEOS_X,              46, "X",              ONE,         ONE,         HYDROGEN,  "mass fraction of hydrogen") \
    X(INVEOS_Z,              47, "Z",              ONE,         ONE,         METALS,    "mass fraction of metals") \
    X(INVEOS_P_GAS,          48, "p_gas",          PRESSURE,    ONE,         STATE,     "pressure less that of radiation") \
    X(INVEOS_BETA,           49, "beta",           ONE,         ONE,         STATE,     "p_gas / p") \
    X(INVEOS_ALPHA,          50, "alpha",          ONE,         ONE,         N_AXIS,    "dln rho / dln p") \
    X(INVEOS_CHI_X,          51, "chi_X",          ONE,         ONE,         Y_AXIS,    "dln p / dln X") \
    X(INVEOS_DP_DX,          52, "dp_dX",          PRESSURE,    FRACTION,    Y_AXIS,    "dp / dX") \
    X(INVEOS_DE_DX,          53, "de_dX",          ENERGY,      FRACTION,    Y_AXIS,    "de / dX") \
    X(INVEOS_DS_DX,          54, "ds_dX",          ENTROPY,     FRACTION,    Y_AXIS,    "ds / dX") \
    X(INVEOS_DRHO_DP,        55, "drho_dp",        MASS,        PRESSURE,    STELLAR,   "drho / dp at constant T") \
    X(INVEOS_DRHO_DT_P,      56, "drho_dT_p",      MASS,        TEMPERATURE, STELLAR,   "drho / dT at constant p") \
    X(INVEOS_DRHO_DX_P,      57, "drho_dX_p",      MASS,        FRACTION,    STELLAR,   "drho / dX at constant p and T") \
    X(INVEOS_DE_DP,          58, "de_dp",          ENERGY,      PRESSURE,    STELLAR,   "de / dp at constant T") \
    X(INVEOS_DE_DT_P,        59, "de_dT_p",        ENERGY,      TEMPERATURE, STELLAR,   "de / dT at constant p") \
    X(INVEOS_DE_DX_P,        60, "de_dX_p",        ENERGY,      FRACTION,    STELLAR,   "de / dX at constant p and T") \
    X(INVEOS_DDELTA_DP,      61, "ddelta_dp",      ONE,         PRESSURE,    STELLAR,   "ddelta / dp at constant T") \
    X(INVEOS_DDELTA_DT_P,    62, "ddelta_dT_p",    ONE,         TEMPERATURE, STELLAR,   "ddelta / dT at constant p") \
    X(INVEOS_DDELTA_DX_P,    63, "ddelta_dX_p",    ONE,         FRACTION,    STELLAR,   "ddelta / dX at constant p and T") \
    X(INVEOS_DCP_DP,         64, "dcp_dp",         ENTROPY,     PRESSURE,    STELLAR,   "dcp / dp at constant T") \
    X(INVEOS_DCP_DT_P,       65, "dcp_dT_p",       ENTROPY,     TEMPERATURE, STELLAR,   "dcp / dT at constant p") \
    X(INVEOS_DCP_DX_P,       66, "dcp_dX_p",       ENTROPY,     FRACTION,    STELLAR,   "dcp / dX at constant p and T") \
    X(INVEOS_DGRAD_AD_DP,    67, "dgrad_ad_dp",    ONE,         PRESSURE,    STELLAR,   "dgrad_ad / dp at constant T") \
    X(INVEOS_DGRAD_AD_DT_P,  68, "dgrad_ad_dT_p",  ONE,         TEMPERATURE, STELLAR,   "dgrad_ad / dT at constant p") \
    X(INVEOS_DGRAD_AD_DX_P,  69, "dgrad_ad_dX_p",  ONE,         FRACTION,    STELLAR,   "dgrad_ad / dX at constant p and T") \
    X(INVEOS_MISFIT,         70, "misfit",         ONE,         ONE,         STATE,     "worst relative misfit of p, e and s at the cell's corners") \
    X(INVEOS_REPAIRED,       71, "repaired",       ONE,         ONE,         STATE,     "1 in a cell that was repaired, else 0") \
    X(INVEOS_UNPROVED,       72, "unproved",       ONE,         ONE,         STATE,     "1 in a cell that is not proved stable, else 0") \
    X(INVEOS_CS2_HYDRO,      73, "cs2_hydro",      SPEED2,      ONE,         RESPONSE,  "cs2 from dp_drho_e and dp_de, so that it matches the returned p(rho, e)") \
    X(INVEOS_GAMMA1_HYDRO,   74, "gamma1_hydro",   ONE,         ONE,         RESPONSE,  "gamma1 likewise") \
    X(INVEOS_MU_N,           75, "mu_n",           CHEMICAL,    ONE,         MU_B,      "neutron chemical potential, with rest mass: mu_b") \
    X(INVEOS_MU_P,           76, "mu_p",           CHEMICAL,    ONE,         MU_P,      "proton chemical potential, with rest mass: mu_b + mu_q") \
    X(INVEOS_MU_E,           77, "mu_e",           CHEMICAL,    ONE,         MU_E,      "electron chemical potential, with rest mass: mu_l - mu_q") \
    X(INVEOS_X_N,            78, "X_n",            ONE,         ONE,         SPECIES,   "mass fraction of free neutrons") \
    X(INVEOS_X_P,            79, "X_p",            ONE,         ONE,         SPECIES,   "mass fraction of free protons") \
    X(INVEOS_X_ALPHA,        80, "X_alpha",        ONE,         ONE,         SPECIES,   "mass fraction of alpha particles") \
    X(INVEOS_X_HEAVY,        81, "X_heavy",        ONE,         ONE,         SPECIES,   "mass fraction of heavy nuclei") \
    X(INVEOS_A_HEAVY,        82, "A_heavy",        ONE,         ONE,         SPECIES,   "their mean mass number; 0 where there are none") \
    X(INVEOS_Z_HEAVY,        83, "Z_heavy",        ONE,         ONE,         SPECIES,   "their mean charge; 0 where there are none") \
    X(INVEOS_MU,             84, "mu",             ONE,         ONE,         WEIGHT,    "mean molecular weight of the ions and free electrons") \
    X(INVEOS_LNFREE_E,       85, "lnfree_e",       ONE,         ONE,         FREE_E,    "ln of the free electrons for each nucleon, less the positrons") \
    X(INVEOS_N_E,            86, "n_e",            NUMBER,      ONE,         FREE_E,    "number density of those") \
    X(INVEOS_ETA,            87, "eta",            ONE,         ONE,         ETA,       "the electrons' chemical potential, less their mass, over kT") \
    X(INVEOS_DP_DZ,          88, "dp_dZ",          PRESSURE,    FRACTION,    Z_AXIS,    "dp / dZ") \
    X(INVEOS_DE_DZ,          89, "de_dZ",          ENERGY,      FRACTION,    Z_AXIS,    "de / dZ") \
    X(INVEOS_DS_DZ,          90, "ds_dZ",          ENTROPY,     FRACTION,    Z_AXIS,    "ds / dZ") \
    X(INVEOS_DRHO_DZ_P,      91, "drho_dZ_p",      MASS,        FRACTION,    Z_AXIS,    "drho / dZ at constant p and T") \
    X(INVEOS_DE_DZ_P,        92, "de_dZ_p",        ENERGY,      FRACTION,    Z_AXIS,    "de / dZ at constant p and T") \
    X(INVEOS_ABAR,           93, "Abar",           ONE,         ONE,         IONS,      "mean mass number of the ions") \
    X(INVEOS_ZBAR,           94, "Zbar",           ONE,         ONE,         IONS,      "their mean charge") \
    X(INVEOS_DP_DABAR,       95, "dp_dAbar",       PRESSURE,    FRACTION,    IONS,      "dp / dAbar") \
    X(INVEOS_DE_DABAR,       96, "de_dAbar",       ENERGY,      FRACTION,    IONS,      "de / dAbar") \
    X(INVEOS_DS_DABAR,       97, "ds_dAbar",       ENTROPY,     FRACTION,    IONS,      "ds / dAbar") \
    X(INVEOS_DP_DZBAR,       98, "dp_dZbar",       PRESSURE,    FRACTION,    IONS,      "dp / dZbar") \
    X(INVEOS_DE_DZBAR,       99, "de_dZbar",       ENERGY,      FRACTION,    IONS,      "de / dZbar") \
    X(INVEOS_DS_DZBAR,      100, "ds_dZbar",       ENTROPY,     FRACTION,    IONS,      "ds / dZbar")
/* clang-format on */

/* One of the symbols above, or a store's own column as returned by inveos_find_quantity. */
typedef int inveos_quantity;
enum { INVEOS_QUANTITIES(INVEOS_ENUMERATOR) INVEOS_FIRST_COLUMN = 1000 };
#undef INVEOS_ENUMERATOR

/* ---- Building a store ---------------------------------------------------------------------- */

typedef enum inveos_scheme {
    INVEOS_SCHEME_AUTO = 0,      /* potential, unless it follows the table badly */
    INVEOS_SCHEME_POTENTIAL = 1, /* one quintic spline of the free energy */
    INVEOS_SCHEME_DIRECT = 2     /* a spline for each tabulated quantity */
} inveos_scheme;

typedef enum inveos_repair {
    INVEOS_REPAIR_NOISE = 0, /* remove noise and ringing; keep and flag sustained instability */
    INVEOS_REPAIR_ALL = 1,   /* make every cell stable, flattening a spinodal too */
    INVEOS_REPAIR_NONE = 2   /* change nothing; flag each cell that is not proved stable */
} inveos_repair;

typedef enum inveos_radiation {
    INVEOS_RADIATION_AUTO = 0, /* add it if the format is known to lack it, as OPAL's does */
    INVEOS_RADIATION_ADD = 1,  /* add it, analytically */
    INVEOS_RADIATION_OMIT = 2  /* the table has none, and none is added: p_gas is p */
} inveos_radiation;

typedef struct inveos_build_options {
    size_t size;
    inveos_scheme scheme;
    inveos_repair repair;
    int degree;      /* of the direct scheme: 1, 3 or 5; 0 is 3, or 5 for a smooth stellar table */
    int allow_gaps;  /* treat non-finite values and a file that ends early as holes */
    int thermo_only; /* leave out composition, microscopic and additional columns */
    int threads;     /* 0 is OpenMP's default */
    /* Called one at a time, but from any thread of the build. */
    void (*progress)(void *context, const char *stage, double fraction);
    void (*note)(void *context, const char *text);
    void *context;
    inveos_radiation radiation;
    double shear; /* the power in a column file's Q = rho / T6^shear; 0 is the file's, or 2.25 */
    const char *format;      /* a name from docs/formats.md; NULL recognises it from the content */
    double baryon_mass;      /* [MeV] of a table that does not store it; 0 infers it */
    int material, sub_table; /* of a SESAME file; 0 is its only material, and the total, 301 */
    int add_leptons;         /* add electrons, positrons and photons to a table of baryons */
    const char *header;      /* names and units for the columns of a file, in place of its own */
    double ion_mass;         /* [atomic mass units] of an IONMIX file; 0 infers it */
    int ionised; /* fully ionised matter of any Abar and Zbar; it needs no table, but takes Timmes'
                  */
    int no_coulomb; /* leave out its Coulomb term */
} inveos_build_options;

/* Reads a table from these files or folders and writes a store. An existing store file is
 * replaced only on success. Returns INVEOS_OK, or a status from INVEOS_BAD_ARGUMENT down. */
INVEOS_API inveos_status inveos_build(const char *const *table_paths, size_t path_count,
                                      const char *store_path, const inveos_build_options *options,
                                      inveos_error *error);

/* A window is in the units of the first store that is not ionised matter. One whose ends are 0 is
 * chosen where the two stores agree best. */
typedef struct inveos_join_options {
    size_t size;
    double T_from, T_to, density_from, density_to;
    const inveos_build_options *fitting; /* the scheme, threads and notes of the fit; or NULL */
} inveos_join_options;

/* Writes one store that has the values of each of two, and blends their free energies between. The
 * window and the mismatch there are reported in a note. Stores that do not overlap are refused as
 * INVEOS_OUTSIDE, and those that disagree grossly as INVEOS_FIT_FAILED. */
INVEOS_API inveos_status inveos_join(const char *first_path, const char *second_path,
                                     const char *store_path, const inveos_join_options *options,
                                     inveos_error *error);

/* ---- Opening a store ----------------------------------------------------------------------- */

typedef struct inveos_store inveos_store;

typedef enum inveos_units {
    INVEOS_UNITS_NATIVE = 0,  /* nuclear for a nuclear table, cgs for any other */
    INVEOS_UNITS_NUCLEAR = 1, /* MeV and fm, per baryon */
    INVEOS_UNITS_CGS = 2,     /* K, g, cm and s, per gram */
    INVEOS_UNITS_GEOMETRIC =
        3, /* G = c = Msun = 1, with T in MeV, s in k_B a baryon and nb in fm^-3 */
    INVEOS_UNITS_CGS_MEV = 4 /* cgs, but with T in MeV and s in k_B a baryon */
} inveos_units;

typedef enum inveos_outside {
    INVEOS_OUTSIDE_ERROR = 0, /* fail with INVEOS_OUTSIDE or INVEOS_UNREACHABLE */
    INVEOS_OUTSIDE_CLAMP = 1, /* the nearest state on the table's edge: INVEOS_CLAMPED */
    INVEOS_OUTSIDE_EXTEND = 2 /* a continuous, stable and causal extension: INVEOS_EXTENDED */
} inveos_outside;

typedef struct inveos_open_options {
    size_t size;
    inveos_units units;
    inveos_outside outside;
    double baryon_mass;  /* [MeV] that defines rho and the zero of e; 0 is the store's */
    const char *columns; /* to load: names such as X_n or Y_He4 with commas between, or "all" */
    int max_iterations;  /* of each Newton-Raphson search; 0 is enough for any */
    int threads;         /* the most that a batch may use; 0 is OpenMP's default */
} inveos_open_options;

/* On failure *store is NULL and the status is from INVEOS_BAD_ARGUMENT down. */
INVEOS_API inveos_status inveos_open(const char *path, const inveos_open_options *options,
                                     inveos_store **store, inveos_error *error);

/* The same, but `path` may also be a table. That is fitted with the options `build`, which takes
 * as long as inveos_build does; inveos_save keeps the result. */
INVEOS_API inveos_status inveos_open_or_build(const char *path, const inveos_open_options *options,
                                              const inveos_build_options *build,
                                              inveos_store **store, inveos_error *error);

/* Accepts NULL. Free the store's queries first. */
INVEOS_API void inveos_close(inveos_store *store);

/* The store as one position-independent block, valid until the store is closed. */
INVEOS_API const void *inveos_image(const inveos_store *store, size_t *size);

/* Opens a copy of such a block in place, on the same version of the library. The block is aligned
 * to 8 bytes (64 is fastest), may be read-only, and outlives the handle. */
INVEOS_API inveos_status inveos_attach(const void *image, size_t size,
                                       const inveos_open_options *options, inveos_store **store,
                                       inveos_error *error);

/* An open store in a GPU's memory, for the calls of inveos_device.h. */
typedef struct inveos_device inveos_device;

/* The bytes that it takes. */
INVEOS_API size_t inveos_device_size(const inveos_store *store);

/* Fills `bytes`, which is the host's memory, with what is to be copied to the address `device`.
 * That is a multiple of 64. The copy has the handle's units and policies, and outlives it. */
INVEOS_API inveos_status inveos_device_pack(const inveos_store *store, const inveos_device *device,
                                            void *bytes, size_t size, inveos_error *error);

/* Writes an open store to a file, which is replaced only on success. All its columns must be
 * loaded. */
INVEOS_API inveos_status inveos_save(const inveos_store *store, const char *path,
                                     inveos_error *error);

/* ---- A store from a function --------------------------------------------------------------- */

/* An axis with low = high does not vary. T and density have logarithmic steps unless `linear` is
 * set or `low` is 0. */
typedef struct inveos_range {
    double low, high;
    int count; /* of nodes, or with a tolerance the least; 0 is a default */
    int linear;
} inveos_range;

/* All start as NaN. The specific free energy f must be set; the others come from its differences
 * unless they are. */
typedef struct inveos_function_values {
    double f, p, e, s;
} inveos_function_values;

typedef struct inveos_function {
    size_t size;
    /* Called from the caller's thread, inside the ranges. Returns 0, or else the point is a gap. */
    int (*evaluate)(void *context, double T, double density, double Yq,
                    inveos_function_values *values);
    void *context;
    inveos_range T, density, Yq;
    double
        tolerance; /* refine until p and e have this relative error between the nodes; 0 does not */
    double baryon_mass; /* [MeV]; 0 is the neutron's in nuclear units, and the atomic mass unit in
                           cgs */
    inveos_units units; /* nuclear or cgs */
} inveos_function;

/* Tabulates a function, fits it, and opens the store with the default options. On failure *store is
 * NULL and the status is from INVEOS_BAD_ARGUMENT down. */
INVEOS_API inveos_status inveos_tabulate(const inveos_function *function,
                                         const inveos_build_options *options, inveos_store **store,
                                         inveos_error *error);

/* ---- What a store holds -------------------------------------------------------------------- */

typedef struct inveos_info {
    size_t size;
    inveos_scheme scheme;
    inveos_units units;                                      /* of this handle */
    double baryon_mass;                                      /* [MeV], of this handle */
    int temperature_nodes, density_nodes, composition_nodes; /* 1 where there is no such axis */
    int certified;    /* cv > 0 and dp/drho > 0 are proved wherever the table has values */
    int column_count; /* its own columns are INVEOS_FIRST_COLUMN and those that follow */
    int format_version;
    int metal_nodes; /* planes in Z */
    int stellar;     /* the composition is X rather than Yq */
    double shear;    /* the density axis is rho / T6^shear */
    /* The zeros of the stellarcollapse file that the store came from. Its own energy is e less Yq
     * times the first, and it tabulates the logarithm of that plus the second. Both are in the unit
     * of e, and 0 for any other table. */
    double table_energy_per_charge, table_energy_shift;
    double table_mu_zero; /* [MeV] that its mu_n and mu_p are counted from; else the baryon mass */
    int ionised;          /* the composition is Abar and Zbar, and the density axis is rho Ye */
} inveos_info;

INVEOS_API inveos_status inveos_get_info(const inveos_store *store, inveos_info *info);

/* The quantity with this name, or -1. With a store, its own columns are found too. */
INVEOS_API inveos_quantity inveos_find_quantity(const inveos_store *store, const char *name);

/* NULL if there is no such quantity. The name needs a store only for the store's own columns. */
INVEOS_API const char *inveos_quantity_name(const inveos_store *store, inveos_quantity quantity);
INVEOS_API const char *inveos_quantity_unit(const inveos_store *store, inveos_quantity quantity);

/* The range of INVEOS_T, _NB, _RHO, _YQ, _X or _Z. Both ends are inside, and so is a value
 * within a few roundings of one, or equal to it in ten digits. With shear, the range of
 * density is that at 1e6 K. */
INVEOS_API inveos_status inveos_axis_range(const inveos_store *store, inveos_quantity axis,
                                           double *low, double *high);

/* The least and greatest e that the table reaches at this density and composition. Not for a store
 * with shear or planes in Z. */
INVEOS_API inveos_status inveos_energy_range(const inveos_store *store, double density, double Yq,
                                             double *low, double *high);

/* A close lower bound of h over the whole table, between the nodes too. */
INVEOS_API double inveos_least_enthalpy(const inveos_store *store);

/* ---- Reports ------------------------------------------------------------------------------- */

/* What `inveos info` prints, as text or JSON. Release it with inveos_free. */
INVEOS_API inveos_status inveos_describe(const inveos_store *store, int json, char **report,
                                         inveos_error *error);

typedef struct inveos_check_options {
    size_t size;
    int json;                            /* rather than text */
    int strict;                          /* count warnings as failures */
    const inveos_build_options *reading; /* how to read a table, as for a build; or NULL */
} inveos_check_options;

/* Audits a table or a store, as `inveos check` does. INVEOS_OK means that it could be read;
 * *failures is the number of checks that it fails. Release the report with inveos_free. */
INVEOS_API inveos_status inveos_check(const char *const *paths, size_t path_count,
                                      const inveos_check_options *options, int *failures,
                                      char **report, inveos_error *error);

INVEOS_API void inveos_free(char *report);

/* ---- Plain calls --------------------------------------------------------------------------- */

/* These return INVEOS_OK, a caveat, or a failure from INVEOS_BAD_INPUT to INVEOS_BAD_ARGUMENT.
 * An argument for an axis that the store lacks is ignored. A guess may be any value, 0 for none:
 * it shortens the search, and changes the answer only by choosing among several roots. In a stellar
 * store Yq stands for X; one with planes in Z takes the stellar calls or a query instead. */

/* What a store cannot give, such as s from a table without entropy, is NaN. */
typedef struct inveos_state {
    double T, density, Yq;
    double p, e, s, h;
    double cv, cs2, gamma1;
    double reserved[6];
} inveos_state;

INVEOS_API inveos_status inveos_state_at(const inveos_store *store, double T, double density,
                                         double Yq, inveos_state *state);

INVEOS_API inveos_status inveos_temperature_from_energy(const inveos_store *store, double e,
                                                        double density, double Yq, double guess,
                                                        double *T);

INVEOS_API inveos_status inveos_temperature_from_entropy(const inveos_store *store, double s,
                                                         double density, double Yq, double guess,
                                                         double *T);

INVEOS_API inveos_status inveos_density_from_pressure(const inveos_store *store, double p, double T,
                                                      double Yq, double guess, double *density);

/* ---- Stellar evolution --------------------------------------------------------------------- */

/* These return the statuses of the plain calls. On a nuclear store X stands for Yq, and on ionised
 * matter X and Z stand for Abar and Zbar. */

/* What CESAM2k asks of an equation of state. Derivatives are in the variables (p, T, X), and are
 * those of the returned values. rho is the mass density in any units. */
typedef struct inveos_stellar_state {
    double rho, drho_dp, drho_dT, drho_dX;
    double e, de_dp, de_dT, de_dX;
    double delta, ddelta_dp, ddelta_dT, ddelta_dX;
    double cp, dcp_dp, dcp_dT, dcp_dX;
    double grad_ad, dgrad_ad_dp, dgrad_ad_dT, dgrad_ad_dX;
    double alpha, beta, gamma1;
    double reserved[9];
} inveos_stellar_state;

/* p is the total pressure. Unless `derivatives` is set, those of delta, cp and grad_ad are NaN and
 * the call is faster. Those in X are NaN if the store has one composition. `guess` is of rho. */
INVEOS_API inveos_status inveos_stellar_state_at(const inveos_store *store, double p, double T,
                                                 double X, double Z, double guess, int derivatives,
                                                 inveos_stellar_state *state);

/* The square of the Brunt-Vaisala frequency, from the state and a model's gravity, dln p / dr,
 * gradient dln T / dln p and dX / dln p. It has no cancellation where the gradient is adiabatic. */
INVEOS_API double inveos_brunt_vaisala(const inveos_stellar_state *state, double gravity,
                                       double dlnp_dr, double gradient, double dX_dlnp);

/* The thermodynamic entries of MESA's result vector. Map them by name: MESA's own order varies. */
enum {
    INVEOS_MESA_LNPGAS = 0,
    INVEOS_MESA_LNE = 1,
    INVEOS_MESA_LNS = 2,
    INVEOS_MESA_GRAD_AD = 3,
    INVEOS_MESA_CHIRHO = 4,
    INVEOS_MESA_CHIT = 5,
    INVEOS_MESA_CP = 6,
    INVEOS_MESA_CV = 7,
    INVEOS_MESA_DE_DRHO = 8,
    INVEOS_MESA_DS_DT = 9,
    INVEOS_MESA_DS_DRHO = 10,
    INVEOS_MESA_GAMMA1 = 11,
    INVEOS_MESA_GAMMA3 = 12,
    INVEOS_MESA_MU = 13,
    INVEOS_MESA_LNFREE_E = 14,
    INVEOS_MESA_ETA = 15,
    INVEOS_MESA_ROOM = 16
};

typedef struct inveos_mesa_state {
    double value[INVEOS_MESA_ROOM];
    double d_dlnd[INVEOS_MESA_ROOM], d_dlnT[INVEOS_MESA_ROOM], d_dX[INVEOS_MESA_ROOM];
} inveos_mesa_state;

/* MESA wants ln e, so `energy_offset` is added to e first; if the sum or s is not positive, the
 * status is INVEOS_UNDEFINED. What the store cannot give is NaN, as in inveos_state. */
INVEOS_API inveos_status inveos_mesa_state_at(const inveos_store *store, double rho, double T,
                                              double X, double Z, double energy_offset,
                                              inveos_mesa_state *state);

/* The same, and each entry's derivative in Z, which is NaN if the store has one Z. */
INVEOS_API inveos_status inveos_mesa_state_with_dZ(const inveos_store *store, double rho, double T,
                                                   double X, double Z, double energy_offset,
                                                   inveos_mesa_state *state,
                                                   double d_dZ[INVEOS_MESA_ROOM]);

/* ---- Neutron stars ------------------------------------------------------------------------- */

/* In solar masses, km, MeV and fm, whatever the handle's units. The third line is at the centre.
 */
typedef struct inveos_star {
    double mass, radius, deformability, love_number;
    double nb, p, energy_density;
    double unstable; /* 1 if the star is unstable to radial pulsation, else 0 */
    double reserved[4];
} inveos_star;

typedef struct inveos_tov_options {
    size_t size;
    const double *T, *Yq; /* NULL is the table's lowest T, and beta equilibrium; T is in its unit */
    double from, to; /* central densities; 0 is 0.15 fm^-3, and the end of the last stable branch */
    void (*note)(void *context, const char *text);
    void *context;
} inveos_tov_options;

/* `count` static stars, in logarithmic steps of central density. */
INVEOS_API inveos_status inveos_tov(const inveos_store *store, const inveos_tov_options *options,
                                    size_t count, inveos_star *stars, inveos_error *error);

/* ---- Nuclei in the built-in supernova model ------------------------------------------------ */

typedef struct inveos_nse inveos_nse;

typedef struct inveos_nucleus {
    int A, Z;
    double density; /* [fm^-3] */
    double mass_fraction;
} inveos_nucleus;

/* `interaction` is "TM1", "TMA", "FSUGold" or "NL3", and NULL the first. `masses_path` is a mass
 * table, or NULL for a liquid drop. The handle is read-only afterwards; closing accepts NULL. */
INVEOS_API inveos_status inveos_nse_open(const char *interaction, const char *masses_path,
                                         inveos_nse **nse, inveos_error *error);
INVEOS_API void inveos_nse_close(inveos_nse *nse);

/* Every species at T [MeV], nb [fm^-3] and Yq, in a fixed order that starts with the unbound
 * neutrons and protons. `nuclei` has room for inveos_nse_count of them. This takes milliseconds,
 * and allocates. */
INVEOS_API inveos_status inveos_nse_nuclei(const inveos_nse *nse, double T, double nb, double Yq,
                                           inveos_nucleus *nuclei, inveos_error *error);
INVEOS_API size_t inveos_nse_count(const inveos_nse *nse);

/* ---- Queries: any quantities from any given ones ------------------------------------------- */

typedef struct inveos_query inveos_query;

/* Plans the way from `given` to `wanted`. One quantity is given for each axis of the store:
 *
 *   T and a density (nb or rho);  p, e, s or h with either one;  or p with e, s or h
 *   and Yq, or mu_l in its place (0 for beta equilibrium); or X, and Z if it has planes
 *
 * in any order. Beside T, p_gas may stand for p. energy_density or mu_b may stand for the density,
 * or beside a density for T. The query is read-only afterwards, like its store. */
INVEOS_API inveos_status inveos_query_create(const inveos_store *store,
                                             const inveos_quantity *given, size_t given_count,
                                             const inveos_quantity *wanted, size_t wanted_count,
                                             inveos_query **query, inveos_error *error);

INVEOS_API void inveos_query_free(inveos_query *query);

/* One point. `guesses` is NULL, or has a value for each axis that is not given, in the order T,
 * density, Yq. A wanted quantity that was given comes back bit for bit unless it was clamped. */
INVEOS_API inveos_status inveos_query_point(const inveos_query *query, const double *given,
                                            const double *guesses, double *results);

/* Point i is at values[i * stride]. An input with stride 0 is the same for all points. */
typedef struct inveos_input {
    const double *values;
    ptrdiff_t stride;
} inveos_input;

typedef struct inveos_output {
    double *values;
    ptrdiff_t stride;
} inveos_output;

/* `count` points, each as by inveos_query_point, with an array in place of each of its values. A
 * result may overwrite an input or guess of the same point. `statuses` is NULL or gets one status a
 * point. Returns the status of the first point that failed, or else the greatest. A few thousand
 * points or more are shared among OpenMP's threads, except inside a parallel region. Results are
 * the same, bit for bit, for any number of threads and any order of the points. */
INVEOS_API inveos_status inveos_query_batch(const inveos_query *query, size_t count,
                                            const inveos_input *given, const inveos_input *guesses,
                                            const inveos_output *results, int *statuses);

/* ---- Relativistic primitive recovery -------------------------------------------------------- */

/* These need a store with T and density axes that is open in geometric units. The field B has upper
 * indices and the energy density B^2 / 2, and is NULL if there is none. The spatial metric is
 * gamma_xx, xy, xz, yy, yz and zz, or NULL if it is flat. */

/* D = rho W, S = rho (1 + h) W^2 v + E x B with lower indices, tau is the energy density less D,
 * and DYq is D times Yq. */
typedef struct inveos_conserved {
    double D, S[3], tau, DYq;
} inveos_conserved;

/* What was changed to make a state physical. The conserved variables then no longer match it. */
enum {
    INVEOS_CORRECTED_ATMOSPHERE = 1,  /* too thin: it is now the coldest atmosphere, at rest */
    INVEOS_CORRECTED_ENERGY_LOW = 2,  /* e was raised to that of the lowest T */
    INVEOS_CORRECTED_ENERGY_HIGH = 4, /* e was lowered to that of the highest T */
    INVEOS_CORRECTED_SPEED = 8,       /* W was lowered to its limit, with the same D */
    INVEOS_CORRECTED_YQ = 16          /* Yq was moved to the table's edge */
};

/* v is the velocity that a normal observer sees, with upper indices, and W its Lorentz factor. */
typedef struct inveos_primitives {
    double rho, v[3], W, T, e, p, Yq;
    int corrections, reserved;
} inveos_primitives;

typedef struct inveos_recovery_options {
    size_t size;
    double atmosphere_density; /* 0 is the table's lowest */
    double strict_density;     /* above it, the last three corrections are refused; 0 is never */
    double greatest_W;         /* 0 is 1000 */
    int densitised;            /* the conserved variables and B hold the factor sqrt(det gamma) */
} inveos_recovery_options;

/* `guess` is of T, and 0 for none. A state that was corrected has the status INVEOS_CLAMPED. The
 * failures are INVEOS_BAD_INPUT for an absurd number or metric, INVEOS_OUTSIDE for a density
 * above the table, INVEOS_UNREACHABLE for a correction that is refused, and those of a query. */
INVEOS_API inveos_status inveos_recover(const inveos_store *store,
                                        const inveos_recovery_options *options,
                                        const inveos_conserved *conserved, const double *B,
                                        const double *metric, double guess,
                                        inveos_primitives *primitives);

/* The same at `count` points, with the bits of the single call. `conserved` is six arrays and
 * `primitives` nine, in the order of those structs; a result whose values are NULL is left out. B
 * is three arrays, `metric` six and `guess` one. They and the last two arguments may be NULL. The
 * status and the threads are those of inveos_query_batch. */
INVEOS_API inveos_status inveos_recover_batch(const inveos_store *store,
                                              const inveos_recovery_options *options, size_t count,
                                              const inveos_input *conserved, const inveos_input *B,
                                              const inveos_input *metric, const inveos_input *guess,
                                              const inveos_output *primitives, int *statuses,
                                              int *corrections);

/* The conserved variables, not densitised, of a state with these rho, v, e, p and Yq. */
INVEOS_API void inveos_conserved_from(const inveos_primitives *primitives, const double *B,
                                      const double *metric, inveos_conserved *conserved);

#ifdef __cplusplus
}
#endif

#endif
