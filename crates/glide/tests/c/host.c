/* Loads the library as an emulator does: host LIBRARY NAME... The second time it does not shut it down first. */
#include "expect.h"
#include <dirent.h>
#include <dlfcn.h>
#include <unistd.h>

#define CALL(name) ((__typeof__(&name))dlsym(library, #name))

static int threads(void) {
    int count = -2;
    DIR *tasks = opendir("/proc/self/task");
    while (readdir(tasks)) count++;
    closedir(tasks);
    return count;
}

int main(int count, char **arguments) {
    for (int round = 0; round < 2; round++) {
        void *library = dlopen(arguments[1], RTLD_NOW);
        if (!library) return puts(dlerror());
        for (int at = 2; at < count; at++) check(dlsym(library, arguments[at]) != NULL, 1, arguments[at], __LINE__);

        FxU16 found = 0;
        CALL(grGlideInit)();
        CALL(grSstWinOpen)(0, GR_RESOLUTION_640x480, GR_REFRESH_60Hz, GR_COLORFORMAT_ARGB, GR_ORIGIN_UPPER_LEFT, 2, 1);
        CALL(grBufferClear)(0xFF0000, 0, 0);
        CALL(grBufferSwap)(1);
        CALL(grLfbReadRegion)(GR_BUFFER_FRONTBUFFER, 639, 479, 1, 1, 2, &found);
        CHECK(found, 0xF800);
        CHECK(threads() > 1, 1);
        if (round == 0) CALL(grGlideShutdown)();
        dlclose(library);
        /* The kernel lists a thread for a moment after it is joined. */
        for (int wait = 0; wait < 1000 && threads() > 1; wait++) usleep(1000);
        CHECK(threads(), 1);
    }
    return failures;
}
