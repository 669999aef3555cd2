/* One copy of a store on each node of an MPI job. Link inveos_mpi before inveos. */
#ifndef INVEOS_MPI_H_INCLUDED
#define INVEOS_MPI_H_INCLUDED

#include <inveos.h>
#include <mpi.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Collective. Rank 0 reads the file, with its own `path` and `options->columns`. Each node holds
 * the store in one shared window, to which every rank attaches with its own options.
 *
 * If any rank fails, all return its status and message, and there is nothing to close. */
INVEOS_API inveos_status inveos_mpi_open(MPI_Comm communicator, const char *path,
                                         const inveos_open_options *options, inveos_store **store,
                                         MPI_Win *window, inveos_error *error);

/* Collective, in place of inveos_close, and before MPI_Finalize. Accepts what a failed open left.
 */
INVEOS_API void inveos_mpi_close(inveos_store *store, MPI_Win *window);

#ifdef __cplusplus
}
#endif

#endif
