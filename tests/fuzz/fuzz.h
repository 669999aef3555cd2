/* The libFuzzer targets. Each runs in a folder of its own, and aborts on a finding. */
#ifndef TESTS_FUZZ_FUZZ_H
#define TESTS_FUZZ_FUZZ_H

#include "support/error.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

struct bytes {
    const uint8_t *at;
    size_t size;
};

/* `name` is the target's. The seed functions write a first corpus. */
void seed_table(const char *name);
void fuzz_table(const char *name, struct bytes input);
void seed_job(const char *name);
void fuzz_job(const char *name, struct bytes input);
void seed_masses(const char *name);
void fuzz_masses(const char *name, struct bytes input);
void seed_edits(const char *name);
void fuzz_hdf_table(const char *name, struct bytes input);
void fuzz_store(const char *name, struct bytes input);
void fuzz_image(const char *name, struct bytes input);

/* Takes a little-endian number of up to eight bytes; what is missing is 0. */
uint64_t take(struct bytes *input, size_t count);

FILE *open_seed(void);
void write_bytes(const char *path, struct bytes bytes);

/* Applies the input as a list of edits to the datasets and attributes of an HDF5 file, and mends
 * their checksums. Raw damage would test HDF5's own parser instead of ours. */
void edit_hdf(const char *path, struct bytes input);

/* A failure must have a message. Returns whether the status is a success. */
bool succeeded(inveos_status status, const inveos_error *error);

#endif
