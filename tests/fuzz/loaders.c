/* Targets for the loaders of stores and images. What opens is then used. */
#include "tests/fuzz/fuzz.h"

#include <stdlib.h>
#include <string.h>

enum { STORES = 6, HEAD_BYTES = 4096 };

static const inveos_open_options all_columns = {sizeof all_columns, .columns = "all"};

static const inveos_store *released_store(size_t choice)
{
    static const char *const names[STORES] = {"format-1/potential", "format-1/direct",
                                              "format-1/stellar",   "format-2/seam",
                                              "format-2/stellar",   "format-3/direct"};
    static inveos_store *stores[STORES];
    char path[4096];
    const char *folder = getenv("FUZZ_STORES");
    snprintf(path, sizeof path, "%s/%s.h5", folder ? folder : ".", names[choice % STORES]);
    if (!stores[choice % STORES] &&
        inveos_open(path, &all_columns, &stores[choice % STORES], NULL) < 0)
        abort();
    return stores[choice % STORES];
}

void seed_edits(const char *name)
{
    (void)name;
    for (int k = 0; k < 24; k++) {
        FILE *file = open_seed();
        fwrite((const uint8_t[16]){(uint8_t)k, (uint8_t)(k / 4), (uint8_t)(7 * k), 1, 0, 2}, 1, 16,
               file);
        fclose(file);
    }
}

static void ask_columns(const inveos_store *store, const double x[3])
{
    const inveos_quantity given[] = {INVEOS_T, INVEOS_NB, INVEOS_YQ},
                          wanted[] = {INVEOS_FIRST_COLUMN, INVEOS_MU_L};
    inveos_query *query;
    double results[COUNT_OF(wanted)];
    if (inveos_query_create(store, given, COUNT_OF(given), wanted, COUNT_OF(wanted), &query, NULL) <
        0)
        return;
    inveos_query_point(query, x, NULL, results);
    inveos_query_free(query);
}

static void use(inveos_store *store)
{
    static const inveos_quantity axes[] = {INVEOS_T, INVEOS_NB, INVEOS_YQ};
    char *report;
    if (inveos_describe(store, 1, &report, NULL) >= 0)
        inveos_free(report);
    for (int step = 0; step <= 4; step++) {
        double x[COUNT_OF(axes)], found;
        inveos_state state;
        inveos_stellar_state stellar;
        for (size_t k = 0; k < COUNT_OF(axes); k++) {
            double low = 0.7, high = 0.7;
            inveos_axis_range(store, axes[k], &low, &high);
            x[k] = low + (high - low) * step / 4;
        }
        inveos_state_at(store, x[0], x[1], x[2], &state);
        inveos_temperature_from_energy(store, state.e, x[1], x[2], 0, &found);
        inveos_temperature_from_entropy(store, state.s, x[1], x[2], x[0], &found);
        inveos_density_from_pressure(store, state.p, x[0], x[2], 0, &found);
        inveos_stellar_state_at(store, 1e12 * (1 + step), x[0], 0.7, 0.01, 0, 1, &stellar);
        ask_columns(store, x);
    }
    inveos_close(store);
}

void fuzz_store(const char *name, struct bytes input)
{
    inveos_store *store;
    inveos_error error = {0};
    inveos_open_options options = all_columns;
    const size_t choice = take(&input, 1);
    if (inveos_save(released_store(choice), name, NULL) < 0)
        abort();
    edit_hdf(name, input);
    options.outside = (inveos_outside)(choice / STORES % 3);
    if (succeeded(inveos_open(name, &options, &store, &error), &error))
        use(store);
}

/* Each edit overwrites one to eight bytes, half the time near the header. */
void fuzz_image(const char *name, struct bytes input)
{
    const size_t choice = take(&input, 1);
    const inveos_open_options options = {sizeof options,
                                         .outside = (inveos_outside)(choice / STORES % 3)};
    size_t size;
    const void *original = inveos_image(released_store(choice), &size);
    inveos_store *store;
    inveos_error error = {0};
    size -= choice > 250 ? take(&input, 2) % size : 0;
    uint8_t *image = malloc(size);
    (void)name;
    if (!image)
        abort();
    memcpy(image, original, size);
    while (input.size > 0) {
        const uint64_t kind = take(&input, 1);
        size_t at = take(&input, 3) % (kind & 8 ? HEAD_BYTES : size);
        for (size_t k = 0; k <= kind % 8 && at < size; k++)
            image[at++] = (uint8_t)take(&input, 1);
    }
    if (succeeded(inveos_attach(image, size, &options, &store, &error), &error))
        use(store);
    free(image);
}
