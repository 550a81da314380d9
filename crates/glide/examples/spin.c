/* Spins a lit, textured ring in fog: spin [FRAMES]
 *
 *     cc spin.c $(pkg-config --cflags --libs glide2x) -lm -o spin
 */
#include <glide.h>
#include <grl.h>
#include <math.h>
#include <stdlib.h>

enum { AROUND = 48, ACROSS = 24, SIDE = 32, FOG = 0x8098C000 };
static const float TURN = 6.2831853F;

static void load_chequer(void) {
    static FxU16 texels[SIDE * SIDE];
    for (int at = 0; at < SIDE * SIDE; at++) texels[at] = (at / 16 + at / SIDE / 16) % 2 ? 0xFFDB : 0xE2A4;
    GrTexInfo info = {GR_LOD_32, GR_LOD_32, GR_ASPECT_1x1, GR_TEXFMT_RGB_565, texels};
    grTexDownloadMipMap(GR_TMU0, 0, GR_MIPMAPLEVELMASK_BOTH, &info);
    grTexSource(GR_TMU0, 0, GR_MIPMAPLEVELMASK_BOTH, &info);
    grTexFilterMode(GR_TMU0, GR_TEXTUREFILTER_BILINEAR, GR_TEXTUREFILTER_BILINEAR);
    grTexClampMode(GR_TMU0, GR_TEXTURECLAMP_WRAP, GR_TEXTURECLAMP_WRAP);
    guTexCombineFunction(GR_TMU0, GR_TEXTURECOMBINE_DECAL);
    guColorCombineFunction(GR_COLORCOMBINE_TEXTURE_TIMES_ITRGB);
}

/* A vertex of a ring that stands upright and is turned by `spin` about the vertical, lit from above the eye. */
static GrVertex on_ring(int around, int across, float spin) {
    float u = TURN * (float)around / AROUND, v = TURN * (float)across / ACROSS;
    float x = cosf(u) * cosf(v), y = sinf(u) * cosf(v), z = sinf(v);
    const float normal[] = {x * cosf(spin) + z * sinf(spin), y, z * cosf(spin) - x * sinf(spin)};
    float light = 70 + 185 * fmaxf(0, 0.6F * normal[1] + 0.8F * normal[2]);
    return (GrVertex){
        .x = 2 * cosf(u) * cosf(spin) + 0.8F * normal[0],
        .y = 2 * sinf(u) + 0.8F * normal[1],
        .z = -2 * cosf(u) * sinf(spin) + 0.8F * normal[2],
        .r = light, .g = light, .b = light,
        .tmuvtx = {{.sow = 64.0F * (float)around, .tow = 64.0F * (float)across}},
    };
}

int main(int count, char **arguments) {
    GrFog_t fog[GR_FOG_TABLE_SIZE];
    grGlideInit();
    grSstSelect(0);
    if (!grSstWinOpen(0, GR_RESOLUTION_800x600, GR_REFRESH_60Hz, GR_COLORFORMAT_RGBA, GR_ORIGIN_LOWER_LEFT, 2, 1)) {
        return 1;
    }
    grGammaCorrectionValue(1);
    grDepthBufferMode(GR_DEPTHBUFFER_ZBUFFER);
    grDepthBufferFunction(GR_CMP_GREATER);
    grDepthMask(FXTRUE);
    guFogGenerateLinear(fog, 5, 12);
    grFogTable(fog);
    grFogColorValue(FOG);
    grFogMode(GR_FOG_WITH_TABLE);
    load_chequer();
    GrlFrustum(0.45F, -0.6F, -0.45F, 0.6F, 1, 50);
    GrlLookAt(0, 2, 7.5F, 0, 0, 0, 0, 1, 0);

    for (int frame = 0; count < 2 || frame < atoi(arguments[1]); frame++) {
        float spin = 0.8F + (float)(frame % 360) * TURN / 360;
        grBufferClear(FOG, 0, GR_ZDEPTHVALUE_FARTHEST);
        for (int quad = 0; quad < AROUND * ACROSS; quad++) {
            int u = quad % AROUND, v = quad / AROUND;
            GrVertex a = on_ring(u, v, spin), b = on_ring(u + 1, v, spin);
            GrVertex c = on_ring(u + 1, v + 1, spin), d = on_ring(u, v + 1, spin);
            GrlDrawTriangle(&a, &b, &c);
            GrlDrawTriangle(&a, &c, &d);
        }
        grBufferSwap(1);
    }
    grGlideShutdown();
    return 0;
}
