/* What the tests share. A failed check is printed, and makes the exit status 1. */
#include <glide.h>
#include <stdio.h>

static int failures, errors;

static inline void check(long found, long expected, const char *what, int line) {
    if (found != expected) {
        printf("line %d: %s is %#lx, not %#lx\n", line, what, (unsigned long)found, (unsigned long)expected);
        failures = 1;
    }
}
#define CHECK(found, expected) check((long)(found), (long)(expected), #found, __LINE__)

static inline void count_error(const char *message, FxBool fatal) {
    errors += message && !fatal;
}

/* A black 320x200 screen that does not dither. */
static inline void start(GrColorFormat_t format, GrOriginLocation_t origin) {
    grGlideInit();
    grErrorSetCallback(count_error);
    CHECK(grSstWinOpen(0, GR_RESOLUTION_320x200, GR_REFRESH_60Hz, format, origin, 2, 1), FXTRUE);
    grDitherMode(GR_DITHER_DISABLE);
}

static inline void fresh(void) { start(GR_COLORFORMAT_ARGB, GR_ORIGIN_UPPER_LEFT); }

static inline FxU16 stored(GrBuffer_t buffer, FxU32 x, FxU32 y) {
    FxU16 value = 0xDEAD;
    grLfbReadRegion(buffer, x, y, 1, 1, 2, &value);
    return value;
}

static inline FxU16 pixel(FxU32 x, FxU32 y) { return stored(GR_BUFFER_BACKBUFFER, x, y); }

static inline int rgb(int red, int green, int blue) { return (red >> 3) << 11 | (green >> 2) << 5 | blue >> 3; }

/* A square with the values of `like`, and one repeat of the textures. */
static inline void square(float left, float top, float side, GrVertex like) {
    GrVertex corners[4];
    for (int at = 0; at < 4; at++) {
        float right = at == 1 || at == 2, down = at >= 2;
        corners[at] = like;
        corners[at].x = left + right * side;
        corners[at].y = top + down * side;
        corners[at].tmuvtx[0].sow = 256 * right * like.oow;
        corners[at].tmuvtx[0].tow = 256 * down * like.oow;
    }
    grDrawPolygonVertexList(4, corners);
}

static const GrVertex WHITE = {.r = 255, .g = 255, .b = 255, .a = 255, .oow = 1};
