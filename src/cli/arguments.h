/* Reads a subcommand's arguments from a list of its options, which also makes its --help. */
#ifndef CLI_ARGUMENTS_H
#define CLI_ARGUMENTS_H

#include "support/error.h"

#include <stdbool.h>

/* One of the pointers says where the value goes, and so what kind it is. */
struct option_spec {
    const char *name; /* without dashes */
    char letter;
    const char *value; /* its name in the help; for a choice, the words with | between */
    const char *help;
    bool required;

    bool *flag;
    const char **text;
    double *number;
    int *integer;
    int *choice; /* gets the place of the word, plus first_choice */
    int first_choice;
};

struct command_spec {
    const char *name, *operands, *summary, *details;
    int least_operands, most_operands;
    const struct option_spec *options;
    size_t option_count;
    void (*more_help)(void);
};

/* Returns true with the operands moved to argv[0 .. *operand_count), or else false with the exit
 * status, after printing the help or an error. */
bool parse_arguments(const struct command_spec *spec, int argc, char **argv, int *operand_count,
                     int *exit_status);

/* Reads "MIN,MAX,COUNT" or one value into `nodes`, which the caller frees. */
inveos_status parse_axis(const char *option, const char *text, bool logarithmic, double **nodes,
                         int *count, inveos_error *error);

#endif
