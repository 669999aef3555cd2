/* Scratch files, and runs of the command. */
#define _XOPEN_SOURCE 700 /* for nftw */
#include "formats/compose_write.h"
#include "tests/test.h"

#include <fcntl.h>
#include <ftw.h>
#include <spawn.h>
#include <stdarg.h>
#include <sys/wait.h>
#include <unistd.h>

enum { PATH_BYTES = 4096, MAX_ARGUMENTS = 64 };

extern char **environ;

static char scratch[PATH_BYTES], project[PATH_BYTES];

void enter_scratch_folder(void)
{
    const char *parent = getenv("TMPDIR");
    snprintf(scratch, sizeof scratch, "%s/inveos-test-XXXXXX", parent ? parent : "/tmp");
    ck_assert(getcwd(project, sizeof project) && mkdtemp(scratch) && chdir(scratch) == 0);
}

static int remove_entry(const char *path, const struct stat *about, int kind, struct FTW *walk)
{
    (void)about, (void)kind, (void)walk;
    return remove(path);
}

void leave_scratch_folder(void)
{
    ck_assert(chdir(project) == 0 && nftw(scratch, remove_entry, 16, FTW_DEPTH | FTW_PHYS) == 0);
}

const char *project_path(const char *name)
{
    static char path[2 * PATH_BYTES];
    snprintf(path, sizeof path, "%s/%s", project, name);
    return path;
}

const char *real_table_path(const char *name)
{
    static char path[PATH_BYTES];
    const char *folder = getenv("REAL_TABLES");
    if (!folder || !file_exists(folder))
        return NULL;
    snprintf(path, sizeof path, "%s/%s", folder, name);
    return path;
}

bool file_exists(const char *path)
{
    return access(path, F_OK) == 0;
}

void write_file(const char *path, const void *bytes, size_t size)
{
    FILE *file = fopen(path, "wb");
    ck_assert_ptr_nonnull(file);
    const size_t written = fwrite(bytes, 1, size, file);
    ck_assert(fclose(file) == 0 && written == size);
}

void write_text(const char *path, const char *text)
{
    write_file(path, text, strlen(text));
}

char *read_file(const char *path, size_t *size)
{
    struct stat about;
    FILE *file = fopen(path, "rb");
    ck_assert_msg(file && fstat(fileno(file), &about) == 0, "cannot read %s", path);
    char *bytes = calloc((size_t)about.st_size + 1, 1);
    ck_assert_ptr_nonnull(bytes);
    const size_t count = fread(bytes, 1, (size_t)about.st_size, file);
    fclose(file);
    if (size)
        *size = count;
    return bytes;
}

void write_table(struct table *table, const char *folder, int digits)
{
    ck_assert_int_eq(compose_write(table, folder, digits, NULL), INVEOS_OK);
    table_free(table);
}

static void take_output(const char *path, char *to, size_t size)
{
    char *text = read_file(path, NULL);
    snprintf(to, size, "%s", text);
    free(text);
    remove(path);
}

static const struct run *spawn(char *const *arguments, const char *input)
{
    static struct run run;
    posix_spawn_file_actions_t streams;
    pid_t child;
    int status;
    write_text(".in", input ? input : "");
    posix_spawn_file_actions_init(&streams);
    posix_spawn_file_actions_addopen(&streams, STDIN_FILENO, ".in", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&streams, STDOUT_FILENO, ".out", O_WRONLY | O_CREAT | O_TRUNC,
                                     0600);
    posix_spawn_file_actions_addopen(&streams, STDERR_FILENO, ".err", O_WRONLY | O_CREAT | O_TRUNC,
                                     0600);
    ck_assert(posix_spawn(&child, arguments[0], &streams, NULL, arguments, environ) == 0 &&
              waitpid(child, &status, 0) == child);
    posix_spawn_file_actions_destroy(&streams);
    remove(".in");
    take_output(".out", run.out, sizeof run.out);
    take_output(".err", run.err, sizeof run.err);
    ck_assert_msg(WIFEXITED(status) && WEXITSTATUS(status) <= 2 && !strstr(run.err, "Sanitizer"),
                  "the command crashed: %.900s", run.err);
    run.exit_status = WEXITSTATUS(status);
    return &run;
}

const struct run *run_program(const char *name, const char *input, const char *format, ...)
{
    char line[2 * PATH_BYTES], *rest, program[PATH_BYTES], *arguments[MAX_ARGUMENTS] = {program};
    const char *folder = getenv("INVEOS_BUILD");
    va_list values;
    va_start(values, format);
    vsnprintf(line, sizeof line, format, values);
    va_end(values);
    ck_assert_msg(folder != NULL, "INVEOS_BUILD is not set; use make test");
    snprintf(program, sizeof program, "%s/%s", folder, name);
    for (int k = 1; k < MAX_ARGUMENTS - 1; k++)
        arguments[k] = strtok_r(k == 1 ? line : NULL, " ", &rest);
    return spawn(arguments, input);
}

const struct run *run_shell(const char *line)
{
    setenv("PROJECT", project, 1);
    const struct run *run = spawn((char *[]){"/bin/sh", "-ec", (char *)line, NULL}, NULL);
    ck_assert_msg(run->exit_status == 0, "%.900s%.2000s", run->out, run->err);
    return run;
}

bool is_available(const char *variable, const char *what)
{
    const char *value = getenv(variable);
    if (!value || !*value)
        printf("Skipped: the tests of %s, which was not found.\n", what);
    return value && *value;
}
