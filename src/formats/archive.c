#include "formats/archive.h"

#include "support/output.h"
#include "support/size_limits.h"

#include <archive.h>
#include <archive_entry.h>
#include <stdlib.h>
#include <string.h>

enum { MIB = 1 << 20, BLOCK_BYTES = 1 << 16, TAR_MAGIC_AT = 257 };

static bool is_packed(const struct source_file *file)
{
    static const char *const signatures[] = {"\x1f\x8b", "BZh", "\3757zXZ", "PK\x03\x04"};
    char start[TAR_MAGIC_AT + 8] = "";
    source_peek(file, start, sizeof start);
    for (size_t k = 0; k < COUNT_OF(signatures); k++)
        if (memcmp(start, signatures[k], strlen(signatures[k])) == 0)
            return true;
    return memcmp(start + TAR_MAGIC_AT, "ustar", strlen("ustar")) == 0;
}

struct unpacker {
    struct archive *archive;
    const char *path;
    size_t total, own; /* bytes unpacked from all files, and from this one */
    inveos_error *error;
};

static inveos_status fail_damaged(const struct unpacker *unpacker)
{
    const char *cause = archive_error_string(unpacker->archive);
    return FAIL(unpacker->error, INVEOS_BAD_FILE, "%s: cannot unpack: %s", unpacker->path,
                cause ? cause : "it is damaged");
}

/* No table packs anywhere near as well as a bomb does, which is known by how it starts. */
static inveos_status check_size(const struct unpacker *unpacker)
{
    const double packed = (double)archive_filter_bytes(unpacker->archive, -1);
    if ((double)unpacker->own > (double)LIMIT_ANY_RATIO_MIB * MIB + LIMIT_PACKING_RATIO * packed)
        return FAIL(unpacker->error, INVEOS_TOO_LARGE,
                    "%s: it unpacks to more than the limit of %d times its size", unpacker->path,
                    LIMIT_PACKING_RATIO);
    if (unpacker->total / MIB > LIMIT_UNPACKED_MIB)
        return FAIL(unpacker->error, INVEOS_TOO_LARGE,
                    "%s: it unpacks to more than the limit of %d MiB", unpacker->path,
                    LIMIT_UNPACKED_MIB);
    return INVEOS_OK;
}

static inveos_status read_member(struct unpacker *unpacker, struct source_file *member)
{
    for (size_t capacity = 0;;) {
        if (capacity - member->size < BLOCK_BYTES) {
            capacity += capacity / 4 + BLOCK_BYTES;
            char *grown = realloc(member->bytes, capacity);
            if (!grown)
                return FAIL_MEMORY(unpacker->error);
            member->bytes = grown;
        }
        const la_ssize_t count =
            archive_read_data(unpacker->archive, member->bytes + member->size, BLOCK_BYTES);
        if (count <= 0)
            return count == 0 ? INVEOS_OK : fail_damaged(unpacker);
        member->size += (size_t)count;
        unpacker->own += (size_t)count;
        unpacker->total += (size_t)count;
        TRY(check_size(unpacker));
    }
}

/* A member is "archive/name", and a file that is merely compressed loses its last ending. */
static char *member_path(const struct unpacker *unpacker, const char *name)
{
    if (archive_format(unpacker->archive) != ARCHIVE_FORMAT_RAW)
        return path_join(unpacker->path, name);
    const char *dot = strrchr(unpacker->path, '.');
    return dot && !strchr(dot, '/') ? strndup(unpacker->path, (size_t)(dot - unpacker->path))
                                    : strdup(unpacker->path);
}

static inveos_status read_members(struct unpacker *unpacker, struct source *source)
{
    struct archive_entry *entry;
    for (int entries = 0; entries <= LIMIT_FOLDER_FILES; entries++) {
        const int result = archive_read_next_header(unpacker->archive, &entry);
        if (result == ARCHIVE_EOF || result < ARCHIVE_WARN)
            return result == ARCHIVE_EOF ? INVEOS_OK : fail_damaged(unpacker);
        const char *name = archive_entry_pathname(entry);
        if (archive_entry_filetype(entry) != AE_IFREG)
            continue;
        TRY(source_add(source, member_path(unpacker, name ? name : "member"), unpacker->error));
        struct source_file *member = &source->files[source->count - 1];
        TRY(read_member(unpacker, member));
        if (member->name[0] == '.') /* such as the resource forks that macOS adds */
            source_remove(source, source->count - 1);
    }
    return FAIL(unpacker->error, INVEOS_TOO_LARGE, "%s: more than the limit of %d files",
                unpacker->path, LIMIT_FOLDER_FILES);
}

static inveos_status unpack(struct unpacker *unpacker, struct source *source, int index)
{
    const struct source_file file = source->files[index];
    struct archive *archive = unpacker->archive = archive_read_new();
    if (!archive)
        return FAIL_MEMORY(unpacker->error);
    unpacker->path = file.path;
    unpacker->own = 0;
    archive_read_support_filter_gzip(archive);
    archive_read_support_filter_bzip2(archive);
    archive_read_support_filter_xz(archive);
    archive_read_support_format_tar(archive);
    archive_read_support_format_zip(archive);
    archive_read_support_format_raw(archive);
    const int opened = file.bytes
                           ? archive_read_open_memory(archive, file.bytes, file.size)
                           : archive_read_open_filename(archive, file.path, BLOCK_BYTES / 16);
    const inveos_status status =
        opened == ARCHIVE_OK ? read_members(unpacker, source) : fail_damaged(unpacker);
    archive_read_free(archive);
    return status;
}

inveos_status source_unpack(struct source *source, bool *any, inveos_error *error)
{
    struct unpacker unpacker = {.error = error};
    *any = false;
    for (int k = 0; k < source->count; k++)
        unpacker.total += source->files[k].size;
    for (int k = source->count - 1; k >= 0; k--) {
        if (!is_packed(&source->files[k]))
            continue;
        *any = true;
        TRY(unpack(&unpacker, source, k));
        source_remove(source, k);
    }
    source_sort(source);
    return INVEOS_OK;
}
