// Chooses, among the builds of the one engine, the quickest that this processor can run.
#include "plugin.h"

#ifdef __x86_64__
#include <cpuid.h>

static bool has_all(uint32_t present, uint32_t wanted) { return (present & wanted) == wanted; }

// The system must also keep the wide registers when it switches threads.
static bool keeps_wide_registers(void) {
    uint32_t low, high;
    __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
    return has_all(low, 6);
}

const Engine *best_engine(void) {
    uint32_t a, b, c, d;
    if (!__get_cpuid(1, &a, &b, &c, &d) || !has_all(c, bit_SSE4_1)) return NULL;
    bool is_wide = has_all(c, bit_AVX | bit_FMA | bit_OSXSAVE) && keeps_wide_registers() &&
                   __get_cpuid_count(7, 0, &a, &b, &c, &d) && has_all(b, bit_AVX2);
    return is_wide ? &wide_engine : &plain_engine;
}
#else
const Engine *best_engine(void) { return &plain_engine; }
#endif
