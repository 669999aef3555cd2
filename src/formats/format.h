/* A table format is one file that defines one of these. */
#ifndef FORMATS_FORMAT_H
#define FORMATS_FORMAT_H

#include "formats/source.h"
#include "formats/table.h"

struct read_options {
    bool thermo_only;
    const struct listener *listener;
    double shear;       /* 0 unless the user gave one */
    bool as_written;    /* leave CompOSE's fields as its Q1 to Q7, until compose_scale_fields */
    const char *format; /* NULL to recognise it */
    double baryon_mass; /* these four are 0 unless the user gave them */
    int material, sub_table;
    double ion_mass;
    const char *header; /* in place of a column file's own, or NULL */
};

struct hdf;
struct rows;

struct format {
    const char *name;
    bool (*recognises)(const struct source *source, const struct read_options *options);
    /* Fills a zero-initialised table, which the caller frees whatever the outcome. */
    inveos_status (*read)(const struct source *source, const struct read_options *options,
                          struct table *table, inveos_error *error);

    /* Or, in place of those two, for a table that is one file. */
    bool (*recognises_file)(const struct source_file *file, const struct read_options *options);
    inveos_status (*read_file)(const struct source_file *file, const struct read_options *options,
                               struct table *table, inveos_error *error);

    /* Or for one HDF5 file. */
    bool (*recognises_hdf)(const struct hdf *hdf);
    inveos_status (*read_hdf)(struct hdf *hdf, const struct read_options *options,
                              struct table *table);

    /* Or for one file of rows of numbers, which is recognised by the first `look` of them. */
    size_t look;
    bool (*recognises_rows)(const struct rows *rows);
    inveos_status (*read_rows)(struct rows *rows, const struct read_options *options,
                               struct table *table);

    bool takes_baryon_mass, takes_ion_mass, takes_header, has_sub_tables;
};

extern const struct format compose_format, stellarcollapse_format, pycompose_format, athtab_format,
    eoscompose_format, hempel_format, shen_format, sesame_format, sesame_binary_format, opal_format,
    mesa_format, weaklib_format, ionmix_format, helmholtz_format, swift_format, scvh_format,
    aqua_format, rns_format, lorene_format, lal_format, columns_format, cold_format;

/* The fields of Q1 to Q7. */
extern const enum field compose_fields[COMPOSE_FIELDS];
void compose_scale_fields(struct table *table);

#endif
