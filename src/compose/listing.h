/* Fortran's list-directed input, and its output as gfortran writes it. */
#ifndef COMPOSE_LISTING_H
#define COMPOSE_LISTING_H

#include "support/text.h"

enum { LISTED_WIDTH = 26 };

/* A record starts on a new line, runs on until it has its values, and ignores the rest. */
struct record {
    struct text *text;
    int repeats; /* left of a value written as count*value */
    double repeated;
};

/* Passes over one line, whatever it holds. `what` is the record that follows it. */
bool record_skip_line(struct text *text, const char *what);

/* Moves to the record's first line. */
bool record_begin(struct record *record, struct text *text, const char *what);

/* How many numbers the line starts with. */
int record_count(const struct record *record);

bool record_number(struct record *record, const char *what, double *value);
bool record_integer(struct record *record, const char *what, int least, int most, int *value);

/* Writes LISTED_WIDTH characters, and no terminator. */
void list_format(double value, char *to);

/* These write a whole line, except the first. */
void list_put(FILE *file, double value);
void list_reals(FILE *file, const double *values, int count);
void list_integers(FILE *file, const int *values, int count);

#endif
