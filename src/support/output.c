#include "support/output.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { NAME_ATTEMPTS = 100, SUFFIX_BYTES = 48 };

char *path_join(const char *folder, const char *name)
{
    const size_t length = folder ? strlen(folder) : 0, size = length + strlen(name) + 2;
    char *path = malloc(size);
    if (path)
        snprintf(path, size, "%s%s%s", folder ? folder : "",
                 length > 0 && folder[length - 1] != '/' ? "/" : "", name);
    return path;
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
    *output = (struct output){0};
}

static inveos_status create_temporary(struct output *output, inveos_error *error)
{
    struct stat existing;
    if (stat(output->path, &existing) == 0 && !S_ISREG(existing.st_mode))
        return FAIL(error, INVEOS_IO_ERROR, "%s: cannot write: it is not a plain file",
                    output->path);
    const size_t size = strlen(output->path) + SUFFIX_BYTES;
    output->temporary = malloc(size);
    if (!output->temporary)
        return FAIL_MEMORY(error);
    int descriptor = -1;
    for (int attempt = 0; attempt < NAME_ATTEMPTS && descriptor < 0; attempt++) {
        snprintf(output->temporary, size, "%s.%ld-%d.partial", output->path, (long)getpid(),
                 attempt);
        descriptor = open(output->temporary, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (descriptor < 0 && errno != EEXIST)
            break;
    }
    if (descriptor < 0)
        return FAIL_ERRNO(error, output->path, "cannot write");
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
        if (output->temporary && status >= 0 && rename(output->temporary, output->path) != 0)
            status = FAIL_ERRNO(error, output->path, "cannot write");
        if (output->temporary && status < 0)
            unlink(output->temporary);
        release(output);
    }
    return status;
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
