/* Job files for the tests, and the numbers in a job's output. */
#ifndef TESTS_COMPOSE_FILES_H
#define TESTS_COMPOSE_FILES_H

#include "tests/test.h"

enum { MOST_ROWS = 400, MOST_VALUES = 64 };

struct rows {
    int count, width; /* of the last row */
    double at[MOST_ROWS][MOST_VALUES];
};

/* Lines that do not start with a number are passed over. */
void read_rows(const char *path, struct rows *rows);

/* `counts` and `indices` are those of the regular, additional and derivative quantities. */
void write_quantities(const char *counts, const char *indices, int format);

/* `points` is all that follows the scheme. */
void write_parameters(const char *orders, const char *flags, int scheme, const char *points);

/* Runs task 3, which must succeed, and reads eos.table. */
const struct run *run_job(const char *options, struct rows *rows);

#endif
