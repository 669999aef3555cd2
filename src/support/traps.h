/* Floating-point traps. The library lets NaN and infinity arise and then tests for them, so it
 * holds a host's traps back while it runs. */
#ifndef SUPPORT_TRAPS_H
#define SUPPORT_TRAPS_H

#include <stdbool.h>

#if defined(__x86_64__)

/* All arithmetic on doubles is SSE's, whose control word is quick to read. */
enum { SSE_ALL_MASKED = 0x1f80 };

static inline bool traps_may_be_set(void)
{
    return (__builtin_ia32_stmxcsr() & SSE_ALL_MASKED) != SSE_ALL_MASKED;
}

#elif defined(__aarch64__)

enum { ARM_TRAP_BITS = 0x9f00 };

static inline bool traps_may_be_set(void)
{
    unsigned long control;
    __asm__ volatile("mrs %0, fpcr" : "=r"(control));
    return control & ARM_TRAP_BITS;
}

#else

static inline bool traps_may_be_set(void)
{
    return true;
}

#endif

#include <fenv.h>

struct held_traps {
    bool is_held;
    fenv_t environment;
};

static inline void traps_hold(struct held_traps *held)
{
    held->is_held = traps_may_be_set() && feholdexcept(&held->environment) == 0;
}

static inline void traps_restore(const struct held_traps *held)
{
    if (held->is_held)
        fesetenv(&held->environment);
}

/* Holds this thread's traps until the end of the enclosing block. */
#define HOLD_TRAPS                                                                                 \
    struct held_traps held_traps __attribute__((cleanup(traps_restore)));                          \
    traps_hold(&held_traps)

#endif
