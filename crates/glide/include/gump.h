/* Two textures on one triangle, in two passes. */
#ifndef RASTRUM_GUMP_H
#define RASTRUM_GUMP_H

#include "glidetypes.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef FxU32 GrMPTextureCombineFnc_t;
#define GR_MPTEXTURECOMBINE_ADD 0
#define GR_MPTEXTURECOMBINE_MULTIPLY 1
#define GR_MPTEXTURECOMBINE_DETAIL0 2
#define GR_MPTEXTURECOMBINE_DETAIL1 3
#define GR_MPTEXTURECOMBINE_TRILINEAR0 4
#define GR_MPTEXTURECOMBINE_TRILINEAR1 5
#define GR_MPTEXTURECOMBINE_SUBTRACT 6

typedef struct {
    GrMipMapId_t mmid[GLIDE_NUM_VIRTUAL_TMU];
    GrMPTextureCombineFnc_t tc_fnc;
} GrMPState;

FX_ENTRY void FX_CALL guMPInit(void);
FX_ENTRY void FX_CALL guMPTexCombineFunction(GrMPTextureCombineFnc_t function);
FX_ENTRY void FX_CALL guMPTexSource(int slot, GrMipMapId_t id);
FX_ENTRY void FX_CALL guMPDrawTriangle(const GrVertex *a, const GrVertex *b, const GrVertex *c);

#ifdef __cplusplus
}
#endif

#endif
