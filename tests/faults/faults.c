/* Want of memory, a full disk and a kill each end in an error, with earlier files whole. */
#include "tests/compose/files.h"
#include "tests/formats/gas_files.h"
#include "tests/formats/layouts.h"

#include <dirent.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#define MODEL "model hempel --threads 1 --masses masses --T 2,30,3 --nb 1e-3,0.3,4 --Yq 0.2,0.4,2"
#define GRID "table eos.h5 --threads 1 --T 3,5,2 --nb 2e-3,3e-3,2 --Yq 0.3,0.35,2"

static const char earlier[] = "an earlier result";

static int partial_files(void)
{
    int count = 0;
    DIR *folder = opendir(".");
    ck_assert_ptr_nonnull(folder);
    for (const struct dirent *entry; (entry = readdir(folder)) != NULL;)
        count += strstr(entry->d_name, ".partial") != NULL;
    closedir(folder);
    return count;
}

static void assert_is_as_earlier(const char *path)
{
    char *text = read_file(path, NULL);
    ck_assert_str_eq(text, earlier);
    free(text);
}

/* A run whose allocation fails either says so, or does without and writes the same file. Returns
 * the number of such runs. Those of earlier calls are not made again. */
static int starve(const char *arguments, const char *input, const char *output)
{
    size_t size, fed_size;
    int starved = 0;
    unsetenv("STARVED_SITES");
    write_text(output, earlier);
    const int fed_status = run_program("starved", input, "%s", arguments)->exit_status;
    char *fed = read_file(output, &fed_size);
    setenv("STARVED_SITES", "sites", 1);
    for (;; starved++) {
        write_text(output, earlier);
        const struct run *run = run_program("starved", input, "%s", arguments);
        ck_assert_int_eq(partial_files(), 0);
        if (strstr(run->err, "\nfed;")) {
            ck_assert_msg(run->exit_status < 2, "%s: %.900s", arguments, run->err);
            break;
        }
        if (run->exit_status == 2) {
            ck_assert_msg(strstr(run->err, " memory") != NULL, "%s: %.900s", arguments, run->err);
            assert_is_as_earlier(output);
        } else {
            char *written = read_file(output, &size);
            ck_assert_msg(run->exit_status == fed_status && size == fed_size &&
                              memcmp(written, fed, size) == 0,
                          "%s: %.900s", arguments, run->err);
            free(written);
        }
    }
    free(fed);
    return starved;
}

static void write_inputs(void)
{
    write_text("masses", "26 56 492.26\n28 62 545.26\n");
    ck_assert_int_eq(run_inveos(NULL, MODEL " -o .")->exit_status, 0);
    ck_assert_int_eq(run_inveos(NULL, "build eos.thermo -o eos.h5")->exit_status, 0);
    write_quantities("2 0 1", "1 12\n\n2", 1);
    write_parameters("3 3 3", "0 0", 1, "3 2e-3 0.3\n5 3e-3 0.35\n2 2 2\n0 0 0");
}

static const struct {
    const char *arguments, *input, *output, *before;
} jobs[] = {
    {"build eos.thermo -o out --threads 1 --scheme potential", .output = "out"},
    {"build eos.thermo -o out --threads 1 --scheme direct --thermo-only", .output = "out",
     .before = "sed -i 5d eos.thermo"},
    {"check eos.thermo", .output = "out"},
    {"check eos.h5 --json", .output = "out"},
    {"eval eos.h5 --given s,nb,Yq --print T,Y_n --outside extend", "3 2e-3 0.3\n", "out"},
    {GRID " -o out", .output = "out"},
    {GRID " -o out --format hdf5", .output = "out"},
    {GRID " -o out --format stellarcollapse", .output = "out"},
    {GRID " -o out --format athtab", .output = "out"},
    {GRID " -o . --format compose", .output = "eos.thermo"},
    {"model gas -o gas --T 1 --nb 1e-3,2e-3,3 --Yq 0.3", .output = "gas/eos.thermo",
     .before = "mkdir -p gas"},
    {MODEL " -o out --format hempel", .output = "out"},
    {MODEL " -o out --format shen", .output = "out"},
    {"model saha -o out --threads 1 --T 1e4,1e5,3 --Q 1,2,2 --X 0.7 --Z 0.01,0.02,2",
     .output = "out"},
    {"nuclei --T 2 --nb 1e-3 --Yq 0.3 --masses masses", .output = "out"},
    {"compose --task 3 --threads 1", .output = "eos.table"},
    {"compose --task 3 --threads 1", .output = "eoscompose.h5",
     .before = "sed -i '$s/1/2/' eos.quantities"},
    {"tov cold --stars 2", .output = "out",
     .before = "$INVEOS_BUILD/inveos model gas -o cold --T 0 --nb 1e-6,3,40 --Yq 0.1"},
    {"library", .output = "out"},
};

START_TEST(each_allocation_may_fail)
{
    int starved = 0;
    for (size_t k = 0; k < COUNT_OF(jobs); k++) {
        write_inputs();
        if (jobs[k].before)
            run_shell(jobs[k].before);
        starved += starve(jobs[k].arguments, jobs[k].input, jobs[k].output);
    }
    for (int format = 0; format < GAS_COMPOSE; format++) {
        FILE *file = fopen("table", "wb");
        ck_assert_ptr_nonnull(file);
        gas_files[format].write(file);
        ck_assert_int_eq(fclose(file), 0);
        run_shell("tar -czf table.tgz table");
        starved +=
            starve("build table.tgz -o out --threads 1 --scheme direct --degree 1", NULL, "out");
    }
    for (const struct layout *layout = layouts; layout < layouts + LAYOUTS; layout++) {
        FILE *file = fopen("table", "wb");
        ck_assert_ptr_nonnull(file);
        layout->write(file, layout->style);
        ck_assert_int_eq(fclose(file), 0);
        starved += starve("build table -o out --threads 1 --scheme direct --degree 1", NULL, "out");
    }
    ck_assert_int_gt(starved, 200);
}
END_TEST

START_TEST(an_output_keeps_its_link_and_its_permissions)
{
    write_inputs();
    assert_contains(
        run_shell(
            "mkdir far near; echo old > far/kept; chmod 600 far/kept;"
            "ln -s ../far/kept near/first; ln -s first near/link; ln -s ../far/new near/dangling;"
            "for name in link dangling; do $INVEOS_BUILD/inveos build eos.thermo -o near/$name;"
            "test -h near/$name; done; test -h near/first; cmp far/kept far/new; ls -l far/kept")
            ->out,
        "-rw-------");
    run_shell("ln -s loop loop");
    ck_assert_int_eq(run_inveos(NULL, "build eos.thermo -o loop")->exit_status, 2);
    run_shell("test -h loop");
}
END_TEST

/* A limit on the size of files fails a write as a full disk does. */
START_TEST(a_full_disk_replaces_nothing)
{
    write_inputs();
    if (jobs[_i].before)
        run_shell(jobs[_i].before);
    write_text(jobs[_i].output, earlier);
    ck_assert(signal(SIGXFSZ, SIG_IGN) != SIG_ERR);
    char line[512];
    snprintf(line, sizeof line,
             "(ulimit -f 0; $INVEOS_BUILD/inveos %s 2>&1 || echo status $?) | cat",
             jobs[_i].arguments);
    const struct run *run = run_shell(line);
    assert_contains(run->out, "cannot write: ");
    assert_contains(run->out, "status 2");
    assert_is_as_earlier(jobs[_i].output);
    ck_assert_int_eq(partial_files(), 0);
}
END_TEST

static void die(void *context, const char *stage, double fraction)
{
    (void)context, (void)stage;
    if (fraction > 0)
        raise(SIGKILL);
}

/* The first dies in the fit, and the second of a signal in the middle of its write. */
START_TEST(a_killed_build_leaves_the_earlier_store)
{
    int status;
    write_inputs();
    write_text("out", earlier);
    const pid_t child = fork();
    if (child == 0) {
        setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
        setrlimit(RLIMIT_FSIZE, &(struct rlimit){2000, 2000});
        inveos_build(&(const char *){"eos.thermo"}, 1, "out",
                     &(inveos_build_options){sizeof(inveos_build_options), .threads = 1,
                                             .progress = _i ? NULL : die},
                     NULL);
        _exit(0);
    }
    ck_assert(waitpid(child, &status, 0) == child && WIFSIGNALED(status));
    ck_assert_int_eq(WTERMSIG(status), _i ? SIGXFSZ : SIGKILL);
    assert_is_as_earlier("out");
    ck_assert_int_eq(partial_files(), _i);
    ck_assert_int_eq(run_inveos(NULL, "build eos.thermo -o out")->exit_status, 0);
}
END_TEST

void add_faults_tests(TCase *tests)
{
#ifdef __APPLE__
    (void)each_allocation_may_fail;
    printf("Skipped: the test of failed allocations, since Apple's linker cannot wrap malloc.\n");
#else
    tcase_add_test(tests, each_allocation_may_fail);
#endif
    for (int k = 0; k < (int)COUNT_OF(jobs); k++)
        if (strstr(jobs[k].arguments, " -o ") || strstr(jobs[k].arguments, "--task"))
            tcase_add_loop_test(tests, a_full_disk_replaces_nothing, k, k + 1);
    tcase_add_test(tests, an_output_keeps_its_link_and_its_permissions);
    tcase_add_loop_test(tests, a_killed_build_leaves_the_earlier_store, 0, 2);
}
