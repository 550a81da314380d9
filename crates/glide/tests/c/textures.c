/* Texture memory, formats, filters and the utilities, against values worked out by hand. */
#include "check.h"
#include <gump.h>
#include <stdlib.h>

static void textured(void) {
    fresh();
    guColorCombineFunction(GR_COLORCOMBINE_DECAL_TEXTURE);
    guTexCombineFunction(GR_TMU0, GR_TEXTURECOMBINE_DECAL);
}

static void load(GrChipID_t tmu, FxU32 address, GrLOD_t lod, GrTextureFormat_t format, void *texels) {
    GrTexInfo info = {lod, lod, GR_ASPECT_1x1, format, texels};
    grTexDownloadMipMap(tmu, address, GR_MIPMAPLEVELMASK_BOTH, &info);
    grTexSource(tmu, address, GR_MIPMAPLEVELMASK_BOTH, &info);
}

static FxU16 shown(float side, FxU32 x, FxU32 y) {
    square(0, 0, side, WHITE);
    return pixel(x, y);
}

static void formats(void) {
    const int cases[][3] = {
        {GR_TEXFMT_RGB_332, 0x69, 0x6A4A}, {GR_TEXFMT_ALPHA_8, 0x80, 0x8410}, {GR_TEXFMT_INTENSITY_8, 0x40, 0x4208},
        {GR_TEXFMT_ALPHA_INTENSITY_44, 0x1F, 0xFFFF}, {GR_TEXFMT_P_8, 7, 0xFC00}, {GR_TEXFMT_AP_88, 0x0107, 0xFC00},
        {GR_TEXFMT_ARGB_8332, 0x0169, 0x6A4A}, {GR_TEXFMT_ARGB_1555, 0x03E0, 0x07E0}, {GR_TEXFMT_ARGB_4444, 0xF, 0x1F},
        {GR_TEXFMT_ALPHA_INTENSITY_88, 0xFF40, 0x4208}, {GR_TEXFMT_YIQ_422, 0x14, 0xC408},
        {GR_TEXFMT_AYIQ_8422, 0x0114, 0xC408},
    };
    GuTexPalette palette = {.data = {[7] = 0xFF8000}};
    /* Y[1] is 128, and I[1] is (64, 0, -64). */
    GuNccTable ncc = {.packed_data = {[0] = 0x8000, [5] = 64 << 18 | (512 - 64)}};
    textured();
    grTexDownloadTable(GR_TMU0, GR_TEXTABLE_PALETTE, &palette);
    grTexDownloadTable(GR_TMU0, GR_TEXTABLE_NCC1, &ncc);
    grTexNCCTable(GR_TMU0, GR_NCCTABLE_NCC1);
    for (size_t at = 0; at < sizeof cases / sizeof *cases; at++) {
        load(GR_TMU0, 0, GR_LOD_1, cases[at][0], &(FxU16){(FxU16)cases[at][1]});
        CHECK(shown(4, 1, 1), cases[at][2]);
    }
    load(GR_TMU0, 0, GR_LOD_1, GR_TEXFMT_P_8, &(FxU8){7});
    square(10, 0, 4, WHITE);
    palette.data[7] = 0xFF;
    grTexDownloadTablePartial(GR_TMU0, GR_TEXTABLE_PALETTE, &palette, 7, 7);
    CHECK(shown(4, 1, 1), 0x001F);
    CHECK(pixel(11, 1), 0xFC00);
}

static void memory(void) {
    FxU16 texels[16], rows[] = {101, 102, 103, 104, 105, 106, 107, 108};
    for (FxU16 at = 0; at < 16; at++) texels[at] = at;
    textured();
    load(GR_TMU0, 64, GR_LOD_4, GR_TEXFMT_RGB_565, texels);
    square(10, 0, 4, WHITE);
    grTexDownloadMipMapLevelPartial(GR_TMU0, 64, GR_LOD_4, GR_LOD_4, GR_ASPECT_1x1, GR_TEXFMT_RGB_565,
        GR_MIPMAPLEVELMASK_BOTH, rows, 1, 2);
    CHECK(shown(4, 1, 1), 102);
    CHECK(pixel(3, 2) * 100 + pixel(0, 3), 10812);
    CHECK(pixel(11, 1), 5);
    /* Another texture laid over the last row of the one in use. */
    grTexDownloadMipMapLevel(GR_TMU0, 88, GR_LOD_2, GR_LOD_2, GR_ASPECT_1x1, GR_TEXFMT_RGB_565,
        GR_MIPMAPLEVELMASK_BOTH, rows);
    CHECK(shown(4, 2, 3), 103);
    load(GR_TMU0, grTexMaxAddress(GR_TMU0), GR_LOD_4, GR_TEXFMT_RGB_565, texels);
    CHECK(shown(4, 2, 3), 14);
    CHECK(grTexCalcMemRequired(GR_LOD_1, GR_LOD_256, GR_ASPECT_8x1, GR_TEXFMT_RGB_565), 21888);

    FxU8 bitmap[] = {0, 0, 0, 0, 3, 3, 0xE2, 1, 0xE0, 0, 1, 0xE0};
    load(GR_TMU0, 0, GR_LOD_2, GR_TEXFMT_RGB_565, texels);
    ConvertAndDownloadRle(GR_TMU0, 0, GR_LOD_2, GR_LOD_2, GR_ASPECT_1x1, GR_TEXFMT_RGB_565, GR_MIPMAPLEVELMASK_BOTH,
        bitmap, 2, 0, 0, 2, 2, 2, 2, rows);
    CHECK(shown(2, 0, 0) * 1000 + pixel(0, 1), 102101);
}

static void filters(void) {
    textured();
    load(GR_TMU0, 0, GR_LOD_2, GR_TEXFMT_INTENSITY_8, (FxU8[]){0, 160, 0, 160});
    grTexFilterMode(GR_TMU0, GR_TEXTUREFILTER_BILINEAR, GR_TEXTUREFILTER_BILINEAR);
    CHECK(shown(4, 1, 1), rgb(40, 40, 40));
    CHECK(pixel(0, 1), 0);
    grTexClampMode(GR_TMU0, GR_TEXTURECLAMP_WRAP, GR_TEXTURECLAMP_WRAP);
    CHECK(shown(4, 0, 1), rgb(40, 40, 40));

    GrTexInfo chain = {GR_LOD_1, GR_LOD_256, GR_ASPECT_1x1, GR_TEXFMT_RGB_565, guTexCreateColorMipMap()};
    for (int tmu = 0; tmu < 2; tmu++) {
        FxU32 levels = tmu ? GR_MIPMAPLEVELMASK_EVEN : GR_MIPMAPLEVELMASK_ODD;
        grTexDownloadMipMap(tmu, 0, levels, &chain);
        grTexSource(tmu, 0, levels, &chain);
        grTexMipMapMode(tmu, GR_MIPMAP_NEAREST, tmu == 0);
        grTexLodBiasValue(tmu, 0.25F);
    }
    guTexCombineFunction(GR_TMU1, GR_TEXTURECOMBINE_DECAL);
    guTexCombineFunction(GR_TMU0, GR_TEXTURECOMBINE_TRILINEAR_ODD);
    /* A quarter of the way from the green level to the blue, and from the blue to the white. */
    CHECK(shown(128, 9, 9), rgb(0, 190, 64));
    CHECK(shown(64, 9, 9), rgb(63, 63, 255));
    free(chain.data);
}

static GrMipMapId_t grey(FxU8 level) {
    GrMipMapId_t handle = guTexAllocateMemory(GR_TMU0, GR_MIPMAPLEVELMASK_BOTH, 1, 1, GR_TEXFMT_INTENSITY_8,
        GR_MIPMAP_DISABLE, GR_LOD_1, GR_LOD_1, GR_ASPECT_1x1, 0, 0, 0, 0, 0, FXFALSE);
    guTexDownloadMipMap(handle, &level, NULL);
    return handle;
}

static void handles(void) {
    GrVertex a = WHITE, b = WHITE, c = WHITE;
    b.x = c.y = 8;
    textured();
    GrMipMapId_t dark = grey(64), light = grey(128);
    guTexSource(light);
    CHECK(shown(4, 1, 1), rgb(128, 128, 128));
    CHECK(guTexGetCurrentMipMap(GR_TMU0), 1);
    CHECK(guTexGetMipMapInfo(light)->tmu_base_address, 8);
    CHECK(guTexMemQueryAvail(GR_TMU0), grTexMaxAddress(GR_TMU0) - 8);
    guMPInit();
    guMPTexSource(0, dark);
    guMPTexSource(1, light);
    guMPDrawTriangle(&a, &b, &c);
    CHECK(pixel(1, 1), rgb(192, 192, 192));
    guMPTexCombineFunction(GR_MPTEXTURECOMBINE_MULTIPLY);
    guMPDrawTriangle(&a, &b, &c);
    CHECK(pixel(1, 1), rgb(32, 32, 32));
}

static void files(void) {
    static const char bytes[] = "3df v1.1\nRGB565\nlod range: 1 2\naspect ratio: 2 1\n\x12\x34\x56\x78\x9A\xBC";
    FxU16 texels[3];
    Gu3dfInfo info = {.data = texels};
    FILE *file = fopen("small.3df", "wb");
    CHECK(file && fwrite(bytes, sizeof bytes - 1, 1, file) && !fclose(file), 1);
    CHECK(gu3dfGetInfo("none.3df", &info), FXFALSE);
    CHECK(gu3dfGetInfo("small.3df", &info) && gu3dfLoad("small.3df", &info), 1);
    CHECK(info.mem_required * 100 + info.header.width * 10 + info.header.height, 621);
    CHECK(texels[2], 0x9ABC);
    CHECK(guEncodeRLE16(NULL, (FxU16[]){1, 1, 2}, 3, 1), 8);
    CHECK(guEndianSwapWords(0x12345678) + guEndianSwapBytes(0x0100), 0x56781235);
}

int main(void) {
    formats();
    memory();
    filters();
    handles();
    files();
    CHECK(errors, 0);
    grGlideShutdown();
    return failures;
}
