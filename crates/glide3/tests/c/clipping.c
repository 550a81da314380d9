/* Clip coordinates: the divide by w, the viewport, the depth range, and what is cut. */
#include "check.h"
#include <math.h>

static void in_clip_space(void) {
    fresh();
    grCoordinateSpace(GR_CLIP_COORDS);
    ENABLE(W, w);
    ENABLE(Z, z);
}

static Vertex white(float x, float y, float z, float w) {
    return (Vertex){.x = x, .y = y, .z = z, .w = w, .r = 1, .g = 1, .b = 1, .a = 1};
}

/* Fills the viewport, with one repeat of the textures. */
static void fill(Vertex like) { spanning_square(-like.w, -like.w, 2 * like.w, 1, like); }

static void viewport(void) {
    in_clip_space();
    fill(white(0, 0, 0, 3));
    CHECK(take_coverage(), 320 * 200);
    grViewport(40, 20, 100, 60);
    spanning_square(-3, -3, 3, 0, white(0, 0, 0, 3));
    CHECK(pixel(40, 20) & pixel(89, 49), WHITE);
    CHECK(take_coverage(), 50 * 30);
    /* It does not scissor. */
    spanning_square(0, 0, 2, 0, white(0, 0, 0, 1));
    CHECK(take_coverage(), 100 * 60);
    grViewport(0, 200, 320, -200);
    spanning_square(-1, -1, 1, 0, white(0, 0, 0, 1));
    CHECK(pixel(0, 199), WHITE);
}

static void parameters(void) {
    Vertex vertex = {.w = 4, .z = 2, .q = 0.5F, .r = 1, .g = 0.5F, .argb = 0x0000FF};
    in_clip_space();
    use_depth(GR_DEPTHBUFFER_ZBUFFER);
    fill(vertex);
    CHECK(pixel(9, 9), rgb(255, 127, 0));
    CHECK(depth(9, 9), 49151);
    grDepthRange(0.5F, 0.25F);
    ENABLE(PARGB, argb);
    fill(vertex);
    CHECK(pixel(9, 9), BLUE);
    CHECK(depth(9, 9), 20479);

    use_depth(GR_DEPTHBUFFER_WBUFFER);
    fill(vertex);
    CHECK(depth(9, 9), 0x2000);
    ENABLE(Q, q);
    fill(vertex);
    CHECK(depth(9, 9), 0x3000);

    /* A distance of 256 is entry 32. */
    ENABLE(FOG_EXT, fog);
    use_fog(GR_FOG_WITH_TABLE_ON_FOGCOORD_EXT);
    fill((Vertex){.w = 4, .q = 1, .fog = 4.0F / 256});
    CHECK(pixel(9, 9), rgb(128, 0, 0));
}

/* From 0 to 1 is one repeat along each side, whatever the aspect ratio. */
static void textures(void) {
    Vertex vertex = {.w = 2, .s1 = 0.9F, .t1 = 0.6F};
    in_clip_space();
    load_numbers(GR_TMU0, GR_ASPECT_LOG2_4x1);
    load_numbers(GR_TMU1, GR_ASPECT_LOG2_1x2);
    use_texture(GR_TMU0);
    fill(vertex);
    CHECK(pixel(60, 90), 2);
    CHECK(pixel(260, 110), 15);
    use_texture(GR_TMU1);
    ENABLE(ST1, s1);
    fill(vertex);
    CHECK(pixel(9, 9), 1 + 3 + 4 * 4);
}

/* A floor at y = 1 from behind the eye to w = 8. Row n shows it at w = 100 / (n + 0.5 - 100), from row 112.5 down. */
static void behind_the_eye(void) {
    Vertex ground[] = {white(-99, 1, 0, -8), white(99, 1, 0, -8), white(99, 1, 0, 8), white(-99, 1, 0, 8)};
    for (int corner = 0; corner < 4; corner++) ground[corner].t = ground[corner].w / 8;
    in_clip_space();
    load_numbers(GR_TMU0, GR_ASPECT_LOG2_1x1);
    use_texture(GR_TMU0);
    grCullMode(GR_CULL_POSITIVE);
    grDrawVertexArrayContiguous(GR_POLYGON, 4, ground, sizeof(Vertex));
    CHECK(pixel(160, 111), 0);
    CHECK(pixel(0, 118), 1 + 8 * 5);
    CHECK(pixel(319, 140), 1 + 8 * 2);
    CHECK(pixel(160, 199), 1 + 8 * 1);
    CHECK(take_coverage(), 320 * 88);
    grCullMode(GR_CULL_NEGATIVE);
    grDrawVertexArrayContiguous(GR_POLYGON, 4, ground, sizeof(Vertex));
    CHECK(take_coverage(), 0);

    in_clip_space();
    Vertex ahead = white(0, 1, 0, 2), behind = white(0, 1, 0, -2), eye = white(0, 0, 0, 0), lost = white(NAN, 0, 0, 1);
    fill(white(0, 0, 0, -1));
    grDrawPoint(&behind);
    grDrawPoint(&eye);
    grDrawTriangle(&ahead, &lost, &ground[2]);
    CHECK(take_coverage(), 0);
    grDrawLine(&behind, &ahead);
    CHECK(take_coverage(), 50);
}

/* These corners are thousands of pixels off the screen, where the board's coordinates wrap. */
static void beyond_the_guard_band(void) {
    Vertex wide[] = {white(-1, -1, 0, 1), white(124, -4, 0, 4), white(-1, 99, 0, 1)};
    in_clip_space();
    /* Red is linear on the screen, and grows by a tenth of a level a pixel. */
    wide[0].r = wide[2].r = 0;
    wide[1].r = 512.0F / 255;
    grDrawTriangle(&wide[0], &wide[1], &wide[2]);
    CHECK(pixel(200, 100), rgb(20, 255, 255));
    CHECK(pixel(280, 100), rgb(28, 255, 255));
    CHECK(take_coverage(), 320 * 200);

    /* What is left of an edge is still smoothed, and the cuts and diagonals are not. */
    wide[0] = white(-0.5F, -0.5F, 0, 1);
    wide[1] = white(99, -0.5F, 0, 1);
    wide[2] = white(-0.5F, 99, 0, 1);
    ENABLE(A, a);
    use_blending();
    grAADrawTriangle(&wide[0], &wide[1], &wide[2], FXTRUE, FXTRUE, FXFALSE);
    CHECK(pixel(200, 49), rgb(127, 127, 127));
    CHECK(take_coverage(), 240 * 151);
}

/* Z runs from -2 to 2 across the screen, so its middle half is between the near and the far plane. */
static void near_and_far(void) {
    Vertex wall[] = {white(-1, -1, -2, 1), white(1, -1, 2, 1), white(1, 1, 2, 1), white(-1, 1, -2, 1)};
    in_clip_space();
    grDrawVertexArrayContiguous(GR_POLYGON, 4, wall, sizeof(Vertex));
    CHECK(take_coverage(), 320 * 200);
    use_depth(GR_DEPTHBUFFER_ZBUFFER);
    grDrawVertexArrayContiguous(GR_POLYGON, 4, wall, sizeof(Vertex));
    CHECK(pixel(80, 9) & pixel(239, 9), WHITE);
    CHECK(take_coverage(), 160 * 200);
    fill(white(0, 0, 3, 3));
    CHECK(depth(9, 9), 0xFFFF);
}

int main(void) {
    viewport();
    parameters();
    textures();
    behind_the_eye();
    beyond_the_guard_band();
    near_and_far();
    return finish();
}
