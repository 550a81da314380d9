/* Glide 3.x, as Rastrum's libglide3x.so provides it. */
#ifndef RASTRUM_GLIDE_H
#define RASTRUM_GLIDE_H

#include "glidetypes.h"
#include "glideutl.h"

#include "glidecalls.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Contexts and the frame */
FX_ENTRY GrContext_t FX_CALL grSstWinOpen(FxU32 hWnd, GrScreenResolution_t resolution, GrScreenRefresh_t refresh,
    GrColorFormat_t colorFormat, GrOriginLocation_t origin, int nColor, int nAux);
FX_ENTRY FxBool FX_CALL grSstWinClose(GrContext_t context);
FX_ENTRY FxBool FX_CALL grSelectContext(GrContext_t context);
FX_ENTRY void FX_CALL grBufferClear(GrColor_t color, GrAlpha_t alpha, FxU32 depth);
FX_ENTRY void FX_CALL grBufferSwap(FxU32 interval);
FX_ENTRY void FX_CALL grSetNumPendingBuffers(FxI32 count);
FX_ENTRY void FX_CALL grFinish(void);
FX_ENTRY void FX_CALL grFlush(void);
FX_ENTRY void FX_CALL grLoadGammaTable(FxU32 count, FxU32 *red, FxU32 *green, FxU32 *blue);

/* Queries. grGet and grQueryResolutions count in bytes. */
FX_ENTRY FxU32 FX_CALL grGet(FxU32 name, FxU32 bytes, FxI32 *out);
FX_ENTRY const char * FX_CALL grGetString(FxU32 name);
FX_ENTRY FxBool FX_CALL grReset(FxU32 name);
FX_ENTRY FxI32 FX_CALL grQueryResolutions(const GrResolution *pattern, GrResolution *out);
FX_ENTRY GrProc FX_CALL grGetProcAddress(const char *name);

/* Vertices and primitives */
FX_ENTRY void FX_CALL grVertexLayout(FxU32 param, FxI32 offset, FxU32 mode);
FX_ENTRY void FX_CALL grCoordinateSpace(GrCoordinateSpaceMode_t mode);
FX_ENTRY void FX_CALL grViewport(FxI32 x, FxI32 y, FxI32 w, FxI32 h);
FX_ENTRY void FX_CALL grDepthRange(FxFloat zNear, FxFloat zFar);
FX_ENTRY void FX_CALL grDrawPoint(const void *p);
FX_ENTRY void FX_CALL grDrawLine(const void *a, const void *b);
FX_ENTRY void FX_CALL grDrawTriangle(const void *a, const void *b, const void *c);
FX_ENTRY void FX_CALL grAADrawTriangle(const void *a, const void *b, const void *c, FxBool ab, FxBool bc, FxBool ca);
FX_ENTRY void FX_CALL grDrawVertexArray(FxU32 mode, FxU32 count, const void *pointers);
FX_ENTRY void FX_CALL grDrawVertexArrayContiguous(FxU32 mode, FxU32 count, const void *first, FxU32 stride);

/* The state. grGet gives the sizes of what is saved. */
FX_ENTRY void FX_CALL grGlideGetState(void *out);
FX_ENTRY void FX_CALL grGlideSetState(const void *in);
FX_ENTRY void FX_CALL grGlideGetVertexLayout(void *out);
FX_ENTRY void FX_CALL grGlideSetVertexLayout(const void *in);
FX_ENTRY void FX_CALL grEnable(GrEnableMode_t mode);
FX_ENTRY void FX_CALL grDisable(GrEnableMode_t mode);
FX_ENTRY void FX_CALL grDepthBiasLevel(FxI32 bias);
FX_ENTRY void FX_CALL grStippleMode(GrStippleMode_t mode);
FX_ENTRY void FX_CALL grStipplePattern(GrStipplePattern_t pattern);

/* Textures. Every TMU gets a table. */
FX_ENTRY FxBool FX_CALL grTexDownloadMipMapLevelPartial(GrChipID_t tmu, FxU32 start, GrLOD_t lod, GrLOD_t largeLod,
    GrAspectRatio_t aspect, GrTextureFormat_t format, FxU32 evenOdd, void *data, int first, int last);
FX_ENTRY void FX_CALL grTexDownloadTable(GrTexTable_t type, void *table);
FX_ENTRY void FX_CALL grTexDownloadTablePartial(GrTexTable_t type, void *table, int first, int last);
FX_ENTRY void FX_CALL grTexNCCTable(GrNCCTable_t which);

/* The linear frame buffer */
FX_ENTRY void FX_CALL grLfbConstantDepth(FxU32 depth);
FX_ENTRY FxBool FX_CALL grLfbWriteRegion(GrBuffer_t buffer, FxU32 x, FxU32 y, GrLfbSrcFmt_t format, FxU32 w, FxU32 h,
    FxBool pipeline, FxI32 stride, void *src);

#ifdef __cplusplus
}
#endif

#endif
