#include "compose/job.h"

#include "api/build.h"
#include "compose/spline_matter.h"
#include "formats/registry.h"
#include "support/output.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum file { TABLE, BETA, REPORT, DISTRIBUTION, INIT, JSON, NS_DENSITIES, NS_THERMO, FILES };

struct run {
    struct compose_job job;
    struct table table;
    struct packed_table packed;
    struct hermite third_order, asked;
    struct store store;
    struct evaluator evaluator;
    struct spline_matter spline;
    struct output outputs[FILES];
};

inveos_status job_read_table(struct table *table, const struct listener *listener,
                             inveos_error *error)
{
    const char *path =
        access("eos.thermo", F_OK) == 0 || access("eos.nb", F_OK) != 0 ? "eos.thermo" : "eos.nb";
    TRY(table_read(&path, 1, &(struct read_options){.listener = listener, .as_written = true},
                   table, error));
    if (strcmp(table->format, compose_format.name) != 0) {
        table_free(table);
        return FAIL(error, INVEOS_BAD_FILE, "%s: not a CompOSE table", path);
    }
    if (table->gap.status < 0) {
        listener_note(listener, "%s; such nodes count as missing", table->gap.message);
        table_drop_non_finite(table);
        table->gap.status = INVEOS_OK;
    }
    return INVEOS_OK;
}

static inveos_status check_flags(const struct parameters *parameters, const struct table *table,
                                 inveos_error *error)
{
    if (parameters->beta && !(table->has_leptons && table->count[AXIS_Y] > 1))
        return FAIL(
            error, INVEOS_BAD_FILE,
            "eos.parameters:%ld: beta equilibrium needs a table with leptons that varies in Yq",
            parameters->flags_line);
    if (parameters->entropy && table->count[AXIS_T] == 1)
        return FAIL(error, INVEOS_BAD_FILE,
                    "eos.parameters:%ld: a fixed entropy needs a table that varies in T",
                    parameters->flags_line);
    return INVEOS_OK;
}

static bool asks_for(const struct quantities *quantities, enum block block, int least, int most)
{
    bool asks = false;
    for (int k = 0; k < quantities->count[block]; k++)
        asks |= quantities->index[block][k] >= least && quantities->index[block][k] <= most;
    return asks;
}

/* The corrections that depend on the shape of the table. */
static void note_differences(const struct compose_job *job, const struct table *table)
{
    const struct quantities *quantities = &job->quantities;
    const int *count = table->count;
    const bool cold = count[AXIS_T] == 1 && table->nodes[AXIS_T][0] == 0;
    const bool is_plane_in_Y = count[AXIS_Y] > 1 && (count[AXIS_T] > 1) != (count[AXIS_N] > 1);
    const char *what = NULL;
    if (cold && (quantities->first_layout || is_plane_in_Y) &&
        asks_for(quantities, BLOCK_REGULAR, 12, quantities->first_layout ? 19 : 12))
        what = "the sound speed of this cold table";
    else if (is_plane_in_Y &&
             (asks_for(quantities, BLOCK_ERROR, 5, 8) ||
              (count[AXIS_T] > 1 && asks_for(quantities, BLOCK_DERIVATIVE, 4, 10))))
        what = "derivatives and errors 5 to 8 of this table";
    else if (count[AXIS_N] == 2 && job->parameters.order[AXIS_N] == 3)
        what = "slopes between two densities";
    if (what)
        listener_note(job->options->listener,
                      "the output differs from the official program's, which gets %s wrong", what);
}

static inveos_status begin_outputs(struct run *run, inveos_error *error)
{
    static const char *const names[FILES] = {"eos.table",    "eos.beta",     "eos.report",
                                             "eos.errdistr", "eos.init",     "eos.info.json",
                                             "eos.nb.ns",    "eos.thermo.ns"};
    const struct quantities *quantities = &run->job.quantities;
    for (int k = 0; k < (quantities->first_layout ? INIT : FILES); k++)
        TRY(output_begin(&run->outputs[k], NULL,
                         k == TABLE && quantities->format != 1 ? "eoscompose.h5" : names[k],
                         error));
    return INVEOS_OK;
}

static inveos_status use_splines(struct run *run, inveos_error *error)
{
    const struct job_options *options = run->job.options;
    const struct listener *listener = options->listener;
    const inveos_build_options build = {.scheme = options->scheme,
                                        .threads = options->threads,
                                        .thermo_only = run->job.plan.request.column_count == 0,
                                        .progress = listener->progress,
                                        .note = listener->note,
                                        .context = listener->context};
    packed_table_free(&run->packed);
    compose_scale_fields(&run->table);
    TRY(build_store(&run->table, &build, &run->store, error));
    TRY(evaluator_init(&run->evaluator, &run->store, error));
    run->spline = (struct spline_matter){&run->table, &run->evaluator};
    run->job.matter = spline_matter(&run->spline);
    return check_flags(&run->job.parameters, &run->table, error);
}

static inveos_status prepare(struct run *run, inveos_error *error)
{
    struct compose_job *job = &run->job;
    const struct listener *listener = job->options->listener;
    TRY(quantities_read(&job->quantities, "eos.quantities", error));
    TRY(parameters_open(&job->parameters, "eos.parameters", listener, error));
    TRY(job_read_table(&run->table, listener, error));
    TRY(check_flags(&job->parameters, &run->table, error));
    TRY(row_plan_init(&job->plan, &job->quantities, &run->table, listener, error));
    note_differences(job, &run->table);
    TRY(packed_table_init(&run->packed, &run->table, error));
    TRY(hermite_init(&run->third_order, &run->packed, (int[]){3, 3, 3}, false, error));
    TRY(hermite_init(&run->asked, &run->packed, job->parameters.order, job->quantities.first_layout,
                     error));
    job->matter = hermite_matter(&run->asked);
    return begin_outputs(run, error);
}

static inveos_status write_all(struct run *run, inveos_error *error)
{
    struct compose_job *job = &run->job;
    const struct output *outputs = run->outputs;
    struct interpolant for_sequence = hermite_matter(&run->third_order);
    write_report(&run->third_order, job->quantities.first_layout, outputs[REPORT].file,
                 outputs[DISTRIBUTION].file);
    if (!job->quantities.first_layout) {
        write_init(&run->table, outputs[INIT].file);
        job_write_json(job, outputs[JSON].file);
    }
    if (job->options->scheme != INVEOS_SCHEME_AUTO) {
        TRY(use_splines(run, error));
        for_sequence = job->matter;
    }
    TRY(write_beta_sequence(&for_sequence, outputs[BETA].file, outputs[NS_DENSITIES].file,
                            outputs[NS_THERMO].file, job->options->listener, error));
    TRY(job_tabulate(job, outputs[TABLE].file, error));
    job_write_legend(job, job->options->out);
    return INVEOS_OK;
}

/* The rows before a point that ends the run, under a name that does not pass for the table. */
static void keep_earlier_rows(struct output *table, const struct listener *listener)
{
    static const char name[] = "eos.table.incomplete";
    if (table->file && ftell(table->file) > 0 && output_end_as(table, name, NULL) >= 0)
        listener_note(listener, "the rows before the failure are in %s", name);
}

inveos_status job_run(const struct job_options *options, inveos_error *error)
{
    struct run *run = calloc(1, sizeof *run);
    if (!run)
        return FAIL_MEMORY(error);
    run->job.options = options;
    inveos_status status = prepare(run, error);
    if (status >= 0)
        status = write_all(run, error);
    if ((status == INVEOS_OUTSIDE || status == INVEOS_NOT_COVERED) &&
        run->job.quantities.format == 1)
        keep_earlier_rows(&run->outputs[TABLE], options->listener);
    status = output_end(run->outputs, FILES, status, error);
    evaluator_free(&run->evaluator);
    store_free(&run->store);
    hermite_free(&run->asked);
    hermite_free(&run->third_order);
    packed_table_free(&run->packed);
    table_free(&run->table);
    parameters_close(&run->job.parameters);
    free(run);
    return status;
}
