#include "support/output.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { NAME_ATTEMPTS = 100, SUFFIX_BYTES = 48, MOST_LINKS = 40, LINK_BYTES = 4096 };

char *path_join(const char *folder, const char *name)
{
    const size_t length = folder ? strlen(folder) : 0, size = length + strlen(name) + 2;
    char *path = malloc(size);
    if (path)
        snprintf(path, size, "%s%s%s", folder ? folder : "",
                 length > 0 && folder[length - 1] != '/' ? "/" : "", name);
    return path;
}

const char *path_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

bool is_same_file(const char *a, const char *b)
{
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

static void release(struct output *output)
{
    free(output->path);
    free(output->temporary);
    free(output->target);
    *output = (struct output){0};
}

/* Follows symbolic links, even to a file that is not there yet. Returns NULL without memory. */
static char *follow_links(const char *path)
{
    char *target = strdup(path), link[LINK_BYTES];
    for (int count = 0; target && count < MOST_LINKS; count++) {
        const ssize_t length = readlink(target, link, sizeof link - 1);
        if (length < 0)
            break;
        link[length] = '\0';
        char *slash = strrchr(target, '/');
        *(slash && link[0] != '/' ? slash + 1 : target) = '\0';
        char *next = path_join(target, link);
        free(target);
        target = next;
    }
    return target;
}

/* The group's rights are not handed to another group. A file system may have no permissions. */
static void copy_permissions(int descriptor, const struct stat *from)
{
    const bool has_group = fchown(descriptor, from->st_uid, from->st_gid) == 0 ||
                           fchown(descriptor, (uid_t)-1, from->st_gid) == 0;
    fchmod(descriptor, from->st_mode & (has_group ? 0777 : 0707));
}

static inveos_status create_temporary(struct output *output, inveos_error *error)
{
    struct stat existing;
    const bool exists = stat(output->path, &existing) == 0;
    if (!exists && errno == ELOOP)
        return FAIL_ERRNO(error, output->path, "cannot write");
    if (exists && !S_ISREG(existing.st_mode))
        return FAIL(error, INVEOS_IO_ERROR, "%s: cannot write: it is not a plain file",
                    output->path);
    if (!(output->target = follow_links(output->path)))
        return FAIL_MEMORY(error);
    const size_t size = strlen(output->target) + SUFFIX_BYTES;
    output->temporary = malloc(size);
    if (!output->temporary)
        return FAIL_MEMORY(error);
    int descriptor = -1;
    for (int attempt = 0; attempt < NAME_ATTEMPTS && descriptor < 0; attempt++) {
        snprintf(output->temporary, size, "%s.%ld-%d.partial", output->target, (long)getpid(),
                 attempt);
        descriptor =
            open(output->temporary, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, exists ? 0600 : 0666);
        if (descriptor < 0 && errno != EEXIST)
            break;
    }
    if (descriptor < 0)
        return FAIL_ERRNO(error, output->path, "cannot write");
    if (exists)
        copy_permissions(descriptor, &existing);
    output->file = fdopen(descriptor, "wb");
    if (output->file)
        return INVEOS_OK;
    close(descriptor);
    unlink(output->temporary);
    return FAIL_MEMORY(error);
}

inveos_status output_begin(struct output *output, const char *folder, const char *name,
                           inveos_error *error)
{
    *output = (struct output){.path = path_join(folder, name)};
    const inveos_status status =
        output->path ? create_temporary(output, error) : FAIL_MEMORY(error);
    if (status < 0)
        release(output);
    return status;
}

inveos_status output_end(struct output *outputs, size_t count, inveos_status status,
                         inveos_error *error)
{
    for (struct output *output = outputs; output < outputs + count; output++) {
        if (!output->file)
            continue;
        if (status >= 0 &&
            (fflush(output->file) != 0 || ferror(output->file) || fsync(fileno(output->file)) != 0))
            status = FAIL_ERRNO(error, output->path, "cannot write");
        if (fclose(output->file) != 0 && status >= 0)
            status = FAIL_ERRNO(error, output->path, "cannot write");
    }
    for (struct output *output = outputs; output < outputs + count; output++) {
        if (output->temporary && status >= 0 && rename(output->temporary, output->target) != 0)
            status = FAIL_ERRNO(error, output->path, "cannot write");
        if (output->temporary && status < 0)
            unlink(output->temporary);
        release(output);
    }
    return status;
}

inveos_status output_end_as(struct output *output, const char *path, inveos_error *error)
{
    free(output->target);
    output->target = strdup(path);
    return output_end(output, 1, output->target ? INVEOS_OK : FAIL_MEMORY(error), error);
}

inveos_status output_probe(const char *path, inveos_error *error)
{
    struct output output;
    TRY(output_begin(&output, NULL, path, error));
    output_end(&output, 1, INVEOS_IO_ERROR, NULL);
    return INVEOS_OK;
}

inveos_status output_folder(const char *path, inveos_error *error)
{
    if (mkdir(path, 0777) != 0 && errno != EEXIST)
        return FAIL_ERRNO(error, path, "cannot make the folder");
    return INVEOS_OK;
}

locale_t plain_locale_begin(void)
{
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return plain ? uselocale(plain) : (locale_t)0;
}

void plain_locale_end(locale_t previous)
{
    if (previous)
        freelocale(uselocale(previous));
}
