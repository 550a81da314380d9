/* Glide's utilities. */
#ifndef RASTRUM_GLIDEUTL_H
#define RASTRUM_GLIDEUTL_H

#include "glidetypes.h"

#ifdef __cplusplus
extern "C" {
#endif

FX_ENTRY void FX_CALL guDrawTriangleWithClip(const GrVertex *a, const GrVertex *b, const GrVertex *c);
FX_ENTRY void FX_CALL guAADrawTriangleWithClip(const GrVertex *a, const GrVertex *b, const GrVertex *c);
FX_ENTRY void FX_CALL guDrawPolygonVertexListWithClip(int n, const GrVertex *verts);
FX_ENTRY void FX_CALL guAlphaSource(GrAlphaSource_t preset);
FX_ENTRY void FX_CALL guColorCombineFunction(GrColorCombineFnc_t preset);
FX_ENTRY void FX_CALL guTexCombineFunction(GrChipID_t tmu, GrTextureCombineFnc_t preset);
FX_ENTRY float FX_CALL guFogTableIndexToW(int i);
FX_ENTRY void FX_CALL guFogGenerateExp(FxU8 *table, float density);
FX_ENTRY void FX_CALL guFogGenerateExp2(FxU8 *table, float density);
FX_ENTRY void FX_CALL guFogGenerateLinear(FxU8 *table, float nearW, float farW);
FX_ENTRY FxBool FX_CALL gu3dfGetInfo(const char *path, Gu3dfInfo *info);
FX_ENTRY FxBool FX_CALL gu3dfLoad(const char *path, Gu3dfInfo *info);
FX_ENTRY FxU32 FX_CALL guTexAllocateMemory(GrChipID_t tmu, FxU8 evenOdd, int w, int h, GrTextureFormat_t format,
    GrMipMapMode_t mipMode, GrLOD_t smallLod, GrLOD_t largeLod, GrAspectRatio_t aspect, GrTextureClampMode_t clampS,
    GrTextureClampMode_t clampT, GrTextureFilterMode_t minify, GrTextureFilterMode_t magnify, float lodBias,
    FxBool lodBlend);
FX_ENTRY FxBool FX_CALL guTexChangeAttributes(GrMipMapId_t id, int w, int h, GrTextureFormat_t format,
    GrMipMapMode_t mipMode, GrLOD_t smallLod, GrLOD_t largeLod, GrAspectRatio_t aspect, GrTextureClampMode_t clampS,
    GrTextureClampMode_t clampT, GrTextureFilterMode_t minify, GrTextureFilterMode_t magnify);
FX_ENTRY void FX_CALL guTexDownloadMipMap(GrMipMapId_t id, const void *data, const GuNccTable *ncc);
FX_ENTRY void FX_CALL guTexDownloadMipMapLevel(GrMipMapId_t id, GrLOD_t lod, const void **data);
FX_ENTRY void FX_CALL guTexSource(GrMipMapId_t id);
FX_ENTRY FxU32 FX_CALL guTexGetCurrentMipMap(GrChipID_t tmu);
FX_ENTRY GrMipMapInfo * FX_CALL guTexGetMipMapInfo(GrMipMapId_t id);
FX_ENTRY FxU32 FX_CALL guTexMemQueryAvail(GrChipID_t tmu);
FX_ENTRY void FX_CALL guTexMemReset(void);
FX_ENTRY FxU16 * FX_CALL guTexCreateColorMipMap(void);
FX_ENTRY int FX_CALL guEncodeRLE16(void *dst, void *src, FxU32 w, FxU32 h);
FX_ENTRY FxU32 FX_CALL guEndianSwapWords(FxU32 v);
FX_ENTRY FxU16 FX_CALL guEndianSwapBytes(FxU16 v);

#ifdef __cplusplus
}
#endif

#endif
