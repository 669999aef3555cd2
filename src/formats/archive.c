#include "formats/archive.h"

#include "formats/gunzip.h"
#include "support/output.h"
#include "support/size_limits.h"

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum { MIB = 1 << 20, BLOCK_BYTES = 1 << 16, TAR_MAGIC_AT = 257 };

enum packing { NOT_PACKED, GZIP, COMPRESSED, ARCHIVE };

static enum packing packing_of(const struct source_file *file)
{
    char start[TAR_MAGIC_AT + 8] = "";
    source_peek(file, start, sizeof start);
    if (memcmp(start, "\x1f\x8b", 2) == 0)
        return GZIP;
    if (memcmp(start, "BZh", 3) == 0 || memcmp(start, "\3757zXZ", 5) == 0)
        return COMPRESSED;
    if (memcmp(start, "PK\x03\x04", 4) == 0 || memcmp(start + TAR_MAGIC_AT, "ustar", 5) == 0)
        return ARCHIVE;
    return NOT_PACKED;
}

/* One layer comes off at a time, so that a compressed tar is read to its last checksum. */
struct unpacker {
    struct archive *archive; /* NULL for gzip */
    struct gunzip gunzip;
    const char *path;
    size_t total, own; /* bytes unpacked from all files, and from this one */
    inveos_error *error;
};

static inveos_status fail_damaged(const struct unpacker *unpacker)
{
    if (unpacker->archive ? archive_errno(unpacker->archive) == ENOMEM : !unpacker->gunzip.cause)
        return FAIL_MEMORY(unpacker->error);
    const char *cause =
        unpacker->archive ? archive_error_string(unpacker->archive) : unpacker->gunzip.cause;
    return FAIL(unpacker->error, INVEOS_BAD_FILE, "%s: cannot unpack: %s", unpacker->path,
                cause ? cause : "it is damaged");
}

/* No table packs anywhere near as well as a bomb does, which is known by how it starts. */
static inveos_status check_size(const struct unpacker *unpacker)
{
    const double packed = unpacker->archive ? (double)archive_filter_bytes(unpacker->archive, -1)
                                            : (double)unpacker->gunzip.packed;
    if ((double)unpacker->own > (double)LIMIT_ANY_RATIO_MIB * MIB + LIMIT_PACKING_RATIO * packed)
        return FAIL(unpacker->error, INVEOS_TOO_LARGE,
                    "%s: it unpacks to more than the limit of %d times its size; unpack it first "
                    "if it is a table",
                    unpacker->path, LIMIT_PACKING_RATIO);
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
        char *end = member->bytes + member->size;
        const ptrdiff_t count = unpacker->archive
                                    ? archive_read_data(unpacker->archive, end, BLOCK_BYTES)
                                    : gunzip_read(&unpacker->gunzip, end, BLOCK_BYTES);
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
    if (unpacker->archive && archive_format(unpacker->archive) != ARCHIVE_FORMAT_RAW)
        return path_join(unpacker->path, name);
    const char *dot = strrchr(unpacker->path, '.');
    return dot && !strchr(dot, '/') ? strndup(unpacker->path, (size_t)(dot - unpacker->path))
                                    : strdup(unpacker->path);
}

/* The other methods of zip let a header ask for gigabytes of working memory. */
static inveos_status check_method(const struct unpacker *unpacker)
{
    const char *method = archive_format_name(unpacker->archive);
    if (archive_format(unpacker->archive) != ARCHIVE_FORMAT_ZIP || !method ||
        strstr(method, "(uncompressed)") || strstr(method, "(deflation") || strstr(method, "(bzip"))
        return INVEOS_OK;
    return FAIL(unpacker->error, INVEOS_BAD_FILE, "%s: %s is not read; unpack it first",
                unpacker->path, method);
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
        if (archive_format(unpacker->archive) == ARCHIVE_FORMAT_RAW &&
            archive_filter_count(unpacker->archive) < 2)
            return fail_damaged(unpacker); /* no decompressor knew its header */
        TRY(check_method(unpacker));
        TRY(source_add(source, member_path(unpacker, name ? name : "member"), unpacker->error));
        struct source_file *member = &source->files[source->count - 1];
        TRY(read_member(unpacker, member));
        if (member->name[0] == '.') /* such as the resource forks that macOS adds */
            source_remove(source, source->count - 1);
    }
    return FAIL(unpacker->error, INVEOS_TOO_LARGE, "%s: more than the limit of %d files",
                unpacker->path, LIMIT_FOLDER_FILES);
}

static inveos_status unpack_gzip(struct unpacker *unpacker, struct source *source,
                                 const struct source_file *file)
{
    FILE *stream = source_stream(file);
    if (!stream)
        return FAIL_ERRNO(unpacker->error, file->path, "cannot open");
    inveos_status status = gunzip_begin(&unpacker->gunzip, stream)
                               ? source_add(source, member_path(unpacker, ""), unpacker->error)
                               : FAIL_MEMORY(unpacker->error);
    if (status == INVEOS_OK)
        status = read_member(unpacker, &source->files[source->count - 1]);
    gunzip_end(&unpacker->gunzip);
    fclose(stream);
    return status;
}

/* libarchive drops a name that the thread's locale cannot spell, so it gets one that has them all.
 */
static inveos_status read_members_in_utf8(struct unpacker *unpacker, struct source *source)
{
    static const char *const names[] = {"C.UTF-8", "en_US.UTF-8", "UTF-8"};
    locale_t own = (locale_t)0;
    for (size_t k = 0; k < COUNT_OF(names) && !own; k++)
        own = newlocale(LC_CTYPE_MASK, names[k], (locale_t)0);
    const locale_t previous = uselocale(own);
    const inveos_status status = read_members(unpacker, source);
    uselocale(previous);
    if (own)
        freelocale(own);
    return status;
}

static inveos_status unpack_other(struct unpacker *unpacker, struct source *source,
                                  const struct source_file *file, enum packing packing)
{
    struct archive *archive = unpacker->archive = archive_read_new();
    if (!archive)
        return FAIL_MEMORY(unpacker->error);
    if (packing == COMPRESSED) {
        archive_read_support_filter_bzip2(archive);
        archive_read_support_filter_xz(archive);
        archive_read_support_format_raw(archive);
    } else {
        archive_read_support_format_tar(archive);
        archive_read_support_format_zip(archive);
    }
    const int opened = file->bytes
                           ? archive_read_open_memory(archive, file->bytes, file->size)
                           : archive_read_open_filename(archive, file->path, BLOCK_BYTES / 16);
    const inveos_status status =
        opened == ARCHIVE_OK ? read_members_in_utf8(unpacker, source) : fail_damaged(unpacker);
    archive_read_free(archive);
    unpacker->archive = NULL;
    return status;
}

/* An archive that was named stands alone, whatever else has its stem. */
static void drop_neighbours_of_archive(struct source *source)
{
    bool named = false;
    for (int k = 0; k < source->count; k++)
        named |= !source->files[k].beside && packing_of(&source->files[k]) != NOT_PACKED;
    for (int k = source->count - 1; named && k >= 0; k--)
        if (source->files[k].beside)
            source_remove(source, k);
}

inveos_status source_unpack(struct source *source, bool *any, inveos_error *error)
{
    struct unpacker unpacker = {.error = error};
    *any = false;
    drop_neighbours_of_archive(source);
    for (int k = 0; k < source->count; k++)
        unpacker.total += source->files[k].size;
    for (int k = source->count - 1; k >= 0; k--) {
        const struct source_file file = source->files[k];
        const enum packing packing = packing_of(&file);
        if (packing == NOT_PACKED)
            continue;
        *any = true;
        unpacker.path = file.path;
        unpacker.own = 0;
        TRY(packing == GZIP ? unpack_gzip(&unpacker, source, &file)
                            : unpack_other(&unpacker, source, &file, packing));
        unpacker.total -= file.size;
        source_remove(source, k);
    }
    source_sort(source);
    return INVEOS_OK;
}
