#include "support/error.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static void format_line(char *line, size_t size, const char *format, va_list arguments)
{
    vsnprintf(line, size, format, arguments);
    for (char *c = line; *c; c++)
        if ((unsigned char)*c < ' ' || *c == 0x7f)
            *c = '?';
}

void error_record(inveos_error *error, inveos_status status, const char *format, ...)
{
    if (!error)
        return;
    char message[sizeof error->message]; /* an argument may be the old message */
    va_list arguments;
    va_start(arguments, format);
    format_line(message, sizeof message, format, arguments);
    va_end(arguments);
    memcpy(error->message, message, strlen(message) + 1);
    error->status = status;
}

void error_record_errno(inveos_error *error, const char *path, const char *action)
{
    char cause[128];
    if (strerror_r(errno, cause, sizeof cause) != 0)
        snprintf(cause, sizeof cause, "unknown system error");
    error_record(error, INVEOS_IO_ERROR, "%s: %s: %s", path, action, cause);
}

void listener_note(const struct listener *listener, const char *format, ...)
{
    if (!listener || !listener->note)
        return;
    char text[sizeof((inveos_error *)0)->message];
    va_list arguments;
    va_start(arguments, format);
    format_line(text, sizeof text, format, arguments);
    va_end(arguments);
    listener->note(listener->context, text);
}

void listener_progress(const struct listener *listener, const char *stage, double fraction)
{
    if (listener && listener->progress)
        listener->progress(listener->context, stage, fraction);
}
