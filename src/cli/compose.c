/* inveos compose, and the command when it is run through a link named `compose`. */
#include "cli/cli.h"
#include "compose/job.h"
#include "support/threads.h"

#include <poll.h>
#include <unistd.h>

enum { TABULATE = 3, REBUILD_INIT = 999, WAIT_MS = 1000 };

static bool is_task(int task)
{
    return (task >= 1 && task <= TABULATE) || task == REBUILD_INIT;
}

/* The official program asks for a task, but its first version did not. */
static bool expects_task(bool through_link)
{
    static struct quantities quantities;
    const bool first_layout =
        quantities_read(&quantities, "eos.quantities", NULL) >= 0 && quantities.first_layout;
    return (through_link && !first_layout) ||
           (!isatty(STDIN_FILENO) &&
            poll(&(struct pollfd){STDIN_FILENO, POLLIN}, 1, first_layout ? 0 : WAIT_MS) > 0);
}

static int read_task(struct text *answers)
{
    int task = 0;
    while (!is_task(task)) {
        if (isatty(STDIN_FILENO))
            puts(" Enter 1 to choose quantities, 2 to choose points, or 3 to write the table:");
        if (!text_line(answers) || !text_integer(answers, "the task: 1, 2 or 3", &task))
            break;
    }
    if (task != 0 && !is_task(task))
        text_record(answers, INVEOS_BAD_FILE, "expected 1, 2 or 3 for the task, found %d", task);
    return is_task(task) ? task : TABULATE;
}

int run_compose(const char *about, bool through_link, int argc, char **argv)
{
    struct job_options options = {.listener = &terminal, .out = stdout};
    int scheme = 0, task = 0, operands, exit_status;
    const struct option_spec specs[] = {
        {"task", .value = "1|2|3", .help = "write eos.quantities, eos.parameters, or the table",
         .choice = &task, .first_choice = 1},
        {"scheme", .value = "hermite|potential|direct",
         .help = "the official interpolation (default), or a spline store", .choice = &scheme},
        {"threads", .value = "N", .help = "default: all cores", .integer = &options.threads},
    };
    const struct command_spec spec = {
        "compose",
        "[OPTIONS]",
        about,
        "Run it in a folder with a CompOSE table, eos.parameters and eos.quantities.\n"
        "Without --task, the task is read from standard input if that has one, and is otherwise 3.",
        0,
        0,
        specs,
        COUNT_OF(specs),
        NULL};
    if (!parse_arguments(&spec, argc, argv, &operands, &exit_status))
        return exit_status;
    inveos_error error;
    struct text answers = text_begin(stdin, "standard input", &error);
    options.scheme = (inveos_scheme)scheme;
    answers.status = threads_check(options.threads, &error);
    if (answers.status >= 0 && task == 0)
        task = expects_task(through_link) ? read_task(&answers) : TABULATE;
    const inveos_status status = answers.status < 0 ? answers.status
                                 : task == TABULATE ? job_run(&options, &error)
                                                    : job_converse(task, &answers, &options);
    text_end(&answers);
    return status < 0 ? report_error(&error) : EXIT_SUCCESS;
}

int command_compose(const char *about, int argc, char **argv)
{
    return run_compose(about, false, argc, argv);
}
