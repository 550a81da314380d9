/* Glide 2.4x, as Rastrum's libglide2x.so provides it. */
#ifndef RASTRUM_GLIDE_H
#define RASTRUM_GLIDE_H

#include "glidetypes.h"
#include "glideutl.h"

#include "glidecalls.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The library, the board and the frame */
FX_ENTRY void FX_CALL grGlideGetVersion(char *out);
FX_ENTRY void FX_CALL grGlideGetState(GrState *out);
FX_ENTRY void FX_CALL grGlideSetState(const GrState *in);
FX_ENTRY void FX_CALL grGlideShamelessPlug(FxBool on);
FX_ENTRY void FX_CALL grHints(FxU32 type, FxU32 mask);
FX_ENTRY FxBool FX_CALL grSstQueryBoards(GrHwConfiguration *out);
FX_ENTRY FxBool FX_CALL grSstQueryHardware(GrHwConfiguration *out);
FX_ENTRY FxBool FX_CALL grSstWinOpen(FxU32 hWnd, GrScreenResolution_t resolution, GrScreenRefresh_t refresh,
    GrColorFormat_t colorFormat, GrOriginLocation_t origin, int nColor, int nAux);
FX_ENTRY void FX_CALL grSstWinClose(void);
FX_ENTRY FxBool FX_CALL grSstControl(FxU32 code);
FX_ENTRY FxU32 FX_CALL grSstScreenWidth(void);
FX_ENTRY FxU32 FX_CALL grSstScreenHeight(void);
FX_ENTRY void FX_CALL grSstIdle(void);
FX_ENTRY FxBool FX_CALL grSstIsBusy(void);
FX_ENTRY FxU32 FX_CALL grSstStatus(void);
FX_ENTRY FxBool FX_CALL grSstVRetraceOn(void);
FX_ENTRY FxU32 FX_CALL grSstVideoLine(void);
FX_ENTRY void FX_CALL grSstPerfStats(GrSstPerfStats_t *out);
FX_ENTRY void FX_CALL grSstResetPerfStats(void);
FX_ENTRY void FX_CALL grTriStats(FxU32 *processed, FxU32 *drawn);
FX_ENTRY void FX_CALL grResetTriStats(void);
FX_ENTRY void FX_CALL grCheckForRoom(int bytes);
FX_ENTRY void FX_CALL grBufferClear(GrColor_t color, GrAlpha_t alpha, FxU16 depth);
FX_ENTRY void FX_CALL grBufferSwap(int interval);
FX_ENTRY int FX_CALL grBufferNumPending(void);
FX_ENTRY void FX_CALL grGammaCorrectionValue(float gamma);

/* Primitives */
FX_ENTRY void FX_CALL grDrawPoint(const GrVertex *p);
FX_ENTRY void FX_CALL grDrawLine(const GrVertex *a, const GrVertex *b);
FX_ENTRY void FX_CALL grDrawTriangle(const GrVertex *a, const GrVertex *b, const GrVertex *c);
FX_ENTRY void FX_CALL grDrawPolygon(int n, const int *index, const GrVertex *verts);
FX_ENTRY void FX_CALL grDrawPolygonVertexList(int n, const GrVertex *verts);
FX_ENTRY void FX_CALL grDrawPlanarPolygon(int n, const int *index, const GrVertex *verts);
FX_ENTRY void FX_CALL grDrawPlanarPolygonVertexList(int n, const GrVertex *verts);
FX_ENTRY void FX_CALL grAADrawPoint(const GrVertex *p);
FX_ENTRY void FX_CALL grAADrawLine(const GrVertex *a, const GrVertex *b);
FX_ENTRY void FX_CALL grAADrawTriangle(const GrVertex *a, const GrVertex *b, const GrVertex *c, FxBool ab, FxBool bc,
    FxBool ca);
FX_ENTRY void FX_CALL grAADrawPolygon(int n, const int *index, const GrVertex *verts);
FX_ENTRY void FX_CALL grAADrawPolygonVertexList(int n, const GrVertex *verts);

/* The pixel pipeline */
FX_ENTRY void FX_CALL grConstantColorValue4(float a, float r, float g, float b);
FX_ENTRY void FX_CALL grDepthBiasLevel(FxI16 bias);

/* Textures */
FX_ENTRY void FX_CALL grTexDownloadMipMapLevelPartial(GrChipID_t tmu, FxU32 start, GrLOD_t lod, GrLOD_t largeLod,
    GrAspectRatio_t aspect, GrTextureFormat_t format, FxU32 evenOdd, void *data, int first, int last);
FX_ENTRY void FX_CALL grTexDownloadTable(GrChipID_t tmu, FxU32 type, void *table);
FX_ENTRY void FX_CALL grTexDownloadTablePartial(GrChipID_t tmu, FxU32 type, void *table, int first, int last);
FX_ENTRY void FX_CALL grTexNCCTable(GrChipID_t tmu, FxU32 which);
FX_ENTRY void FX_CALL grTexCombineFunction(GrChipID_t tmu, GrTextureCombineFnc_t preset);
FX_ENTRY void FX_CALL ConvertAndDownloadRle(GrChipID_t tmu, FxU32 start, GrLOD_t lod, GrLOD_t largeLod,
    GrAspectRatio_t aspect, GrTextureFormat_t format, FxU32 evenOdd, FxU8 *rle, long rleRows, FxU32 u0, FxU32 v0,
    FxU32 w, FxU32 h, FxU32 dstW, FxU32 dstH, FxU16 *lookup);

/* The linear frame buffer */
FX_ENTRY void FX_CALL grLfbConstantDepth(FxU16 depth);
FX_ENTRY FxBool FX_CALL grLfbWriteRegion(GrBuffer_t buffer, FxU32 x, FxU32 y, GrLfbSrcFmt_t format, FxU32 w, FxU32 h,
    int stride, void *src);

#ifdef __cplusplus
}
#endif

#endif
