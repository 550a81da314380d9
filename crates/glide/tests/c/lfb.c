/* The frame buffer as memory: locks and regions. It holds at every RASTRUM_GLIDE_RESOLUTION. */
#include "check.h"
#include <string.h>

enum { BACK = GR_BUFFER_BACKBUFFER, AUX = GR_BUFFER_AUXBUFFER, STRIDE = 1024 };
static const GrVertex GREEN = {.g = 255, .a = 255, .oow = 1};

static void *lock(GrLock_t kind, GrBuffer_t buffer, GrLfbWriteMode_t mode, GrOriginLocation_t origin, FxBool pipeline) {
    GrLfbInfo_t info = {.size = sizeof info};
    CHECK(grLfbLock(kind, buffer, mode, origin, pipeline, &info), FXTRUE);
    return info.lfbPtr;
}

static void *lock_to_write(GrLfbWriteMode_t mode, FxBool pipeline) {
    return lock(GR_LFB_WRITE_ONLY, BACK, mode, GR_ORIGIN_UPPER_LEFT, pipeline);
}

static FxU16 *lock_to_read(void) { return lock(GR_LFB_READ_ONLY, BACK, GR_LFBWRITEMODE_ANY, GR_ORIGIN_UPPER_LEFT, 0); }

static void unlock(GrLock_t kind) { CHECK(grLfbUnlock(kind, BACK), FXTRUE); }

/* A write mode, with its red, white and black. */
typedef struct {
    GrLfbWriteMode_t mode;
    int bytes;
    FxU32 red, white, black;
} Mode;

static const Mode MODES[] = {
    {GR_LFBWRITEMODE_565, 2, 0xF800, 0xFFFF, 0},
    {GR_LFBWRITEMODE_555, 2, 0x7C00, 0x7FFF, 0},
    {GR_LFBWRITEMODE_1555, 2, 0xFC00, 0xFFFF, 0x8000},
    {GR_LFBWRITEMODE_888, 4, 0xFF0000, 0xFFFFFF, 0},
    {GR_LFBWRITEMODE_8888, 4, 0xFFFF0000, 0xFFFFFFFF, 0xFF000000},
    {GR_LFBWRITEMODE_565_DEPTH, 4, 0xF800, 0xFFFF, 0},
    {GR_LFBWRITEMODE_555_DEPTH, 4, 0x7C00, 0x7FFF, 0},
    {GR_LFBWRITEMODE_1555_DEPTH, 4, 0xFC00, 0xFFFF, 0x8000},
};

static void store(void *memory, const Mode *mode, int x, int y, FxU32 value) {
    memcpy((char *)memory + (y * STRIDE + x) * mode->bytes, &value, mode->bytes);
}

static void order_under_one_lock(const Mode *mode, FxBool pipeline, GrOriginLocation_t origin) {
    start(GR_COLORFORMAT_ARGB, origin);
    void *memory = lock(GR_LFB_WRITE_ONLY, BACK, mode->mode, origin, pipeline);
    int top = origin == GR_ORIGIN_UPPER_LEFT ? 0 : 199, down = top ? -1 : 1;
    store(memory, mode, 9, 9, mode->red);
    grBufferClear(0xFFFFFF, 0, 0);
    store(memory, mode, 0, 0, mode->black);
    store(memory, mode, 70, 70, mode->red);
    store(memory, mode, 300, 190, mode->red);
    square(60, 60, 20, GREEN);
    store(memory, mode, 71, 70, mode->white);
    unlock(GR_LFB_WRITE_ONLY);
    CHECK(pixel(9, top + 9 * down), 0xFFFF);
    CHECK(pixel(0, top), 0);
    CHECK(pixel(70, top + 70 * down), 0x07E0);
    CHECK(pixel(71, top + 70 * down), 0xFFFF);
    CHECK(pixel(300, top + 190 * down), 0xF800);
}

/* No colour stands for "unwritten". */
static void every_value_lands(FxBool pipeline) {
    static FxU16 found[200][320];
    fresh();
    for (int half = 0; half < 2; half++) {
        grBufferClear(0x102030, 0, 0);
        FxU16 *memory = lock_to_write(GR_LFBWRITEMODE_565, pipeline);
        for (int at = 0; at < 32768; at++) memory[at / 256 * STRIDE + at % 256] = (FxU16)(half << 15 | at);
        unlock(GR_LFB_WRITE_ONLY);
        grLfbReadRegion(BACK, 0, 0, 320, 200, sizeof found[0], found);
        int wrong = 0;
        for (int at = 0; at < 32768; at++) wrong += found[at / 256][at % 256] != (half << 15 | at);
        CHECK(wrong, 0);
        CHECK(found[199][319], rgb(0x10, 0x20, 0x30));
    }
}

/* Each row is stored to once, and then rests while many other locks come and go. */
static void many_small_locks(const Mode *mode, FxBool pipeline, GrOriginLocation_t origin) {
    start(GR_COLORFORMAT_ARGB, origin);
    for (int round = 0; round < 2; round++) {
        grBufferClear(0xFFFFFF, 0, 0);
        for (int y = 0; y < 200; y++) {
            void *memory = lock(GR_LFB_WRITE_ONLY, BACK, mode->mode, origin, pipeline);
            store(memory, mode, y + round, y, mode->red);
            unlock(GR_LFB_WRITE_ONLY);
        }
        int wrong = 0;
        for (int y = 0; y < 200; y++) {
            int row = origin == GR_ORIGIN_UPPER_LEFT ? y : 199 - y;
            wrong += pixel(y + round, row) != 0xF800 || pixel(y + 1 - round, row) != 0xFFFF;
        }
        CHECK(wrong, 0);
    }
}

static void two_locks_on_one_buffer(FxBool reads_first, FxBool pipeline) {
    fresh();
    grBufferClear(0x0000FF, 0, 0);
    FxU16 *reader = reads_first ? lock_to_read() : NULL;
    FxU16 *writer = lock_to_write(GR_LFBWRITEMODE_565, pipeline);
    if (!reader) reader = lock_to_read();
    CHECK(reader[5] & writer[5], 0x001F);
    writer[1] = 0x1234;
    reader[2] = 0x4321;
    /* A store through the pipeline lands when the board is next idle. */
    if (pipeline) grSstIdle();
    CHECK(reader[1], 0x1234);
    CHECK(writer[2], 0x4321);
    square(10, 0, 4, GREEN);
    CHECK(reader[11], 0x07E0);
    reader[3] = 0x5555;
    unlock(reads_first ? GR_LFB_WRITE_ONLY : GR_LFB_READ_ONLY);
    unlock(reads_first ? GR_LFB_READ_ONLY : GR_LFB_WRITE_ONLY);
    CHECK(pixel(1, 0), 0x1234);
    CHECK(pixel(2, 0), 0x4321);
    CHECK(pixel(3, 0), 0x5555);
}

static void two_locks_that_differ(void) {
    fresh();
    FxU16 *writer = lock_to_write(GR_LFBWRITEMODE_565, FXFALSE);
    FxU16 *reader = lock(GR_LFB_READ_ONLY, BACK, GR_LFBWRITEMODE_ANY, GR_ORIGIN_LOWER_LEFT, 0);
    writer[0] = 0x1234;
    reader[1] = 0x4321;
    grSstIdle();
    CHECK(reader[199 * STRIDE], 0x1234);
    CHECK(writer[199 * STRIDE + 1], 0x4321);

    /* An emulator stores the write lock's format through the pointer that it got last. */
    fresh();
    lock_to_write(GR_LFBWRITEMODE_555, FXFALSE);
    reader = lock_to_read();
    reader[0] = 0x7C00;
    grSstIdle();
    CHECK(reader[0], 0xF800);
}

static void stores_after_the_unlock(const Mode *mode) {
    fresh();
    void *memory = lock_to_write(mode->mode, FXFALSE);
    unlock(GR_LFB_WRITE_ONLY);
    store(memory, mode, 319, 199, mode->red);
    grBufferSwap(0);
    CHECK(stored(GR_BUFFER_FRONTBUFFER, 319, 199), 0xF800);
    CHECK(lock_to_write(mode->mode, FXFALSE), memory);

    /* A lock that is held stays on the back buffer. */
    store(memory, mode, 1, 1, mode->white);
    grBufferSwap(0);
    store(memory, mode, 2, 2, mode->white);
    CHECK(stored(GR_BUFFER_FRONTBUFFER, 1, 1), 0xFFFF);
    CHECK(stored(GR_BUFFER_FRONTBUFFER, 2, 2), 0);
    CHECK(pixel(2, 2), 0xFFFF);
    CHECK(pixel(319, 199), 0xF800);
}

static void the_pipeline_sees_stores_of_a_pixels_own_color(void) {
    fresh();
    grBufferClear(0x420000, 0, 0);
    FxU16 *memory = lock_to_write(GR_LFBWRITEMODE_565, FXTRUE);
    memory[0] = 0x0001;
    grAlphaBlendFunction(GR_BLEND_ONE, GR_BLEND_ONE, GR_BLEND_ONE, GR_BLEND_ZERO);
    memory[1] = 0x4000;
    grDisableAllEffects();
    grClipWindow(0, 0, 2, 2);
    memory[2] = 0xFFFF;
    unlock(GR_LFB_WRITE_ONLY);
    CHECK(pixel(0, 0), 0x0001);
    CHECK(pixel(1, 0), 0x8000);
    CHECK(pixel(2, 0), 0x4000);

    fresh();
    grDepthBufferMode(GR_DEPTHBUFFER_ZBUFFER);
    grDepthBufferFunction(GR_CMP_GREATER);
    grDepthMask(FXTRUE);
    grLfbConstantDepth(700);
    *(FxU16 *)lock_to_write(GR_LFBWRITEMODE_565, FXTRUE) = 0;
    unlock(GR_LFB_WRITE_ONLY);
    CHECK(stored(AUX, 0, 0), 700);
    CHECK(stored(AUX, 1, 0), 0);
}

static void depth_and_alpha(void) {
    fresh();
    FxU16 *depths = lock(GR_LFB_WRITE_ONLY, AUX, GR_LFBWRITEMODE_ANY, GR_ORIGIN_UPPER_LEFT, 0);
    depths[STRIDE + 1] = 500;
    grDepthBufferMode(GR_DEPTHBUFFER_ZBUFFER);
    grDepthBufferFunction(GR_CMP_GREATER);
    grDepthMask(FXTRUE);
    square(0, 0, 4, (GrVertex){.g = 255, .ooz = 400});
    CHECK(depths[STRIDE + 2], 400);
    CHECK(grLfbUnlock(GR_LFB_WRITE_ONLY, AUX), FXTRUE);
    CHECK(pixel(1, 1), 0);
    CHECK(pixel(2, 1), 0x07E0);

    /* The colour is as it was, and the depth is not. */
    ((FxU32 *)lock_to_write(GR_LFBWRITEMODE_565_DEPTH, FXFALSE))[2] = 0xFFFF07E0;
    unlock(GR_LFB_WRITE_ONLY);
    CHECK(stored(AUX, 2, 0), 0xFFFF);

    fresh();
    grColorMask(FXTRUE, FXTRUE);
    *(FxU32 *)lock_to_write(GR_LFBWRITEMODE_8888, FXFALSE) = 0xFF000000;
    unlock(GR_LFB_WRITE_ONLY);
    CHECK(stored(AUX, 0, 0), 0xFF);
}

static void color_formats(void) {
    const FxU16 red[] = {0xF800, 0x001F, 0xF800, 0x001F};
    const FxU32 green_8888[] = {0x0000FF00, 0x0000FF00, 0x00FF0000, 0x00FF0000};
    for (int format = 0; format < 4; format++) {
        fresh();
        grDepthMask(FXTRUE);
        grBufferClear(0xFF0000, 0, 0xF800);
        grLfbWriteColorFormat(format);
        CHECK(pixel(0, 0), red[format]);
        CHECK(stored(AUX, 0, 0), 0xF800);
        CHECK(lock_to_read()[0], red[format]);
        unlock(GR_LFB_READ_ONLY);
        *(FxU16 *)lock_to_write(GR_LFBWRITEMODE_565, FXFALSE) = red[format] ^ 0xF81F;
        unlock(GR_LFB_WRITE_ONLY);
        ((FxU32 *)lock_to_write(GR_LFBWRITEMODE_8888, FXFALSE))[1] = green_8888[format];
        unlock(GR_LFB_WRITE_ONLY);
        grLfbWriteRegion(BACK, 2, 0, GR_LFB_SRC_FMT_565, 1, 1, 2, &(FxU16){red[format] | 0x07E0});
        grLfbWriteColorFormat(GR_COLORFORMAT_ARGB);
        CHECK(pixel(0, 0), 0x001F);
        CHECK(pixel(1, 0), 0x07E0);
        CHECK(pixel(2, 0), 0xFFE0);
        CHECK(lock_to_read()[3], 0xF800);
    }
}

static void swizzles(void) {
    fresh();
    grBufferClear(0x0000FF, 0, 0);
    grLfbWriteColorSwizzle(FXTRUE, FXFALSE);
    *(FxU16 *)lock_to_write(GR_LFBWRITEMODE_565, FXFALSE) = 0x001F;
    unlock(GR_LFB_WRITE_ONLY);
    CHECK(pixel(0, 0), 0x001F);
    CHECK(pixel(1, 0), 0x1F00);
    grLfbWriteColorSwizzle(FXFALSE, FXTRUE);
    *(FxU32 *)lock_to_write(GR_LFBWRITEMODE_8888, FXFALSE) = 0x000000FF;
    unlock(GR_LFB_WRITE_ONLY);
    CHECK(pixel(0, 0), 0xF800);
}

static void regions_are_clipped(void) {
    FxU16 source[3][3] = {{1, 2, 3}, {4, 5, 6}, {7, 8, 9}}, found[2][2] = {{77, 77}, {77, 77}};
    fresh();
    CHECK(grLfbWriteRegion(BACK, 318, 198, GR_LFB_SRC_FMT_565, 3, 3, 6, source), FXTRUE);
    CHECK(grLfbWriteRegion(BACK, (FxU32)-1, (FxU32)-2, GR_LFB_SRC_FMT_565, 3, 3, 6, source), FXTRUE);
    CHECK(grLfbWriteRegion(BACK, 320, 0x7FFFFFFF, GR_LFB_SRC_FMT_565, 3, 3, 6, source), FXTRUE);
    CHECK(pixel(318, 198) * 10 + pixel(319, 199), 15);
    CHECK(pixel(0, 0) * 100 + pixel(1, 0) * 10 + pixel(2, 0), 890);
    CHECK(pixel(0, 199) + pixel(0, 1), 0);
    CHECK(grLfbReadRegion(BACK, 319, 199, 2, 2, 4, found), FXTRUE);
    CHECK(found[0][0], 5);
    CHECK(found[0][1] + found[1][0] + found[1][1], 3 * 77);
    CHECK(grLfbReadRegion(BACK, (FxU32)-1, (FxU32)-1, 2, 2, 4, found), FXTRUE);
    CHECK(found[1][1], 8);
    CHECK(found[0][1] + found[1][0], 2 * 77);
}

static void regions_keep_their_order_and_are_dithered(void) {
    FxU32 dim[100];
    for (int at = 0; at < 100; at++) dim[at] = 0x040000;
    fresh();
    FxU32 *memory = lock_to_write(GR_LFBWRITEMODE_8888, FXFALSE);
    memory[0] = memory[1] = 0xFF0000;
    grLfbWriteRegion(BACK, 0, 0, GR_LFB_SRC_FMT_565, 3, 1, 6, (FxU16[]){1, 2, 3});
    memory[1] = 0xFF000000;
    unlock(GR_LFB_WRITE_ONLY);
    square(2, 0, 1, GREEN);
    CHECK(pixel(0, 0) + pixel(1, 0), 1);
    CHECK(pixel(2, 0), 0x07E0);

    /* A red of 4 is half a step, and the matrix's second row is 12, 4, 14, 6. */
    grDitherMode(GR_DITHER_4x4);
    grLfbWriteRegion(BACK, 3, 1, GR_LFB_SRC_FMT_8888, 100, 1, 400, dim);
    for (int x = 2; x < 105; x++) CHECK(pixel(x, 1), x > 3 && x < 103 && x % 2 == 0 ? 0x0800 : 0);
}

int main(void) {
    for (size_t mode = 0; mode < sizeof MODES / sizeof *MODES; mode++) {
        for (int way = 0; way < 4; way++) order_under_one_lock(&MODES[mode], way % 2, way / 2);
        for (int way = 0; way < 4; way++) many_small_locks(&MODES[mode], way % 2, way / 2);
        stores_after_the_unlock(&MODES[mode]);
    }
    for (int pipeline = 0; pipeline < 2; pipeline++) {
        every_value_lands(pipeline);
        two_locks_on_one_buffer(FXFALSE, pipeline);
        two_locks_on_one_buffer(FXTRUE, pipeline);
    }
    two_locks_that_differ();
    the_pipeline_sees_stores_of_a_pixels_own_color();
    depth_and_alpha();
    color_formats();
    swizzles();
    regions_are_clipped();
    regions_keep_their_order_and_are_dithered();
    CHECK(errors, 0);
    grGlideShutdown();
    return failures;
}
