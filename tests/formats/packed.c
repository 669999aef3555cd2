/* Tables as they are downloaded: compressed, in archives, and damaged on the way. */
#include "formats/archive.h"
#include "formats/registry.h"
#include "tests/formats/gas_files.h"
#include "tests/test.h"

#include <archive.h>
#include <archive_entry.h>
#include <zlib.h>

static const struct {
    int format, filter;
} packings[] = {{ARCHIVE_FORMAT_RAW, ARCHIVE_FILTER_GZIP},
                {ARCHIVE_FORMAT_RAW, ARCHIVE_FILTER_BZIP2},
                {ARCHIVE_FORMAT_RAW, ARCHIVE_FILTER_XZ},
                {ARCHIVE_FORMAT_TAR_USTAR, ARCHIVE_FILTER_GZIP},
                {ARCHIVE_FORMAT_TAR_USTAR, ARCHIVE_FILTER_BZIP2},
                {ARCHIVE_FORMAT_ZIP, ARCHIVE_FILTER_NONE}};

static inveos_status read_checksum(const char *path, uint32_t *crc, inveos_error *error)
{
    struct table table;
    const inveos_status status = table_read(&path, 1, &(struct read_options){0}, &table, error);
    *crc = table.source_crc;
    table_free(&table);
    return status;
}

static char *gas_text(size_t *size, uint32_t *crc)
{
    FILE *file = fopen("plain", "wb");
    ck_assert_ptr_nonnull(file);
    gas_files[GAS_COLUMNS].write(file);
    ck_assert(fclose(file) == 0 && read_checksum("plain", crc, NULL) == INVEOS_OK);
    return read_file("plain", size);
}

static void pack(int packing, const char *text, size_t size)
{
    struct archive *archive = archive_write_new();
    struct archive_entry *entry = archive_entry_new();
    archive_entry_set_pathname(entry, "folder/gas.txt");
    archive_entry_set_filetype(entry, AE_IFREG);
    archive_entry_set_size(entry, (la_int64_t)size);
    ck_assert(archive_write_set_format(archive, packings[packing].format) == ARCHIVE_OK &&
              archive_write_add_filter(archive, packings[packing].filter) == ARCHIVE_OK &&
              archive_write_open_filename(archive, "packed") == ARCHIVE_OK &&
              archive_write_header(archive, entry) == ARCHIVE_OK &&
              archive_write_data(archive, text, size) == (la_ssize_t)size);
    archive_entry_free(entry);
    ck_assert_int_eq(archive_write_free(archive), ARCHIVE_OK);
}

/* A zip says that its names are UTF-8 by bit 11 of the flags in each of its two headers. */
START_TEST(a_zip_keeps_a_folders_name_beyond_ascii)
{
    size_t size;
    uint32_t plain;
    char *bytes = gas_text(&size, &plain);
    pack(COUNT_OF(packings) - 1, bytes, size);
    free(bytes);
    bytes = read_file("packed", &size);
    for (char *at = bytes; at + 10 < bytes + size; at++) {
        if (memcmp(at, "PK\x03\x04", 4) == 0 || memcmp(at, "PK\x01\x02", 4) == 0)
            at[at[2] == 3 ? 7 : 9] |= 8;
        if (memcmp(at, "folder", 6) == 0) {
            at[1] = '\xc3';
            at[2] = '\xb6';
        }
    }
    write_file("packed", bytes, size);
    free(bytes);
    struct source source;
    bool any;
    ck_assert(source_open(&source, (const char *[]){"packed"}, 1, NULL) == INVEOS_OK &&
              source_unpack(&source, &any, NULL) == INVEOS_OK);
    ck_assert_str_eq(source.files[0].path, "packed/f\xc3\xb6"
                                           "der/gas.txt");
    source_close(&source);
}
END_TEST

START_TEST(a_flipped_bit_or_a_cut_never_gives_another_table)
{
    size_t size, refused = 0;
    uint32_t plain, crc;
    inveos_error error;
    char *bytes = gas_text(&size, &plain);
    pack(_i, bytes, size);
    free(bytes);
    ck_assert(read_checksum("packed", &crc, NULL) == INVEOS_OK && crc == plain);
    bytes = read_file("packed", &size);
    for (size_t at = 0; at < size; at += at < 16 || at + 16 > size ? 1 : 7) {
        bytes[at] ^= 1;
        write_file("packed", bytes, size);
        bytes[at] ^= 1;
        const inveos_status status = read_checksum("packed", &crc, &error);
        ck_assert(status < 0 ? strstr(error.message, "packed") == error.message : crc == plain);
        refused += status < 0;
    }
    ck_assert_uint_gt(refused, size / 10);
    write_file("packed", bytes, size / 2);
    ck_assert_int_eq(read_checksum("packed", &crc, &error), INVEOS_BAD_FILE);
    assert_contains(error.message, "cannot unpack");
    free(bytes);
}
END_TEST

START_TEST(gzip_may_have_several_members_and_its_checksum_counts)
{
    size_t size;
    uint32_t plain, crc;
    inveos_error error;
    char *bytes = gas_text(&size, &plain);
    for (size_t half = 0; half < 2; half++) {
        gzFile file = gzopen("gas.gz", "a");
        gzwrite(file, bytes + half * 100, half ? (unsigned)size - 100 : 100);
        gzclose(file);
    }
    free(bytes);
    ck_assert(read_checksum("gas.gz", &crc, NULL) == INVEOS_OK && crc == plain);
    bytes = read_file("gas.gz", &size);
    bytes[size - 6] ^= 1;
    write_file("gas.gz", bytes, size);
    free(bytes);
    ck_assert_int_eq(read_checksum("gas.gz", &crc, &error), INVEOS_BAD_FILE);
    assert_contains(error.message, "gas.gz: cannot unpack: incorrect data check");
}
END_TEST

/* LZMA is method 14, whose header names the memory that it wants. */
START_TEST(a_zip_method_with_unbounded_memory_is_refused)
{
    size_t size;
    uint32_t crc;
    inveos_error error;
    char *bytes = gas_text(&size, &crc);
    pack(COUNT_OF(packings) - 1, bytes, size);
    free(bytes);
    bytes = read_file("packed", &size);
    for (size_t at = 0; at + 10 < size; at++)
        if (at == 0 || memcmp(bytes + at, "PK\1\2", 4) == 0)
            bytes[at + (at == 0 ? 8 : 10)] = 14;
    write_file("packed", bytes, size);
    free(bytes);
    ck_assert_int_eq(read_checksum("packed", &crc, &error), INVEOS_BAD_FILE);
    assert_contains(error.message, "(lzma) is not read");
}
END_TEST

START_TEST(a_named_file_is_read_and_not_a_table_with_its_stem)
{
    size_t size;
    uint32_t plain, crc;
    struct table other = table_of(ideal_gas, small_mesh, 0);
    write_table(&other, ".", 8);
    free(gas_text(&size, &plain));
    run_shell("cp plain eos.txt; tar -czf eos.tgz plain");
    ck_assert(read_checksum("eos.txt", &crc, NULL) == INVEOS_OK && crc == plain);
    ck_assert(read_checksum("eos.tgz", &crc, NULL) == INVEOS_OK && crc == plain);
    ck_assert(read_checksum("eos.nb", &crc, NULL) == INVEOS_OK && crc != plain);
}
END_TEST

void add_packed_tests(TCase *tests)
{
    tcase_add_test(tests, a_zip_keeps_a_folders_name_beyond_ascii);
    tcase_add_test(tests, a_named_file_is_read_and_not_a_table_with_its_stem);
    tcase_add_loop_test(tests, a_flipped_bit_or_a_cut_never_gives_another_table, 0,
                        COUNT_OF(packings));
    tcase_add_test(tests, gzip_may_have_several_members_and_its_checksum_counts);
    tcase_add_test(tests, a_zip_method_with_unbounded_memory_is_refused);
}
