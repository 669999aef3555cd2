/* The memory that a store adds to all ranks together, when they share it and when each opens it.
 * Linux divides a shared page among the processes that use it. */
#include "inveos_mpi.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static double megabytes_of_all_ranks(void)
{
    char line[256];
    double megabytes = 0;
    MPI_Barrier(MPI_COMM_WORLD);
    FILE *file = fopen("/proc/self/smaps_rollup", "r");
    while (file && fgets(line, sizeof line, file))
        if (strncmp(line, "Pss:", strlen("Pss:")) == 0)
            megabytes = strtod(line + strlen("Pss:"), NULL) * 1024e-6;
    if (file)
        fclose(file);
    MPI_Allreduce(MPI_IN_PLACE, &megabytes, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    return megabytes;
}

static double megabytes_in_use(const inveos_store *store, size_t *size)
{
    const volatile char *image = inveos_image(store, size);
    for (size_t k = 0; k < *size; k += 1024)
        (void)image[k];
    return megabytes_of_all_ranks();
}

int main(int argc, char **argv)
{
    inveos_store *store = NULL;
    inveos_error error = {.message = "usage: mpi_memory STORE"};
    MPI_Win window;
    size_t size;
    int rank;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    const double before = megabytes_of_all_ranks();
    if (argc != 2 || inveos_mpi_open(MPI_COMM_WORLD, argv[1], NULL, &store, &window, &error) < 0)
        return fprintf(stderr, "%s\n", error.message), MPI_Finalize(), EXIT_FAILURE;
    const double shared = megabytes_in_use(store, &size) - before;
    inveos_mpi_close(store, &window);
    inveos_open(argv[1], NULL, &store, NULL);
    const double apart = megabytes_in_use(store, &size) - before;
    inveos_close(store);
    if (rank == 0)
        printf("A store of %.0f MB adds %.0f MB when it is shared, and %.0f MB when each rank "
               "opens it\n",
               1e-6 * (double)size, shared, apart);
    return MPI_Finalize();
}
