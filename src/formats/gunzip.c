#include "formats/gunzip.h"

enum { GZIP_WRAPPER = 16, GZIP_FIRST_BYTE = 0x1f };

bool gunzip_begin(struct gunzip *gunzip, FILE *file)
{
    *gunzip = (struct gunzip){.file = file};
    return inflateInit2(&gunzip->stream, MAX_WBITS + GZIP_WRAPPER) == Z_OK;
}

void gunzip_end(struct gunzip *gunzip)
{
    inflateEnd(&gunzip->stream);
}

ptrdiff_t gunzip_read(struct gunzip *gunzip, void *bytes, unsigned size)
{
    z_stream *stream = &gunzip->stream;
    stream->next_out = bytes;
    stream->avail_out = size;
    while (stream->avail_out == size) {
        if (stream->avail_in == 0) {
            stream->next_in = gunzip->input;
            stream->avail_in = (uInt)fread(gunzip->input, 1, sizeof gunzip->input, gunzip->file);
            gunzip->packed += stream->avail_in;
        }
        /* Like gzip, ignore padding after the last member. */
        if (gunzip->between && (stream->avail_in == 0 || *stream->next_in != GZIP_FIRST_BYTE))
            return 0;
        const int result = inflate(stream, Z_NO_FLUSH);
        gunzip->between = result == Z_STREAM_END;
        if (gunzip->between) {
            inflateReset(stream);
        } else if (result != Z_OK) {
            gunzip->cause = result == Z_MEM_ERROR ? NULL
                            : stream->msg         ? stream->msg
                                                  : "it ends early";
            return -1;
        }
    }
    return (ptrdiff_t)(size - stream->avail_out);
}
