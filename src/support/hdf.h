/* The project's use of HDF5: quiet, one thread at a time, and with checked shapes. */
#ifndef SUPPORT_HDF_H
#define SUPPORT_HDF_H

#include "support/output.h"

#include <hdf5.h>
#include <stdbool.h>

enum { HDF_MAX_RANK = 4 };

/* An open file. From opening to ending it holds a lock, since HDF5 need not be thread-safe, and
 * keeps HDF5 from printing; the host's error handler is put back afterwards. */
struct hdf {
    hid_t file;
    const char *path;
    inveos_error *error;
    inveos_status status; /* the first failure, after which every call returns false */

    unsigned host_is_current; /* its error handler has the form of HDF5 1.8, not that of 1.6 */
    H5E_auto2_t host_handler;
    herr_t (*old_host_handler)(void *context);
    void *host_context;
    void *bytes; /* of a file being made */
    size_t size;
};

/* Call hdf_end after any of these three, whatever it returns. */
bool hdf_open(struct hdf *hdf, const char *path, inveos_error *error);

/* Opens a copy of a file that is in memory. `path` is for messages. */
bool hdf_open_bytes(struct hdf *hdf, const char *path, void *bytes, size_t size,
                    inveos_error *error);

/* The file is made in memory, so that a full disk is met in one place, by plain output. */
bool hdf_create(struct hdf *hdf, const char *path, inveos_error *error);

/* Closes the file, and sends one that was created to `to` unless a call failed. */
inveos_status hdf_end(struct hdf *hdf, FILE *to);

/* Whether a file has HDF5's signature, at its start or after a user block. */
bool hdf_has_signature(const char *path);
bool hdf_stream_has_signature(FILE *file);

/* Records "path: cause" as a malformed file, and has the value false. */
#define HDF_FAIL(hdf, ...) (hdf_record(hdf, __VA_ARGS__), false)
void hdf_record(struct hdf *hdf, const char *format, ...) PRINTF_LIKE(2);

bool hdf_exists(const struct hdf *hdf, const char *name);

/* The rank and shape of a dataset. */
bool hdf_shape(struct hdf *hdf, const char *name, int *rank, size_t shape[HDF_MAX_RANK]);

/* Reads a dataset that has exactly `count` values, converted to the memory type. */
bool hdf_read(struct hdf *hdf, const char *name, hid_t type, size_t count, void *values);

/* Reads a dataset of `count` strings, of fixed or variable length, into `bytes` each. Blanks at
 * their ends are dropped. */
bool hdf_read_strings(struct hdf *hdf, const char *name, size_t count, size_t bytes, char *strings);

bool hdf_make_group(struct hdf *hdf, const char *name);

/* Writes a dataset, and any groups on the way to it. */
bool hdf_write(struct hdf *hdf, const char *name, hid_t type, int rank, const size_t *shape,
               const void *values);

/* Attributes of `count` numbers. With type H5T_C_S1, a string in a buffer of `count` bytes. */
bool hdf_read_attribute(struct hdf *hdf, const char *object, const char *name, hid_t type,
                        size_t count, void *values);
bool hdf_write_attribute(struct hdf *hdf, const char *object, const char *name, hid_t type,
                         size_t count, const void *values);

#endif
