/* Tasks 1 and 2, which write the job files. Scripts rely on the order of the answers. */
#include "compose/job.h"
#include "support/output.h"
#include "support/size_limits.h"

#include <limits.h>
#include <stdarg.h>
#include <unistd.h>

/* After a failure every question has its least answer, so a dialogue runs out quickly. */
struct dialogue {
    struct text *answers;
    FILE *prompts;
    const struct table *table;
};

static int ask(const struct dialogue *dialogue, int least, int most, const char *format, ...)
    PRINTF_LIKE(4);

static int ask(const struct dialogue *dialogue, int least, int most, const char *format, ...)
{
    char question[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(question, sizeof question, format, arguments);
    va_end(arguments);
    while (dialogue->answers->status >= 0) {
        struct record record;
        int answer;
        fprintf(dialogue->prompts,
                least == INT_MIN ? " Enter %s:\n" : " Enter %s, from %d to %d:\n", question, least,
                most);
        fflush(dialogue->prompts);
        if (record_begin(&record, dialogue->answers, question) &&
            record_integer(&record, question, INT_MIN, INT_MAX, &answer) && answer >= least &&
            answer <= most)
            return answer;
    }
    return least;
}

static bool agrees(const struct dialogue *dialogue, const char *wish)
{
    return ask(dialogue, INT_MIN, INT_MAX, "1 %s, or 0 not to", wish) == 1;
}

/* `ids` is NULL where an index stands for itself. */
static void choose(const struct dialogue *dialogue, struct quantities *quantities, enum block block,
                   const int *ids, int offered)
{
    int *count = &quantities->count[block];
    if (offered == 0)
        return;
    for (int k = 0; ids && k < offered; k++)
        fprintf(dialogue->prompts, "%5d  %s %d\n", k + 1, block_names[block], ids[k]);
    const bool yes_or_no = block == BLOCK_ADDITIONAL && offered == 1;
    *count = yes_or_no ? agrees(dialogue, "to write the additional quantity")
                       : ask(dialogue, 0, offered, "how many to write of the kind '%s'",
                             block_names[block]);
    for (int k = 0; k < *count; k++) {
        const int place = yes_or_no || (block == BLOCK_SET && *count == 1)
                              ? 1
                              : ask(dialogue, 1, offered, "the number of choice %d", k + 1);
        quantities->index[block][k] = ids ? ids[place - 1] : place;
    }
    if (block == BLOCK_SET && *count == 1 && offered > 1)
        fprintf(dialogue->prompts, " The first set is taken. For another, edit eos.quantities.\n");
}

static void choose_quantities(const struct dialogue *dialogue, FILE *file)
{
    static const enum column_kind kinds[] = {COLUMN_PARTICLE, COLUMN_SET_AMOUNT, COLUMN_MICRO};
    struct quantities quantities = {.format = 1};
    int ids[MOST_IN_BLOCK];
    for (int index = 1; index <= REGULAR_COUNT; index++)
        fprintf(dialogue->prompts, "%5d  %s\n", index, regular_title(index));
    choose(dialogue, &quantities, BLOCK_REGULAR, NULL, REGULAR_COUNT);
    choose(dialogue, &quantities, BLOCK_ADDITIONAL, NULL,
           table_ids(dialogue->table, COLUMN_ADDITIONAL, ids, MOST_IN_BLOCK));
    fputs(
        " Derivatives: 1 F, 2 F_T, 3 F_TT, 4 F_Tn, 5 F_TY, 6 F_n, 7 F_nn, 8 F_nY, 9 F_Y, 10 F_YY\n",
        dialogue->prompts);
    choose(dialogue, &quantities, BLOCK_DERIVATIVE, NULL, DERIVATIVE_COUNT);
    for (int k = 0; k < (int)COUNT_OF(kinds); k++)
        choose(dialogue, &quantities, BLOCK_PARTICLE + k, ids,
               table_ids(dialogue->table, kinds[k], ids, MOST_IN_BLOCK));
    fputs(" Errors, each absolute and then relative: 1 and 2 F, 3 and 4 E, 5 and 6 p / nb, 7 and 8 "
          "S\n",
          dialogue->prompts);
    choose(dialogue, &quantities, BLOCK_ERROR, NULL, ERROR_COUNT);
    fputs(" Enter 1 for text, or 2 for HDF5:\n", dialogue->prompts);
    fflush(dialogue->prompts);
    if (text_line(dialogue->answers)) /* scripts for a build without HDF5 end before this */
        text_integer(dialogue->answers, "the format", &quantities.format);
    quantities_write(&quantities, file);
}

/* Reads a value for each of `count` axes, until all are in range. */
static void ask_values(const struct dialogue *dialogue, const char *what, bool entropy,
                       const int *axes, int count, double *values)
{
    const struct table *table = dialogue->table;
    for (bool inside = false; !inside && dialogue->answers->status >= 0;) {
        struct record record;
        fprintf(dialogue->prompts, " Enter %s on one line:", what);
        for (int k = 0; k < count; k++)
            fprintf(dialogue->prompts, axes[k] == AXIS_T && entropy ? " S" : " %s (%.9g to %.9g)",
                    nuclear_axis_names[axes[k]], table->nodes[axes[k]][0],
                    table->nodes[axes[k]][table->count[axes[k]] - 1]);
        fputc('\n', dialogue->prompts);
        fflush(dialogue->prompts);
        inside = record_begin(&record, dialogue->answers, what);
        for (int k = 0; inside && k < count; k++) {
            const int last = table->count[axes[k]] - 1;
            inside = record_number(&record, what, &values[k]) &&
                     (last == 0 || (axes[k] == AXIS_T && entropy) ||
                      (values[k] >= table->nodes[axes[k]][0] &&
                       values[k] <= table->nodes[axes[k]][last]));
        }
    }
}

static void choose_list(const struct dialogue *dialogue, bool beta, bool entropy, FILE *file)
{
    const struct table *table = dialogue->table;
    const int points = ask(dialogue, 1, LIMIT_ROWS, "the number of points");
    int axes[AXIS_COUNT], count = 0;
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        if (beta ? axis != AXIS_Y : table->count[axis] > 1)
            axes[count++] = axis;
    list_integers(file, &points, 1);
    for (int point = 0; point < points && dialogue->answers->status >= 0; point++) {
        double typed[AXIS_COUNT] = {0}, x[] = {table->nodes[AXIS_T][0], table->nodes[AXIS_N][0],
                                               beta ? 0 : table->nodes[AXIS_Y][0]};
        ask_values(dialogue, "a point", entropy, axes, count, typed);
        for (int k = 0; k < count; k++)
            x[axes[k]] = typed[k];
        list_reals(file, x, AXIS_COUNT);
    }
}

static void choose_grid(const struct dialogue *dialogue, bool beta, bool entropy, FILE *file)
{
    double min[AXIS_COUNT], max[AXIS_COUNT];
    int count[] = {1, 1, 1}, spacing[AXIS_COUNT] = {0};
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        const bool solved = beta && axis == AXIS_Y;
        double range[2];
        range[0] = range[1] = solved ? 0.5 : dialogue->table->nodes[axis][0];
        if (dialogue->table->count[axis] > 1 && !solved)
            do
                ask_values(dialogue, "the minimum and the maximum", entropy, (int[]){axis, axis}, 2,
                           range);
            while (range[0] > range[1] && dialogue->answers->status >= 0);
        min[axis] = range[0];
        max[axis] = range[1];
        if (range[0] < range[1]) {
            count[axis] = ask(dialogue, 2, LIMIT_ROWS, "the number of points");
            spacing[axis] =
                ask(dialogue, INT_MIN, INT_MAX, "0 for even steps, or 1 for logarithmic ones");
        }
    }
    list_reals(file, min, AXIS_COUNT);
    list_reals(file, max, AXIS_COUNT);
    list_integers(file, count, AXIS_COUNT);
    list_integers(file, spacing, AXIS_COUNT);
}

static void choose_parameters(const struct dialogue *dialogue, FILE *file)
{
    const struct table *table = dialogue->table;
    int order[AXIS_COUNT];
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        order[axis] =
            table->count[axis] == 1
                ? 1
                : ask(dialogue, 1, 3, "the order of interpolation in %s", nuclear_axis_names[axis]);
    const bool beta = table->has_leptons && table->count[AXIS_Y] > 1 &&
                      agrees(dialogue, "to impose beta equilibrium");
    const bool entropy =
        table->count[AXIS_T] > 1 && agrees(dialogue, "to give the entropy in place of T");
    const int scheme = ask(dialogue, 0, 1, "0 for a list of points or 1 for a grid");
    fputs(" # orders of interpolation in T, nb and Yq\n", file);
    list_integers(file, order, AXIS_COUNT);
    fputs(" # 1 for beta equilibrium; 1 for the entropy in place of T\n", file);
    list_integers(file, (int[]){beta, entropy}, 2);
    fprintf(file, " # 0 for a list, 1 for a grid\n%12d\n # %s\n", scheme,
            scheme ? "minima, maxima, counts, and 1 for logarithmic steps"
                   : "the count, then the points");
    (scheme ? choose_grid : choose_list)(dialogue, beta, entropy, file);
}

inveos_status job_converse(int task, struct text *answers, const struct job_options *options)
{
    const char *name = task == 1 ? "eos.quantities" : task == 2 ? "eos.parameters" : NULL;
    struct table table;
    struct output outputs[2] = {0};
    const struct dialogue dialogue = {answers, options->out, &table};
    if (name && access(name, F_OK) == 0 &&
        ask(&dialogue, INT_MIN, INT_MAX, "1 to replace %s, or 0 to keep it", name) != 1)
        return answers->status;
    TRY(job_read_table(&table, options->listener, answers->error));
    inveos_status status = output_begin(&outputs[0], NULL, "eos.init", answers->error);
    if (status >= 0)
        write_init(&table, outputs[0].file);
    if (status >= 0 && name &&
        (status = output_begin(&outputs[1], NULL, name, answers->error)) >= 0) {
        (task == 1 ? choose_quantities : choose_parameters)(&dialogue, outputs[1].file);
        status = answers->status;
    }
    table_free(&table);
    return output_end(outputs, COUNT_OF(outputs), status, answers->error);
}
