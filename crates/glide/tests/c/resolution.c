/* Five frames of a white triangle and a point, whose dumps show what locks do to a higher resolution. */
#include "check.h"

static void draw(void) {
    GrVertex a = WHITE, b = WHITE, c = WHITE, point = WHITE;
    b.x = c.y = 100, point.x = 200, point.y = 100;
    grBufferClear(0, 0, 0);
    grDrawTriangle(&a, &b, &c);
    grDrawPoint(&point);
}

static void *lock(GrLock_t kind, GrLfbWriteMode_t mode) {
    GrLfbInfo_t info = {.size = sizeof info};
    CHECK(grLfbLock(kind, GR_BUFFER_BACKBUFFER, mode, GR_ORIGIN_UPPER_LEFT, FXFALSE, &info), FXTRUE);
    CHECK(info.strideInBytes, mode == GR_LFBWRITEMODE_8888 ? 4096 : 2048);
    return info.lfbPtr;
}

static void show(GrLock_t kind) {
    CHECK(grLfbUnlock(kind, GR_BUFFER_BACKBUFFER), FXTRUE);
    grBufferSwap(0);
}

int main(void) {
    fresh();
    draw();
    grBufferSwap(0);

    draw();
    const FxU16 *read = lock(GR_LFB_READ_ONLY, GR_LFBWRITEMODE_ANY);
    CHECK(read[100 * 1024 + 200] & read[50 * 1024 + 48], 0xFFFF);
    CHECK(read[100 * 1024 + 201] | read[50 * 1024 + 50], 0);
    show(GR_LFB_READ_ONLY);

    /* One pixel on the edge, in each of two modes. */
    draw();
    ((FxU16 *)lock(GR_LFB_WRITE_ONLY, GR_LFBWRITEMODE_565))[50 * 1024 + 49] = 0xF800;
    show(GR_LFB_WRITE_ONLY);
    draw();
    ((FxU32 *)lock(GR_LFB_WRITE_ONLY, GR_LFBWRITEMODE_8888))[50 * 1024 + 49] = 0xFF0000;
    show(GR_LFB_WRITE_ONLY);

    /* Black covers all of the pixels on the edge, though they already read as black. */
    draw();
    FxU16 *written = lock(GR_LFB_WRITE_ONLY, GR_LFBWRITEMODE_565);
    for (int at = 0; at < 320 * 200; at++) written[at / 320 * 1024 + at % 320] = 0;
    show(GR_LFB_WRITE_ONLY);
    grGlideShutdown();
    return failures;
}
