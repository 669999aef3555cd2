/* A store made ready for evaluation: the tables that the engine reads, and the caller's policies.
 */
#ifndef THERMO_EVALUATOR_H
#define THERMO_EVALUATOR_H

#include "solvers/rising.h"
#include "spline/locator.h"
#include "store/free_energy.h"
#include "store/metals.h"
#include "thermo/state.h"

/* The inversions in which the given variable is a polynomial of the unknown on each cell. */
enum task {
    TASK_T_FROM_E,
    TASK_T_FROM_S,
    TASK_T_FROM_P,
    TASK_T_FROM_H,
    TASK_N_FROM_P,
    TASK_Y_FROM_MU_L,
    TASKS
};

/* What holds along a line of cells, in every plane in Z. */
struct cell_line {
    struct solver_range
        covered;       /* the cells between the holes at its ends; all, if it has none else */
    int first_rising;  /* below this cell the variable may fall */
    bool needs_search; /* it has cells that only a search can judge */
    double bound;      /* of the variable below first_rising, less its constant part */
};

/* Where an inversion starts without a good guess: the variable at each node of a coarse mesh of
 * lines. */
struct guide {
    int32_t *keys;
    int lines_across;          /* along the other of T and density */
    int across_shift, y_shift; /* a line serves 2^shift cells of each axis */
};

struct inversion {
    struct cell_line *lines; /* NULL if this store has no such polynomial */
    struct guide guide;
};

/* p, e, s and h on a coarse mesh, where Newton-Raphson in T and density starts. */
struct start_table {
    int count[AXIS_COUNT], step[AXIS_COUNT];
    double *values;
};

/* The constants of the extension, small enough to keep all of a face stable. */
struct extension {
    double radiation;       /* a in p = a T^4 / 3 */
    double gas_constant[2]; /* p / (n T) added on the cold and the hot side */
    double heat_capacity[2];
    double stiffness; /* dp/dn where the polytrope starts */
    double pressure;  /* the least on the dense face */
};

enum { EVALUATOR_ARRAYS = 64 };

struct array {
    void *start;
    size_t size;
};

struct evaluator {
    const struct store *store;
    const struct kernels *kernels;
    inveos_outside outside;
    int iterations;

    bool potential, is_cubic, has_axis[COORDINATES];
    bool is_given[COORDINATES]; /* the axes, and the Abar and Zbar of a store with ions */
    bool scales_density;        /* the density axis is sheared, or is rho Ye */
    enum ions ions;
    unsigned splined;       /* a bit for each field that has a spline */
    unsigned flags;         /* of all cells together */
    enum field heat_source; /* the field that cv is, or comes from, in a direct store */
    enum field conjugate;   /* the chemical potential that is conjugate to Yq */
    double rest_energy, shear;
    double radiation, added_radiation; /* a in p = a T^4 / 3: in all, and beyond the table's own */
    double low[COORDINATES], high[COORDINATES];
    int cell_count[AXIS_COUNT];
    struct map axis_map[AXIS_COUNT], field_map[FIELD_COUNT];
    struct spline_cell *cells[BASIS_COUNT][AXIS_COUNT];
    struct spline_tensor thermal, cold, field[FIELD_COUNT];
    const double *hot;
    struct metal_cell *metal_cells;
    ptrdiff_t hot_size, cold_size, thermal_size, field_size; /* of a plane in Z */

    /* For each cell along T and density of a potential: whether it is in a seam, and the bases of
     * the quantities that a seam blends. Along density in a direct store: whether it is steep. */
    bool *in_seam[2], *is_steep;
    struct spline_cell *blended[2];
    struct column_layout *columns;
    int mass_fraction_count, *mass_fractions; /* the columns that share the baryons */
    int species[SPECIES_COUNT]; /* the column of each quantity from INVEOS_X_N on, or -1 */

    /* Only after evaluator_prepare. */
    struct spline_polynomials *variable_basis[2], *field_basis[AXIS_COUNT];
    struct inversion inversion[TASKS];
    struct start_table start;
    struct solver_range *fold_cells; /* for each of store->folds' rows, the cells that have any */
    struct extension extension;

    struct spline_locator locator[AXIS_COUNT];
    int array_count;
    struct array arrays[EVALUATOR_ARRAYS];
};

/* Enough for states. The store outlives the evaluator. On failure there is nothing to free. */
inveos_status evaluator_init(struct evaluator *evaluator, const struct store *store,
                             inveos_error *error);
void evaluator_free(struct evaluator *evaluator);

/* An array of zeros that is freed with the evaluator, or NULL. */
void *evaluator_allocate(struct evaluator *evaluator, size_t count, size_t size);

SPLINE_INLINE bool evaluator_contains(const struct evaluator *evaluator, int axis, double x)
{
    return x >= evaluator->low[axis] && x <= evaluator->high[axis];
}

SPLINE_INLINE double evaluator_clamp(const struct evaluator *evaluator, int axis, double x)
{
    return x < evaluator->low[axis]    ? evaluator->low[axis]
           : x > evaluator->high[axis] ? evaluator->high[axis]
                                       : x;
}

/* Adds the fields that these needs are computed from in this store. */
SPLINE_INLINE unsigned evaluator_needs(const struct evaluator *evaluator, unsigned needs)
{
    needs &= (evaluator->has_axis[AXIS_Z] ? ~0U : ~(unsigned)NEED_Z_SLOPES) &
             (evaluator->ions ? ~(unsigned)NEED_Y_SLOPES : ~0U);
    if (evaluator->ions && needs)
        needs |= NEED_THERMAL | (needs & NEED_GAS ? NEED_MU_B : 0) |
                 ((needs & (NEED_GAS | NEED_MU_B)) ? NEED_MU_SLOPES : 0);
    if (evaluator->potential)
        return needs | ((needs & (NEED_THERMAL | NEED_MU_B)) ? NEED_THERMAL : 0) |
               (needs & NEED_MU_B ? 1U << evaluator->conjugate : 0);
    return needs | (needs & NEED_CV ? 1U << evaluator->heat_source : 0) |
           (needs & NEED_P ? evaluator->splined & (1U << FIELD_CHI_RHO | 1U << FIELD_CHI_T) : 0);
}

/* The density at a value of 1 on the density axis. */
SPLINE_INLINE lanes density_factor(const struct evaluator *evaluator, lanes T, lanes Y, lanes Z)
{
    return evaluator->ions ? Y / Z : shear_factor(evaluator->shear, T);
}

SPLINE_INLINE bool site_is_in_seam(const struct evaluator *evaluator, const struct site *site)
{
    return (evaluator->flags & CELL_SEAM) && (evaluator->in_seam[AXIS_T][site->cell[AXIS_T]] |
                                              evaluator->in_seam[AXIS_N][site->cell[AXIS_N]]);
}

SPLINE_INLINE bool site_is_steep(const struct evaluator *evaluator, const struct site *site)
{
    return (evaluator->flags & CELL_STEEP) && evaluator->is_steep[site->cell[AXIS_N]];
}

/* The flags of a cell, in the planes that the site draws on. */
SPLINE_INLINE unsigned site_flags(const struct evaluator *evaluator, const struct site *site)
{
    const size_t cells = spline_tensor_size(evaluator->cell_count);
    const uint8_t *flags = evaluator->store->flags + (size_t)site->cell[AXIS_Z] * cells +
                           spline_offset(evaluator->cell_count, site->cell);
    return (site->upper_share < 1 ? flags[0] : 0U) | (site->upper_share > 0 ? flags[cells] : 0U);
}

SPLINE_INLINE int task_axis(enum task task)
{
    return task == TASK_Y_FROM_MU_L ? AXIS_Y : task == TASK_N_FROM_P ? AXIS_N : AXIS_T;
}

/* The task that finds an axis from a variable, or TASKS if this store has none. */
SPLINE_INLINE enum task task_of(int axis, enum variable variable)
{
    return axis == AXIS_Y ? (variable == VARIABLE_MU_L ? TASK_Y_FROM_MU_L : TASKS)
           : axis == AXIS_N
               ? (variable == VARIABLE_P || variable == VARIABLE_P_GAS ? TASK_N_FROM_P : TASKS)
           : variable == VARIABLE_E ? TASK_T_FROM_E
           : variable == VARIABLE_S ? TASK_T_FROM_S
           : variable == VARIABLE_P ? TASK_T_FROM_P
           : variable == VARIABLE_H ? TASK_T_FROM_H
                                    : TASKS;
}

/* The same, if the store has what it takes. */
SPLINE_INLINE enum task evaluator_task(const struct evaluator *evaluator, int axis,
                                       enum variable variable)
{
    const enum task task = task_of(axis, variable);
    return task != TASKS && evaluator->inversion[task].lines ? task : TASKS;
}

/* The number of the line of cells along an axis through this cell. */
SPLINE_INLINE int evaluator_line(const struct evaluator *evaluator, int axis, const int *cell)
{
    const int inner = axis == AXIS_T ? AXIS_N : AXIS_T, outer = axis == AXIS_Y ? AXIS_N : AXIS_Y;
    return cell[outer] * evaluator->cell_count[inner] + cell[inner];
}

/* Keys rise as the values do. */
SPLINE_INLINE int32_t guide_key(double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    const int32_t size = (int32_t)(bits >> 32 & INT32_MAX);
    return bits >> 63 ? -size : size;
}

#endif
