/* Primitives and the pixel pipeline, against values worked out by hand. */
#include "check.h"
#include <grl.h>
#include <math.h>
#include <string.h>

static FxU32 pixels_drawn(void) {
    GrSstPerfStats_t counts;
    grSstPerfStats(&counts);
    grSstResetPerfStats();
    return counts.pixelsIn;
}

static void formats_and_origins(void) {
    const GrColor_t orange[] = {0x00FF8000, 0x000080FF, 0xFF800000, 0x0080FF00};
    for (int format = 0; format < 4; format++) {
        start(format, format % 2);
        grBufferClear(orange[format], 0, 0);
        square(0, 0.5F, 2, WHITE);
        CHECK(pixel(9, 9), 0xFC00);
        /* The edge of smallest y takes the centres on it, whichever way up. */
        CHECK(pixel(0, format % 2 ? 199 : 0), 0xFFFF);
        CHECK(pixel(0, format % 2 ? 197 : 2), 0xFC00);
    }
}

static void coverage(void) {
    fresh();
    square(786432 + 10, 786432 + 20, 8, WHITE);
    CHECK(pixels_drawn(), 64);
    CHECK(pixel(10, 20) & pixel(17, 27), 0xFFFF);
    grCullMode(GR_CULL_POSITIVE);
    square(0, 0, 8, WHITE);
    CHECK(pixels_drawn(), 0);
    grCullMode(GR_CULL_NEGATIVE);
    grClipWindow(2, 3, 5, 1000);
    square(0, 0, 8, WHITE);
    CHECK(pixels_drawn(), 15);
    FxU32 given, drawn;
    grTriStats(&given, &drawn);
    CHECK(given * 10 + drawn, 64);

    fresh();
    GrVertex from = WHITE, to = WHITE, far = WHITE;
    from.x = 524288 + 3.9F, from.y = 524288 + 4.5F, to.x = 524288 + 13.9F, to.y = 524288 + 7.5F;
    grDrawPoint(&from);
    CHECK(pixel(3, 4) + pixels_drawn(), 0xFFFF + 1);
    grDrawLine(&from, &to);
    CHECK(pixels_drawn(), 10);
    from.x = from.y = to.y = far.x = -5000, to.x = far.y = 50000;
    guDrawTriangleWithClip(&from, &to, &far);
    CHECK(pixels_drawn(), 320 * 200);
}

static void smoothing(void) {
    fresh();
    guAlphaSource(GR_ALPHASOURCE_ITERATED_ALPHA);
    grAlphaBlendFunction(GR_BLEND_SRC_ALPHA, GR_BLEND_ONE_MINUS_SRC_ALPHA, GR_BLEND_ONE, GR_BLEND_ZERO);
    GrVertex a = WHITE, b = WHITE, c = WHITE;
    a.x = a.y = b.y = c.x = 10, b.x = c.y = 30;
    grAADrawTriangle(&a, &b, &c, FXTRUE, FXFALSE, FXFALSE);
    CHECK(pixel(15, 9), rgb(127, 127, 127));
    CHECK(pixel(9, 15), 0);
    a.y = b.y = 50.25F;
    grAADrawLine(&a, &b);
    CHECK(pixel(15, 50), rgb(191, 191, 191));
    CHECK(pixel(15, 49), rgb(63, 63, 63));
    a.y = 80;
    grAADrawPoint(&a);
    CHECK(pixel(9, 79) & pixel(10, 80), rgb(127, 127, 127));
}

static void depth(void) {
    const float distances[] = {1, 1.5F, 2, 4, 10, 100, 1000};
    const int codes[] = {0, 0xAAB, 0x1000, 0x2000, 0x3667, 0x6B86, 0x9F9E};
    fresh();
    grDepthBufferMode(GR_DEPTHBUFFER_WBUFFER);
    grDepthMask(FXTRUE);
    grBufferClear(0, 0, GR_WDEPTHVALUE_FARTHEST);
    for (int at = 6; at >= 0; at--) {
        square(0, 0, 4, (GrVertex){.oow = 1 / distances[at]});
        CHECK(stored(GR_BUFFER_AUXBUFFER, 1, 1), codes[at]);
    }
    grDepthBufferMode(GR_DEPTHBUFFER_ZBUFFER);
    grDepthBufferFunction(GR_CMP_GREATER);
    grDepthBiasLevel(-10);
    square(0, 0, 4, (GrVertex){.r = 255, .ooz = 1000.9F});
    square(0, 0, 4, (GrVertex){.g = 255, .ooz = 900});
    CHECK(pixel(1, 1), 0xF800);
    CHECK(stored(GR_BUFFER_AUXBUFFER, 1, 1), 990);
}

static void colors(void) {
    const GrVertex tan = {.r = 200, .g = 100, .b = 50, .a = 127, .oow = 0.5F};
    GrState saved;
    GrFog_t fog[GR_FOG_TABLE_SIZE];
    fresh();
    grConstantColorValue(0x7F7F7FFF);
    grGlideGetState(&saved);
    grColorCombine(GR_COMBINE_FUNCTION_SCALE_OTHER, GR_COMBINE_FACTOR_LOCAL, GR_COMBINE_LOCAL_CONSTANT,
        GR_COMBINE_OTHER_ITERATED, FXTRUE);
    square(0, 0, 4, tan);
    CHECK(pixel(1, 1), rgb(155, 205, 205));
    grGlideSetState(&saved);

    grChromakeyMode(GR_CHROMAKEY_ENABLE);
    grChromakeyValue(0xC86432);
    square(0, 0, 4, tan);
    grDisableAllEffects();
    grAlphaTestFunction(GR_CMP_GREATER);
    grAlphaTestReferenceValue(127);
    square(0, 0, 4, tan);
    CHECK(pixel(1, 1), rgb(155, 205, 205));
    grDisableAllEffects();

    guFogGenerateLinear(fog, 1, 3);
    CHECK(fog[4], 127);
    grFogTable(fog);
    grFogColorValue(0x0000FA);
    grFogMode(GR_FOG_WITH_TABLE);
    square(0, 0, 4, tan);
    CHECK(pixel(1, 1), rgb(100, 50, 150));

    grGlideSetState(&saved);
    grDitherMode(GR_DITHER_4x4);
    square(0, 0, 4, (GrVertex){.r = 4});
    CHECK(pixel(0, 0) + 2 * pixel(1, 0), 2 * 0x0800);
    guColorCombineFunction(GR_COLORCOMBINE_ITRGB_DELTA0);
    grConstantColorValue4(0, 0, 255, 0);
    square(0, 0, 4, tan);
    grBufferSwap(1);
    CHECK(stored(GR_BUFFER_FRONTBUFFER, 1, 1), 0x07E0);
    CHECK(pixel(1, 1), 0);
}

static void frame_buffer(void) {
    GrLfbInfo_t info = {.size = sizeof info};
    fresh();
    grBufferClear(0x0000FF, 0, 0);
    CHECK(grLfbLock(GR_LFB_WRITE_ONLY, GR_BUFFER_BACKBUFFER, GR_LFBWRITEMODE_ANY, GR_ORIGIN_LOWER_LEFT, 0, &info), 1);
    CHECK(grLfbLock(GR_LFB_WRITE_ONLY, GR_BUFFER_BACKBUFFER, GR_LFBWRITEMODE_565, GR_ORIGIN_ANY, 0, &info), 0);
    CHECK(info.strideInBytes, 2048);
    ((FxU16 *)info.lfbPtr)[1024 + 2] = 0x1234;
    square(0, 196, 2, WHITE);
    CHECK(grLfbUnlock(GR_LFB_WRITE_ONLY, GR_BUFFER_BACKBUFFER), 1);
    CHECK(grLfbUnlock(GR_LFB_WRITE_ONLY, GR_BUFFER_BACKBUFFER), 0);
    CHECK(pixel(2, 198), 0x1234);
    CHECK(pixel(3, 198), 0x001F);
    CHECK(pixel(1, 197), 0xFFFF);

    grAlphaBlendFunction(GR_BLEND_ONE, GR_BLEND_ONE, GR_BLEND_ONE, GR_BLEND_ZERO);
    grLfbWriteColorFormat(GR_COLORFORMAT_RGBA);
    grLfbLock(GR_LFB_WRITE_ONLY, GR_BUFFER_BACKBUFFER, GR_LFBWRITEMODE_8888, GR_ORIGIN_UPPER_LEFT, FXTRUE, &info);
    ((FxU32 *)info.lfbPtr)[1024] = 0xFF000000;
    grLfbUnlock(GR_LFB_WRITE_ONLY, GR_BUFFER_BACKBUFFER);
    CHECK(pixel(0, 1), 0xF81F);
    CHECK(pixel(1, 1), 0x001F);

    FxU32 rows[] = {0x11117C00, 0x222203E0};
    grLfbWriteColorFormat(GR_COLORFORMAT_ARGB);
    CHECK(grLfbWriteRegion(GR_BUFFER_BACKBUFFER, 70, 5, GR_LFB_SRC_FMT_555_DEPTH, 1, 2, -4, rows + 1), 1);
    CHECK(pixel(70, 5), 0x07E0);
    CHECK(stored(GR_BUFFER_AUXBUFFER, 70, 6), 0x1111);
    grLfbLock(GR_LFB_READ_ONLY, GR_BUFFER_BACKBUFFER, GR_LFBWRITEMODE_ANY, GR_ORIGIN_UPPER_LEFT, 0, &info);
    CHECK(((FxU16 *)info.lfbPtr)[6 * 1024 + 70], 0xF800);
}

static void camera(void) {
    GrVertex a = WHITE, b = WHITE, c = WHITE;
    start(GR_COLORFORMAT_RGBA, GR_ORIGIN_LOWER_LEFT);
    GrlLookAt(0, 1, 0, 0, 1, -1, 0, 1, 0);
    GrlFrustum(1, -1, -1, 1, 1, 100);
    a.x = -500, b.x = 500, a.z = b.z = -50, c.z = 50;
    GrlDrawTriangle(&a, &b, &c);
    CHECK(pixel(0, 199) & pixel(319, 103), 0xFFFF);
    CHECK(pixel(160, 100), 0);
    CHECK(GrlProject(&a, &a) + GrlProject(&c, &c), 1);
    CHECK(lroundf(a.y), 98);
}

static void misuse(void) {
    GrState junk;
    GrVertex wild = {.x = NAN, .y = INFINITY}, huge = {.x = 3e38F, .y = -1e20F, .r = NAN};
    CHECK(errors, 0);
    grGlideShutdown();
    grDrawTriangle(&WHITE, &WHITE, &WHITE);
    grBufferSwap(1);
    fresh();
    grDrawTriangle(&WHITE, &wild, &huge);
    grAADrawLine(&wild, &huge);
    grDrawPolygonVertexList(-3, &WHITE);
    CHECK(errors, 0);
    memset(&junk, 0xAB, sizeof junk);
    grGlideSetState(&junk);
    grDrawTriangle(NULL, NULL, NULL);
    grCullMode(77);
    grTexClampMode(9, 0, 0);
    guTexSource(5);
    CHECK(grLfbReadRegion(GR_BUFFER_BACKBUFFER, 319, 0, 2, 1, 4, NULL), FXFALSE);
    CHECK(errors, 6);
}

int main(void) {
    formats_and_origins();
    coverage();
    smoothing();
    depth();
    colors();
    frame_buffer();
    camera();
    misuse();
    grGlideShutdown();
    return failures;
}
