/* Takes a job's points in batches: read in order, evaluated in parallel, written in order. */
#include "compose/equilibrium.h"
#include "compose/job.h"
#include "support/size_limits.h"
#include "support/threads.h"

#include <stdlib.h>
#include <string.h>

enum { BATCH_BYTES = 1 << 21, MOST_COLUMNS = AXIS_COUNT + (BLOCKS + 3) * MOST_IN_BLOCK };

struct point {
    double x[AXIS_COUNT];
    long line;
    enum point_outcome outcome;
};

struct batch {
    struct compose_job *job;
    struct point *points;
    size_t first, count, capacity;
    char *text; /* a line for each point, or NULL */
    size_t line_bytes;
    double *values;     /* or else the whole of the HDF5 table */
    size_t unsolved[2]; /* for beta equilibrium, and for the entropy */
};

/* The first axis along which the point is over a millionth of a cell outside, or -1. */
static int axis_outside(const struct compose_job *job, const double x[AXIS_COUNT])
{
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        const int last = job->matter.table->count[axis] - 1;
        const double *nodes = job->matter.table->nodes[axis];
        if (last > 0 && !is_searched(&job->parameters, axis) &&
            !(x[axis] >= nodes[0] - 1e-6 * (nodes[1] - nodes[0]) &&
              x[axis] <= nodes[last] + 1e-6 * (nodes[last] - nodes[last - 1])))
            return axis;
    }
    return -1;
}

/* HDF5 has nb fastest and Yq slowest, where the points come with Yq fastest and T slowest. */
static size_t place_in_file(const struct parameters *parameters, size_t point)
{
    if (parameters->scheme == 0)
        return point;
    const size_t along_Y = (size_t)parameters->grid[AXIS_Y].count;
    return point % along_Y * (parameters->count / along_Y) + point / along_Y;
}

static void take_point(const struct batch *batch, size_t k)
{
    const struct compose_job *job = batch->job;
    const struct parameters *parameters = &job->parameters;
    const struct table *table = job->matter.table;
    struct point *point = &batch->points[k];
    double x[AXIS_COUNT], row[MOST_COLUMNS];
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        x[axis] = point->x[axis] = table->count[axis] == 1 ? table->nodes[axis][0] : point->x[axis];
    point->outcome = axis_outside(job, x) >= 0
                         ? POINT_OUTSIDE
                         : equilibrate(&job->matter, parameters->beta, parameters->entropy, x);
    if (point->outcome == POINT_FOUND && !row_at(&job->plan, &job->matter, x, row))
        point->outcome = POINT_IN_HOLE;
    for (int c = 0; point->outcome != POINT_FOUND && c < job->plan.width; c++)
        row[c] = c < AXIS_COUNT && !is_searched(parameters, c) ? point->x[c] : NAN;
    if (batch->text) {
        char *line = batch->text + k * batch->line_bytes;
        for (int c = 0; c < job->plan.width; c++)
            list_format(row[c], line + (size_t)c * LISTED_WIDTH);
        line[batch->line_bytes - 1] = '\n';
        return;
    }
    double *values = batch->values + place_in_file(parameters, batch->first + k);
    for (int c = 0; c < job->plan.width; c++)
        values[(size_t)c * parameters->count] = row[c];
}

static inveos_status refuse(const struct compose_job *job, const struct point *point,
                            inveos_error *error)
{
    const int axis = axis_outside(job, point->x);
    const struct table *table = job->matter.table;
    if (axis < 0)
        return FAIL(error, INVEOS_NOT_COVERED,
                    "eos.parameters:%ld: the table lacks a node round the point %.9g %.9g %.9g",
                    point->line, point->x[AXIS_T], point->x[AXIS_N], point->x[AXIS_Y]);
    return FAIL(
        error, INVEOS_OUTSIDE,
        "eos.parameters:%ld: expected %s from %.9g to %.9g, the table's range, but found %.9g",
        job->parameters.scheme ? job->parameters.grid[axis].line : point->line,
        nuclear_axis_names[axis], table->nodes[axis][0], table->nodes[axis][table->count[axis] - 1],
        point->x[axis]);
}

/* Points without a solution get no line. */
static inveos_status deliver(struct batch *batch, FILE *file, inveos_error *error)
{
    size_t start = 0;
    for (size_t k = 0; k <= batch->count; k++) {
        const struct point *point = &batch->points[k];
        if (k < batch->count && point->outcome == POINT_FOUND)
            continue;
        if (batch->text && fwrite(batch->text + start * batch->line_bytes, batch->line_bytes,
                                  k - start, file) != k - start)
            return FAIL_ERRNO(error, "eos.table", "cannot write");
        start = k + 1;
        if (k == batch->count)
            break;
        if (point->outcome == POINT_OUTSIDE || point->outcome == POINT_IN_HOLE)
            return refuse(batch->job, point, error);
        batch->unsolved[point->outcome == POINT_NO_ENTROPY]++;
        fprintf(batch->job->options->out, " no solution found for %s = %.9g, nb = %.9g%s\n",
                batch->job->parameters.entropy ? "S" : "T", point->x[AXIS_T], point->x[AXIS_N],
                point->outcome == POINT_NO_BETA ? ": beta equilibrium is beyond the table" : "");
    }
    return INVEOS_OK;
}

static inveos_status run_batches(struct batch *batch, FILE *file, inveos_error *error)
{
    struct parameters *parameters = &batch->job->parameters;
    for (; batch->first < parameters->count; batch->first += batch->count) {
        const size_t left = parameters->count - batch->first;
        batch->count = left < batch->capacity ? left : batch->capacity;
        for (size_t k = 0; k < batch->count; k++)
            if (!parameters_next(parameters, batch->points[k].x, &batch->points[k].line))
                return parameters->text.status;
#pragma omp parallel for schedule(dynamic, 64)                                                     \
    num_threads(threads_for(batch->job->options->threads))
        for (size_t k = 0; k < batch->count; k++)
            take_point(batch, k);
        TRY(deliver(batch, file, error));
        listener_progress(batch->job->options->listener, "tabulating",
                          (double)batch->first / (double)parameters->count);
    }
    return INVEOS_OK;
}

inveos_status job_tabulate(struct compose_job *job, FILE *file, inveos_error *error)
{
    const size_t width = (size_t)job->plan.width, count = job->parameters.count;
    const bool is_text = job->quantities.format == 1;
    struct batch batch = {job, .line_bytes = width * LISTED_WIDTH + 1};
    if (!is_text && count > LIMIT_HDF_VALUES / width)
        return FAIL(error, INVEOS_TOO_LARGE,
                    "eos.parameters: %zu rows of %zu columns exceed the limit of %d values in "
                    "HDF5; text has none",
                    count, width, LIMIT_HDF_VALUES);
    batch.capacity = BATCH_BYTES / batch.line_bytes;
    batch.points = malloc(batch.capacity * sizeof *batch.points);
    if (is_text)
        batch.text = malloc(BATCH_BYTES);
    else
        batch.values = malloc(count * width * sizeof *batch.values);
    inveos_status status = batch.points && (batch.text || batch.values)
                               ? run_batches(&batch, file, error)
                               : FAIL_MEMORY(error);
    if (status >= 0 && !is_text)
        status = job_write_hdf(job, batch.values, file, error);
    for (int k = 0; status >= 0 && k < 2; k++)
        if (batch.unsolved[k] > 0)
            listener_note(job->options->listener,
                          "%zu of %zu points have no %s in the table, and %s%s", batch.unsolved[k],
                          count, k ? "such entropy" : "beta equilibrium",
                          is_text ? "get no row" : "are NaN",
                          job->quantities.first_layout || (k && is_text)
                              ? ""
                              : "; the official program writes wrong numbers for them");
    free(batch.points);
    free(batch.text);
    free(batch.values);
    return status;
}
