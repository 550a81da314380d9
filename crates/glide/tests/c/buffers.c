/* Clearing, swapping and the origin. It holds at every RASTRUM_GLIDE_RESOLUTION. */
#include "check.h"

static void a_clear_writes_depth_by_the_mask_alone(void) {
    fresh();
    grBufferClear(0, 0, 0x1111);
    CHECK(stored(GR_BUFFER_AUXBUFFER, 5, 5), 0);
    grDepthMask(FXTRUE);
    grBufferClear(0, 0x77, 0x2222);
    square(0, 0, 8, (GrVertex){.ooz = 9});
    CHECK(stored(GR_BUFFER_AUXBUFFER, 5, 5), 0x2222);
    grColorMask(FXTRUE, FXTRUE);
    grBufferClear(0, 0x77, 0x3333);
    CHECK(stored(GR_BUFFER_AUXBUFFER, 5, 5), 0x77);
}

static void color_buffers_take_turns(int count) {
    const FxU16 colors[] = {0xF800, 0x07E0, 0x001F};
    grSstWinOpen(0, GR_RESOLUTION_320x200, GR_REFRESH_60Hz, GR_COLORFORMAT_ARGB, GR_ORIGIN_UPPER_LEFT, count, 0);
    for (int frame = 0; frame < count; frame++) {
        CHECK(pixel(0, 0), 0);
        grBufferClear(0xFF0000 >> 8 * frame, 0, 0);
        grBufferSwap(0);
    }
    for (int frame = 0; frame < 2 * count; frame++) {
        CHECK(pixel(0, 0), colors[frame % count]);
        CHECK(grSstStatus() >> 10 & 3, frame % count);
        grBufferSwap(0);
        CHECK(stored(GR_BUFFER_FRONTBUFFER, 0, 0), colors[frame % count]);
    }
}

static void the_clip_window_follows_the_origin(void) {
    fresh();
    grClipWindow(0, 10, 320, 20);
    grSstOrigin(GR_ORIGIN_LOWER_LEFT);
    grBufferClear(0x0000FF, 0, 0);
    square(0, 0, 100, WHITE);
    for (int y = 0; y < 200; y++) {
        CHECK(pixel(0, y), y >= 180 && y < 190 ? 0xFFFF : 0);
        CHECK(pixel(319, y), y >= 180 && y < 190 ? 0x001F : 0);
    }
}

/* Squares of every size, each nearer than the last and from the other origin, against the same in an array. */
static void the_origin_changes_between_draws(void) {
    static FxU16 expected[200][320], colors[200][320], depths[200][320];
    fresh();
    grDepthBufferMode(GR_DEPTHBUFFER_ZBUFFER);
    grDepthBufferFunction(GR_CMP_GREATER);
    grDepthMask(FXTRUE);
    for (int number = 1; number < 256; number++) {
        int left = number * 37 % 320, top = number * 91 % 200, side = number % 15 ? number % 15 : 130;
        grSstOrigin(number % 2);
        square(left, top, side, (GrVertex){.g = number, .ooz = number});
        for (int y = top; y < top + side && y < 200; y++) {
            for (int x = left; x < left + side && x < 320; x++) expected[number % 2 ? 199 - y : y][x] = number;
        }
    }
    grBufferSwap(0);
    grLfbReadRegion(GR_BUFFER_FRONTBUFFER, 0, 0, 320, 200, sizeof colors[0], colors);
    grLfbReadRegion(GR_BUFFER_AUXBUFFER, 0, 0, 320, 200, sizeof depths[0], depths);
    int wrong = 0;
    for (int y = 0; y < 200; y++) {
        for (int x = 0; x < 320; x++) {
            wrong += depths[y][x] != expected[y][x] || colors[y][x] != rgb(0, expected[y][x], 0);
        }
    }
    CHECK(wrong, 0);
}

static void the_programs_pixels_are_counted_to_the_ends_of_the_coordinates(void) {
    GrSstPerfStats_t counts;
    fresh();
    square(-2048, -2048, 2058, WHITE);
    grSstPerfStats(&counts);
    CHECK(counts.pixelsOut, 100);
    CHECK(pixel(9, 9) - pixel(10, 9), 0xFFFF);
    CHECK(grSstScreenWidth() + grSstScreenHeight(), 520);
}

int main(void) {
    a_clear_writes_depth_by_the_mask_alone();
    color_buffers_take_turns(2);
    color_buffers_take_turns(3);
    the_clip_window_follows_the_origin();
    the_origin_changes_between_draws();
    the_programs_pixels_are_counted_to_the_ends_of_the_coordinates();
    CHECK(errors, 0);
    grGlideShutdown();
    return failures;
}
