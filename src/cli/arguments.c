#include "cli/arguments.h"

#include "cli/terminal.h"
#include "support/number.h"
#include "support/size_limits.h"

#include <getopt.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_OPTIONS = 32, FIRST_CODE = 256, HELP_COLUMN = 28 };

static void print_help(const struct command_spec *spec)
{
    printf("Usage: inveos %s %s\n\n%s.\n", spec->name, spec->operands, spec->summary);
    if (spec->details)
        printf("\n%s\n", spec->details);
    printf("\nOptions:\n");
    for (size_t k = 0; k < spec->option_count; k++) {
        const struct option_spec *option = &spec->options[k];
        int width = option->letter ? printf("  -%c, ", option->letter) : printf("      ");
        width += printf("--%s %s", option->name, option->value ? option->value : "");
        if (width >= HELP_COLUMN)
            printf("\n");
        printf("%*s%s\n", width >= HELP_COLUMN ? HELP_COLUMN : HELP_COLUMN - width, "",
               option->help);
    }
    printf("%-*sshow this help\n", HELP_COLUMN, "  -h, --help");
    if (spec->more_help)
        spec->more_help();
}

static int find_word(const char *words, const char *word)
{
    for (int place = 0; *words; place++) {
        const size_t length = strcspn(words, "|");
        if (length == strlen(word) && strncmp(words, word, length) == 0)
            return place;
        words += length + (words[length] == '|');
    }
    return -1;
}

static inveos_status set_option(const struct option_spec *option, const char *text,
                                inveos_error *error)
{
    double number = 0;
    if (option->flag) {
        *option->flag = true;
    } else if (option->text) {
        *option->text = text;
    } else if (option->choice) {
        const int place = find_word(option->value, text);
        if (place < 0)
            return FAIL(error, INVEOS_BAD_ARGUMENT, "--%s takes %s, not '%s'", option->name,
                        option->value, text);
        *option->choice = option->first_choice + place;
    } else if (!number_parse(text, &number) || !isfinite(number) ||
               (option->integer && (fabs(number) > INT_MAX || number != (int)number))) {
        return FAIL(error, INVEOS_BAD_ARGUMENT, "--%s takes %s, not '%s'", option->name,
                    option->integer ? "an integer" : "a number", text);
    } else if (option->integer) {
        *option->integer = (int)number;
    } else {
        *option->number = number;
    }
    return INVEOS_OK;
}

static size_t option_of(const struct command_spec *spec, int code)
{
    size_t k = 0;
    while (k < spec->option_count && code != FIRST_CODE + (int)k && code != spec->options[k].letter)
        k++;
    return k;
}

static inveos_status read_options(const struct command_spec *spec, int argc, char **argv,
                                  bool *help, inveos_error *error)
{
    struct option longs[MAX_OPTIONS + 2] = {{"help", no_argument, NULL, 'h'}};
    char shorts[2 * MAX_OPTIONS + 3] = ":h", *next_short = shorts + 2;
    bool seen[MAX_OPTIONS] = {false};
    for (size_t k = 0; k < spec->option_count; k++) {
        const struct option_spec *option = &spec->options[k];
        longs[k + 1] = (struct option){option->name, option->flag ? no_argument : required_argument,
                                       NULL, FIRST_CODE + (int)k};
        if (option->letter)
            *next_short++ = option->letter;
        if (option->letter && !option->flag)
            *next_short++ = ':';
    }
    for (int code; (code = getopt_long(argc, argv, shorts, longs, NULL)) != -1;) {
        *help = code == 'h';
        if (*help)
            return INVEOS_OK;
        const size_t k = option_of(spec, code);
        if (k == spec->option_count)
            return FAIL(error, INVEOS_BAD_ARGUMENT,
                        code == ':' ? "%s needs a value" : "unknown option %s", argv[optind - 1]);
        seen[k] = true;
        TRY(set_option(&spec->options[k], optarg, error));
    }
    for (size_t k = 0; k < spec->option_count; k++)
        if (spec->options[k].required && !seen[k])
            return FAIL(error, INVEOS_BAD_ARGUMENT, "--%s is required", spec->options[k].name);
    if (argc - optind < spec->least_operands || argc - optind > spec->most_operands)
        return FAIL(error, INVEOS_BAD_ARGUMENT, "usage: inveos %s %s", spec->name, spec->operands);
    return INVEOS_OK;
}

bool parse_arguments(const struct command_spec *spec, int argc, char **argv, int *operand_count,
                     int *exit_status)
{
    inveos_error error;
    bool help = false;
    if (read_options(spec, argc, argv, &help, &error) < 0) {
        *exit_status = report_error(&error);
        fprintf(stderr, "Try 'inveos %s --help'.\n", spec->name);
        return false;
    }
    if (help) {
        print_help(spec);
        *exit_status = EXIT_SUCCESS;
        return false;
    }
    *operand_count = argc - optind;
    memmove(argv, argv + optind, (size_t)*operand_count * sizeof *argv);
    return true;
}

inveos_status parse_axis(const char *option, const char *text, bool logarithmic, double **nodes,
                         int *count, inveos_error *error)
{
    double values[3] = {0, 0, 1};
    int found = 0;
    const char *at = number_scan(text, '.', &values[found++]);
    while (at && *at == ',' && found < 3)
        at = number_scan(at + 1, '.', &values[found++]);
    if (at && found == 3 && (strcmp(at, ",lin") == 0 || strcmp(at, ",log") == 0)) {
        logarithmic = at[2] == 'o';
        at += strlen(",lin");
    }
    const double low = values[0], high = found == 1 ? low : values[1];
    if (!at || *at || found == 2 || !isfinite(low) || !isfinite(high) || !(values[2] >= 1) ||
        values[2] != floor(values[2]) || (values[2] > 1 ? !(high > low) : high != low))
        return FAIL(error, INVEOS_BAD_ARGUMENT,
                    "%s takes one value or MIN,MAX,COUNT with MIN < MAX, not '%s'", option, text);
    if (values[2] > LIMIT_AXIS_NODES)
        return FAIL(error, INVEOS_TOO_LARGE, "%s: the limit is %d nodes", option, LIMIT_AXIS_NODES);
    *count = (int)values[2];
    if (logarithmic && *count > 1 && !(low > 0))
        return FAIL(error, INVEOS_BAD_ARGUMENT,
                    "%s: logarithmic steps need MIN > 0; add ,lin for even steps", option);
    *nodes = malloc((size_t)*count * sizeof **nodes);
    if (!*nodes)
        return FAIL_MEMORY(error);
    for (int k = 0; k + 1 < *count; k++) {
        const double u = (double)k / (*count - 1);
        (*nodes)[k] = logarithmic ? low * pow(high / low, u) : low + (high - low) * u;
    }
    (*nodes)[*count - 1] = high;
    return INVEOS_OK;
}
