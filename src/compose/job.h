/* A job of the official program's kind, in the current folder. */
#ifndef COMPOSE_JOB_H
#define COMPOSE_JOB_H

#include "compose/hermite.h"
#include "compose/parameters.h"
#include "compose/row.h"

struct job_options {
    inveos_scheme scheme; /* AUTO is Hermite interpolation */
    int threads;
    const struct listener *listener;
    FILE *out; /* for the legend, and for the prompts of a dialogue */
};

struct compose_job {
    const struct job_options *options;
    struct parameters parameters;
    struct quantities quantities;
    struct row_plan plan;
    struct interpolant matter;
};

/* Reads eos.thermo, as it is written, and the files beside it. Gaps become holes, with a note. */
inveos_status job_read_table(struct table *table, const struct listener *listener,
                             inveos_error *error);

/* Task 3. Its files take their names only if all of it succeeds. */
inveos_status job_run(const struct job_options *options, inveos_error *error);

/* Task 1, 2 or 999, with the answers in `answers`. */
inveos_status job_converse(int task, struct text *answers, const struct job_options *options);

/* Evaluates every point, and writes the text or HDF5 table. */
inveos_status job_tabulate(struct compose_job *job, FILE *file, inveos_error *error);

/* `values` has `count` values for each column, in the order of the file. */
inveos_status job_write_hdf(const struct compose_job *job, const double *values, FILE *file,
                            inveos_error *error);

void job_write_json(const struct compose_job *job, FILE *file);
void job_write_legend(const struct compose_job *job, FILE *file);

/* The title of a regular quantity. */
const char *regular_title(int index);

/* The files that describe the table, whatever the job. */
void write_init(const struct table *table, FILE *file);
void write_report(const struct hermite *third_order, bool first_layout, FILE *report,
                  FILE *distribution);

/* The two .ns files may be NULL. */
inveos_status write_beta_sequence(const struct interpolant *matter, FILE *beta, FILE *densities,
                                  FILE *thermo, const struct listener *listener,
                                  inveos_error *error);

#endif
