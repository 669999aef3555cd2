/* A file in the layout of Timmes' helm_table.dat, from our own electron gas times a factor. */
#ifndef TESTS_FORMATS_HELM_FILE_H
#define TESTS_FORMATS_HELM_FILE_H

#include "formats/helmholtz.h"

bool write_helm_file(const char *path, const struct helm_mesh *mesh, double factor);

#endif
