/* Files that appear whole or not at all: written under a temporary name, then renamed. */
#ifndef SUPPORT_OUTPUT_H
#define SUPPORT_OUTPUT_H

#include "support/error.h"

#include <locale.h>
#include <stdbool.h>
#include <stdio.h>
#ifdef __APPLE__
#include <xlocale.h>
#endif

struct output {
    FILE *file;
    char *path, *temporary;
    char *target; /* the file that the path leads to, through any symbolic links */
};

/* Opens a temporary file beside folder/name, with the permissions of any that it will replace.
 * `folder` may be NULL. */
inveos_status output_begin(struct output *output, const char *folder, const char *name,
                           inveos_error *error);

/* Ends a set of outputs, zero-initialised ones included. If `status` is not a failure and all of
 * them reached the disk, they take their names; otherwise they are removed. Returns the outcome. */
inveos_status output_end(struct output *outputs, size_t count, inveos_status status,
                         inveos_error *error);

/* Ends one output under another name, in place of its own. */
inveos_status output_end_as(struct output *output, const char *path, inveos_error *error);

/* Fails now, before a long job, if the file could not be written after it. */
inveos_status output_probe(const char *path, inveos_error *error);

/* Makes a folder unless it exists. */
inveos_status output_folder(const char *path, inveos_error *error);

/* "folder/name" in new memory, or NULL without memory. `folder` may be NULL. */
char *path_join(const char *folder, const char *name);

/* What follows the last slash. */
const char *path_name(const char *path);

/* Whether two paths lead to one file. */
bool is_same_file(const char *a, const char *b);

/* Between these, this thread prints numbers with a decimal point whatever the host's locale. */
locale_t plain_locale_begin(void);
void plain_locale_end(locale_t previous);

#endif
