/* Glide's utilities. */
#ifndef RASTRUM_GLIDEUTL_H
#define RASTRUM_GLIDEUTL_H

#include "glidetypes.h"

#ifdef __cplusplus
extern "C" {
#endif

FX_ENTRY void FX_CALL guGammaCorrectionRGB(FxFloat red, FxFloat green, FxFloat blue);
FX_ENTRY float FX_CALL guFogTableIndexToW(int i);
FX_ENTRY void FX_CALL guFogGenerateExp(GrFog_t *table, float density);
FX_ENTRY void FX_CALL guFogGenerateExp2(GrFog_t *table, float density);
FX_ENTRY void FX_CALL guFogGenerateLinear(GrFog_t *table, float nearW, float farW);
FX_ENTRY FxBool FX_CALL gu3dfGetInfo(const char *path, Gu3dfInfo *info);
FX_ENTRY FxBool FX_CALL gu3dfLoad(const char *path, Gu3dfInfo *info);

#ifdef __cplusplus
}
#endif

#endif
