/* Vertex layouts in window coordinates, and saving them with or without the state. */
#include "check.h"
#include <g3ext.h>
#include <string.h>

/* Programs declare these themselves, so the headers must not. */
typedef int GrVertex, GrTmuVertex, GrState, GrHwConfiguration;
enum { GR_VERTEX_X_OFFSET, GR_FOG_TABLE_SIZE };

_Static_assert(sizeof(GrTexInfo) == 24 && offsetof(GrTexInfo, aspectRatioLog2) == 8, "GrTexInfo");
_Static_assert(sizeof(GrResolution) == 16 && offsetof(GrResolution, numAuxBuffers) == 12, "GrResolution");
_Static_assert(sizeof(GrContext_t) == sizeof(void *), "GrContext_t");

static void colors(void) {
    Vertex both = {.r = 255, .a = 255, .argb = 0x800000FF};
    /* A packed colour is ARGB whatever the screen's format. */
    start(GR_COLORFORMAT_ABGR);
    CHECK(shade(both), RED);
    ENABLE(PARGB, argb);
    CHECK(shade(both), BLUE);
    DISABLE(PARGB);
    CHECK(shade(both), 0);
    ENABLE(PARGB, argb);
    use_blending();
    CHECK(shade(both), rgb(0, 0, 128));
    ENABLE(A, a);
    CHECK(shade(both), RED);
    /* An alpha that is off is 0. */
    DISABLE(A);
    CHECK(shade(LIT), RED);
}

static void depths(void) {
    fresh();
    use_depth(GR_DEPTHBUFFER_ZBUFFER);
    ENABLE(Z, z);
    ENABLE(W, w);
    shade((Vertex){.z = 1234, .w = 7});
    CHECK(depth(1, 1), 1234);
    grDepthBiasLevel(0x1FFFE);
    shade((Vertex){.z = 1234});
    CHECK(depth(1, 1), 1232);
    grDepthBiasLevel(0);

    use_depth(GR_DEPTHBUFFER_WBUFFER);
    shade((Vertex){.q = 0.25F});
    CHECK(depth(1, 1), 0);
    ENABLE(Q, q);
    shade((Vertex){.q = 0.25F});
    CHECK(depth(1, 1), 0x2000);
}

/* A texel is 32 units wide, so the number shown is 1 + floor(s / q / 32) + 8 floor(t / q / 32). */
static void texture_coordinates(void) {
    Vertex vertex = {.s = 20, .t = 20, .s1 = 28, .t1 = 4, .q = 0.5F, .q0 = 0.25F, .q1 = 0.125F};
    fresh();
    load_numbers(GR_TMU0, GR_ASPECT_LOG2_1x1);
    load_numbers(GR_TMU1, GR_ASPECT_LOG2_1x1);
    use_texture(GR_TMU0);
    CHECK(shade(vertex), 1);
    ENABLE(Q, q);
    CHECK(shade(vertex), 10);
    ENABLE(Q0, q0);
    CHECK(shade(vertex), 19);

    use_texture(GR_TMU1);
    CHECK(shade(vertex), 19);
    ENABLE(ST1, s1);
    CHECK(shade(vertex), 4);
    vertex.s1 = 22;
    vertex.t1 = 6;
    ENABLE(Q1, q1);
    CHECK(shade(vertex), 14);
}

static void unaligned_vertex(void) {
    const float position[] = {5, 6};
    const FxU32 color = 0x00FF00;
    char bytes[16] = {0};
    memcpy(bytes + 1, position, sizeof position);
    memcpy(bytes + 10, &color, sizeof color);
    fresh();
    grVertexLayout(GR_PARAM_PARGB, 9, GR_PARAM_ENABLE);
    grDrawPoint(bytes + 1);
    CHECK(pixel(5, 6), GREEN);
}

static void saving(void) {
    char layout[61], state[313];
    Vertex both = {.r = 255, .argb = 0xFF};
    FxI32 viewport[4];
    fresh();
    CHECK(get(GR_GLIDE_VERTEXLAYOUT_SIZE) <= 60 && get(GR_GLIDE_STATE_SIZE) <= 312, 1);
    ENABLE(PARGB, argb);
    grGlideGetVertexLayout(layout + 1);
    CHECK(grReset(GR_VERTEX_PARAMETER), FXTRUE);
    CHECK(shade(both), 0);
    grGlideSetVertexLayout(layout + 1);
    CHECK(shade(both), BLUE);

    grViewport(10, 20, 30, 40);
    grDepthRange(0.5F, 0.5F);
    grCoordinateSpace(GR_CLIP_COORDS);
    use_depth(GR_DEPTHBUFFER_ZBUFFER);
    grGlideGetState(state + 1);
    fresh();
    grEnable(GR_AA_ORDERED);
    grGlideSetState(state + 1);
    grGet(GR_VIEWPORT, sizeof viewport, viewport);
    CHECK(viewport[0] * 100 + viewport[3], 1040);
    grDrawPoint(&both);
    CHECK(pixel(25, 40), BLUE);
    CHECK(depth(25, 40), 32767);
    CHECK(take_coverage(), 1);

    memset(state, 0xEE, sizeof state);
    REFUSED(grGlideSetState(state));
    REFUSED(grGlideSetVertexLayout(state));
}

static void a_new_screen_keeps_the_layout_alone(void) {
    fresh();
    ENABLE(PARGB, argb);
    grCoordinateSpace(GR_CLIP_COORDS);
    open_screen(GR_RESOLUTION_320x240, GR_COLORFORMAT_ARGB);
    CHECK(shade((Vertex){.argb = 0xFF}), BLUE);
}

static void wrong_arguments(void) {
    fresh();
    REFUSED(grVertexLayout(0x99, 0, GR_PARAM_ENABLE));
    REFUSED(grVertexLayout(GR_PARAM_Z, -4, GR_PARAM_ENABLE));
    REFUSED(grCoordinateSpace(2));
    REFUSED(grDrawTriangle(&LIT, NULL, &LIT));
    grVertexLayout(GR_PARAM_ST2, 0, GR_PARAM_ENABLE);
    grEnable(0x999);
    CHECK(shade(LIT), WHITE);
}

int main(void) {
    colors();
    depths();
    texture_coordinates();
    unaligned_vertex();
    saving();
    a_new_screen_keeps_the_layout_alone();
    wrong_arguments();
    return finish();
}
