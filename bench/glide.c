/* Pixels and triangles a second through the C interface, at 1024x768.
 *
 * Each frame lays one screenful of triangles side by side, nearer than the last, so every pixel passes the depth test
 * and none is hidden by a later one. */
#include <glide.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

static GrVertex corner(int column, int row, float side, int frame) {
    float x = (float)column * side, y = (float)row * side, oow = 1 / (1 + y / 400);
    return (GrVertex){
        .x = x, .y = y, .ooz = (float)(frame + 1), .oow = oow,
        .r = (float)(column * 91 % 256), .g = (float)(row * 57 % 256), .b = (float)(frame % 256), .a = 160,
        .tmuvtx = {{.sow = x * oow, .tow = y * oow}},
    };
}

/* Prints a row, and gives its pixels a second. */
static double measure(const char *name, float area) {
    float side = sqrtf(2 * area);
    GrSstPerfStats_t counts;
    FxU32 given, drawn;
    double pixels = 0, start = now();
    grBufferClear(0, 0, 0);
    grResetTriStats();
    for (int frame = 0; frame < 60000 && now() - start < 1; frame++) {
        grSstResetPerfStats();
        for (int row = 0; (float)(row + 1) * side <= 768; row++) {
            GrVertex a = corner(0, row, side, frame), d = corner(0, row + 1, side, frame);
            for (int column = 1; (float)column * side <= 1024; column++) {
                GrVertex b = corner(column, row, side, frame), c = corner(column, row + 1, side, frame);
                grDrawTriangle(&a, &b, &c);
                grDrawTriangle(&a, &c, &d);
                a = b, d = c;
            }
        }
        grSstPerfStats(&counts);
        pixels += counts.pixelsOut;
    }
    grTriStats(&given, &drawn);
    double seconds = now() - start;
    printf("| %s | %.0f | %.0f | %.2f |\n", name, area, pixels / seconds / 1e6, drawn / seconds / 1e6);
    return pixels / seconds;
}

static double measure_sizes(const char *name) {
    measure(name, 25);
    measure(name, 500);
    return measure(name, 10000);
}

int main(void) {
    GrFog_t fog[GR_FOG_TABLE_SIZE];
    grGlideInit();
    grSstWinOpen(0, GR_RESOLUTION_1024x768, GR_REFRESH_60Hz, GR_COLORFORMAT_ARGB, GR_ORIGIN_UPPER_LEFT, 2, 1);
    puts("| triangles | pixels each | million pixels/s | million triangles/s |\n| --- | --- | --- | --- |");
    guColorCombineFunction(GR_COLORCOMBINE_CCRGB);
    measure_sizes("flat");

    guColorCombineFunction(GR_COLORCOMBINE_ITRGB);
    grDepthBufferMode(GR_DEPTHBUFFER_ZBUFFER);
    grDepthBufferFunction(GR_CMP_GREATER);
    grDepthMask(FXTRUE);
    double gouraud = measure_sizes("Gouraud, depth");

    GrTexInfo info = {GR_LOD_1, GR_LOD_256, GR_ASPECT_1x1, GR_TEXFMT_RGB_565, guTexCreateColorMipMap()};
    grTexDownloadMipMap(GR_TMU0, 0, GR_MIPMAPLEVELMASK_BOTH, &info);
    grTexSource(GR_TMU0, 0, GR_MIPMAPLEVELMASK_BOTH, &info);
    free(info.data);
    grTexMipMapMode(GR_TMU0, GR_MIPMAP_NEAREST, FXFALSE);
    grTexFilterMode(GR_TMU0, GR_TEXTUREFILTER_BILINEAR, GR_TEXTUREFILTER_BILINEAR);
    grTexClampMode(GR_TMU0, GR_TEXTURECLAMP_WRAP, GR_TEXTURECLAMP_WRAP);
    guTexCombineFunction(GR_TMU0, GR_TEXTURECOMBINE_DECAL);
    guColorCombineFunction(GR_COLORCOMBINE_TEXTURE_TIMES_ITRGB);
    guAlphaSource(GR_ALPHASOURCE_ITERATED_ALPHA);
    guFogGenerateExp(fog, 0.2F);
    grFogTable(fog);
    grFogMode(GR_FOG_WITH_TABLE);
    grAlphaBlendFunction(GR_BLEND_SRC_ALPHA, GR_BLEND_ONE_MINUS_SRC_ALPHA, GR_BLEND_ONE, GR_BLEND_ZERO);
    measure_sizes("bilinear, depth, fog, blending");
    grGlideShutdown();
    printf("\nLarge Gouraud triangles: %.2f gigapixels a second; the goal is 1.3\n", gouraud / 1e9);
    return gouraud < 1.3e9;
}
