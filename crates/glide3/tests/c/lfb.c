/* What Glide 3 adds to the frame buffer's order. It holds at every RASTRUM_GLIDE_RESOLUTION, and shows one frame. */
#include "check.h"

/* More triangles than the device queues, so that some are drawn before the call ends. */
static void a_long_array_covers_an_earlier_store(void) {
    enum { VERTICES = 3 * 20000 };
    static Vertex vertices[VERTICES];
    for (int index = 0; index < VERTICES; index++) {
        float left = index < 3 ? 0 : 100;
        vertices[index] = at(left + (index % 3 == 1 ? 4 : 0), index % 3 == 2 ? 4 : 0, LIT);
    }
    fresh();
    GrLfbInfo_t info = {.size = sizeof info};
    CHECK(grLfbLock(GR_LFB_WRITE_ONLY, GR_BUFFER_BACKBUFFER, GR_LFBWRITEMODE_888, 0, FXFALSE, &info), FXTRUE);
    FxU32 *memory = info.lfbPtr;
    memory[0] = memory[50] = 0xFF0000;
    grDrawVertexArrayContiguous(GR_TRIANGLES, VERTICES, vertices, sizeof *vertices);
    CHECK(grLfbUnlock(GR_LFB_WRITE_ONLY, GR_BUFFER_BACKBUFFER), FXTRUE);
    CHECK(pixel(0, 0), 0xFFFF);
    CHECK(pixel(50, 0), 0xF800);
}

/* The region counts from the top, and the clip window from the origin. */
static void a_region_through_the_pipeline_is_clipped_twice(void) {
    FxU16 source[2][3] = {{1, 2, 3}, {4, 5, 6}};
    fresh();
    grSstOrigin(GR_ORIGIN_LOWER_LEFT);
    grClipWindow(0, 0, 320, 1);
    CHECK(grLfbWriteRegion(GR_BUFFER_BACKBUFFER, (FxU32)-1, 198, GR_LFB_SRC_FMT_565, 3, 2, FXTRUE, 6, source), FXTRUE);
    CHECK(pixel(0, 199), 5);
    CHECK(pixel(1, 199), 6);
    CHECK(pixel(0, 198) | pixel(2, 199), 0);
}

int main(void) {
    a_long_array_covers_an_earlier_store();
    a_region_through_the_pipeline_is_clipped_twice();
    grBufferSwap(0);
    return finish();
}
