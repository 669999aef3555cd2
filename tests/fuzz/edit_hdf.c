#include "support/hdf.h"
#include "tests/fuzz/fuzz.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

enum { MOST_NAMES = 200, NAME_BYTES = 64, MOST_EDITS = 12, MOST_BYTES = 1 << 22 };
enum edit { SET_VALUE, SET_ATTRIBUTE, RESHAPE, REMOVE, EDITS };

struct names {
    size_t count;
    char at[MOST_NAMES][NAME_BYTES];
};

static unsigned char buffer[MOST_BYTES];

static herr_t list_name(hid_t group, const char *name, const H5L_info_t *about, void *context)
{
    struct names *names = context;
    (void)group, (void)about;
    if (names->count < MOST_NAMES)
        snprintf(names->at[names->count++], NAME_BYTES, "%s", name);
    return 0;
}

static void overwrite(size_t size, size_t item, struct bytes *input)
{
    const size_t at = take(input, 2) * item % size;
    const uint64_t value = take(input, item < sizeof value ? item : sizeof value);
    memcpy(buffer + at, &value, item < sizeof value ? item : sizeof value);
}

static void set_value(hid_t dataset, struct bytes *input)
{
    const hid_t type = H5Dget_type(dataset);
    const size_t size = H5Dget_storage_size(dataset);
    if (size > 0 && size <= MOST_BYTES && H5Tis_variable_str(type) <= 0 &&
        H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, buffer) >= 0) {
        overwrite(size, H5Tget_size(type), input);
        H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, buffer);
        const hid_t checksum = H5Aopen(dataset, "crc32", H5P_DEFAULT);
        H5Awrite(checksum, H5T_NATIVE_ULONG, &(uLong){crc32_z(0, buffer, size)});
        H5Aclose(checksum);
    }
    H5Tclose(type);
}

static void set_attribute(hid_t object, struct bytes *input)
{
    const hid_t attribute = H5Aopen_by_idx(object, ".", H5_INDEX_NAME, H5_ITER_INC,
                                           take(input, 1) % 64, H5P_DEFAULT, H5P_DEFAULT);
    const hid_t type = H5Aget_type(attribute);
    if (H5Tis_variable_str(type) <= 0 && H5Aread(attribute, type, buffer) >= 0) {
        overwrite(H5Aget_storage_size(attribute), H5Tget_size(type), input);
        H5Awrite(attribute, type, buffer);
    }
    H5Tclose(type);
    H5Aclose(attribute);
}

/* The new dataset is never written, so it takes no room whatever its shape. */
static void reshape(hid_t file, const char *name, struct bytes *input)
{
    hsize_t shape[HDF_MAX_RANK + 1];
    const uint64_t choice = take(input, 1);
    const int rank = (int)(choice % (HDF_MAX_RANK + 2));
    for (int axis = 0; axis < rank; axis++)
        shape[axis] = take(input, choice & 64 ? 4 : 1);
    const hid_t space = H5Screate_simple(rank, shape, NULL);
    H5Dclose(H5Dcreate2(file, name, choice & 128 ? H5T_C_S1 : H5T_NATIVE_DOUBLE, space, H5P_DEFAULT,
                        H5P_DEFAULT, H5P_DEFAULT));
    H5Sclose(space);
}

void edit_hdf(const char *path, struct bytes input)
{
    static struct names names;
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    const hid_t file = H5Fopen(path, H5F_ACC_RDWR, H5P_DEFAULT);
    names.count = 0;
    if (H5Lvisit(file, H5_INDEX_NAME, H5_ITER_INC, list_name, &names) < 0 || names.count == 0)
        abort();
    for (int k = 0; k < MOST_EDITS && input.size > 0; k++) {
        const enum edit edit = (enum edit)(take(&input, 1) % EDITS);
        const size_t choice = take(&input, 1);
        const char *name =
            edit == SET_ATTRIBUTE && choice >= names.count ? "/" : names.at[choice % names.count];
        const hid_t object = H5Oopen(file, name, H5P_DEFAULT);
        if (edit <= SET_ATTRIBUTE)
            (edit == SET_VALUE ? set_value : set_attribute)(object, &input);
        H5Oclose(object);
        if (edit >= RESHAPE)
            H5Ldelete(file, name, H5P_DEFAULT);
        if (edit == RESHAPE)
            reshape(file, name, &input);
    }
    H5Fclose(file);
}
