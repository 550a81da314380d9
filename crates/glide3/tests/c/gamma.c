/* Shows (132, 134, 132) in the front buffer, through the gamma that its argument names, until its input ends. */
#include "check.h"
#include <string.h>

int main(int count, char **arguments) {
    FxU32 rising[256], falling[256], sparse[32];
    for (FxU32 level = 0; level < 256; level++) {
        rising[level] = level;
        falling[level] = 255 - level;
        sparse[level / 8] = level / 8 * 4;
    }
    fresh();
    if (count > 1 && !strcmp(arguments[1], "powers")) guGammaCorrectionRGB(1, 2, 0.5F);
    if (count > 1 && !strcmp(arguments[1], "table")) grLoadGammaTable(999, rising, falling, rising);
    if (count > 1 && !strcmp(arguments[1], "sparse")) grLoadGammaTable(32, sparse, sparse, sparse);
    grRenderBuffer(GR_BUFFER_FRONTBUFFER);
    grBufferClear(0x848484, 0, 0);
    getchar();
    return finish();
}
