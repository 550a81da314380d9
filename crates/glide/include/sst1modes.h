/* The screen sizes and refresh rates that every version of Glide has. */
#ifndef RASTRUM_SST1MODES_H
#define RASTRUM_SST1MODES_H

#include "3dfx.h"

typedef FxI32 GrScreenResolution_t;
#define GR_RESOLUTION_320x200 0
#define GR_RESOLUTION_320x240 1
#define GR_RESOLUTION_400x256 2
#define GR_RESOLUTION_512x384 3
#define GR_RESOLUTION_640x200 4
#define GR_RESOLUTION_640x350 5
#define GR_RESOLUTION_640x400 6
#define GR_RESOLUTION_640x480 7
#define GR_RESOLUTION_800x600 8
#define GR_RESOLUTION_960x720 9
#define GR_RESOLUTION_856x480 10
#define GR_RESOLUTION_512x256 11
#define GR_RESOLUTION_1024x768 12
#define GR_RESOLUTION_1280x1024 13
#define GR_RESOLUTION_1600x1200 14
#define GR_RESOLUTION_400x300 15
#define GR_RESOLUTION_NONE 0xFF
#define GR_RESOLUTION_MIN 0

typedef FxI32 GrScreenRefresh_t;
#define GR_REFRESH_60Hz 0
#define GR_REFRESH_70Hz 1
#define GR_REFRESH_72Hz 2
#define GR_REFRESH_75Hz 3
#define GR_REFRESH_80Hz 4
#define GR_REFRESH_90Hz 5
#define GR_REFRESH_100Hz 6
#define GR_REFRESH_85Hz 7
#define GR_REFRESH_120Hz 8
#define GR_REFRESH_NONE 0xFF

#endif
