/* What the tests of Glide 3 share. */
#include "../../../glide/tests/c/expect.h"
#include <stddef.h>

/* Every parameter, in an order that is not Glide 2's. */
typedef struct {
    float x, y, fog, s1, t1, q1, a, r, g, b, q, w, z, q0, s, t;
    FxU32 argb;
} Vertex;

#define ENABLE(parameter, field) grVertexLayout(GR_PARAM_##parameter, offsetof(Vertex, field), GR_PARAM_ENABLE)
#define DISABLE(parameter) grVertexLayout(GR_PARAM_##parameter, 0, GR_PARAM_DISABLE)

enum { RED = 0xF800, GREEN = 0x07E0, BLUE = 0x001F, WHITE = 0xFFFF };

static const Vertex LIT = {.r = 255, .g = 255, .b = 255, .a = 255, .q = 1, .w = 1};

static inline GrContext_t open_screen(GrScreenResolution_t resolution, GrColorFormat_t format) {
    GrContext_t context = grSstWinOpen(0, resolution, GR_REFRESH_60Hz, format, GR_ORIGIN_UPPER_LEFT, 2, 1);
    grDitherMode(GR_DITHER_DISABLE);
    return context;
}

/* A black 320x200 screen that does not dither, for vertices with a position and a float colour. */
static inline void start(GrColorFormat_t format) {
    grGlideShutdown();
    grGlideInit();
    grErrorSetCallback(count_error);
    CHECK(open_screen(GR_RESOLUTION_320x200, format) != 0, 1);
    ENABLE(XY, x);
    ENABLE(RGB, r);
}

static inline void fresh(void) { start(GR_COLORFORMAT_ARGB); }

static inline int finish(void) {
    CHECK(errors, 0);
    grGlideShutdown();
    return failures;
}

/* Checks that `call` reports one error. */
#define REFUSED(call) ((void)(call), CHECK(errors, 1), (void)(errors = 0))

static inline FxI32 get(FxU32 name) {
    FxI32 value = -1;
    CHECK(grGet(name, sizeof value, &value), sizeof value);
    return value;
}

static inline FxU16 depth(FxU32 x, FxU32 y) { return stored(GR_BUFFER_AUXBUFFER, x, y); }

/* How many pixels of the 320x200 screen are not black. It is then cleared. */
static inline int take_coverage(void) {
    static FxU16 screen[320 * 200];
    int count = 0;
    grLfbReadRegion(GR_BUFFER_BACKBUFFER, 0, 0, 320, 200, 640, screen);
    for (int index = 0; index < 320 * 200; index++) count += screen[index] != 0;
    grBufferClear(0, 0, 0);
    return count;
}

static inline Vertex at(float x, float y, Vertex like) {
    like.x = x;
    like.y = y;
    return like;
}

/* A square with the values of `like`, across which s and t grow by `span`. */
static inline void spanning_square(float left, float top, float side, float span, Vertex like) {
    Vertex corners[4];
    for (int corner = 0; corner < 4; corner++) {
        float right = corner == 1 || corner == 2, down = corner >= 2;
        corners[corner] = at(left + right * side, top + down * side, like);
        corners[corner].s += span * right;
        corners[corner].t += span * down;
    }
    grDrawVertexArrayContiguous(GR_POLYGON, 4, corners, sizeof(Vertex));
}

/* The colour that a flat square with the values of `like` gets. */
static inline FxU16 shade(Vertex like) {
    spanning_square(0, 0, 4, 0, like);
    return pixel(1, 1);
}

static inline void use_depth(GrDepthBufferMode_t mode) {
    grDepthBufferMode(mode);
    grDepthBufferFunction(GR_CMP_ALWAYS);
    grDepthMask(FXTRUE);
}

/* Blends by the iterated alpha. */
static inline void use_blending(void) {
    grAlphaCombine(GR_COMBINE_FUNCTION_LOCAL, 0, GR_COMBINE_LOCAL_ITERATED, GR_COMBINE_OTHER_NONE, FXFALSE);
    grAlphaBlendFunction(GR_BLEND_SRC_ALPHA, GR_BLEND_ONE_MINUS_SRC_ALPHA, GR_BLEND_ONE, GR_BLEND_ZERO);
}

/* Red fog whose amount is four times the number of the table's entry. Entry 4n is at a distance of 2 to the n. */
static inline void use_fog(GrFogMode_t mode) {
    GrFog_t table[64];
    for (int entry = 0; entry < 64; entry++) table[entry] = (GrFog_t)(4 * entry);
    grFogTable(table);
    grFogColorValue(0xFF0000);
    grFogMode(mode);
}

/* Shows the texture of one TMU as it is. */
static inline void use_texture(GrChipID_t tmu) {
    GrCombineFunction_t first = tmu == GR_TMU0 ? GR_COMBINE_FUNCTION_LOCAL : GR_COMBINE_FUNCTION_SCALE_OTHER;
    grColorCombine(GR_COMBINE_FUNCTION_SCALE_OTHER, GR_COMBINE_FACTOR_ONE, 0, GR_COMBINE_OTHER_TEXTURE, FXFALSE);
    grTexCombine(GR_TMU0, first, GR_COMBINE_FACTOR_ONE, first, GR_COMBINE_FACTOR_ONE, FXFALSE, FXFALSE);
    grTexCombine(GR_TMU1, GR_COMBINE_FUNCTION_LOCAL, 0, GR_COMBINE_FUNCTION_LOCAL, 0, FXFALSE, FXFALSE);
    ENABLE(ST0, s);
}

static inline void load(GrChipID_t tmu, GrLOD_t lod, GrAspectRatio_t aspect, GrTextureFormat_t format, void *texels) {
    GrTexInfo info = {lod, lod, aspect, format, texels};
    grTexDownloadMipMap(tmu, 0, GR_MIPMAPLEVELMASK_BOTH, &info);
    grTexSource(tmu, 0, GR_MIPMAPLEVELMASK_BOTH, &info);
}

/* A texture whose longer side has 8 texels. Each holds its own number, from 1. */
static inline void load_numbers(GrChipID_t tmu, GrAspectRatio_t aspect) {
    FxU16 texels[64];
    for (FxU16 texel = 0; texel < 64; texel++) texels[texel] = texel + 1;
    load(tmu, GR_LOD_LOG2_8, aspect, GR_TEXFMT_RGB_565, texels);
}
