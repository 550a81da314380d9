/* The five extensions. */
#include "check.h"
#include <string.h>

static void (FX_CALL *chroma_range_mode)(GrChromaRangeMode_t mode);
static void (FX_CALL *chroma_range)(GrColor_t low, GrColor_t high, GrChromaRangeMode_t match);
static void (FX_CALL *texture_chroma_mode)(GrChipID_t tmu, GrTexChromakeyMode_t mode);
static void (FX_CALL *texture_chroma_range)(GrChipID_t tmu, GrColor_t low, GrColor_t high, GrTexChromakeyMode_t match);

#define FIND(function, name) CHECK((function = (__typeof__(function))(void (*)(void))grGetProcAddress(name)) != NULL, 1)

static void finding(void) {
    CHECK(strcmp(grGetString(GR_EXTENSION), " CHROMARANGE TEXCHROMA TEXMIRROR PALETTE6666 FOGCOORD "), 0);
    FIND(chroma_range_mode, "grChromaRangeModeExt");
    FIND(chroma_range, "grChromaRangeExt");
    FIND(texture_chroma_mode, "grTexChromaModeExt");
    FIND(texture_chroma_range, "grTexChromaRangeExt");
    CHECK(grGetProcAddress("grchromarangeext") || grGetProcAddress("grSstWinOpenExt"), 0);
}

static int is_dropped(float red, float green, float blue) {
    grBufferClear(0, 0, 0);
    return shade((Vertex){.r = red, .g = green, .b = blue}) == 0;
}

static void chroma_ranges(void) {
    /* Red is from 100 to 110, green from 50 to 60, and blue from 10 to 20. */
    start(GR_COLORFORMAT_ABGR);
    chroma_range(0x0A3264, 0x143C6E, GR_CHROMARANGE_RGB_ALL_EXT);
    CHECK(is_dropped(105, 55, 15), 0);
    chroma_range_mode(GR_CHROMARANGE_ENABLE_EXT);
    CHECK(is_dropped(100, 50, 10) && is_dropped(110, 60, 20), 1);
    CHECK(is_dropped(99, 55, 15) || is_dropped(105, 61, 15) || is_dropped(105, 55, 21), 0);

    chroma_range(0x0A3264, 0x143C6E, 1); /* blue is reversed */
    CHECK(is_dropped(105, 55, 21) * 10 + is_dropped(105, 55, 15), 10);
    chroma_range(0x0A3264, 0x143C6E, 8); /* any channel is enough */
    CHECK(is_dropped(200, 55, 200) * 10 + is_dropped(200, 200, 200), 10);
    REFUSED(chroma_range(0, 0, 16));

    /* The low end is the chroma key. */
    chroma_range_mode(GR_CHROMARANGE_DISABLE_EXT);
    grChromakeyMode(GR_CHROMAKEY_ENABLE);
    CHECK(is_dropped(100, 50, 10) * 10 + is_dropped(101, 50, 10), 10);
}

/* Blends by the texture's alpha onto blue. */
static FxU16 over_blue(Vertex like) {
    grAlphaCombine(GR_COMBINE_FUNCTION_SCALE_OTHER, GR_COMBINE_FACTOR_ONE, 0, GR_COMBINE_OTHER_TEXTURE, FXFALSE);
    grAlphaBlendFunction(GR_BLEND_SRC_ALPHA, GR_BLEND_ONE_MINUS_SRC_ALPHA, GR_BLEND_ONE, GR_BLEND_ZERO);
    grBufferClear(0x0000FF, 0, 0);
    return shade(like);
}

static void texture_chroma(void) {
    const Vertex left = {.s = 64}, right = {.s = 192};
    for (GrChipID_t tmu = GR_TMU0; tmu <= GR_TMU1; tmu++) {
        fresh();
        use_texture(tmu);
        load(tmu, GR_LOD_LOG2_2, GR_ASPECT_LOG2_2x1, GR_TEXFMT_RGB_565, (FxU16[]){RED, GREEN});
        texture_chroma_range(tmu, 0xF00000, 0xFF1010, GR_TEXCHROMARANGE_RGB_ALL_EXT);
        texture_chroma_mode(!tmu, GR_TEXCHROMA_ENABLE_EXT);
        CHECK(shade(left), RED);
        texture_chroma_mode(tmu, GR_TEXCHROMA_ENABLE_EXT);
        CHECK(shade(left), 0);
        CHECK(over_blue(left), BLUE);
        CHECK(over_blue(right), GREEN);
    }
}

static void mirroring(void) {
    fresh();
    use_texture(GR_TMU0);
    load_numbers(GR_TMU0, GR_ASPECT_LOG2_1x1);
    grTexClampMode(GR_TMU0, GR_TEXTURECLAMP_MIRROR_EXT, GR_TEXTURECLAMP_WRAP);
    /* Three repeats, from -1, at a texel a pixel. */
    spanning_square(0, 0, 24, 768, (Vertex){.s = -256, .t = -256});
    CHECK(pixel(1, 0), 7);
    CHECK(pixel(9, 0), 2);
    CHECK(pixel(17, 17), 7 + 8);
    grTexClampMode(GR_TMU0, GR_TEXTURECLAMP_CLAMP, GR_TEXTURECLAMP_MIRROR_EXT);
    spanning_square(0, 0, 24, 768, (Vertex){.s = -256, .t = -256});
    CHECK(pixel(17, 17), 8 + 8 * 6);
    REFUSED(grTexClampMode(GR_TMU0, 3, 0));
}

static void palette_with_alpha(void) {
    /* Six bits of 0x83 widen to 130, which leaves 125 of the blue. */
    GuTexPalette palette = {.data = {[7] = 0x83FF0000}};
    const int blended = rgb(130, 0, 125);
    fresh();
    use_texture(GR_TMU0);
    load(GR_TMU0, GR_LOD_LOG2_1, GR_ASPECT_LOG2_1x1, GR_TEXFMT_P_8, &(FxU8){7});
    grTexDownloadTable(GR_TEXTABLE_PALETTE_6666_EXT, &palette);
    CHECK(over_blue(LIT), blended);
    grTexDownloadTable(GR_TEXTABLE_PALETTE, &palette);
    CHECK(over_blue(LIT), RED);
    grTexDownloadTablePartial(GR_TEXTABLE_PALETTE_6666_EXT, &palette, 7, 7);
    load(GR_TMU0, GR_LOD_LOG2_1, GR_ASPECT_LOG2_1x1, GR_TEXFMT_P_8_6666_EXT, &(FxU8){7});
    CHECK(over_blue(LIT), blended);
}

/* The layout, and not the mode, picks the table's input. Depth still comes from Q. */
static void fog_coordinates(void) {
    const Vertex vertex = {.q = 1.0F / 16, .fog = 1.0F / 256};
    for (GrFogMode_t mode = GR_FOG_WITH_TABLE_ON_FOGCOORD_EXT; mode <= GR_FOG_WITH_TABLE_ON_Q; mode++) {
        fresh();
        use_depth(GR_DEPTHBUFFER_WBUFFER);
        use_fog(mode);
        ENABLE(Q, q);
        CHECK(shade(vertex), rgb(64, 0, 0));
        ENABLE(FOG_EXT, fog);
        CHECK(shade(vertex), rgb(128, 0, 0));
        CHECK(depth(1, 1), 0x4000);
    }
}

int main(void) {
    finding();
    chroma_ranges();
    texture_chroma();
    mirroring();
    palette_with_alpha();
    fog_coordinates();
    return finish();
}
