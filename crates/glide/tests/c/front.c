/* Draws to the front buffer, and then only waits, as programs that ask for a key do. */
#include "check.h"

int main(void) {
    fresh();
    grRenderBuffer(GR_BUFFER_FRONTBUFFER);
    square(0, 0, 100, (GrVertex){.r = 66, .b = 255});
    getchar();
    grGlideShutdown();
    return failures;
}
