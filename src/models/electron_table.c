#include "models/electron_table.h"

#include "models/model.h"
#include "support/constants.h"

#include <stdlib.h>

/* A greater correction means another kind of matter, or another mesh. */
static const double greatest_correction = 0.05;

/* The table's f_Td is a difference of terms like s, each good to far better than this share. */
static const double doubtful_share = 1e-4;

static struct electron_gas scale_of(struct electron_gas own, double T, double density)
{
    const double heat = GAS_CONSTANT_CGS * T;
    return (struct electron_gas){fabs(own.f) + density * heat, fabs(own.f_T), fabs(own.f_d) + heat,
                                 fabs(own.f_Td)};
}

static bool correct_line(const void *context, const struct table *table, size_t first)
{
    const struct electron_table *electrons = context;
    struct fermi_gas near = {0};
    for (int k = 0; k < table->count[AXIS_N]; k++) {
        const size_t node = first + (size_t)k * spline_stride(table->count, AXIS_N);
        double x[AXIS_COUNT];
        table_position(table, node, x);
        const double T = x[AXIS_T], d = x[AXIS_N], s = table->field[FIELD_S][node],
                     f = table->field[FIELD_E][node] - T * s,
                     work = table->field[FIELD_P][node] / d;
        const struct electron_gas own = electron_gas_at(T, d, &near), scale = scale_of(own, T, d);
        const double doubt = doubtful_share * s;
        electrons->corrections[node] =
            (struct electron_gas){(d * f - own.f) / scale.f, (-d * s - own.f_T) / scale.f_T,
                                  (f + work - own.f_d) / scale.f_d,
                                  (work * table->field[FIELD_CHI_T][node] / T - s - own.f_Td) *
                                      scale.f_Td / (scale.f_Td * scale.f_Td + doubt * doubt)};
    }
    return true;
}

inveos_status electron_table_init(struct electron_table *electrons, const struct table *table,
                                  int threads, inveos_error *error)
{
    *electrons =
        (struct electron_table){table, calloc(table_size(table), sizeof(struct electron_gas))};
    if (!electrons->corrections)
        return FAIL_MEMORY(error);
    model_fill(&(struct model){.fill_line = correct_line}, electrons, table,
               &(struct model_options){.threads = threads}, "");
    for (size_t node = 0; node < table_size(table); node++) {
        const struct electron_gas *own = &electrons->corrections[node];
        double x[AXIS_COUNT];
        table_position(table, node, x);
        if (!(fabs(own->f) + fabs(own->f_T) + fabs(own->f_Td) < greatest_correction))
            return FAIL(
                error, INVEOS_BAD_FILE,
                "%s: the row for T = %g and rho Ye = %g is not that of an ideal gas of electrons",
                table->source, x[AXIS_T], x[AXIS_N]);
    }
    return INVEOS_OK;
}

struct electron_gas electron_table_at(const struct electron_table *electrons, double T,
                                      double density, struct fermi_gas *near)
{
    struct electron_gas gas = electron_gas_at(T, density, near);
    const struct electron_gas scale = scale_of(gas, T, density);
    const struct table *table = electrons->table;
    double share[2];
    int cell[2];
    for (int axis = AXIS_T; table && axis <= AXIS_N;
         axis++) { /* the mesh is even in the logarithms */
        const double *nodes = table->nodes[axis],
                     place =
                         log((axis == AXIS_T ? T : density) / nodes[0]) / log(nodes[1] / nodes[0]);
        cell[axis] = (int)fmax(0, fmin(place, table->count[axis] - 2));
        share[axis] = place - cell[axis];
    }
    for (int corner = 0; table && corner < 4; corner++) {
        const int i = corner % 2, j = corner / 2;
        const struct electron_gas *own =
            &electrons
                 ->corrections[spline_offset(table->count, (int[]){cell[0] + i, cell[1] + j, 0})];
        const double weight = (i ? share[0] : 1 - share[0]) * (j ? share[1] : 1 - share[1]);
        gas.f += weight * own->f * scale.f;
        gas.f_T += weight * own->f_T * scale.f_T;
        gas.f_d += weight * own->f_d * scale.f_d;
        gas.f_Td += weight * own->f_Td * scale.f_Td;
    }
    return gas;
}
