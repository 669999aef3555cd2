/* Run on four ranks with the path of a store of p = (1 + Yq) nb T. Ends the job on a failure. */
#include "inveos_mpi.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define EXPECT(condition) expect(condition, __LINE__)

static int rank, nodes = 1, refuses_windows;

static void expect(int condition, int line)
{
    if (condition)
        return;
    fprintf(stderr, "mpi_test.c:%d fails on rank %d\n", line, rank);
    MPI_Abort(MPI_COMM_WORLD, 1);
}

/* Through MPI's profiling interface, one machine poses as several nodes, and a node runs out of
 * memory. */
int MPI_Comm_split_type(MPI_Comm comm, int split_type, int key, MPI_Info info, MPI_Comm *newcomm)
{
    return nodes == 1 ? PMPI_Comm_split_type(comm, split_type, key, info, newcomm)
                      : PMPI_Comm_split(comm, rank % nodes, key, newcomm);
}

int MPI_Win_allocate_shared(MPI_Aint size, int disp_unit, MPI_Info info, MPI_Comm comm,
                            void *baseptr, MPI_Win *win)
{
    return refuses_windows ? MPI_ERR_NO_MEM
                           : PMPI_Win_allocate_shared(size, disp_unit, info, comm, baseptr, win);
}

static void a_node_holds_one_copy(const char *path)
{
    inveos_store *store;
    inveos_state state;
    MPI_Win window;
    MPI_Aint bytes, total = 0;
    char *base = NULL;
    int unit;
    size_t size;
    EXPECT(inveos_mpi_open(MPI_COMM_WORLD, rank == 0 ? path : NULL, NULL, &store, &window, NULL) ==
           INVEOS_OK);
    EXPECT(inveos_state_at(store, 2 + rank, 1e-3, 0.3, &state) == INVEOS_OK &&
           fabs(state.p / (1.3e-3 * (2 + rank)) - 1) < 1e-3);
    const char *image = inveos_image(store, &size);
    for (int owner = 4 / nodes - 1; owner >= 0; owner--, total += bytes)
        MPI_Win_shared_query(window, owner, &bytes, &unit, &base);
    EXPECT(image >= base && image + size <= base + total && (size_t)total < size + 8192);
    inveos_mpi_close(store, &window);
    EXPECT(window == MPI_WIN_NULL);
}

static void all_ranks_fail(const char *path, const inveos_open_options *options, const char *cause)
{
    inveos_store *store;
    inveos_error error;
    MPI_Win window;
    EXPECT(inveos_mpi_open(MPI_COMM_WORLD, path, options, &store, &window, &error) < 0);
    EXPECT(!store && window == MPI_WIN_NULL && strstr(error.message, cause));
    inveos_mpi_close(store, &window);
}

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    EXPECT(argc == 2);
    for (nodes = 1; nodes <= 2; nodes++) {
        a_node_holds_one_copy(argv[1]);
        all_ranks_fail("absent.h5", NULL, "absent.h5: cannot open");
        all_ranks_fail(
            argv[1], &(inveos_open_options){sizeof(inveos_open_options), .baryon_mass = rank == 3},
            "baryon mass is 1");
        refuses_windows = rank % nodes == nodes - 1;
        all_ranks_fail(argv[1], NULL, "cannot allocate shared memory");
        refuses_windows = 0;
    }
    return MPI_Finalize();
}
