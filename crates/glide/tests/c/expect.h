/* What the tests of both libraries share. A failed check is printed, and makes the exit status 1. */
#include <glide.h>
#include <stdint.h>
#include <stdio.h>

static int failures, errors;

static inline void check(intptr_t found, intptr_t expected, const char *what, int line) {
    if (found != expected) {
        printf("line %d: %s is %#lx, not %#lx\n", line, what, (unsigned long)found, (unsigned long)expected);
        failures = 1;
    }
}
#define CHECK(found, expected) check((intptr_t)(found), (intptr_t)(expected), #found, __LINE__)

static inline void count_error(const char *message, FxBool fatal) {
    errors += message && !fatal;
}

static inline FxU16 stored(GrBuffer_t buffer, FxU32 x, FxU32 y) {
    FxU16 value = 0xDEAD;
    grLfbReadRegion(buffer, x, y, 1, 1, 2, &value);
    return value;
}

static inline FxU16 pixel(FxU32 x, FxU32 y) { return stored(GR_BUFFER_BACKBUFFER, x, y); }

static inline int rgb(int red, int green, int blue) { return (red >> 3) << 11 | (green >> 2) << 5 | blue >> 3; }
