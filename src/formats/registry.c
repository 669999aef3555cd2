#include "formats/registry.h"

#include "formats/archive.h"
#include "formats/rows.h"
#include "support/hdf.h"

#include <string.h>

enum { MOST_PACKINGS = 3 }; /* a compressed archive of compressed files */

static const struct format *const formats[] = {&compose_format,   &stellarcollapse_format,
                                               &pycompose_format, &eoscompose_format,
                                               &weaklib_format,   &athtab_format,
                                               &hempel_format,    &shen_format,
                                               &sesame_format,    &sesame_binary_format,
                                               &opal_format,      &mesa_format,
                                               &ionmix_format,    &helmholtz_format,
                                               &swift_format,     &scvh_format,
                                               &aqua_format,      &lorene_format,
                                               &rns_format,       &lal_format,
                                               &columns_format,   &cold_format};

/* The last part of a path, as a name for the table that holds nothing of the machine. */
static void set_source_name(struct table *table, const char *path)
{
    size_t end = strlen(path);
    while (end > 1 && path[end - 1] == '/')
        end--;
    size_t start = end;
    while (start > 0 && path[start - 1] != '/')
        start--;
    snprintf(table->source, sizeof table->source, "%.*s", (int)(end - start), path + start);
}

static bool open_hdf(const struct source_file *file, struct hdf *hdf, inveos_error *error)
{
    return file->bytes ? hdf_open_bytes(hdf, file->path, file->bytes, file->size, error)
                       : hdf_open(hdf, file->path, error);
}

static bool is_hdf(const struct source_file *file)
{
    FILE *stream = source_stream(file);
    const bool is = stream && hdf_stream_has_signature(stream);
    if (stream)
        fclose(stream);
    return is;
}

static bool is_in_format(const struct format *format, const struct source_file *file,
                         const struct read_options *options)
{
    struct hdf hdf;
    if (format->recognises_file)
        return format->recognises_file(file, options);
    if (format->recognises_rows)
        return rows_look(file, format->look, format->recognises_rows);
    if (!is_hdf(file))
        return false;
    const bool is = open_hdf(file, &hdf, NULL) && format->recognises_hdf(&hdf);
    hdf_end(&hdf, NULL);
    return is;
}

/* For a format of one file, the first that was asked for and is in it; else NULL. */
static const struct source_file *find_file(const struct format *format, const struct source *source,
                                           const struct read_options *options)
{
    for (int k = 0; !format->recognises && k < source->count; k++)
        if (!source->files[k].beside && is_in_format(format, &source->files[k], options))
            return &source->files[k];
    return NULL;
}

static inveos_status read_as(const struct format *format, const struct source *source,
                             const struct source_file *file, const struct read_options *options,
                             struct table *table, inveos_error *error)
{
    if (options->baryon_mass != 0 && !format->takes_baryon_mass)
        return FAIL(error, INVEOS_BAD_ARGUMENT,
                    "%s: the %s format needs no baryon mass; choose one when the store is opened",
                    source->title, format->name);
    if ((options->material != 0 || options->sub_table != 0) && !format->has_sub_tables)
        return FAIL(error, INVEOS_BAD_ARGUMENT, "%s: the %s format has no materials or sub-tables",
                    source->title, format->name);
    if ((options->ion_mass != 0 && !format->takes_ion_mass) ||
        (options->header && !format->takes_header))
        return FAIL(error, INVEOS_BAD_ARGUMENT, "%s: the %s format takes no %s", source->title,
                    format->name, options->header ? "header" : "mass of ions");
    snprintf(table->format, sizeof table->format, "%s", format->name);
    set_source_name(table, source->title);
    if (!file)
        return format->read(source, options, table, error);
    if (strcmp(file->path, source->title) != 0)
        listener_note(options->listener, "reading %s", file->path);
    if (format->read_file)
        return format->read_file(file, options, table, error);
    if (format->read_rows) {
        struct rows rows;
        TRY(rows_open(&rows, file, error));
        return rows_close(&rows, format->read_rows(&rows, options, table), table);
    }
    struct hdf hdf;
    if (open_hdf(file, &hdf, error))
        hdf.status = format->read_hdf(&hdf, options, table);
    return hdf_end(&hdf, NULL);
}

static inveos_status refuse_format(const char *name, const char *title, inveos_error *error)
{
    for (size_t k = 0; k < COUNT_OF(formats); k++)
        if (strcmp(name, formats[k]->name) == 0)
            return FAIL(error, INVEOS_BAD_FILE, "%s: no table in the %s format", title, name);
    return FAIL(error, INVEOS_BAD_ARGUMENT, "no format is called '%s'; docs/formats.md lists them",
                name);
}

static inveos_status read_source(struct source *source, const struct read_options *options,
                                 struct table *table, inveos_error *error)
{
    /* Loose files come before the archive that they were unpacked from. */
    bool unpacked = true;
    for (int depth = 0; depth <= MOST_PACKINGS && unpacked; depth++) {
        for (size_t k = 0; k < COUNT_OF(formats); k++) {
            if (options->format && strcmp(options->format, formats[k]->name) != 0)
                continue;
            const struct source_file *file = find_file(formats[k], source, options);
            if (file || (formats[k]->recognises && formats[k]->recognises(source, options)))
                return read_as(formats[k], source, file, options, table, error);
        }
        if (depth < MOST_PACKINGS)
            TRY(source_unpack(source, &unpacked, error));
    }
    if (options->format)
        return refuse_format(options->format, source->title, error);
    if (hdf_has_signature(source->title))
        return FAIL(error, INVEOS_BAD_FILE,
                    "%s: an HDF5 file that is damaged, or not a table in a known layout",
                    source->title);
    return FAIL(error, INVEOS_BAD_FILE,
                "%s: no table in a known format; a CompOSE table needs eos.thermo and eos.nb, and "
                "a column file a header with T, rho or Q, P and U, or for cold matter with nb, "
                "energy_density and p; --header gives one",
                source->title);
}

inveos_status table_read_source(struct source *source, const struct read_options *options,
                                struct table *table, inveos_error *error)
{
    memset(table, 0, sizeof *table);
    inveos_status status = read_source(source, options, table, error);
    if (source->trouble.status < 0)
        status = FAIL(error, source->trouble.status, "%s", source->trouble.message);
    if (status < 0)
        table_free(table);
    return status;
}

inveos_status table_read(const char *const *paths, size_t path_count,
                         const struct read_options *options, struct table *table,
                         inveos_error *error)
{
    struct source source;
    memset(table, 0, sizeof *table);
    TRY(source_open(&source, paths, path_count, error));
    const inveos_status status = table_read_source(&source, options, table, error);
    source_close(&source);
    return status;
}
