/* Errors, notes and progress on their way to the caller. */
#ifndef SUPPORT_ERROR_H
#define SUPPORT_ERROR_H

#include "inveos.h"

#define PRINTF_LIKE(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* Returns from the calling function if `call` fails. */
#define TRY(call)                                                                                  \
    do {                                                                                           \
        const inveos_status tried = (call);                                                        \
        if (tried < 0)                                                                             \
            return tried;                                                                          \
    } while (0)

/* Records a failure; `error` may be NULL. Control characters in the message become '?'. */
void error_record(inveos_error *error, inveos_status status, const char *format, ...)
    PRINTF_LIKE(3);

/* Records a failure and has its status as value. A macro, so that analysers see that value. */
#define FAIL(error, status, ...) (error_record(error, status, __VA_ARGS__), (status))
#define FAIL_MEMORY(error) FAIL(error, INVEOS_NO_MEMORY, "out of memory")

/* Records "path: action: " and the system's words for errno. */
void error_record_errno(inveos_error *error, const char *path, const char *action);
#define FAIL_ERRNO(error, path, action) (error_record_errno(error, path, action), INVEOS_IO_ERROR)

/* Where a long job sends its notes and progress. The pointer and either callback may be NULL. */
struct listener {
    void (*progress)(void *context, const char *stage, double fraction);
    void (*note)(void *context, const char *text);
    void *context;
};

void listener_note(const struct listener *listener, const char *format, ...) PRINTF_LIKE(2);
void listener_progress(const struct listener *listener, const char *stage, double fraction);

#endif
