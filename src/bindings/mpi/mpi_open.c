#include "inveos_mpi.h"

#include <limits.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

enum { CACHE_LINE = 64, MESSAGE_BYTES = 1 << 30 };

struct opening {
    MPI_Comm all, node, leaders; /* the last has the first rank of each node */
    int rank;
    inveos_error error;
};

/* Records the first failure of this rank. */
static void note(struct opening *opening, int code, const char *action)
{
    char cause[MPI_MAX_ERROR_STRING];
    int length;
    if (code == MPI_SUCCESS || opening->error.status < 0)
        return;
    MPI_Error_string(code, cause, &length);
    opening->error.status = INVEOS_IO_ERROR;
    snprintf(opening->error.message, sizeof opening->error.message, "rank %d: cannot %s: %s",
             opening->rank, action, cause);
}

/* Whether no rank has failed. Otherwise all get the error of the lowest that has. */
static int all_are_well(struct opening *opening)
{
    int failed = opening->error.status < 0 ? opening->rank : INT_MAX;
    note(opening, MPI_Allreduce(MPI_IN_PLACE, &failed, 1, MPI_INT, MPI_MIN, opening->all), "agree");
    if (failed < INT_MAX)
        MPI_Bcast(&opening->error, sizeof opening->error, MPI_BYTE, failed, opening->all);
    return opening->error.status >= 0;
}

static void group_by_node(struct opening *opening)
{
    int place = 0;
    note(opening,
         MPI_Comm_split_type(opening->all, MPI_COMM_TYPE_SHARED, opening->rank, MPI_INFO_NULL,
                             &opening->node),
         "find its node");
    if (opening->error.status >= 0)
        MPI_Comm_rank(opening->node, &place);
    note(opening,
         MPI_Comm_split(opening->all, place == 0 ? 0 : MPI_UNDEFINED, opening->rank,
                        &opening->leaders),
         "find the other nodes");
}

/* Shared memory is mapped by whole pages, so every rank aligns to the same byte. */
static char *allocate_window(struct opening *opening, uint64_t size, MPI_Win *window)
{
    char *base = NULL;
    MPI_Aint bytes = opening->leaders != MPI_COMM_NULL ? (MPI_Aint)size + CACHE_LINE : 0;
    int unit;
    note(opening, MPI_Win_allocate_shared(bytes, 1, MPI_INFO_NULL, opening->node, &base, window),
         "allocate shared memory");
    if (opening->error.status < 0) {
        *window = MPI_WIN_NULL;
        return NULL;
    }
    MPI_Win_set_errhandler(*window, MPI_ERRORS_RETURN);
    note(opening, MPI_Win_shared_query(*window, 0, &bytes, &unit, &base), "find the shared memory");
    return base + (CACHE_LINE - (uintptr_t)base % CACHE_LINE) % CACHE_LINE;
}

static void spread(struct opening *opening, const void *image, uint64_t size, char *shared,
                   MPI_Win window)
{
    note(opening, MPI_Win_fence(0, window), "synchronise");
    if (image)
        memcpy(shared, image, size);
    for (uint64_t at = 0; opening->leaders != MPI_COMM_NULL && at < size; at += MESSAGE_BYTES)
        note(opening,
             MPI_Bcast(shared + at, size - at < MESSAGE_BYTES ? (int)(size - at) : MESSAGE_BYTES,
                       MPI_BYTE, 0, opening->leaders),
             "send the store");
    note(opening, MPI_Win_fence(0, window), "synchronise");
}

static void share(struct opening *opening, const inveos_store *original,
                  const inveos_open_options *options, inveos_store **store, MPI_Win *window)
{
    size_t own_size;
    const void *image = inveos_image(original, &own_size);
    uint64_t size = own_size;
    group_by_node(opening);
    note(opening, MPI_Bcast(&size, 1, MPI_UINT64_T, 0, opening->all), "send the size");
    if (!all_are_well(opening))
        return;
    char *shared = allocate_window(opening, size, window);
    if (!all_are_well(opening) || !shared)
        return;
    spread(opening, image, size, shared, *window);
    if (all_are_well(opening))
        inveos_attach(shared, size, options, store, &opening->error);
}

inveos_status inveos_mpi_open(MPI_Comm communicator, const char *path,
                              const inveos_open_options *options, inveos_store **store,
                              MPI_Win *window, inveos_error *error)
{
    struct opening opening = {MPI_COMM_NULL, MPI_COMM_NULL, MPI_COMM_NULL};
    inveos_store *original = NULL, *attached = NULL;
    MPI_Win shared = MPI_WIN_NULL;
    note(&opening, MPI_Comm_dup(communicator, &opening.all), "use the communicator");
    if (opening.error.status >= 0) {
        MPI_Comm_set_errhandler(opening.all, MPI_ERRORS_RETURN);
        MPI_Comm_rank(opening.all, &opening.rank);
        if (!store || !window)
            opening.error =
                (inveos_error){INVEOS_BAD_ARGUMENT, "an argument of inveos_mpi_open is NULL"};
        else if (opening.rank == 0)
            inveos_open(path, options, &original, &opening.error);
        if (all_are_well(&opening))
            share(&opening, original, options, &attached, &shared);
        inveos_close(original);
        if (!all_are_well(&opening)) {
            inveos_mpi_close(attached, &shared);
            attached = NULL;
        }
    }
    MPI_Comm *const own[] = {&opening.leaders, &opening.node, &opening.all};
    for (int k = 0; k < 3; k++)
        if (*own[k] != MPI_COMM_NULL)
            MPI_Comm_free(own[k]);
    if (store)
        *store = attached;
    if (window)
        *window = shared;
    if (error && opening.error.status < 0)
        *error = opening.error;
    return opening.error.status;
}

void inveos_mpi_close(inveos_store *store, MPI_Win *window)
{
    inveos_close(store);
    if (window && *window != MPI_WIN_NULL)
        MPI_Win_free(window);
}

/* The same two with Fortran's handles, for the module inveos_mpi. */
INVEOS_API int inveos_mpi_open_fortran(MPI_Fint communicator, const char *path,
                                       const inveos_open_options *options, inveos_store **store,
                                       MPI_Fint *window, inveos_error *error);
INVEOS_API void inveos_mpi_close_fortran(inveos_store *store, MPI_Fint *window);

int inveos_mpi_open_fortran(MPI_Fint communicator, const char *path,
                            const inveos_open_options *options, inveos_store **store,
                            MPI_Fint *window, inveos_error *error)
{
    MPI_Win own;
    const inveos_status status =
        inveos_mpi_open(MPI_Comm_f2c(communicator), path, options, store, &own, error);
    *window = MPI_Win_c2f(own);
    return status;
}

void inveos_mpi_close_fortran(inveos_store *store, MPI_Fint *window)
{
    MPI_Win own = MPI_Win_f2c(*window);
    inveos_mpi_close(store, &own);
    *window = MPI_Win_c2f(own);
}
