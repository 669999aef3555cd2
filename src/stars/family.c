#include "stars/family.h"

#include "support/constants.h"
#include "thermo/inversion.h"
#include "thermo/units.h"

#include <stdlib.h>

enum { LAYERS = 12000 };

/* Returns false in a hole. */
static bool state_of(struct family *family, const struct evaluator *evaluator,
                     double x[COORDINATES], struct state *state)
{
    if (isnan(x[AXIS_Y])) {
        const struct problem problem = {
            .variable = {VARIABLE_COORDINATE, VARIABLE_COORDINATE, VARIABLE_MU_L,
                         VARIABLE_COORDINATE},
            .target = {x[AXIS_T], x[AXIS_N], 0, evaluator->low[AXIS_Z]}};
        const inveos_status status = solve_point(evaluator, &problem, x);
        if (status < 0 && status != INVEOS_UNREACHABLE)
            return false;
        family->off_equilibrium += status == INVEOS_UNREACHABLE;
    }
    evaluate_state(evaluator, x, 0, state);
    return state_is_covered(evaluator, state);
}

inveos_status family_init(struct family *family, const struct evaluator *evaluator, double T,
                          double Y, inveos_error *error)
{
    const double low = evaluator->low[AXIS_N], high = evaluator->high[AXIS_N];
    struct layer *layers = malloc(LAYERS * sizeof *layers);
    *family = (struct family){{layers}, malloc(LAYERS * sizeof(double))};
    if (!layers || !family->densities)
        return FAIL_MEMORY(error);
    struct units units;
    units_init(&units, evaluator->store, INVEOS_UNITS_NUCLEAR, 0);
    const double to_nb = units.factor[DIMENSION_NUMBER],
                 to_km = units.factor[DIMENSION_PRESSURE] * PER_KM2_PER_MEV_FM3;
    int count = 0;
    bool after_hole = false;
    for (int k = 0; k < LAYERS; k++) {
        const double depth = 1 - (double)k / (LAYERS - 1); /* squared, to favour the core */
        const double n = fmax(low, high * pow(low / high, depth * (0.2 + 0.8 * depth)));
        struct state state;
        if (!state_of(family, evaluator, (double[COORDINATES]){T, n, Y}, &state)) {
            after_hole = count > 0;
            continue;
        }
        if (after_hole)
            return FAIL(error, INVEOS_NOT_COVERED, "the table has a hole below nb = %g", n * to_nb);
        struct layer layer = {0, state.field[FIELD_P].value * to_km,
                              variable_jet(evaluator, &state, VARIABLE_ENERGY_DENSITY).value *
                                  to_km};
        if (!(layer.p > 0)) {
            count = 0;
            continue;
        }
        if (count > 0) { /* a pressure that is flat, or falls, makes a jump in density */
            const struct layer *last = &layers[count - 1];
            layer.p = fmax(layer.p, last->p);
            layer.h =
                last->h +
                fmax(2 * (layer.p - last->p) / (layer.e + layer.p + last->e + last->p), 1e-15);
        }
        family->densities[count] = n * to_nb;
        layers[count++] = layer;
    }
    family->matter.count = count;
    return count > 1 ? INVEOS_OK
                     : FAIL(error, INVEOS_UNREACHABLE,
                            "the table has no positive pressure to hold up a star");
}

void family_free(struct family *family)
{
    free((void *)family->matter.layers);
    free(family->densities);
    *family = (struct family){0};
}

struct star family_star(const struct family *family, double density, struct layer *centre)
{
    int k = family->matter.count - 2;
    while (k > 0 && family->densities[k] > density)
        k--;
    const struct layer *a = &family->matter.layers[k], *b = a + 1;
    const double share =
        (density - family->densities[k]) / (family->densities[k + 1] - family->densities[k]);
    const struct layer found = {a->h + share * (b->h - a->h), a->p + share * (b->p - a->p),
                                a->e + share * (b->e - a->e)};
    if (centre)
        *centre = found;
    return star_of(&family->matter, found.h);
}
