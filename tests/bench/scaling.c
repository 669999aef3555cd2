/* How the time and memory of reading and of building grow with the table. Each step runs in a
 * process of its own, so that its peak memory is its own. */
#include "api/build.h"
#include "formats/registry.h"
#include "tests/bench/bench.h"

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum step { WRITE, READ, BUILD };

static void run_step(enum step step, const struct span mesh[AXIS_COUNT], const char *folder)
{
    struct table table;
    struct store store;
    struct rusage usage;
    const double start = seconds(CLOCK_MONOTONIC),
                 nodes = 1e-6 * mesh[0].count * mesh[1].count * mesh[2].count;
    if (step == WRITE) {
        write_text_table(mesh, folder);
        return;
    }
    require(table_read(&folder, 1, &(struct read_options){0}, &table, NULL) == INVEOS_OK,
            "cannot read the table");
    require(step == READ ||
                (build_store(&table, &(inveos_build_options){0}, &store, NULL) == INVEOS_OK &&
                 store_is_certified(&store)),
            "no certified store");
    getrusage(RUSAGE_SELF, &usage);
    const double taken = seconds(CLOCK_MONOTONIC) - start,
                 megabytes = 1e-3 * (double)usage.ru_maxrss;
    printf("%-14s %5.2f million nodes: %5.1f s and %4.0f MB, or %.2f s and %.0f MB a million\n",
           step == READ ? "read" : "read and build", nodes, taken, megabytes, taken / nodes,
           megabytes / nodes);
}

static void run_apart(enum step step, const struct span mesh[AXIS_COUNT], const char *folder)
{
    int status;
    fflush(stdout);
    const pid_t child = fork();
    if (child == 0) {
        run_step(step, mesh, folder);
        exit(EXIT_SUCCESS);
    }
    require(waitpid(child, &status, 0) == child && status == 0, "a step failed");
}

void time_scaling(const struct span full[AXIS_COUNT])
{
    static const double sizes[] = {0.25, 1, 2.5, 10};
    char folder[] = "/tmp/inveos-bench-XXXXXX";
    require(mkdtemp(folder) != NULL, "cannot make a folder");
    for (size_t k = 0; k < COUNT_OF(sizes); k++) {
        struct span mesh[] = {full[0], full[1], full[2]};
        for (int axis = AXIS_T; axis <= AXIS_N; axis++)
            mesh[axis].count = (int)lround(sqrt(sizes[k]) * mesh[axis].count);
        for (int step = WRITE; step <= BUILD; step++)
            run_apart(step, mesh, folder);
    }
    remove_text_table(folder);
}
