/* Pixels and triangles a second through the C interface at 1024x768, and the goals. The exit status is 1 if one is
 * missed.
 *
 * Each frame lays one screenful of triangles side by side, nearer than the last, so every pixel passes the depth test
 * and none is hidden by a later one. */
#include <glide.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

/* The pixels in a triangle. */
enum { SMALL = 25, MEDIUM = 500, LARGE = 10000 };
/* How often a frame makes a change, and how often each side of a ratio is timed. */
enum { CHANGES = 200, TURNS = 101 };
enum { SMALL_REGIONS = 4000 };
enum { PALETTED_ADDRESS = 1 << 18 };

static GrTexInfo mipmapped = {GR_LOD_1, GR_LOD_256, GR_ASPECT_1x1, GR_TEXFMT_RGB_565, NULL};
static FxU8 indices[256 * 256];
static GrTexInfo paletted = {GR_LOD_256, GR_LOD_256, GR_ASPECT_1x1, GR_TEXFMT_P_8, indices};
static GuTexPalette palette;
static FxU32 picture[1024 * 768];
static GrLfbSrcFmt_t region_format;
static int frame;

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

static void load_tables_and_textures(void) {
    GrFog_t fog[GR_FOG_TABLE_SIZE];
    guFogGenerateExp(fog, 0.2F);
    grFogTable(fog);

    mipmapped.data = guTexCreateColorMipMap();
    grTexDownloadMipMap(GR_TMU0, 0, GR_MIPMAPLEVELMASK_BOTH, &mipmapped);
    free(mipmapped.data);
    for (int texel = 0; texel < 256 * 256; texel++) indices[texel] = (FxU8)(texel ^ texel >> 8);
    grTexDownloadMipMap(GR_TMU0, PALETTED_ADDRESS, GR_MIPMAPLEVELMASK_BOTH, &paletted);
    for (FxU32 entry = 0; entry < 256; entry++) palette.data[entry] = entry * 0x010305;
    grTexDownloadTable(GR_TMU0, GR_TEXTABLE_PALETTE, &palette);

    grTexMipMapMode(GR_TMU0, GR_MIPMAP_NEAREST, FXFALSE);
    grTexFilterMode(GR_TMU0, GR_TEXTUREFILTER_BILINEAR, GR_TEXTUREFILTER_BILINEAR);
    grTexClampMode(GR_TMU0, GR_TEXTURECLAMP_WRAP, GR_TEXTURECLAMP_WRAP);
    guTexCombineFunction(GR_TMU0, GR_TEXTURECOMBINE_DECAL);
}

static void use_flat(void) {
    grDisableAllEffects();
    guColorCombineFunction(GR_COLORCOMBINE_CCRGB);
    guAlphaSource(GR_ALPHASOURCE_CC_ALPHA);
}

static void use_gouraud(void) {
    use_flat();
    guColorCombineFunction(GR_COLORCOMBINE_ITRGB);
    grDepthBufferMode(GR_DEPTHBUFFER_ZBUFFER);
    grDepthBufferFunction(GR_CMP_GREATER);
    grDepthMask(FXTRUE);
}

static void use_paletted(void) {
    use_gouraud();
    grTexSource(GR_TMU0, PALETTED_ADDRESS, GR_MIPMAPLEVELMASK_BOTH, &paletted);
    guColorCombineFunction(GR_COLORCOMBINE_TEXTURE_TIMES_ITRGB);
}

static void use_effects(void) {
    use_gouraud();
    grTexSource(GR_TMU0, 0, GR_MIPMAPLEVELMASK_BOTH, &mipmapped);
    guColorCombineFunction(GR_COLORCOMBINE_TEXTURE_TIMES_ITRGB);
    guAlphaSource(GR_ALPHASOURCE_ITERATED_ALPHA);
    grFogMode(GR_FOG_WITH_TABLE);
    grAlphaBlendFunction(GR_BLEND_SRC_ALPHA, GR_BLEND_ONE_MINUS_SRC_ALPHA, GR_BLEND_ONE, GR_BLEND_ZERO);
}

/* Downloads a palette that has not been seen before. */
static void change_palette(void) {
    static FxU32 count;
    count++;
    palette.data[count % 256] = count;
    grTexDownloadTable(GR_TMU0, GR_TEXTABLE_PALETTE, &palette);
}

/* Downloads a row of the paletted texture that differs from the one there. */
static void change_row(void) {
    static int row;
    row = (row + 1) % 256;
    indices[256 * row]++;
    grTexDownloadMipMapLevelPartial(GR_TMU0, PALETTED_ADDRESS, GR_LOD_256, GR_LOD_256, GR_ASPECT_1x1, GR_TEXFMT_P_8,
        GR_MIPMAPLEVELMASK_BOTH, &indices[256 * row], row, row);
}

static GrVertex corner(int column, int row, float side) {
    float x = (float)column * side, y = (float)row * side, oow = 1 / (1 + y / 400);
    return (GrVertex){
        .x = x, .y = y, .ooz = (float)(frame + 1), .oow = oow,
        .r = (float)(column * 91 % 256), .g = (float)(row * 57 % 256), .b = (float)(frame % 256), .a = 160,
        .tmuvtx = {{.sow = x * oow, .tow = y * oow}},
    };
}

static void start_frames(void) {
    use_gouraud();
    grBufferClear(0, 0, 0);
    grSstIdle();
    frame = 0;
}

/* Draws a frame of triangles of `area` pixels. Any `change` is made CHANGES times, at even intervals. */
static void draw_frame(float area, void (*change)(void)) {
    float side = sqrtf(2 * area);
    int columns = (int)(1024 / side), rows = (int)(768 / side), changes = 0;
    for (int row = 0; row < rows; row++) {
        GrVertex a = corner(0, row, side), d = corner(0, row + 1, side);
        for (int column = 0; column < columns; column++) {
            GrVertex b = corner(column + 1, row, side), c = corner(column + 1, row + 1, side);
            if (change && changes * rows * columns <= CHANGES * (row * columns + column)) {
                change();
                changes++;
            }
            grDrawTriangle(&a, &b, &c);
            grDrawTriangle(&a, &c, &d);
            a = b, d = c;
        }
    }
    grSstIdle();
    frame++;
}

/* Prints a row of rates, and gives its pixels a second. */
static double measure(const char *name, void (*use_state)(void), float area) {
    GrSstPerfStats_t counts;
    FxU32 given, drawn;
    start_frames();
    use_state();
    grResetTriStats();
    double pixels = 0, start = now();
    while (frame < 60000 && now() - start < 1) {
        grSstResetPerfStats();
        draw_frame(area, NULL);
        grSstPerfStats(&counts);
        pixels += counts.pixelsOut;
    }
    grTriStats(&given, &drawn);
    double seconds = now() - start;
    printf("| %s | %.0f | %.0f | %.2f |\n", name, area, pixels / seconds / 1e6, drawn / seconds / 1e6);
    return pixels / seconds;
}

static double measure_sizes(const char *name, void (*use_state)(void)) {
    measure(name, use_state, SMALL);
    measure(name, use_state, MEDIUM);
    return measure(name, use_state, LARGE);
}

static void large_gouraud(void) {
    use_gouraud();
    draw_frame(LARGE, NULL);
}

static void large_with_effects(void) {
    use_effects();
    draw_frame(LARGE, NULL);
}

static void small_paletted(void) {
    use_paletted();
    draw_frame(SMALL, NULL);
}

static void small_with_palettes(void) {
    use_paletted();
    draw_frame(SMALL, change_palette);
}

static void small_with_rows(void) {
    use_paletted();
    draw_frame(SMALL, change_row);
}

static void small_gouraud(void) {
    use_gouraud();
    draw_frame(SMALL, NULL);
}

static void change_origin(void) {
    static int count;
    grSstOrigin(++count % 2);
}

static void small_with_origins(void) {
    use_gouraud();
    draw_frame(SMALL, change_origin);
}

/* Writes eight pixels: the next row of the next glyph in some lines of text. */
static void write_small_region(void) {
    static FxU32 count;
    count = (count + 1) % SMALL_REGIONS;
    FxU32 glyph = count / 12, x = glyph % 100 * 9, y = glyph / 100 * 14 + count % 12;
    grLfbWriteRegion(GR_BUFFER_BACKBUFFER, x, y, region_format, 8, 1, 0, &picture[count]);
}

static void small_regions(void) {
    for (int region = 0; region < SMALL_REGIONS; region++) write_small_region();
}

static void full_screen_region(void) {
    int stride = 1024 * (region_format == GR_LFB_SRC_FMT_565 ? 2 : 4);
    grLfbWriteRegion(GR_BUFFER_BACKBUFFER, 0, 0, region_format, 1024, 768, stride, picture);
}

/* Stores a new colour in the first `rows` of `columns` pixels, through a lock that converts from 8888. */
static void store_under_converted_lock(int columns, int rows) {
    static FxU32 color;
    GrLfbInfo_t info = {.size = sizeof info};
    color += 0x101010;
    grLfbLock(GR_LFB_WRITE_ONLY, GR_BUFFER_BACKBUFFER, GR_LFBWRITEMODE_8888, GR_ORIGIN_UPPER_LEFT, FXFALSE, &info);
    for (int y = 0; y < rows; y++) {
        FxU32 *row = (FxU32 *)info.lfbPtr + y * (info.strideInBytes / sizeof *row);
        for (int x = 0; x < columns; x++) row[x] = color;
    }
    grLfbUnlock(GR_LFB_WRITE_ONLY, GR_BUFFER_BACKBUFFER);
}

static void small_locks(void) {
    for (int lock = 0; lock < CHANGES; lock++) store_under_converted_lock(8, 1);
}

static void full_screen_lock(void) { store_under_converted_lock(1024, 768); }

static void small_with_regions(void) {
    use_gouraud();
    draw_frame(SMALL, write_small_region);
}

/* The seconds that `work` takes, once a first run has warmed the caches. */
static double seconds_for(void (*work)(void)) {
    work();
    double start = now();
    work();
    return now() - start;
}

static int compare_doubles(const void *a, const void *b) {
    double left = *(const double *)a, right = *(const double *)b;
    return (left > right) - (left < right);
}

/* The median of the time for `work` over the time for `baseline`. They take turns, since a machine's speed drifts. */
static double time_ratio(void (*work)(void), void (*baseline)(void)) {
    double ratios[TURNS];
    start_frames();
    for (int turn = 0; turn < TURNS; turn++) ratios[turn] = seconds_for(work) / seconds_for(baseline);
    qsort(ratios, TURNS, sizeof *ratios, compare_doubles);
    return ratios[TURNS / 2];
}

/* These two print a row of the goals, and give 1 if it is missed. */
static int at_least(double goal, const char *name, double found) {
    printf("| %s | %.2f | at least %g |%s\n", name, found, goal, found >= goal ? "" : " MISSED");
    return found < goal;
}

static int at_most(double goal, const char *name, double found) {
    printf("| %s | %.2f | at most %g |%s\n", name, found, goal, found <= goal ? "" : " MISSED");
    return found > goal;
}

/* Prints the rows for the frame buffer, and gives 1 if a goal is missed. */
static int measure_frame_buffer(void) {
    for (FxU32 at = 0; at < 1024 * 768; at++) picture[at] = at * 0x9E3779B9;
    region_format = GR_LFB_SRC_FMT_565;
    int missed = at_most(4, "4,000 regions of 8 pixels, over a full-screen one, in 565",
        time_ratio(small_regions, full_screen_region));
    region_format = GR_LFB_SRC_FMT_8888;
    missed |= at_most(4, "the same in 8888", time_ratio(small_regions, full_screen_region));
    missed |= at_most(1, "200 converted locks of 8 pixels, over a full-screen one",
        time_ratio(small_locks, full_screen_lock));
    missed |= at_most(3, "a frame of small triangles with 200 small regions among them, over one with none",
        time_ratio(small_with_regions, small_gouraud));
    missed |= at_most(3, "a frame of small triangles with 200 changes of origin, over one with none",
        time_ratio(small_with_origins, small_gouraud));
    return missed;
}

int main(void) {
    grGlideInit();
    grSstWinOpen(0, GR_RESOLUTION_1024x768, GR_REFRESH_60Hz, GR_COLORFORMAT_ARGB, GR_ORIGIN_UPPER_LEFT, 2, 1);
    load_tables_and_textures();

    puts("| triangles | pixels each | million pixels/s | million triangles/s |\n| --- | --- | --- | --- |");
    measure_sizes("flat", use_flat);
    double gouraud = measure_sizes("Gouraud, depth", use_gouraud);
    measure_sizes("bilinear, depth, fog, blending", use_effects);

    puts("\n| measure | found | goal |\n| --- | --- | --- |");
    int missed = at_least(1.3, "large Gouraud triangles, gigapixels/s", gouraud / 1e9);
    missed |= at_least(0.3, "large bilinear, fogged, blended triangles, over Gouraud's pixel rate",
        time_ratio(large_gouraud, large_with_effects));
    missed |= at_most(3, "a frame of small triangles with 200 new palettes, over one with none",
        time_ratio(small_with_palettes, small_paletted));
    missed |= at_most(3, "a frame of small triangles with 200 one-row downloads, over one with none",
        time_ratio(small_with_rows, small_paletted));
    missed |= measure_frame_buffer();
    grGlideShutdown();
    return missed;
}
