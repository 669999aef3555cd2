/* Sizes past which input is refused. docs/formats.md lists them. */
#ifndef SUPPORT_SIZE_LIMITS_H
#define SUPPORT_SIZE_LIMITS_H

enum {
    LIMIT_AXIS_NODES = 50000,
    LIMIT_TABLE_NODES = 100000000,
    LIMIT_TEXT_VALUES = 500000000, /* of a file that is read whole */
    LIMIT_PLANES = 100,
    LIMIT_COLUMNS = 1000,
    LIMIT_LINE_BYTES = 1 << 20,
    LIMIT_FOLDER_FILES = 10000,
    LIMIT_UNPACKED_MIB = 16384,
    LIMIT_PACKING_RATIO = 100, /* beyond the first LIMIT_ANY_RATIO_MIB */
    LIMIT_ANY_RATIO_MIB = 32,
    LIMIT_THREADS = 4096,
    LIMIT_ROWS = 2000000000,      /* of a job or a grid */
    LIMIT_HDF_VALUES = 500000000, /* of its HDF5 file, which is made in memory */
    LIMIT_WANTED = 2048,          /* quantities of one query */
};

#endif
