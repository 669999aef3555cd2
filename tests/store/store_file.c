/* The store's file and image. */
#include "store/file.h"
#include "support/hdf.h"
#include "tests/test.h"

#include <sys/mman.h>

static const struct span mesh[] = {{1, 4, 6}, {1e-3, 1e-2, 8}, {0.1, 0.5, 2}};

static inveos_store *save_store(inveos_scheme scheme)
{
    inveos_store *store = store_of(bound_gas, mesh, scheme);
    FILE *file = fopen("store.h5", "wb");
    ck_assert_ptr_nonnull(file);
    ck_assert(store_write(&store->store, file, "store.h5", NULL) == INVEOS_OK && fclose(file) == 0);
    return store;
}

static bool are_identical(const inveos_store *a, const inveos_store *b)
{
    size_t size, other_size;
    const void *image = inveos_image(a, &size), *other = inveos_image(b, &other_size);
    return size == other_size && memcmp(image, other, size) == 0;
}

START_TEST(a_store_comes_back_from_its_file_bit_for_bit)
{
    inveos_store *store = save_store(schemes[_i]), *loaded;
    ck_assert_int_eq(inveos_open("store.h5", NULL, &loaded, NULL), INVEOS_OK);
    ck_assert(are_identical(store, loaded));
    inveos_close(store);
    inveos_close(loaded);
}
END_TEST

START_TEST(damage_to_the_file_is_refused_or_harmless)
{
    inveos_store *store = save_store(INVEOS_SCHEME_POTENTIAL), *loaded;
    inveos_error error;
    size_t size, refused = 0, trials = 0;
    char *bytes = read_file("store.h5", &size);
    for (size_t at = 0; at < size; at += 97, trials++) {
        bytes[at] ^= 0x10;
        write_file("damaged.h5", bytes, _i ? at / 2 : size);
        bytes[at] ^= 0x10;
        const inveos_status status = inveos_open("damaged.h5", NULL, &loaded, &error);
        if (status == INVEOS_OK)
            ck_assert(are_identical(store, loaded));
        else
            ck_assert_msg(status == INVEOS_BAD_FILE && !loaded &&
                              strstr(error.message, "damaged.h5: "),
                          "%s", error.message);
        refused += status < 0;
        inveos_close(loaded);
    }
    ck_assert_int_eq(H5Fget_obj_count(H5F_OBJ_ALL, H5F_OBJ_ALL), 0);
    ck_assert_uint_ge(refused, _i ? trials : trials / 2);
    free(bytes);
    inveos_close(store);
}
END_TEST

START_TEST(what_is_not_a_store_of_this_version_is_told_apart)
{
    inveos_store *store = save_store(INVEOS_SCHEME_DIRECT), *loaded;
    inveos_error error;
    struct hdf hdf;
    store->store.header->format_version++;
    FILE *newer = fopen("newer.h5", "wb"), *other = fopen("other.h5", "wb");
    ck_assert(newer && other && store_write(&store->store, newer, "", NULL) == INVEOS_OK);
    ck_assert(hdf_create(&hdf, "other.h5", NULL) && hdf_end(&hdf, other) == INVEOS_OK);
    fclose(newer);
    fclose(other);
    ck_assert_int_eq(inveos_open("newer.h5", NULL, &loaded, &error), INVEOS_NEWER_FORMAT);
    ck_assert_int_eq(inveos_open("other.h5", NULL, &loaded, &error), INVEOS_BAD_FILE);
    assert_contains(error.message, "not an inveos store");
    ck_assert_int_eq(inveos_open("missing.h5", NULL, &loaded, &error), INVEOS_IO_ERROR);
    assert_contains(error.message, "missing.h5: cannot open");
    inveos_close(store);
}
END_TEST

START_TEST(an_image_attaches_read_only_at_another_address)
{
    inveos_store *store = store_of(bound_gas, mesh, schemes[_i]), *attached;
    const double want = value_at(store, "cs2", 2, 3e-3, 0.2);
    size_t size;
    const void *image = inveos_image(store, &size);
    write_file("image", image, size);
    inveos_close(store);
    FILE *file = fopen("image", "rb");
    ck_assert_ptr_nonnull(file);
    void *mapped = mmap(NULL, size, PROT_READ, MAP_SHARED, fileno(file), 0);
    fclose(file);
    ck_assert_int_eq(inveos_attach(mapped, size - 1, NULL, &attached, NULL), INVEOS_BAD_FILE);
    ck_assert_int_eq(inveos_attach((char *)mapped + 8, size - 8, NULL, &attached, NULL),
                     INVEOS_BAD_FILE);
    ck_assert_int_eq(inveos_attach(mapped, size, NULL, &attached, NULL), INVEOS_OK);
    ck_assert(inveos_image(attached, NULL) == mapped &&
              value_at(attached, "cs2", 2, 3e-3, 0.2) == want);
    assert_trials_pass(attached, 100);
    inveos_close(attached);
    munmap(mapped, size);
}
END_TEST

void add_store_file_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_store_comes_back_from_its_file_bit_for_bit, 0, 2);
    tcase_add_loop_test(tests, damage_to_the_file_is_refused_or_harmless, 0, 2);
    tcase_add_test(tests, what_is_not_a_store_of_this_version_is_told_apart);
    tcase_add_loop_test(tests, an_image_attaches_read_only_at_another_address, 0, 2);
}
