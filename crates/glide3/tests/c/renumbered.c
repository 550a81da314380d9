/* The calls of Glide 2 whose constants or arguments Glide 3 changed, and stippling. */
#include "check.h"

static void sizes(void) {
    GrTexInfo chain = {GR_LOD_LOG2_1, GR_LOD_LOG2_256, GR_ASPECT_LOG2_1x1, GR_TEXFMT_RGB_565, NULL};
    fresh();
    CHECK(grTexTextureMemRequired(GR_MIPMAPLEVELMASK_EVEN, &chain), 139816);
    CHECK(grTexCalcMemRequired(GR_LOD_LOG2_1, GR_LOD_LOG2_256, GR_ASPECT_LOG2_8x1, GR_TEXFMT_RGB_565), 21888);
    CHECK(grTexCalcMemRequired(GR_LOD_LOG2_128, GR_LOD_LOG2_128, GR_ASPECT_LOG2_1x2, GR_TEXFMT_ALPHA_8), 8192);
    REFUSED(grTexCalcMemRequired(GR_LOD_LOG2_256, GR_LOD_LOG2_1, GR_ASPECT_LOG2_1x1, GR_TEXFMT_RGB_565));
    REFUSED(grTexCalcMemRequired(GR_LOD_LOG2_1, 9, GR_ASPECT_LOG2_1x1, GR_TEXFMT_RGB_565));
    REFUSED(grTexCalcMemRequired(GR_LOD_LOG2_1, GR_LOD_LOG2_1, -4, GR_TEXFMT_RGB_565));
}

static void levels(void) {
    FxU16 large[] = {1, 2, 3, 4}, small[] = {5}, row[] = {6, 7};
    GrTexInfo chain = {GR_LOD_LOG2_1, GR_LOD_LOG2_2, GR_ASPECT_LOG2_1x1, GR_TEXFMT_RGB_565, NULL};
    const FxU32 both = GR_MIPMAPLEVELMASK_BOTH;
    fresh();
    use_texture(GR_TMU0);
    grTexDownloadMipMapLevel(GR_TMU0, 64, GR_LOD_LOG2_2, GR_LOD_LOG2_2, 0, chain.format, both, large);
    grTexDownloadMipMapLevel(GR_TMU0, 64, GR_LOD_LOG2_1, GR_LOD_LOG2_2, 0, chain.format, both, small);
    CHECK(grTexDownloadMipMapLevelPartial(GR_TMU0, 64, 1, 1, 0, chain.format, both, row, 1, 1), FXTRUE);
    grTexSource(GR_TMU0, 64, both, &chain);
    grTexMipMapMode(GR_TMU0, GR_MIPMAP_NEAREST, FXFALSE);
    spanning_square(0, 0, 4, 256, LIT);
    CHECK(pixel(3, 0) * 10 + pixel(3, 3), 27);
    spanning_square(0, 0, 4, 2048, LIT);
    CHECK(pixel(1, 1), 5);

    grTexMultibase(GR_TMU0, FXTRUE);
    chain.largeLodLog2 = GR_LOD_LOG2_64;
    grTexSource(GR_TMU0, 4096, both, &chain);
    grTexMipMapMode(GR_TMU0, GR_MIPMAP_DISABLE, FXFALSE);
    grTexMultibaseAddress(GR_TMU0, GR_TEXBASE_64, 64, both, &chain);
    CHECK(shade((Vertex){.s = 6}), 2);
    REFUSED(grTexMultibaseAddress(GR_TMU0, 4, 0, both, &chain));
}

static void every_tmu_gets_a_table(void) {
    GuTexPalette palette = {.data = {[7] = 0xFF0000}};
    GuNccTable ncc = {.packed_data = {[0] = 0x8000}};
    for (GrChipID_t tmu = GR_TMU0; tmu <= GR_TMU1; tmu++) {
        fresh();
        use_texture(tmu);
        grTexDownloadTable(GR_TEXTABLE_PALETTE, &palette);
        load(tmu, GR_LOD_LOG2_1, GR_ASPECT_LOG2_1x1, GR_TEXFMT_P_8, &(FxU8){7});
        CHECK(shade(LIT), RED);
        grTexDownloadTablePartial(GR_TEXTABLE_PALETTE, &(GuTexPalette){.data = {[7] = 0xFF}}, 7, 7);
        CHECK(shade(LIT), BLUE);
        grTexDownloadTable(GR_TEXTABLE_NCC1, &ncc);
        grTexNCCTable(GR_NCCTABLE_NCC1);
        load(tmu, GR_LOD_LOG2_1, GR_ASPECT_LOG2_1x1, GR_TEXFMT_YIQ_422, &(FxU8){0x10});
        CHECK(shade(LIT), rgb(128, 128, 128));
    }
}

static void files(void) {
    static const char bytes[] = "3df v1.1\nRGB565\nlod range: 1 2\naspect ratio: 1 2\n\x12\x34\x56\x78\x9A\xBC";
    FxU16 texels[3] = {0};
    Gu3dfInfo info = {.data = texels};
    FILE *file = fopen("small.3df", "wb");
    CHECK(file && fwrite(bytes, sizeof bytes - 1, 1, file) && !fclose(file), 1);
    CHECK(gu3dfGetInfo("small.3df", &info) && gu3dfLoad("small.3df", &info), 1);
    CHECK(info.header.small_lod * 10 + info.header.large_lod, GR_LOD_LOG2_1 * 10 + GR_LOD_LOG2_2);
    CHECK(info.header.aspect_ratio, GR_ASPECT_LOG2_1x2);
    CHECK(texels[2], 0x9ABC);
}

static void fog_modes(void) {
    Vertex vertex = {.q = 1.0F / 256, .z = 0x4000, .a = 192};
    fresh();
    ENABLE(Q, q);
    ENABLE(Z, z);
    ENABLE(A, a);
    use_fog(GR_FOG_WITH_TABLE_ON_Q);
    CHECK(shade(vertex), rgb(128, 0, 0));
    grFogMode(GR_FOG_WITH_ITERATED_Z);
    CHECK(shade(vertex), rgb(64, 0, 0));
    grFogMode(GR_FOG_WITH_ITERATED_ALPHA_EXT);
    CHECK(shade(vertex), rgb(192, 0, 0));
    grFogMode(GR_FOG_WITH_TABLE_ON_Q | GR_FOG_ADD2);
    CHECK(shade(vertex), 0);
    REFUSED(grFogMode(5));
}

static void a_region_through_the_pipeline(void) {
    FxU16 colors[] = {RED, GREEN};
    fresh();
    grChromakeyMode(GR_CHROMAKEY_ENABLE);
    grChromakeyValue(0xFF0000);
    CHECK(grLfbWriteRegion(GR_BUFFER_BACKBUFFER, 5, 6, GR_LFB_SRC_FMT_565, 2, 1, FXTRUE, 4, colors), FXTRUE);
    CHECK(pixel(5, 6), 0);
    CHECK(pixel(6, 6), GREEN);
    grLfbWriteRegion(GR_BUFFER_BACKBUFFER, 5, 6, GR_LFB_SRC_FMT_565, 2, 1, FXFALSE, 4, colors);
    CHECK(pixel(5, 6), RED);
}

static void an_explicit_write_lock(void) {
    GrLfbInfo_t info = {.size = sizeof info};
    fresh();
    CHECK(grLfbLock(GR_LFB_WRITE_ONLY_EXPLICIT_EXT, GR_BUFFER_BACKBUFFER, GR_LFBWRITEMODE_888, 0, FXFALSE, &info), 1);
    *(FxU32 *)info.lfbPtr = 0x0000FF;
    CHECK(grLfbUnlock(GR_LFB_WRITE_ONLY_EXPLICIT_EXT, GR_BUFFER_BACKBUFFER), FXTRUE);
    CHECK(pixel(0, 0), BLUE);
}

static void stippling(void) {
    fresh();
    grStippleMode(GR_STIPPLE_PATTERN);
    grStipplePattern(1 << (8 * 2 + 7 - 3));
    spanning_square(0, 0, 16, 0, LIT);
    grFlush();
    grFinish();
    CHECK(pixel(3, 2) & pixel(11, 14), WHITE);
    CHECK(take_coverage(), 8);
    grStippleMode(GR_STIPPLE_ROTATE);
    spanning_square(0, 0, 32, 0, LIT);
    CHECK(take_coverage(), 32);
}

int main(void) {
    sizes();
    levels();
    every_tmu_gets_a_table();
    files();
    fog_modes();
    a_region_through_the_pipeline();
    an_explicit_write_lock();
    stippling();
    return finish();
}
