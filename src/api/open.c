/* Opens, attaches and closes stores. */
#include "api/build.h"
#include "api/handle.h"
#include "api/options.h"
#include "audit/survey.h"
#include "store/file.h"
#include "support/threads.h"
#include "thermo/prepare.h"

#include <stdlib.h>

static inveos_status read_options(inveos_open_options *own, const inveos_open_options *given,
                                  inveos_error *error)
{
    TRY(options_copy(own, sizeof *own, given, error));
    if ((unsigned)own->units > INVEOS_UNITS_CGS_MEV ||
        (unsigned)own->outside > INVEOS_OUTSIDE_EXTEND)
        return FAIL(error, INVEOS_BAD_ARGUMENT, "unknown unit system or policy for the outside");
    if (own->baryon_mass != 0 && !is_baryon_mass(own->baryon_mass))
        return FAIL(error, INVEOS_BAD_ARGUMENT,
                    "the baryon mass is %g; it is in MeV, from 500 to 2000", own->baryon_mass);
    if (own->max_iterations < 0)
        return FAIL(error, INVEOS_BAD_ARGUMENT, "the iteration limit is negative");
    return threads_check(own->threads, error);
}

static inveos_status fill_handle(inveos_store *handle, const inveos_open_options *options,
                                 inveos_error *error)
{
    const struct store *store = &handle->store;
    if (options->outside == INVEOS_OUTSIDE_EXTEND &&
        (store->header->shear != 0 || store->header->ions))
        return FAIL(error, INVEOS_BAD_ARGUMENT, "a store %s has no extension; it can clamp",
                    store->header->ions ? "of ionised matter" : "on a sheared mesh");
    handle->threads = options->threads;
    units_init(&handle->units, store, options->units, options->baryon_mass);
    handle->column_names =
        calloc((size_t)store->header->column_count + 1, sizeof *handle->column_names);
    if (!handle->column_names)
        return FAIL_MEMORY(error);
    for (int c = 0; c < store->header->column_count; c++)
        column_name(&store->columns[c], false, handle->column_names[c]);
    if (!store->header->has_root_survey && store->owned)
        TRY(survey_roots(&handle->store, error));
    TRY(evaluator_init(&handle->evaluator, store, error));
    TRY(evaluator_prepare(&handle->evaluator, options->outside, options->max_iterations, error));
    return plain_calls_create(handle, error);
}

inveos_status handle_create(struct store *store, const inveos_open_options *options,
                            inveos_store **handle, inveos_error *error)
{
    *handle = calloc(1, sizeof **handle);
    if (!*handle) {
        store_free(store);
        return FAIL_MEMORY(error);
    }
    (*handle)->store = *store;
    const inveos_status status = fill_handle(*handle, options, error);
    if (status < 0) {
        inveos_close(*handle);
        *handle = NULL;
    }
    return status;
}

static inveos_status begin_open(const void *source, const inveos_open_options *given,
                                inveos_open_options *own, inveos_store **store, inveos_error *error)
{
    if (store)
        *store = NULL;
    if (!source || !store)
        return FAIL(error, INVEOS_BAD_ARGUMENT,
                    "the store to open, or the place for its handle, is NULL");
    return read_options(own, given, error);
}

inveos_status inveos_open(const char *path, const inveos_open_options *options,
                          inveos_store **store, inveos_error *error)
{
    HOLD_TRAPS;
    inveos_open_options own;
    struct store loaded;
    TRY(begin_open(path, options, &own, store, error));
    TRY(store_read(&loaded, path, own.columns, error));
    return handle_create(&loaded, &own, store, error);
}

inveos_status inveos_open_or_build(const char *path, const inveos_open_options *options,
                                   const inveos_build_options *build, inveos_store **store,
                                   inveos_error *error)
{
    HOLD_TRAPS;
    inveos_open_options own;
    inveos_build_options own_build;
    struct store fitted;
    TRY(begin_open(path, options, &own, store, error));
    TRY(build_options_copy(&own_build, build, error));
    if (store_recognise(path))
        return inveos_open(path, options, store, error);
    TRY(build_from_files(&path, 1, &own_build, &fitted, error));
    return handle_create(&fitted, &own, store, error);
}

inveos_status inveos_attach(const void *image, size_t size, const inveos_open_options *options,
                            inveos_store **store, inveos_error *error)
{
    HOLD_TRAPS;
    inveos_open_options own;
    struct store attached;
    TRY(begin_open(image, options, &own, store, error));
    TRY(store_attach(&attached, image, size, error));
    return handle_create(&attached, &own, store, error);
}

inveos_status inveos_save(const inveos_store *store, const char *path, inveos_error *error)
{
    HOLD_TRAPS;
    if (!store || !path)
        return FAIL(error, INVEOS_BAD_ARGUMENT, "an argument of inveos_save is NULL");
    for (int c = 0; c < store->store.header->column_count; c++)
        if (!store->store.columns[c].loaded)
            return FAIL(error, INVEOS_BAD_ARGUMENT,
                        "%s: the column %s is not loaded; open the store with all", path,
                        store->column_names[c]);
    return store_save(&store->store, path, error);
}

const void *inveos_image(const inveos_store *store, size_t *size)
{
    if (size)
        *size = store ? store->store.header->size : 0;
    return store ? store->store.header : NULL;
}

void inveos_close(inveos_store *store)
{
    if (!store)
        return;
    for (int call = 0; call < PLAIN_CALLS; call++)
        inveos_query_free(store->plain[call]);
    evaluator_free(&store->evaluator);
    store_free(&store->store);
    free(store->column_names);
    free(store);
}
