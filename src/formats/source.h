/* The files that a user names as a table: single files, and the contents of folders. */
#ifndef FORMATS_SOURCE_H
#define FORMATS_SOURCE_H

#include "support/text.h"

struct source_file {
    char *path;
    const char *name; /* the last part of the path */
    bool named;       /* by the user, and not merely found beside such a file */
};

/* Files in the order of their paths. A file that is named alone brings its neighbours along. */
struct source {
    struct source_file *files;
    int count;
    const char *title; /* the first path given */
};

inveos_status source_open(struct source *source, const char *const *paths, size_t path_count,
                          inveos_error *error);
void source_close(struct source *source);

/* Whether `path` is, under any name, a file that these paths give as a table's. */
bool source_includes(const char *const *paths, size_t path_count, const char *path);

/* Whether the file's name ends so, in any letter case. */
bool source_has_suffix(const struct source_file *file, const char *suffix);

/* The file whose path is that of `file` with another ending after the last dot, or NULL. */
const struct source_file *source_sibling(const struct source *source,
                                         const struct source_file *file, const char *ending);

inveos_status source_text_begin(const struct source_file *file, struct text *text,
                                inveos_error *error);

/* Closes the text, folds its checksum into *crc, and returns its status. */
inveos_status source_text_end(struct text *text, uint32_t *crc);

#endif
