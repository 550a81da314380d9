/* One scene through Glide 2 and Glide 3, call by call in turns, with both libraries in the global scope. */
#include "../../../glide/tests/c/expect.h"
#include <dlfcn.h>
#include <string.h>

enum { GLIDE2, GLIDE3, WIDTH = 320, HEIGHT = 200 };

static const char *const NAMES[] = {"libglide2x.so", "libglide3x.so"};
static void *libraries[2];

/* The headers are Glide 3's. Where Glide 2 differs, it takes the same registers. */
#define CALL(version, name) ((__typeof__(&name))dlsym(libraries[version], #name))
#define BOTH(name, ...) (CALL(GLIDE2, name)(__VA_ARGS__), CALL(GLIDE3, name)(__VA_ARGS__))

/* Glide 2's vertex, and where its parameters are. */
enum { X, Y, R = 3, G, B, A = 7, OOW, SOW, TOW };
typedef struct {
    float values[15];
} Vertex;

static float random_below(int limit) {
    static FxU32 seed = 1;
    seed = seed * 1664525 + 1013904223;
    return (float)(seed >> 8) / (1 << 24) * (float)limit;
}

static Vertex random_vertex(void) {
    Vertex vertex = {{0}};
    vertex.values[X] = random_below(WIDTH);
    vertex.values[Y] = random_below(HEIGHT);
    vertex.values[R] = random_below(256);
    vertex.values[G] = random_below(256);
    vertex.values[B] = random_below(256);
    vertex.values[A] = random_below(256);
    vertex.values[OOW] = 1 / (1 + random_below(30));
    vertex.values[SOW] = random_below(512) * vertex.values[OOW];
    vertex.values[TOW] = random_below(512) * vertex.values[OOW];
    return vertex;
}

static void set_up(void) {
    static FxU16 texels[32 * 16 * 2];
    GrFog_t fog[64];
    for (size_t texel = 0; texel < sizeof texels / sizeof *texels; texel++)
        texels[texel] = (FxU16)random_below(1 << 16);
    /* 32x16 down to 2x1, in each version's constants. */
    GrTexInfo chains[] = {{7, 3, 2, GR_TEXFMT_RGB_565, texels}, {1, 5, 1, GR_TEXFMT_RGB_565, texels}};

    BOTH(grSstWinOpen, 0, GR_RESOLUTION_320x200, GR_REFRESH_60Hz, GR_COLORFORMAT_ABGR, GR_ORIGIN_LOWER_LEFT, 2, 1);
    for (int version = GLIDE2; version <= GLIDE3; version++) {
        CALL(version, grTexDownloadMipMap)(GR_TMU0, 0, GR_MIPMAPLEVELMASK_BOTH, &chains[version]);
        CALL(version, grTexSource)(GR_TMU0, 0, GR_MIPMAPLEVELMASK_BOTH, &chains[version]);
    }
    BOTH(grTexCombine, GR_TMU0, GR_COMBINE_FUNCTION_LOCAL, 0, GR_COMBINE_FUNCTION_LOCAL, 0, FXFALSE, FXFALSE);
    BOTH(grTexFilterMode, GR_TMU0, GR_TEXTUREFILTER_BILINEAR, GR_TEXTUREFILTER_BILINEAR);
    BOTH(grTexMipMapMode, GR_TMU0, GR_MIPMAP_NEAREST, FXFALSE);
    BOTH(grTexClampMode, GR_TMU0, GR_TEXTURECLAMP_WRAP, GR_TEXTURECLAMP_CLAMP);
    BOTH(grColorCombine, GR_COMBINE_FUNCTION_SCALE_OTHER, GR_COMBINE_FACTOR_LOCAL, 0, GR_COMBINE_OTHER_TEXTURE,
        FXFALSE);
    BOTH(grAlphaCombine, GR_COMBINE_FUNCTION_LOCAL, 0, GR_COMBINE_LOCAL_ITERATED, 0, FXFALSE);
    BOTH(grAlphaBlendFunction, GR_BLEND_SRC_ALPHA, GR_BLEND_ONE_MINUS_SRC_ALPHA, GR_BLEND_ONE, GR_BLEND_ZERO);
    BOTH(guFogGenerateExp, fog, 0.05F);
    BOTH(grFogTable, fog);
    BOTH(grFogColorValue, 0x804020);
    BOTH(grFogMode, GR_FOG_WITH_TABLE_ON_Q);
    BOTH(grDepthBufferMode, GR_DEPTHBUFFER_WBUFFER);
    BOTH(grDepthMask, FXTRUE);

    CALL(GLIDE3, grVertexLayout)(GR_PARAM_XY, X * sizeof(float), GR_PARAM_ENABLE);
    CALL(GLIDE3, grVertexLayout)(GR_PARAM_RGB, R * sizeof(float), GR_PARAM_ENABLE);
    CALL(GLIDE3, grVertexLayout)(GR_PARAM_A, A * sizeof(float), GR_PARAM_ENABLE);
    CALL(GLIDE3, grVertexLayout)(GR_PARAM_Q, OOW * sizeof(float), GR_PARAM_ENABLE);
    CALL(GLIDE3, grVertexLayout)(GR_PARAM_ST0, SOW * sizeof(float), GR_PARAM_ENABLE);
}

static void draw(void) {
    BOTH(grBufferClear, 0, 0, 0xFFFF);
    for (int round = 0; round < 40; round++) {
        Vertex corners[7];
        for (int corner = 0; corner < 7; corner++) corners[corner] = random_vertex();
        BOTH(grDrawTriangle, &corners[0], &corners[1], &corners[2]);
        BOTH(grAADrawTriangle, &corners[2], &corners[3], &corners[4], FXTRUE, FXFALSE, FXTRUE);
        BOTH(grDrawLine, &corners[4], &corners[5]);
        BOTH(grDrawPoint, &corners[6]);
    }
}

static void compare(GrBuffer_t buffer) {
    static FxU16 pixels[2][WIDTH * HEIGHT];
    for (int version = GLIDE2; version <= GLIDE3; version++)
        CALL(version, grLfbReadRegion)(buffer, 0, 0, WIDTH, HEIGHT, 2 * WIDTH, pixels[version]);
    CHECK(memcmp(pixels[GLIDE2], pixels[GLIDE3], sizeof *pixels), 0);
    int changes = 0;
    for (int at = 1; at < WIDTH * HEIGHT; at++) changes += pixels[GLIDE3][at] != pixels[GLIDE3][at - 1];
    CHECK(changes > WIDTH * HEIGHT / 2, 1);
}

static FxU16 corner_of(int version) {
    FxU16 value = 0;
    CALL(version, grLfbReadRegion)(GR_BUFFER_BACKBUFFER, 0, 0, 1, 1, 2, &value);
    return value;
}

int main(void) {
    for (int first = GLIDE2; first <= GLIDE3; first++) {
        int second = !first;
        libraries[first] = dlopen(NAMES[first], RTLD_NOW | RTLD_GLOBAL);
        libraries[second] = dlopen(NAMES[second], RTLD_NOW | RTLD_GLOBAL);
        if (!libraries[first] || !libraries[second]) return puts(dlerror());
        set_up();
        draw();
        compare(GR_BUFFER_BACKBUFFER);
        compare(GR_BUFFER_AUXBUFFER);

        /* Each has its own screen, and neither keeps the other loaded. */
        CALL(second, grBufferClear)(0x0000FF, 0, 0);
        CALL(first, grBufferClear)(0xFF0000, 0, 0);
        CHECK(corner_of(first), 0x001F);
        dlclose(libraries[first]);
        CHECK(dlopen(NAMES[first], RTLD_NOW | RTLD_NOLOAD) == NULL, 1);
        CHECK(corner_of(second), 0xF800);
        dlclose(libraries[second]);
        CHECK(dlopen(NAMES[second], RTLD_NOW | RTLD_NOLOAD) == NULL, 1);
    }
    return failures;
}
