/* Every mode of a vertex array, through both calls, and smoothing. */
#include "check.h"

typedef struct {
    float x, y;
} Point;

/* Two squares of 10 pixels as a strip, and one of 20 as a fan with a vertex half way along its second side. */
static const Point STRIP[] = {{0, 0}, {10, 0}, {0, 10}, {10, 10}, {0, 20}, {10, 20}};
static const Point FAN[] = {{0, 0}, {20, 0}, {20, 10}, {20, 20}, {0, 20}};

static int is_contiguous;

/* The vertices are overwritten as soon as the call returns. */
static void draw(FxU32 mode, int count, const Point *points) {
    static Vertex vertices[8];
    const void *addresses[8] = {0};
    for (int index = 0; index < count; index++) {
        int slot = is_contiguous ? index : 7 - index;
        vertices[slot] = at(points[index].x, points[index].y, LIT);
        addresses[index] = &vertices[slot];
    }
    if (is_contiguous) grDrawVertexArrayContiguous(mode, count, vertices, sizeof(Vertex) + 3);
    else grDrawVertexArray(mode, count, addresses);
    for (int slot = 0; slot < 8; slot++) vertices[slot] = at(99, 99, LIT);
}

static int coverage(FxU32 mode, int count, const Point *points) {
    draw(mode, count, points);
    return take_coverage();
}

static void modes(void) {
    const Point stairs[] = {{0, 5.5F}, {10, 5.5F}, {30, 5.5F}, {70, 5.5F}, {150, 5.5F}};
    const Point square_and_two[] = {{0, 0}, {9, 0}, {9, 9}, {0, 0}, {9, 9}, {0, 9}, {50, 0}, {50, 50}};
    fresh();
    CHECK(coverage(GR_POINTS, 5, stairs), 5);
    CHECK(coverage(GR_LINES, 5, stairs), 10 + 40);
    CHECK(coverage(GR_LINE_STRIP, 5, stairs), 150);
    CHECK(coverage(GR_TRIANGLES, 8, square_and_two), 81);
    CHECK(coverage(GR_TRIANGLE_STRIP, 6, STRIP), 200);
    CHECK(coverage(GR_TRIANGLE_FAN, 5, FAN), 400);
    CHECK(coverage(GR_POLYGON, 5, FAN), 400);
    CHECK(coverage(GR_TRIANGLE_STRIP, 2, STRIP) + coverage(GR_TRIANGLES, 0, STRIP), 0);
    REFUSED(draw(9, 3, FAN));
}

/* However a strip or a fan is split between calls, all its triangles face one way. */
static void continuing(void) {
    fresh();
    for (GrCullMode_t cull = GR_CULL_NEGATIVE; cull <= GR_CULL_POSITIVE; cull++) {
        const int is_kept = cull == GR_CULL_NEGATIVE;
        grCullMode(cull);
        for (int first = 1; first <= 5; first++) {
            draw(GR_TRIANGLE_STRIP, first, STRIP);
            draw(GR_TRIANGLE_STRIP_CONTINUE, 1, STRIP + first);
            CHECK(coverage(GR_TRIANGLE_STRIP_CONTINUE, 5 - first, STRIP + first + 1), is_kept * 200);
            draw(GR_TRIANGLE_FAN, first, FAN);
            CHECK(coverage(GR_TRIANGLE_FAN_CONTINUE, 5 - first, FAN + first), is_kept * 400);
        }
    }
    fresh();
    CHECK(coverage(GR_TRIANGLE_STRIP_CONTINUE, 2, STRIP), 0);
}

/* Half a pixel from an edge, white has faded to an alpha of 127. */
static void smoothing(void) {
    const Point corner[] = {{10, 10}, {50, 10}, {10, 50}};
    const Vertex a = at(10, 10, LIT), b = at(50, 10, LIT), c = at(10, 50, LIT);
    const int half = rgb(127, 127, 127);
    fresh();
    ENABLE(A, a);
    use_blending();
    grAADrawTriangle(&a, &b, &c, FXTRUE, FXFALSE, FXFALSE);
    CHECK(pixel(20, 9), half);
    CHECK(pixel(9, 20), 0);
    take_coverage();

    grEnable(GR_AA_ORDERED);
    grDrawTriangle(&a, &b, &c);
    draw(GR_TRIANGLE_FAN, 3, corner);
    CHECK(pixel(20, 9), 0);
    draw(GR_TRIANGLES, 3, corner);
    CHECK(pixel(9, 20), half);
    take_coverage();
    grDrawLine(&a, &b);
    CHECK(pixel(20, 9), half);
    CHECK(take_coverage(), 80);
    CHECK(coverage(GR_POINTS, 1, corner), 4);

    grDisable(GR_AA_ORDERED);
    grEnable(0x10002); /* lines alone */
    CHECK(coverage(GR_POINTS, 1, corner), 1);
    CHECK(coverage(GR_LINES, 2, corner), 80);
}

int main(void) {
    for (is_contiguous = 0; is_contiguous < 2; is_contiguous++) {
        modes();
        continuing();
        smoothing();
    }
    return finish();
}
