/* Reads gzip through zlib, which verifies its checksums. libarchive does not. */
#ifndef FORMATS_GUNZIP_H
#define FORMATS_GUNZIP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>
#include <zlib.h>

struct gunzip {
    FILE *file;
    z_stream stream;
    size_t packed;     /* bytes taken from the file */
    bool between;      /* a member has ended; a file may have several */
    const char *cause; /* of a failure, or NULL if it was for want of memory */
    unsigned char input[4096];
};

/* False without memory. The file stays the caller's. */
bool gunzip_begin(struct gunzip *gunzip, FILE *file);
void gunzip_end(struct gunzip *gunzip);

/* The number of bytes read, 0 at the end, or -1. */
ptrdiff_t gunzip_read(struct gunzip *gunzip, void *bytes, unsigned size);

#endif
