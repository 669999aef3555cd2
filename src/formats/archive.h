/* Compressed files and archives, unpacked into memory. */
#ifndef FORMATS_ARCHIVE_H
#define FORMATS_ARCHIVE_H

#include "formats/source.h"

/* Replaces each packed file of the source by what it holds. Sets *any if there was one. */
inveos_status source_unpack(struct source *source, bool *any, inveos_error *error);

#endif
