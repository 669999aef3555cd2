/* Notes, errors and the progress bar on standard error. */
#include "cli/terminal.h"

#include <unistd.h>

enum { BAR_WIDTH = 30 };

static bool bar_is_showing;

void terminal_clear(void)
{
    if (bar_is_showing)
        fputs("\r\033[K", stderr);
    bar_is_showing = false;
}

static void show_progress(void *context, const char *stage, double fraction)
{
    static const char bar[] = "##############################";
    (void)context;
    if (!isatty(STDERR_FILENO))
        return;
    fprintf(stderr, "\r%-22s [%-*.*s] %3.0f%%\033[K", stage, BAR_WIDTH, (int)(fraction * BAR_WIDTH),
            bar, 100 * fraction);
    bar_is_showing = true;
}

static void show_note(void *context, const char *text)
{
    (void)context;
    terminal_clear();
    fprintf(stderr, "inveos: %s\n", text);
}

const struct listener terminal = {show_progress, show_note, NULL};

int report_error(const inveos_error *error)
{
    terminal_clear();
    fprintf(stderr, "inveos: error: %s\n", error->message);
    return EXIT_ERROR;
}
