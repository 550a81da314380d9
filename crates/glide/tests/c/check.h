/* What the tests of Glide 2 share. */
#include "expect.h"

/* A black 320x200 screen that does not dither. */
static inline void start(GrColorFormat_t format, GrOriginLocation_t origin) {
    grGlideInit();
    grErrorSetCallback(count_error);
    CHECK(grSstWinOpen(0, GR_RESOLUTION_320x200, GR_REFRESH_60Hz, format, origin, 2, 1), FXTRUE);
    grDitherMode(GR_DITHER_DISABLE);
}

static inline void fresh(void) { start(GR_COLORFORMAT_ARGB, GR_ORIGIN_UPPER_LEFT); }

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
