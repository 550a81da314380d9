/* grGet, grGetString, grReset, grQueryResolutions and contexts. */
#include "check.h"
#include <string.h>

static void before_initialising(void) {
    const struct {
        FxU32 name, count;
        FxI32 values[4];
    } answers[] = {
        {GR_BITS_DEPTH, 1, {16}}, {GR_BITS_RGBA, 4, {5, 6, 5, 0}}, {GR_BITS_GAMMA, 1, {8}},
        {GR_FOG_TABLE_ENTRIES, 1, {64}}, {GR_GAMMA_TABLE_ENTRIES, 1, {256}}, {GR_LFB_PIXEL_PIPE, 1, {1}},
        {GR_MAX_TEXTURE_SIZE, 1, {256}}, {GR_MAX_TEXTURE_ASPECT_RATIO, 1, {3}}, {GR_TEXTURE_ALIGN, 1, {8}},
        {GR_MEMORY_TMU, 1, {4 << 20}}, {GR_MEMORY_UMA, 1, {0}}, {GR_NUM_BOARDS, 1, {1}}, {GR_NUM_FB, 1, {1}},
        {GR_NUM_TMU, 1, {2}}, {GR_NON_POWER_OF_TWO_TEXTURES, 1, {0}}, {GR_NUM_SWAP_HISTORY_BUFFER, 1, {8}},
        {GR_WDEPTH_MIN_MAX, 2, {0, 0xFFFF}}, {GR_ZDEPTH_MIN_MAX, 2, {0xFFFF, 0}}, {GR_IS_BUSY, 1, {0}},
        {GR_PENDING_BUFFERSWAPS, 1, {0}}, {GR_FIFO_FULLNESS, 2, {0, 0x0FFFF07F}}, {GR_VIDEO_POSITION, 2, {0, 0}},
    };
    for (size_t index = 0; index < sizeof answers / sizeof *answers; index++) {
        FxI32 found[5] = {-1, -1, -1, -1, -1};
        FxU32 name = answers[index].name, bytes = 4 * answers[index].count;
        CHECK(grGet(name, bytes + 4, found) + grGet(name, bytes - 4, found) + grGet(name, bytes, NULL), 0);
        CHECK(found[0], -1);
        CHECK(grGet(name, bytes, found), bytes);
        CHECK(memcmp(found, answers[index].values, bytes) ? name : 0, 0);
        CHECK(found[answers[index].count], -1);
    }
    CHECK(grGet(0x99, 4, &(FxI32){0}) + grGet(GR_STATS_PIXELS, 4, &(FxI32){0}), 0);
    CHECK(get(GR_MEMORY_FB) >= 4 << 20 && get(GR_REVISION_FB) > 0 && get(GR_REVISION_TMU) > 0, 1);
    CHECK(grTexMaxAddress(GR_TMU0), get(GR_MEMORY_TMU) - get(GR_TEXTURE_ALIGN));

    CHECK(strcmp(grGetString(GR_HARDWARE), "Voodoo2"), 0);
    CHECK(strcmp(grGetString(GR_RENDERER), "Glide"), 0);
    CHECK(strcmp(grGetString(GR_VENDOR), "3Dfx Interactive"), 0);
    CHECK(strcmp(grGetString(GR_VERSION), "3.03"), 0);
    CHECK(strcmp(grGetString(0), "ERROR"), 0);
}

static void counters(void) {
    const Vertex a = at(0, 0, LIT), b = at(9, 0, LIT), c = at(0, 9, LIT);
    fresh();
    grDrawPoint(&a);
    grDrawLine(&a, &b);
    grDrawLine(&a, &c);
    grCullMode(GR_CULL_NEGATIVE);
    grDrawTriangle(&a, &c, &b);
    CHECK(grReset(GR_STATS_PIXELS), FXTRUE);
    shade(LIT);
    CHECK(get(GR_STATS_POINTS) * 10 + get(GR_STATS_LINES), 12);
    CHECK(get(GR_STATS_TRIANGLES_IN) * 10 + get(GR_STATS_TRIANGLES_OUT), 32);

    grAlphaTestFunction(GR_CMP_NEVER);
    spanning_square(0, 0, 3, 0, LIT);
    grChromakeyMode(GR_CHROMAKEY_ENABLE);
    spanning_square(0, 0, 2, 0, (Vertex){0});
    grDepthBufferMode(GR_DEPTHBUFFER_ZBUFFER);
    spanning_square(0, 0, 5, 0, LIT);
    CHECK(get(GR_STATS_PIXELS_IN), 16 + 9 + 4 + 25);
    CHECK(get(GR_STATS_PIXELS_OUT), 16);
    CHECK(get(GR_STATS_PIXELS_AFUNC_FAIL), 9);
    CHECK(get(GR_STATS_PIXELS_CHROMA_FAIL), 4);
    CHECK(get(GR_STATS_PIXELS_DEPTHFUNC_FAIL), 25);

    CHECK(grReset(GR_STATS_POINTS) && grReset(GR_STATS_TRIANGLES), 1);
    CHECK(get(GR_STATS_POINTS) + get(GR_STATS_TRIANGLES_IN) + get(GR_STATS_TRIANGLES_OUT), 0);
    CHECK(get(GR_STATS_LINES), 2);
    CHECK(grReset(GR_STATS_LINES) && !get(GR_STATS_LINES), 1);
    CHECK(grReset(GR_VIEWPORT), FXFALSE);

    FxI32 history[8];
    grBufferSwap(0);
    CHECK(grGet(GR_SWAP_HISTORY, sizeof history, history), sizeof history);
    CHECK(history[0] <= 15 && history[1] == 0, 1);
}

static int count_modes(GrResolution pattern, GrResolution *out) {
    return grQueryResolutions(&pattern, out) / (int)sizeof(GrResolution);
}

static void resolutions(void) {
    enum { ANY = GR_QUERY_ANY };
    GrResolution modes[54];
    CHECK(count_modes((GrResolution){ANY, ANY, ANY, ANY}, NULL), 24 * 9 * 3 * 2);
    CHECK(count_modes((GrResolution){24, ANY, ANY, ANY}, NULL) + count_modes((GrResolution){0, 0, 4, 0}, NULL), 0);
    CHECK(count_modes((GrResolution){GR_RESOLUTION_640x480, GR_REFRESH_NONE, ANY, ANY}, modes), 54);
    CHECK(memcmp(&modes[9], &(GrResolution){GR_RESOLUTION_640x480, GR_REFRESH_70Hz, 2, 1}, sizeof *modes), 0);

    FxI32 viewport[4] = {0};
    CHECK(count_modes((GrResolution){ANY, GR_REFRESH_120Hz, 3, 1}, modes), 24);
    for (int index = 0; index < 24; index++) {
        GrResolution mode = modes[index];
        CHECK(grSstWinOpen(0, mode.resolution, mode.refresh, 0, 0, mode.numColorBuffers, mode.numAuxBuffers) != 0, 1);
        grGet(GR_VIEWPORT, sizeof viewport, viewport);
        if (mode.resolution == GR_RESOLUTION_1152x864) CHECK(viewport[2] * 10000 + viewport[3], 11520864);
    }
    CHECK(viewport[2] * 10000 + viewport[3], 20482048);
}

static void contexts(void) {
    GrContext_t context = open_screen(GR_RESOLUTION_320x200, GR_COLORFORMAT_ARGB);
    CHECK(context > 0 && context < 1UL << 31, 1);
    CHECK(grSelectContext(0) || grSstWinClose(0) || grSstWinClose(context + 1), 0);
    CHECK(grSelectContext(context), FXTRUE);
    CHECK(shade(LIT), WHITE);
    CHECK(grSstWinClose(context), FXTRUE);
    CHECK(grSelectContext(context) || grSstWinClose(context), 0);
    REFUSED(context = open_screen(24, GR_COLORFORMAT_ARGB));
    CHECK(context, 0);
    grGlideShutdown();
    guGammaCorrectionRGB(1, 1, 1);
}

int main(void) {
    before_initialising();
    counters();
    resolutions();
    contexts();
    return finish();
}
