/* Notes, errors and exit statuses. */
#ifndef CLI_TERMINAL_H
#define CLI_TERMINAL_H

#include "support/error.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

enum { EXIT_FINDINGS = 1 /* some rows or checks failed */, EXIT_ERROR = 2 /* usage or files */ };

/* Notes go to standard error, and so does a progress bar if that is a terminal. */
extern const struct listener terminal;

/* Wipes the progress bar, if one is showing. */
void terminal_clear(void);

/* Prints the error and returns EXIT_ERROR. */
int report_error(const inveos_error *error);

#endif
