/* Shows a red, a green and a blue frame, each on a screen of its own. The green one is never swapped. */
#include "check.h"

int main(void) {
    fresh();
    grBufferClear(0xFF0000, 0, 0);
    grBufferSwap(0);
    grSstWinClose();

    fresh();
    grRenderBuffer(GR_BUFFER_FRONTBUFFER);
    grBufferClear(0x00FF00, 0, 0);
    grGlideShutdown();

    fresh();
    grBufferClear(0x0000FF, 0, 0);
    grBufferSwap(0);
    grGlideShutdown();
    return failures;
}
