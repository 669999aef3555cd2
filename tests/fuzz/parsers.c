/* Targets for the parsers of tables, job files and mass tables. */
#include "api/build.h"
#include "compose/parameters.h"
#include "compose/quantities.h"
#include "formats/registry.h"
#include "models/masses.h"
#include "tests/formats/gas_files.h"
#include "tests/formats/layouts.h"
#include "tests/fuzz/fuzz.h"

#include <stdlib.h>
#include <string.h>

enum { FITTED_NODES = 80, LISTED_POINTS = 1000 };

void seed_table(const char *name)
{
    for (int k = 0; k < GAS_FILES; k++)
        if (strcmp(gas_files[k].format, name) == 0) {
            FILE *file = open_seed();
            gas_files[k].write(file);
            fclose(file);
        }
    for (const struct layout *layout = layouts; layout < layouts + LAYOUTS; layout++)
        if (strcmp(layout->format, name) == 0) {
            FILE *file = open_seed();
            layout->write(file, layout->style);
            fclose(file);
        }
    if (strcmp(name, "helmholtz") == 0) { /* a whole one is too large */
        FILE *file = open_seed();
        for (int k = 9; k > 0; k--)
            fprintf(file, "-1 %d -1 0 0 1 0 0 0\n", k);
        fclose(file);
    }
}

/* The input up to the next form feed, or all of it. */
static struct bytes take_part(struct bytes *input, bool all)
{
    const uint8_t *end = all || input->size == 0 ? NULL : memchr(input->at, '\f', input->size);
    const struct bytes part = {input->at, end ? (size_t)(end - input->at) : input->size};
    input->at += part.size + (end != NULL);
    input->size -= part.size + (end != NULL);
    return part;
}

/* Small tables are fitted too, now and then. */
static void read_source(struct source *source, const char *format, size_t choice)
{
    struct table table;
    struct store store;
    inveos_error error = {0};
    if (succeeded(
            table_read_source(source, &(struct read_options){.format = format}, &table, &error),
            &error) &&
        choice % 8 == 0 && table_size(&table) <= FITTED_NODES && !table.next &&
        succeeded(build_store(&table, &(inveos_build_options){.allow_gaps = 1}, &store, &error),
                  &error))
        store_free(&store);
    table_free(&table);
    source_close(source);
}

void fuzz_table(const char *name, struct bytes input)
{
    const bool several = strcmp(name, "compose") == 0;
    const size_t size = input.size;
    struct source source = {.title = "input"};
    for (int k = 0; k < (several ? GAS_COMPOSE_FILES : 1) && input.size > 0; k++) {
        const struct bytes part = take_part(&input, !several);
        char path[32];
        snprintf(path, sizeof path, "eos.%s", gas_compose_endings[k]);
        if (part.size == 0 || source_add(&source, strdup(path), NULL) < 0)
            continue;
        struct source_file *file = &source.files[source.count - 1];
        if (!(file->bytes = malloc(file->size = part.size)))
            abort();
        memcpy(file->bytes, part.at, part.size);
    }
    read_source(&source, name, size);
}

void fuzz_hdf_table(const char *name, struct bytes input)
{
    struct source source;
    remove(name);
    FILE *file = fopen(name, "wb");
    if (!file)
        abort();
    const uint64_t choice = take(&input, 1) % (GAS_ATHTAB + 1);
    (choice < GAS_ATHTAB ? gas_files[choice].write : write_weaklib)(file);
    fclose(file);
    edit_hdf(name, input);
    if (source_open(&source, &name, 1, NULL) >= 0)
        read_source(&source, NULL, input.size);
}

void seed_job(const char *name)
{
    static const char *const jobs[] = {
        "#\n2 1 1\n#\n1 2 1 3\n#\n1 1\n#\n10 999\n#\n1\n#\n10041\n#\n1\n#\n2\n#\n1\n\f#\n3 3 "
        "3\n#\n0 0\n#\n1\n#\n1 1e-3 0.1\n2 1d-2 0.5\n2*3 2\n0 1 0\n",
        "#\n1 0\n#\n12\n#\n0 0\n#\n\n#\n0\n#\n\n#\n0\n#\n\n#\n2\n\f#\n1,2,3\n#\n1\n#\n0\n#\n2\n1 "
        "0.1 0.3\n2 0.1 0.3\n"};
    (void)name;
    for (size_t k = 0; k < COUNT_OF(jobs); k++) {
        FILE *file = open_seed();
        fputs(jobs[k], file);
        fclose(file);
    }
}

void fuzz_job(const char *name, struct bytes input)
{
    static struct quantities quantities;
    struct parameters parameters;
    inveos_error error = {0};
    double x[AXIS_COUNT];
    long line;
    write_bytes(name, take_part(&input, false));
    succeeded(quantities_read(&quantities, name, &error), &error);
    write_bytes(name, input);
    for (bool more = succeeded(parameters_open(&parameters, name, NULL, &error), &error);
         more && parameters.taken < parameters.count && parameters.taken < LISTED_POINTS;)
        more = parameters_next(&parameters, x, &line);
    parameters_close(&parameters);
}

void seed_masses(const char *name)
{
    (void)name;
    for (int k = 0; k < 2; k++) {
        FILE *file = open_seed();
        fputs(k ? "Z;A;B\r\n28;56;483,99\r\n3;7;39\n"
                : "a title\n  22   50   28   78 Ni     x -34880#        400#         8230#         "
                  "5#\n",
              file);
        fclose(file);
    }
}

void fuzz_masses(const char *name, struct bytes input)
{
    struct masses masses;
    inveos_error error = {0};
    write_bytes(name, input);
    succeeded(masses_load(name, &masses, &error), &error);
    free(masses.nuclei);
}
