/* Each triangle gets the tables and the rows that were current when it was drawn; and loading a .3df file. */
#include "check.h"
#include <string.h>

enum { CHANGES = 300 };

static void use_texture(GrTextureFormat_t format, void *texels) {
    GrTexInfo info = {GR_LOD_256, GR_LOD_256, GR_ASPECT_1x1, format, texels};
    fresh();
    guColorCombineFunction(GR_COLORCOMBINE_DECAL_TEXTURE);
    guTexCombineFunction(GR_TMU0, GR_TEXTURECOMBINE_DECAL);
    grTexDownloadMipMap(GR_TMU0, 8, GR_MIPMAPLEVELMASK_BOTH, &info);
    grTexSource(GR_TMU0, 8, GR_MIPMAPLEVELMASK_BOTH, &info);
}

/* One of a row of squares of four pixels, whose rows show the texture's rows 32, 96, 160 and 224. */
static void draw_swatch(int number) { square((float)(number % 80 * 4), (float)(number / 80 * 4), 4, WHITE); }

static FxU16 swatch(int number, int row) { return pixel((FxU32)(number % 80 * 4 + 1), (FxU32)(number / 80 * 4 + row)); }

/* Enough pixels, clear of the swatches, that the texture is worth decoding. */
static void draw_large(void) { square(0, 20, 180, WHITE); }

static void palettes(GrTextureFilterMode_t filter) {
    static FxU8 texels[256 * 256];
    GuTexPalette palette = {0};
    memset(texels, 7, sizeof texels);
    use_texture(GR_TEXFMT_P_8, texels);
    grTexFilterMode(GR_TMU0, filter, filter);
    for (int change = 0; change < CHANGES; change++) {
        /* The last palettes repeat the first. Their red and blue count to 256, in 565's steps. */
        FxU32 count = (FxU32)change % 256;
        palette.data[7] = (count / 32) << 19 | (count % 32) << 3;
        if (change % 2) {
            grTexDownloadTable(GR_TMU0, GR_TEXTABLE_PALETTE, &palette);
        } else {
            grTexDownloadTablePartial(GR_TMU0, GR_TEXTABLE_PALETTE, &palette, 7, 7);
        }
        draw_swatch(change);
        if (change == 33) draw_large();
    }
    for (int change = 0; change < CHANGES; change++) CHECK(swatch(change, 1), (change % 256 / 32) << 11 | change % 32);
    CHECK(pixel(170, 190), 0x0801);
}

static void ncc_tables(void) {
    static FxU8 texels[256 * 256];
    use_texture(GR_TEXFMT_YIQ_422, texels);
    for (int change = 0; change < CHANGES; change++) {
        /* Texel 0 is Y[0] + I[0] + Q[0], here a grey with 64 more of red. */
        GuNccTable table = {.packed_data = {[0] = (FxU32)change / 2, [4] = 64 << 18}};
        grTexDownloadTable(GR_TMU0, GR_TEXTABLE_NCC0, &table);
        draw_swatch(change);
    }
    for (int change = 0; change < CHANGES; change++) {
        CHECK(swatch(change, 1), rgb(change / 2 + 64, change / 2, change / 2));
    }
}

static void rows(void) {
    static FxU16 texels[256 * 256];
    use_texture(GR_TEXFMT_RGB_565, texels);
    for (int change = 0; change < CHANGES; change++) {
        FxU16 row[256];
        int y = 32 + change % 4 * 64;
        for (int x = 0; x < 256; x++) row[x] = (FxU16)(change + 1);
        grTexDownloadMipMapLevelPartial(GR_TMU0, 8, GR_LOD_256, GR_LOD_256, GR_ASPECT_1x1, GR_TEXFMT_RGB_565,
            GR_MIPMAPLEVELMASK_BOTH, row, y, y);
        draw_swatch(change);
        if (change == 100) draw_large();
    }
    /* A swatch shows the last four downloads, and zero where there has been none. */
    for (int change = 0; change < CHANGES; change++) {
        for (int age = 0; age < 4; age++) {
            CHECK(swatch(change, (change - age + 4) % 4), change >= age ? change - age + 1 : 0);
        }
    }
    /* 22.5 pixels down a square of 180 is row 32, and a pixel higher is row 30. */
    CHECK(pixel(90, 20 + 22) + pixel(90, 20 + 21), 101);
}

static void a_file_loads_into_an_uninitialised_header(void) {
    static const char bytes[] = "3df v1.1\nrgb565\nlod range: 1 2\naspect ratio: 2 1\n\x12\x34\x56\x78\x9A\xBC";
    FILE *file = fopen("wide.3df", "wb");
    CHECK(file && fwrite(bytes, sizeof bytes - 1, 1, file) && !fclose(file), 1);

    FxU16 texels[4] = {[3] = 0xFFFF};
    Gu3dfInfo info;
    memset(&info, 0xA5, sizeof info);
    info.data = texels;
    CHECK(gu3dfLoad("wide.3df", &info), FXTRUE);
    CHECK(info.header.width, 2);
    CHECK(info.header.height, 1);
    CHECK(info.header.small_lod, GR_LOD_1);
    CHECK(info.header.large_lod, GR_LOD_2);
    CHECK(info.header.aspect_ratio, GR_ASPECT_2x1);
    CHECK(info.header.format, GR_TEXFMT_RGB_565);
    CHECK(info.mem_required, 6);
    CHECK(memcmp(texels, (FxU16[]){0x1234, 0x5678, 0x9ABC, 0xFFFF}, sizeof texels), 0);
}

int main(void) {
    palettes(GR_TEXTUREFILTER_POINT_SAMPLED);
    palettes(GR_TEXTUREFILTER_BILINEAR);
    ncc_tables();
    rows();
    a_file_loads_into_an_uninitialised_header();
    CHECK(errors, 0);
    grGlideShutdown();
    return failures;
}
