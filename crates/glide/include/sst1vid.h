/* Screen sizes and refresh rates. */
#ifndef RASTRUM_SST1VID_H
#define RASTRUM_SST1VID_H

#include "sst1modes.h"

#define GR_RESOLUTION_MAX 14

#endif
