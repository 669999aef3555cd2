#include "formats/source.h"

#include "support/output.h"
#include "support/size_limits.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <zlib.h>

inveos_status source_add(struct source *source, char *path, inveos_error *error)
{
    if (source->count == LIMIT_FOLDER_FILES) {
        free(path);
        return FAIL(error, INVEOS_TOO_LARGE, "%s: more than the limit of %d files", source->title,
                    LIMIT_FOLDER_FILES);
    }
    struct source_file *files =
        path ? realloc(source->files, ((size_t)source->count + 1) * sizeof *files) : NULL;
    if (!files) {
        free(path);
        return FAIL_MEMORY(error);
    }
    source->files = files;
    files[source->count++] =
        (struct source_file){path, path_name(path), .trouble = &source->trouble};
    return INVEOS_OK;
}

/* Adds the plain files in a folder; with `beside`, only the others that share its stem. */
static inveos_status add_folder(struct source *source, const char *folder, const char *beside,
                                inveos_error *error)
{
    DIR *listing = opendir(*folder ? folder : ".");
    if (!listing)
        return beside ? INVEOS_OK : FAIL_ERRNO(error, folder, "cannot open");
    const char *dot = beside ? strrchr(beside, '.') : NULL;
    inveos_status status = INVEOS_OK;
    for (const struct dirent *entry; status >= 0 && (entry = readdir(listing)) != NULL;) {
        const char *name = entry->d_name;
        if (name[0] == '.' || (beside && (!dot || strcmp(name, beside) == 0 ||
                                          strncmp(name, beside, (size_t)(dot - beside) + 1) != 0)))
            continue;
        char *path = path_join(folder, name);
        struct stat about;
        if (path && (stat(path, &about) != 0 || !S_ISREG(about.st_mode)))
            free(path);
        else if ((status = source_add(source, path, error)) >= 0)
            source->files[source->count - 1].beside = beside != NULL;
    }
    closedir(listing);
    return status;
}

static inveos_status add_path(struct source *source, const char *path, bool alone,
                              inveos_error *error)
{
    struct stat about;
    if (stat(path, &about) != 0)
        return FAIL_ERRNO(error, path, "cannot open");
    if (S_ISDIR(about.st_mode))
        return add_folder(source, path, NULL, error);
    if (!S_ISREG(about.st_mode))
        return FAIL(error, INVEOS_IO_ERROR, "%s: not a plain file or a folder", path);
    TRY(source_add(source, strdup(path), error));
    if (!alone)
        return INVEOS_OK;
    const struct source_file file = source->files[0];
    char *folder = strndup(file.path, (size_t)(file.name - file.path));
    const inveos_status status =
        folder ? add_folder(source, folder, file.name, error) : FAIL_MEMORY(error);
    free(folder);
    return status;
}

static int by_path(const void *a, const void *b)
{
    return strcmp(((const struct source_file *)a)->path, ((const struct source_file *)b)->path);
}

void source_sort(struct source *source)
{
    if (source->count > 0)
        qsort(source->files, (size_t)source->count, sizeof *source->files, by_path);
}

void source_remove(struct source *source, int index)
{
    free(source->files[index].path);
    free(source->files[index].bytes);
    source->files[index] = source->files[--source->count];
}

FILE *source_stream(const struct source_file *file)
{
    if (file->bytes && file->size > 0)
        return fmemopen(file->bytes, file->size, "rb");
    return fopen(file->bytes ? "/dev/null" : file->path, "rb");
}

size_t source_peek(const struct source_file *file, void *start, size_t size)
{
    FILE *stream = source_stream(file);
    if (!stream) {
        error_record_errno(file->beside ? NULL : file->trouble, file->path, "cannot open");
        return 0;
    }
    const size_t count = fread(start, 1, size, stream);
    fclose(stream);
    return count;
}

bool source_starts_with(const struct source_file *file, const char *start)
{
    char found[32];
    const size_t length = strnlen(start, sizeof found);
    return source_peek(file, found, length) == length && memcmp(found, start, length) == 0;
}

size_t source_size(const struct source_file *file)
{
    struct stat about;
    return file->bytes ? file->size : stat(file->path, &about) == 0 ? (size_t)about.st_size : 0;
}

inveos_status source_open(struct source *source, const char *const *paths, size_t path_count,
                          inveos_error *error)
{
    *source = (struct source){.title = paths[0]};
    for (size_t k = 0; k < path_count; k++) {
        const inveos_status status = add_path(source, paths[k], path_count == 1, error);
        if (status < 0) {
            source_close(source);
            return status;
        }
    }
    source_sort(source);
    return INVEOS_OK;
}

void source_close(struct source *source)
{
    while (source->count > 0)
        source_remove(source, source->count - 1);
    free(source->files);
    *source = (struct source){0};
}

bool source_includes(const char *const *paths, size_t path_count, const char *path)
{
    struct source source;
    struct stat wanted;
    bool includes = false;
    if (stat(path, &wanted) != 0 || wanted.st_size == 0 ||
        source_open(&source, paths, path_count, NULL) < 0)
        return false;
    for (int k = 0; k < source.count; k++)
        includes |= is_same_file(source.files[k].path, path);
    source_close(&source);
    return includes;
}

const struct source_file *source_sibling(const struct source *source,
                                         const struct source_file *file, const char *ending)
{
    const char *dot = strrchr(file->name, '.');
    const size_t stem = dot ? (size_t)(dot - file->path) + 1 : 0;
    for (int k = 0; dot && k < source->count; k++) {
        const char *path = source->files[k].path;
        if (strncmp(path, file->path, stem) == 0 && strcasecmp(path + stem, ending) == 0)
            return &source->files[k];
    }
    return NULL;
}

inveos_status source_text_begin(const struct source_file *file, struct text *text,
                                inveos_error *error)
{
    *text = text_begin(source_stream(file), file->path, error);
    return text->file ? INVEOS_OK : FAIL_ERRNO(error, file->path, "cannot open");
}

inveos_status source_text_end(struct text *text, uint32_t *crc)
{
    const Bytef bytes[] = {(Bytef)text->crc, (Bytef)(text->crc >> 8), (Bytef)(text->crc >> 16),
                           (Bytef)(text->crc >> 24)};
    if (crc)
        *crc = (uint32_t)crc32(*crc, bytes, sizeof bytes);
    fclose(text->file);
    return text_end(text);
}

bool source_look_begin(const struct source_file *file, struct text *text)
{
    const inveos_status status = source_text_begin(file, text, file->beside ? NULL : file->trouble);
    text->error = NULL;
    return status >= 0;
}

void source_look_end(const struct source_file *file, struct text *text)
{
    const inveos_status status = source_text_end(text, NULL);
    if (status == INVEOS_NO_MEMORY || status == INVEOS_IO_ERROR)
        error_record(file->trouble, status, "%s: %s", file->path, inveos_status_message(status));
}
