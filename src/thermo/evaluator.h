/* A store made ready for evaluation: look-up tables, polynomial bases and the caller's policies. */
#ifndef THERMO_EVALUATOR_H
#define THERMO_EVALUATOR_H

#include "spline/locator.h"
#include "store/free_energy.h"
#include "thermo/extension.h"
#include "thermo/guide.h"
#include "thermo/kernels.h"

/* What holds along a line of cells, in every plane in Z. */
struct cell_line {
    struct solver_range
        covered;    /* the cells between the holes at its ends; all, if it has none else */
    unsigned flags; /* of every cell but those holes */
};

struct evaluator {
    const struct store *store;
    const struct kernels *kernels;
    inveos_outside outside;
    int iterations;

    bool potential, has_axis[COORDINATES];
    double rest_energy, shear;
    double radiation, added_radiation; /* a in p = a T^4 / 3: in all, and beyond the table's own */
    ptrdiff_t plane_size;
    double low[COORDINATES], high[COORDINATES];
    int cell_count[AXIS_COUNT];
    struct spline_cell *cells[BASIS_COUNT][AXIS_COUNT];
    struct spline_tensor thermal, cold, field[FIELD_COUNT];
    ptrdiff_t hot_size, cold_size, thermal_size; /* of a plane in Z */

    /* For a potential with seams, else NULL: the basis of each blended quantity in each cell along
     * T and density, and whether that cell is in a seam. */
    struct spline_cell (*blended[2])[BLENDED_COUNT];
    bool *in_seam[2];

    /* The flags that evaluation heeds, gathered over the store and over each line of cells along T
     * ([Yq][density]) and along density ([Yq][T]). */
    unsigned flags;
    struct cell_line *lines[2];

    struct guide guide;
    struct extension extension;
    struct spline_locator locator[AXIS_COUNT];
};

/* The store outlives the evaluator. On failure there is nothing to free. */
inveos_status evaluator_init(struct evaluator *evaluator, const struct store *store,
                             inveos_outside outside, int max_iterations, inveos_error *error);
void evaluator_free(struct evaluator *evaluator);

static inline bool evaluator_contains(const struct evaluator *evaluator, int axis, double x)
{
    return x >= evaluator->low[axis] && x <= evaluator->high[axis];
}

static inline double evaluator_clamp(const struct evaluator *evaluator, int axis, double x)
{
    return x < evaluator->low[axis]    ? evaluator->low[axis]
           : x > evaluator->high[axis] ? evaluator->high[axis]
                                       : x;
}

/* Whether the fields' splines are at most cubic, so that a cell has four coefficients an axis. */
static inline bool fields_are_narrow(const struct evaluator *evaluator)
{
    const int32_t *degree = evaluator->store->header->degree[BASIS_FIELD];
    return degree[AXIS_T] <= 3 && degree[AXIS_N] <= 3 && degree[AXIS_Y] <= 3;
}

/* The field that cv is, or comes from. The entropy keeps its digits in degenerate nuclear matter,
 * where the energy loses them; stellar tables give their energy more digits. */
static inline enum field heat_capacity_source(const struct evaluator *evaluator)
{
    return evaluator->field[FIELD_CV].coefficients                                        ? FIELD_CV
           : evaluator->field[FIELD_S].coefficients && !evaluator->store->header->stellar ? FIELD_S
                                                                                          : FIELD_E;
}

static inline bool evaluator_has_routes(const struct evaluator *evaluator)
{
    return evaluator->shear == 0 && evaluator->added_radiation == 0 &&
           !evaluator->has_axis[AXIS_Z] &&
           (evaluator->potential ? !evaluator->field[FIELD_S].coefficients
                                 : fields_are_narrow(evaluator));
}

static inline bool evaluator_in_seam(const struct evaluator *evaluator, int axis, int cell)
{
    return evaluator->in_seam[axis] && evaluator->in_seam[axis][cell];
}

static inline bool evaluator_is_steep(const struct evaluator *evaluator, int density_cell)
{
    return (evaluator->flags & CELL_STEEP) &&
           (evaluator->store->flags[(ptrdiff_t)density_cell * evaluator->cell_count[AXIS_T]] &
            CELL_STEEP);
}

/* The line of cells along `axis` (T or density) through this cell. */
static inline const struct cell_line *evaluator_line(const struct evaluator *evaluator, int axis,
                                                     const int cell[AXIS_COUNT])
{
    const int other = AXIS_T + AXIS_N - axis;
    return &evaluator->lines[axis][cell[AXIS_Y] * evaluator->cell_count[other] + cell[other]];
}

/* Whether that line's covered cells are all of it. */
static inline bool line_is_whole(const struct evaluator *evaluator, int axis,
                                 const struct cell_line *line)
{
    return line->covered.first == 0 && line->covered.last == evaluator->cell_count[axis] - 1;
}

/* The plane at or below Z, and the share of the next one. */
static inline int evaluator_plane(const struct evaluator *evaluator, double Z, double *upper_share)
{
    const double *planes = evaluator->store->nodes[AXIS_Z];
    int plane = 0;
    while (plane + 2 < evaluator->store->plane_count && Z >= planes[plane + 1])
        plane++;
    *upper_share =
        evaluator->has_axis[AXIS_Z] ? (Z - planes[plane]) / (planes[plane + 1] - planes[plane]) : 0;
    return plane;
}

/* The flags of a cell, in the planes that the state draws on. */
unsigned state_flags(const struct evaluator *evaluator, const struct state *state,
                     const int cell[AXIS_COUNT]);

/* The state at any place x on the mesh whose composition is in the table, from the extension where
 * T or density is not. */
void evaluate_state(const struct evaluator *evaluator, const double x[COORDINATES], unsigned needs,
                    struct state *state);

/* Adds radiation with a in p = a T^4 / 3. */
void state_add_radiation(double a, unsigned needs, struct state *state);

/* The step to the neighbouring cell that a point within rounding of a node also belongs to. */
int state_shared_side(const struct evaluator *evaluator, const struct state *state, int axis);

/* Whether the table has values round the state's point, or round the edge that it extends. */
bool state_is_covered(const struct evaluator *evaluator, const struct state *state);

bool state_is_stable(const struct evaluator *evaluator, const struct state *state);

#endif
