/* eoscompose.h5. The first layout has flat datasets in the root; the current one has groups. */
#include "compose/job.h"
#include "support/hdf.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

static const struct {
    const char *group, *count, *index, *data;
} names[BLOCKS] = {
    {"Thermo_qty", "pointsqty", "index_thermo", "thermo"},
    {"Thermo_add", "pointsadd", "index_thermo_add", "thermo_add"},
    {"deriv_qty", "pointsderiv", "index_deriv", "deriv"},
    {"Composition_pairs", "pointspairs", "index_yi", "yi"},
    {"Composition_quadrupels", "pointsav", "index_av", NULL},
    {"Micro_qty", "pointsmicro", "index_micro", "micro"},
    {"Error_qty", "pointserr", "index_err", "error"},
};

struct writer {
    struct hdf hdf;
    const struct compose_job *job;
    const char *group; /* NULL in the first layout */
    double *scratch;   /* for an axis, or one column of every set */
};

static void enter(struct writer *writer, const char *group)
{
    if (!writer->job->quantities.first_layout)
        hdf_make_group(&writer->hdf, writer->group = group);
}

static void put(struct writer *writer, const char *name, hid_t type, int rank, const size_t *shape,
                const void *values)
{
    char path[64];
    size_t size = 1;
    for (int axis = 0; axis < rank; axis++)
        size *= shape[axis];
    snprintf(path, sizeof path, "%s/%s", writer->group ? writer->group : "", name);
    hdf_write(&writer->hdf, path, type, writer->group ? rank : 1, writer->group ? shape : &size,
              values);
}

static void put_count(struct writer *writer, const char *name, size_t count)
{
    const int value = (int)count;
    if (writer->group)
        hdf_write_attribute(&writer->hdf, writer->group, name, H5T_NATIVE_INT, 1, &value);
    else
        put(writer, name, H5T_NATIVE_INT, 1, (size_t[]){1}, &value);
}

static void put_time(struct writer *writer)
{
    char date[32] = "", clock[32] = "", with_fraction[48];
    struct timespec now;
    struct tm local;
    clock_gettime(CLOCK_REALTIME, &now);
    if (localtime_r(&now.tv_sec, &local)) {
        strftime(date, sizeof date, "%Y/%m/%d", &local);
        strftime(clock, sizeof clock, "%Hh%Mm%Ss", &local);
    }
    snprintf(with_fraction, sizeof with_fraction, "%s%03d", clock, (int)(now.tv_nsec / 1000000));
    enter(writer, "metadata");
    hdf_write_attribute(&writer->hdf, writer->group, "date", H5T_C_S1, 0, date);
    hdf_write_attribute(&writer->hdf, writer->group, "time", H5T_C_S1, 0, with_fraction);
}

/* An axis that was solved for has a value for every point. */
static void put_axes(struct writer *writer, const double *values, const size_t shape[HDF_MAX_RANK])
{
    static const char *const axes[AXIS_COUNT][2] = {
        {"t", "pointst"}, {"nb", "pointsnb"}, {"yq", "pointsyq"}};
    const struct parameters *parameters = &writer->job->parameters;
    const size_t all = parameters->count, lengths[] = {shape[2], shape[3], shape[1]},
                 steps[] = {shape[3], 1, shape[2] * shape[3]};
    enter(writer, "Parameters");
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        const bool solved = is_searched(parameters, axis);
        const bool whole = solved || parameters->scheme == 0;
        const size_t length = whole ? all : lengths[axis];
        for (size_t k = 0; k < length; k++)
            writer->scratch[k] = values[(size_t)axis * all + k * (whole ? 1 : steps[axis])];
        put(writer, axes[axis][0], H5T_NATIVE_DOUBLE, 1, &length, writer->scratch);
        put_count(writer, axes[axis][1], solved || !writer->group ? length : lengths[axis]);
        if (solved && parameters->scheme != 0 && shape[axis == AXIS_T ? 1 : 2] > 1)
            listener_note(writer->job->options->listener,
                          "eoscompose.h5: '%s' has a value for every point; the "
                          "official program keeps only the last plane of them",
                          axes[axis][0]);
    }
    put_count(writer, writer->group ? "tabulation_scheme" : "itab", (size_t)parameters->scheme);
}

static void put_sets(struct writer *writer, const double *values, const size_t shape[HDF_MAX_RANK])
{
    static const char *const parts[2][4] = {{"yav", "aav", "zav", "nav"}, {"aav", "zav", "yav"}};
    const size_t all = writer->job->parameters.count,
                 width = (size_t)block_width(&writer->job->quantities, BLOCK_SET);
    for (size_t part = 0; part < width; part++) {
        for (size_t set = 0; set < shape[0]; set++)
            memcpy(writer->scratch + set * all, values + (set * width + part) * all,
                   all * sizeof *values);
        put(writer, parts[!writer->group][part], H5T_NATIVE_DOUBLE, HDF_MAX_RANK, shape,
            writer->scratch);
    }
}

inveos_status job_write_hdf(const struct compose_job *job, const double *values, FILE *file,
                            inveos_error *error)
{
    const struct quantities *quantities = &job->quantities;
    const struct grid_axis *grid = job->parameters.grid;
    const size_t all = job->parameters.count;
    size_t shape[HDF_MAX_RANK] = {0, 1, 1, all};
    if (job->parameters.scheme != 0)
        memcpy(shape,
               (size_t[]){0, (size_t)grid[AXIS_Y].count, (size_t)grid[AXIS_T].count,
                          (size_t)grid[AXIS_N].count},
               sizeof shape);
    struct writer writer = {
        .job = job,
        .scratch = malloc((size_t)(quantities->count[BLOCK_SET] + 1) * all * sizeof *values)};
    if (!writer.scratch)
        return FAIL_MEMORY(error);
    hdf_create(&writer.hdf, "eoscompose.h5", error);
    if (!quantities->first_layout)
        put_time(&writer);
    put_axes(&writer, values, shape);
    values += AXIS_COUNT * all;
    for (int block = 0; block < BLOCKS; block++) {
        if ((shape[0] = (size_t)quantities->count[block]) == 0)
            continue;
        enter(&writer, names[block].group);
        put_count(&writer, names[block].count, shape[0]);
        put(&writer, names[block].index, H5T_NATIVE_INT, 1, shape, quantities->index[block]);
        if (block == BLOCK_SET)
            put_sets(&writer, values, shape);
        else
            put(&writer, names[block].data, H5T_NATIVE_DOUBLE, HDF_MAX_RANK, shape, values);
        values += shape[0] * (size_t)block_width(quantities, block) * all;
    }
    free(writer.scratch);
    return hdf_end(&writer.hdf, file);
}
