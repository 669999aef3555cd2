#include "support/hdf.h"

#include <pthread.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum { GROWTH_BYTES = 4096, GROUP_BYTES = 256 };

/* The name of a file in memory. No file can have it, since the driver would read one that did. */
static const char no_file[] = "/dev/null/inveos";

static pthread_mutex_t library_lock = PTHREAD_MUTEX_INITIALIZER;

void hdf_record(struct hdf *hdf, const char *format, ...)
{
    if (hdf->status < 0)
        return;
    char cause[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    hdf->status = FAIL(hdf->error, INVEOS_BAD_FILE, "%s: %s", hdf->path, cause);
}

/* Nothing but memory can fail while a file is made. */
static bool written(struct hdf *hdf, bool success)
{
    if (!success && hdf->status >= 0)
        hdf->status = FAIL(hdf->error, INVEOS_NO_MEMORY, "%s: out of memory in HDF5", hdf->path);
    return hdf->status >= 0;
}

static void release(hid_t id)
{
    if (id >= 0)
        H5Idec_ref(id);
}

/* HDF5 refuses to give a handler through the other version of the call that set it. */
static void silence_errors(struct hdf *hdf)
{
    H5Eauto_is_v2(H5E_DEFAULT, &hdf->host_is_current);
    if (hdf->host_is_current)
        H5Eget_auto2(H5E_DEFAULT, &hdf->host_handler, &hdf->host_context);
#ifndef H5_NO_DEPRECATED_SYMBOLS
    else
        H5Eget_auto1(&hdf->old_host_handler, &hdf->host_context);
#endif
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
}

static void restore_errors(const struct hdf *hdf)
{
    H5Eclear2(H5E_DEFAULT);
    if (hdf->host_is_current)
        H5Eset_auto2(H5E_DEFAULT, hdf->host_handler, hdf->host_context);
#ifndef H5_NO_DEPRECATED_SYMBOLS
    else
        H5Eset_auto1(hdf->old_host_handler, hdf->host_context);
#endif
}

static void begin(struct hdf *hdf, const char *path, inveos_error *error)
{
    *hdf = (struct hdf){.file = H5I_INVALID_HID, .path = path, .error = error};
    pthread_mutex_lock(&library_lock);
    silence_errors(hdf);
}

/* A user block has 512 bytes, or that times a power of two. */
bool hdf_stream_has_signature(FILE *file)
{
    static const char signature[] = "\x89HDF\r\n\x1a\n";
    char found[sizeof signature - 1];
    for (off_t at = 0; fseeko(file, at, SEEK_SET) == 0 &&
                       fread(found, sizeof found, 1, file) == 1 && at < (off_t)1 << 30;
         at = at ? 2 * at : 512)
        if (memcmp(found, signature, sizeof found) == 0)
            return true;
    return false;
}

bool hdf_has_signature(const char *path)
{
    FILE *file = fopen(path, "rb");
    const bool has = file && hdf_stream_has_signature(file);
    if (file)
        fclose(file);
    return has;
}

static bool open_image(struct hdf *hdf, void *bytes, size_t size)
{
    const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    if (H5Pset_fapl_core(access, GROWTH_BYTES, false) >= 0 &&
        H5Pset_file_image(access, bytes, size) >= 0)
        hdf->file = H5Fopen(no_file, H5F_ACC_RDONLY, access);
    release(access);
    return hdf->file >= 0 ||
           HDF_FAIL(hdf, "the HDF5 file is truncated or damaged, or is still being written");
}

/* HDF5 insists on a lock if it is old, if the environment says so, or if the host has the file
 * open. A copy in memory has none. */
static bool open_copy(struct hdf *hdf)
{
    FILE *file = fopen(hdf->path, "rb");
    const off_t size = file && fseeko(file, 0, SEEK_END) == 0 ? ftello(file) : -1;
    void *bytes = size > 0 ? malloc((size_t)size) : NULL;
    if (size > 0 && !bytes)
        hdf->status = FAIL_MEMORY(hdf->error);
    else if (!bytes || fseeko(file, 0, SEEK_SET) != 0 || fread(bytes, (size_t)size, 1, file) != 1)
        hdf->status = FAIL_ERRNO(hdf->error, hdf->path, "cannot read");
    else
        open_image(hdf, bytes, (size_t)size);
    if (file)
        fclose(file);
    free(bytes);
    return hdf->status >= 0;
}

bool hdf_open(struct hdf *hdf, const char *path, inveos_error *error)
{
    begin(hdf, path, error);
    FILE *probe = fopen(path, "rb");
    if (!probe) {
        hdf->status = FAIL_ERRNO(error, path, "cannot open");
        return false;
    }
    fclose(probe);
    if (!hdf_has_signature(path))
        return HDF_FAIL(hdf, "not an HDF5 file");
    const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && H5_VERS_MINOR == 10)
    H5Pset_file_locking(access, false, true); /* reading needs none, and NFS may have none */
#endif
    hdf->file = H5Fopen(path, H5F_ACC_RDONLY, access);
    release(access);
    return hdf->file >= 0 || open_copy(hdf);
}

bool hdf_open_bytes(struct hdf *hdf, const char *path, void *bytes, size_t size,
                    inveos_error *error)
{
    begin(hdf, path, error);
    return open_image(hdf, bytes, size);
}

/* These let hdf_end take over the buffer of the core driver rather than copy it. */
static void *grow_image(void *bytes, size_t size, H5FD_file_image_op_t operation, void *context)
{
    struct hdf *hdf = context;
    void *grown = realloc(bytes, size);
    (void)operation;
    if (grown) {
        hdf->bytes = grown;
        hdf->size = size;
    }
    return grown;
}

static herr_t keep_image(void *bytes, H5FD_file_image_op_t operation, void *context)
{
    (void)bytes, (void)operation, (void)context;
    return 0;
}

static void *share_context(void *context)
{
    return context;
}

static herr_t keep_context(void *context)
{
    (void)context;
    return 0;
}

bool hdf_create(struct hdf *hdf, const char *path, inveos_error *error)
{
    H5FD_file_image_callbacks_t callbacks = {.image_realloc = grow_image,
                                             .image_free = keep_image,
                                             .udata_copy = share_context,
                                             .udata_free = keep_context,
                                             .udata = hdf};
    begin(hdf, path, error);
    const hid_t access = H5Pcreate(H5P_FILE_ACCESS), creation = H5Pcreate(H5P_FILE_CREATE);
    /* The 1.8 layout has checksums on its metadata. */
    if (H5Pset_fapl_core(access, GROWTH_BYTES, false) >= 0 &&
        H5Pset_file_image_callbacks(access, &callbacks) >= 0 &&
        H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18) >= 0 &&
        H5Pset_obj_track_times(creation, false) >= 0)
        hdf->file = H5Fcreate(no_file, H5F_ACC_TRUNC, creation, access);
    release(access);
    release(creation);
    return written(hdf, hdf->file >= 0);
}

inveos_status hdf_end(struct hdf *hdf, FILE *to)
{
    const bool closed = hdf->file < 0 || H5Fclose(hdf->file) >= 0;
    restore_errors(hdf);
    pthread_mutex_unlock(&library_lock);
    if (to && written(hdf, closed) && fwrite(hdf->bytes, 1, hdf->size, to) != hdf->size)
        hdf->status = FAIL_ERRNO(hdf->error, hdf->path, "cannot write");
    free(hdf->bytes);
    hdf->bytes = NULL;
    return hdf->status;
}

bool hdf_exists(const struct hdf *hdf, const char *name)
{
    return hdf->file >= 0 && H5Lexists(hdf->file, name, H5P_DEFAULT) > 0;
}

bool hdf_shape(struct hdf *hdf, const char *name, int *rank, size_t shape[HDF_MAX_RANK])
{
    if (hdf->status < 0)
        return false;
    hsize_t extent[H5S_MAX_RANK];
    const hid_t dataset = H5Dopen2(hdf->file, name, H5P_DEFAULT), space = H5Dget_space(dataset);
    *rank = H5Sget_simple_extent_dims(space, extent, NULL);
    release(space);
    release(dataset);
    if (*rank < 0 || *rank > HDF_MAX_RANK)
        return HDF_FAIL(hdf, "the dataset '%s' is missing or damaged", name);
    for (int axis = 0; axis < *rank; axis++)
        shape[axis] = (size_t)extent[axis];
    return true;
}

/* Says why a dataset could not be read. */
static void record_unreadable(struct hdf *hdf, hid_t dataset, const char *name)
{
    const hid_t creation = H5Dget_create_plist(dataset);
    for (int k = 0; k < H5Pget_nfilters(creation); k++) {
        char filter[32] = "";
        const H5Z_filter_t id =
            H5Pget_filter2(creation, (unsigned)k, NULL, NULL, NULL, sizeof filter, filter, NULL);
        if (id >= 0 && H5Zfilter_avail(id) <= 0)
            hdf_record(
                hdf,
                "the dataset '%s' is packed by the filter '%s' (%d), which this HDF5 library "
                "lacks; name its plugin's folder in HDF5_PLUGIN_PATH, or save the file with "
                "gzip or no compression",
                name, filter, id);
    }
    release(creation);
    hdf_record(hdf, "the dataset '%s' is missing or damaged", name);
}

bool hdf_read(struct hdf *hdf, const char *name, hid_t type, size_t count, void *values)
{
    if (hdf->status < 0)
        return false;
    const hid_t dataset = H5Dopen2(hdf->file, name, H5P_DEFAULT), space = H5Dget_space(dataset);
    const hssize_t found = H5Sget_simple_extent_npoints(space);
    if (found >= 0 && (size_t)found != count)
        hdf_record(hdf, "the dataset '%s' has %lld values, not %zu", name, (long long)found, count);
    else if (found < 0 || H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) < 0)
        record_unreadable(hdf, dataset, name);
    release(space);
    release(dataset);
    return hdf->status >= 0;
}

/* Without times, so that the same contents give the same bytes. */
bool hdf_make_group(struct hdf *hdf, const char *name)
{
    if (hdf->status < 0 || hdf_exists(hdf, name))
        return hdf->status >= 0;
    const hid_t creation = H5Pcreate(H5P_GROUP_CREATE);
    H5Pset_obj_track_times(creation, false);
    const hid_t group = H5Gcreate2(hdf->file, name, H5P_DEFAULT, creation, H5P_DEFAULT);
    release(group);
    release(creation);
    return written(hdf, group >= 0);
}

static bool make_groups_above(struct hdf *hdf, const char *name)
{
    for (const char *end = strchr(name + 1, '/'); end; end = strchr(end + 1, '/')) {
        char group[GROUP_BYTES];
        snprintf(group, sizeof group, "%.*s", (int)(end - name), name);
        hdf_make_group(hdf, group);
    }
    return hdf->status >= 0;
}

bool hdf_write(struct hdf *hdf, const char *name, hid_t type, int rank, const size_t *shape,
               const void *values)
{
    if (!make_groups_above(hdf, name))
        return false;
    hsize_t extent[HDF_MAX_RANK];
    for (int axis = 0; axis < rank; axis++)
        extent[axis] = shape[axis];
    const hid_t space = H5Screate_simple(rank, extent, NULL);
    const hid_t creation = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_obj_track_times(creation, false);
    const hid_t dataset =
        H5Dcreate2(hdf->file, name, type, space, H5P_DEFAULT, creation, H5P_DEFAULT);
    written(hdf, H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0);
    release(dataset);
    release(creation);
    release(space);
    return hdf->status >= 0;
}

static hid_t string_type(size_t bytes)
{
    const hid_t type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, bytes);
    return type;
}

/* Reads the strings of a dataset or an attribute. HDF5 converts neither between fixed and variable
 * lengths nor between character sets. `pointers` has room for each string's address. */
static bool read_strings(hid_t object, size_t count, size_t bytes, char **pointers, char *strings)
{
    const bool is_attribute = H5Iget_type(object) == H5I_ATTR;
    const hid_t stored = is_attribute ? H5Aget_type(object) : H5Dget_type(object),
                space = is_attribute ? H5Aget_space(object) : H5Dget_space(object);
    const bool is_variable = H5Tis_variable_str(stored) > 0;
    const hid_t memory = string_type(is_variable ? H5T_VARIABLE : bytes);
    void *to = is_variable ? (void *)pointers : strings;
    const bool is_read =
        H5Tset_cset(memory, H5Tget_cset(stored)) >= 0 &&
        H5Sget_simple_extent_npoints(space) == (hssize_t)count &&
        (is_attribute ? H5Aread(object, memory, to)
                      : H5Dread(object, memory, H5S_ALL, H5S_ALL, H5P_DEFAULT, to)) >= 0;
    for (size_t k = 0; is_read && is_variable && k < count; k++) {
        strncpy(strings + k * bytes, pointers[k] ? pointers[k] : "", bytes - 1);
        strings[k * bytes + bytes - 1] = '\0';
        H5free_memory(pointers[k]);
    }
    release(memory);
    release(space);
    release(stored);
    return is_read;
}

bool hdf_read_strings(struct hdf *hdf, const char *name, size_t count, size_t bytes, char *strings)
{
    if (hdf->status < 0)
        return false;
    const hid_t dataset = H5Dopen2(hdf->file, name, H5P_DEFAULT);
    char **pointers = (char **)calloc(count + 1, sizeof *pointers);
    if (!pointers)
        hdf->status = FAIL_MEMORY(hdf->error);
    else if (!read_strings(dataset, count, bytes, pointers, strings))
        record_unreadable(hdf, dataset, name);
    free((void *)pointers);
    release(dataset);
    for (char *string = strings; hdf->status >= 0 && string < strings + count * bytes;
         string += bytes)
        for (size_t length = strlen(string); length > 0 && string[length - 1] == ' ';)
            string[--length] = '\0';
    return hdf->status >= 0;
}

bool hdf_read_attribute(struct hdf *hdf, const char *object, const char *name, hid_t type,
                        size_t count, void *values)
{
    if (hdf->status < 0)
        return false;
    const hid_t attribute = H5Aopen_by_name(hdf->file, object, name, H5P_DEFAULT, H5P_DEFAULT);
    const hid_t space = H5Aget_space(attribute);
    char *pointer = NULL;
    if (type == H5T_C_S1 ? !read_strings(attribute, 1, count, &pointer, values)
                         : H5Sget_simple_extent_npoints(space) != (hssize_t)count ||
                               H5Aread(attribute, type, values) < 0)
        hdf_record(hdf, "the attribute '%s' of '%s' is missing or damaged", name, object);
    release(space);
    release(attribute);
    return hdf->status >= 0;
}

bool hdf_write_attribute(struct hdf *hdf, const char *object, const char *name, hid_t type,
                         size_t count, const void *values)
{
    if (hdf->status < 0)
        return false;
    const bool is_string = type == H5T_C_S1;
    const hid_t memory = is_string ? string_type(strlen(values) + 1) : H5Tcopy(type);
    const hid_t space = H5Screate_simple(!is_string, (hsize_t[]){count}, NULL);
    const hid_t attribute = H5Acreate_by_name(hdf->file, object, name, memory, space, H5P_DEFAULT,
                                              H5P_DEFAULT, H5P_DEFAULT);
    written(hdf, H5Awrite(attribute, memory, values) >= 0);
    release(attribute);
    release(space);
    release(memory);
    return hdf->status >= 0;
}
