/* The files that a user names as a table: single files, and the contents of folders. */
#ifndef FORMATS_SOURCE_H
#define FORMATS_SOURCE_H

#include "support/text.h"

struct source_file {
    char *path;
    const char *name; /* the last part of the path */
    bool beside;      /* it was not asked for, but found beside a file that was */
    char *bytes;      /* of a file that was unpacked; NULL for one on disk */
    size_t size;
    inveos_error *trouble; /* the source's */
};

/* Files in the order of their paths. A file that is named alone brings its neighbours along. */
struct source {
    struct source_file *files;
    int count;
    const char *title;    /* the first path given */
    inveos_error trouble; /* why a file could not be looked at, which makes it no less a table */
};

inveos_status source_open(struct source *source, const char *const *paths, size_t path_count,
                          inveos_error *error);
void source_close(struct source *source);

/* Adds a file, taking over `path`, which is NULL if there was no memory for it. */
inveos_status source_add(struct source *source, char *path, inveos_error *error);
void source_remove(struct source *source, int index);
void source_sort(struct source *source);

/* A stream of the file's bytes, or NULL with errno set. */
FILE *source_stream(const struct source_file *file);

/* Reads the start of a file, and returns how many bytes there were. */
size_t source_peek(const struct source_file *file, void *start, size_t size);

/* `start` is at most 32 bytes long. */
bool source_starts_with(const struct source_file *file, const char *start);

/* In bytes; 0 if it cannot be found. */
size_t source_size(const struct source_file *file);

/* Whether `path` is, under any name, a file that these paths give as a table's. */
bool source_includes(const char *const *paths, size_t path_count, const char *path);

/* The file whose path is that of `file` with another ending after the last dot, or NULL. */
const struct source_file *source_sibling(const struct source *source,
                                         const struct source_file *file, const char *ending);

inveos_status source_text_begin(const struct source_file *file, struct text *text,
                                inveos_error *error);

/* Closes the text, folds its checksum into *crc, and returns its status. */
inveos_status source_text_end(struct text *text, uint32_t *crc);

/* The same two for a look at what a file is. Failures that are not of its content are trouble. */
bool source_look_begin(const struct source_file *file, struct text *text);
void source_look_end(const struct source_file *file, struct text *text);

#endif
