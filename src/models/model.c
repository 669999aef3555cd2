#include "models/model.h"

#include "support/size_limits.h"
#include "support/threads.h"
#include "support/traps.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

const struct model *const models[] = {&hempel_model, &gas_model, &saha_model};
const size_t model_count = COUNT_OF(models); /* NOLINT(bugprone-sizeof-expression) */

const struct model *model_find(const char *name)
{
    for (size_t k = 0; k < model_count; k++)
        if (strcasecmp(name, models[k]->name) == 0)
            return models[k];
    return NULL;
}

bool model_fill(const struct model *model, const void *context, const struct table *table,
                const struct model_options *options, const char *stage)
{
    const size_t length = (size_t)table->count[AXIS_N], lines = table_size(table) / length,
                 stride = spline_stride(table->count, AXIS_N);
    size_t done = 0;
    bool all = true;
#pragma omp parallel for schedule(dynamic) num_threads(threads_for(options->threads)) reduction(&& : all)
    for (size_t line = 0; line < lines; line++) {
        HOLD_TRAPS;
        const size_t first = spline_line_start(table->count, AXIS_N, line);
        if (model->fill_line)
            all = model->fill_line(context, table, first) && all;
        for (size_t node = first; model->fill && node < first + length * stride; node += stride)
            table->present[node] = model->fill(table, node);
#pragma omp critical(inveos_model)
        if (++done % (lines / 200 + 1) == 0)
            listener_progress(options->listener, stage, (double)done / (double)lines);
    }
    return all;
}

static inveos_status fill_planes(const struct model *model, const void *context,
                                 const struct mesh *mesh, const struct model_options *options,
                                 struct table *table, inveos_error *error)
{
    size_t absent = 0, nodes = 0;
    for (int plane = 1; table; table = table->next, plane++) {
        if (plane < mesh->count[AXIS_Z])
            TRY(table_add_plane(table, mesh->nodes[AXIS_Z][plane], error));
        if (!model_fill(model, context, table, options, "tabulating"))
            return FAIL_MEMORY(error);
        table_drop_non_finite(table);
        absent += table_absent_count(table);
        nodes += table_size(table);
    }
    if (absent == nodes)
        return FAIL(error, INVEOS_BAD_ARGUMENT, "%s has no solution on this mesh", model->name);
    if (absent > 0)
        listener_note(options->listener, "%s has no solution at %zu nodes, which are left out",
                      model->name, absent);
    return INVEOS_OK;
}

inveos_status model_tabulate(const struct model *model, const struct mesh *mesh,
                             const struct model_options *options, struct table *table,
                             inveos_error *error)
{
    TRY(threads_check(options->threads, error));
    TRY(table_allocate(table, mesh->count, model->name, error));
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        memcpy(table->nodes[axis], mesh->nodes[axis], (size_t)mesh->count[axis] * sizeof(double));
    snprintf(table->source, sizeof table->source, "%s", model->name);
    snprintf(table->format, sizeof table->format, "model");
    if (mesh->count[AXIS_Z] > LIMIT_PLANES)
        return FAIL(error, INVEOS_TOO_LARGE, "the limit is %d values of Z", LIMIT_PLANES);
    table->Z = mesh->count[AXIS_Z] > 0 ? mesh->nodes[AXIS_Z][0] : 0;
    void *context = NULL;
    inveos_status status = model->prepare(table, options, &context, error);
    if (status >= 0)
        status = fill_planes(model, context, mesh, options, table, error);
    if (context)
        model->release(context);
    return status;
}
