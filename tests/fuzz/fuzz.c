/* Chooses the target that FUZZ_TARGET names; without it, lists them. */
#include "tests/fuzz/fuzz.h"

#include <stdlib.h>
#include <string.h>

static const struct target {
    const char *name;
    void (*seed)(const char *name);
    void (*run)(const char *name, struct bytes input);
} targets[] = {{"compose", seed_table, fuzz_table},   {"columns", seed_table, fuzz_table},
               {"opal", seed_table, fuzz_table},      {"sesame", seed_table, fuzz_table},
               {"athtab", seed_table, fuzz_table},    {"hempel", seed_table, fuzz_table},
               {"shen", seed_table, fuzz_table},      {"swift", seed_table, fuzz_table},
               {"scvh", seed_table, fuzz_table},      {"aqua", seed_table, fuzz_table},
               {"mesa", seed_table, fuzz_table},      {"ionmix", seed_table, fuzz_table},
               {"helmholtz", seed_table, fuzz_table}, {"rns", seed_table, fuzz_table},
               {"lorene", seed_table, fuzz_table},    {"lal", seed_table, fuzz_table},
               {"cold", seed_table, fuzz_table},      {"job", seed_job, fuzz_job},
               {"masses", seed_masses, fuzz_masses},  {"hdf5", seed_edits, fuzz_hdf_table},
               {"store", seed_edits, fuzz_store},     {"image", seed_edits, fuzz_image}};

static const struct target *chosen;

uint64_t take(struct bytes *input, size_t count)
{
    uint64_t value = 0;
    for (size_t k = 0; k < count && input->size > 0; k++, input->size--)
        value |= (uint64_t)*input->at++ << 8 * k;
    return value;
}

static FILE *create(const char *path)
{
    FILE *file = fopen(path, "wb");
    if (!file)
        abort();
    return file;
}

FILE *open_seed(void)
{
    static int count;
    char path[32];
    snprintf(path, sizeof path, "corpus/seed-%d", count++);
    return create(path);
}

void write_bytes(const char *path, struct bytes bytes)
{
    remove(path);
    FILE *file = create(path);
    if (fwrite(bytes.at, 1, bytes.size, file) != bytes.size || fclose(file) != 0)
        abort();
}

bool succeeded(inveos_status status, const inveos_error *error)
{
    if (status < 0 && (error->status != status || error->message[0] == '\0'))
        abort();
    return status >= 0;
}

/* NOLINTBEGIN(readability-identifier-naming, readability-non-const-parameter): libFuzzer's
 * interface */
int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    const char *name = getenv("FUZZ_TARGET");
    (void)argc, (void)argv;
    for (size_t k = 0; k < COUNT_OF(targets); k++)
        if (!name)
            puts(targets[k].name);
        else if (strcmp(name, targets[k].name) == 0)
            chosen = &targets[k];
    if (!chosen)
        exit(name ? EXIT_FAILURE : EXIT_SUCCESS);
    chosen->seed(chosen->name);
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    chosen->run(chosen->name, (struct bytes){data, size});
    return 0;
}
/* NOLINTEND(readability-identifier-naming, readability-non-const-parameter) */
