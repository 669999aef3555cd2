/* The start of an open store's copy for a device. Its arrays follow, and every pointer holds an
 * address on the device. */
#ifndef DEVICE_COPY_H
#define DEVICE_COPY_H

#include "thermo/calls.h"

struct device_copy {
    uint64_t layout; /* DEVICE_LAYOUT of the library that made it */
    struct calls calls;
    struct plan plans[PLAIN_CALLS];
    struct plan_result results[PLAIN_CALLS][STATE_MEMBERS];
    struct store store;
    struct evaluator evaluator;
};

#define DEVICE_LAYOUT ((uint64_t)sizeof(struct device_copy) << 32 | sizeof(struct store_header))

#endif
