/* The functions that are declared alike in Glide 2 and Glide 3. Each glide.h includes this after its types. */
#ifndef RASTRUM_GLIDECALLS_H
#define RASTRUM_GLIDECALLS_H

#ifdef __cplusplus
extern "C" {
#endif

/* The library, the board and the frame */
FX_ENTRY void FX_CALL grGlideInit(void);
FX_ENTRY void FX_CALL grGlideShutdown(void);
FX_ENTRY void FX_CALL grSplash(float x, float y, float w, float h, FxU32 frame);
FX_ENTRY void FX_CALL grErrorSetCallback(GrErrorCallbackFnc_t fn);
FX_ENTRY void FX_CALL grSstSelect(int board);
FX_ENTRY void FX_CALL grSstOrigin(GrOriginLocation_t origin);
FX_ENTRY void FX_CALL grRenderBuffer(GrBuffer_t buffer);
FX_ENTRY void FX_CALL grClipWindow(FxU32 minx, FxU32 miny, FxU32 maxx, FxU32 maxy);

/* The pixel pipeline */
FX_ENTRY void FX_CALL grCullMode(GrCullMode_t mode);
FX_ENTRY void FX_CALL grColorCombine(GrCombineFunction_t function, GrCombineFactor_t factor, GrCombineLocal_t local,
    GrCombineOther_t other, FxBool invert);
FX_ENTRY void FX_CALL grAlphaCombine(GrCombineFunction_t function, GrCombineFactor_t factor, GrCombineLocal_t local,
    GrCombineOther_t other, FxBool invert);
FX_ENTRY void FX_CALL grAlphaControlsITRGBLighting(FxBool on);
FX_ENTRY void FX_CALL grConstantColorValue(GrColor_t color);
FX_ENTRY void FX_CALL grChromakeyMode(GrChromakeyMode_t mode);
FX_ENTRY void FX_CALL grChromakeyValue(GrColor_t color);
FX_ENTRY void FX_CALL grAlphaTestFunction(GrCmpFnc_t cmp);
FX_ENTRY void FX_CALL grAlphaTestReferenceValue(FxU8 ref);
FX_ENTRY void FX_CALL grAlphaBlendFunction(GrAlphaBlendFnc_t rgbSrc, GrAlphaBlendFnc_t rgbDst,
    GrAlphaBlendFnc_t alphaSrc, GrAlphaBlendFnc_t alphaDst);
FX_ENTRY void FX_CALL grFogMode(GrFogMode_t mode);
FX_ENTRY void FX_CALL grFogColorValue(GrColor_t color);
FX_ENTRY void FX_CALL grFogTable(const FxU8 *table);
FX_ENTRY void FX_CALL grDepthBufferMode(GrDepthBufferMode_t mode);
FX_ENTRY void FX_CALL grDepthBufferFunction(GrCmpFnc_t cmp);
FX_ENTRY void FX_CALL grDepthMask(FxBool on);
FX_ENTRY void FX_CALL grColorMask(FxBool rgb, FxBool alpha);
FX_ENTRY void FX_CALL grDitherMode(GrDitherMode_t mode);
FX_ENTRY void FX_CALL grDisableAllEffects(void);

/* Textures */
FX_ENTRY FxU32 FX_CALL grTexMinAddress(GrChipID_t tmu);
FX_ENTRY FxU32 FX_CALL grTexMaxAddress(GrChipID_t tmu);
FX_ENTRY FxU32 FX_CALL grTexCalcMemRequired(GrLOD_t smallLod, GrLOD_t largeLod, GrAspectRatio_t aspect,
    GrTextureFormat_t format);
FX_ENTRY FxU32 FX_CALL grTexTextureMemRequired(FxU32 evenOdd, GrTexInfo *info);
FX_ENTRY void FX_CALL grTexDownloadMipMap(GrChipID_t tmu, FxU32 start, FxU32 evenOdd, GrTexInfo *info);
FX_ENTRY void FX_CALL grTexDownloadMipMapLevel(GrChipID_t tmu, FxU32 start, GrLOD_t lod, GrLOD_t largeLod,
    GrAspectRatio_t aspect, GrTextureFormat_t format, FxU32 evenOdd, void *data);
FX_ENTRY void FX_CALL grTexSource(GrChipID_t tmu, FxU32 start, FxU32 evenOdd, GrTexInfo *info);
FX_ENTRY void FX_CALL grTexMultibase(GrChipID_t tmu, FxBool on);
FX_ENTRY void FX_CALL grTexMultibaseAddress(GrChipID_t tmu, FxU32 range, FxU32 start, FxU32 evenOdd, GrTexInfo *info);
FX_ENTRY void FX_CALL grTexClampMode(GrChipID_t tmu, int s, int t);
FX_ENTRY void FX_CALL grTexFilterMode(GrChipID_t tmu, GrTextureFilterMode_t minify, GrTextureFilterMode_t magnify);
FX_ENTRY void FX_CALL grTexMipMapMode(GrChipID_t tmu, GrMipMapMode_t mode, FxBool lodBlend);
FX_ENTRY void FX_CALL grTexLodBiasValue(GrChipID_t tmu, float bias);
FX_ENTRY void FX_CALL grTexDetailControl(GrChipID_t tmu, int bias, FxU8 scale, float max);
FX_ENTRY void FX_CALL grTexCombine(GrChipID_t tmu, GrCombineFunction_t rgbFunction, GrCombineFactor_t rgbFactor,
    GrCombineFunction_t alphaFunction, GrCombineFactor_t alphaFactor, FxBool rgbInvert, FxBool alphaInvert);

/* The linear frame buffer */
FX_ENTRY FxBool FX_CALL grLfbLock(FxU32 type, GrBuffer_t buffer, GrLfbWriteMode_t writeMode, GrOriginLocation_t origin,
    FxBool pipeline, GrLfbInfo_t *info);
FX_ENTRY FxBool FX_CALL grLfbUnlock(FxU32 type, GrBuffer_t buffer);
FX_ENTRY void FX_CALL grLfbConstantAlpha(GrAlpha_t alpha);
FX_ENTRY void FX_CALL grLfbWriteColorFormat(GrColorFormat_t format);
FX_ENTRY void FX_CALL grLfbWriteColorSwizzle(FxBool reverseBytes, FxBool swapHalves);
FX_ENTRY FxBool FX_CALL grLfbReadRegion(GrBuffer_t buffer, FxU32 x, FxU32 y, FxU32 w, FxU32 h, FxU32 stride, void *dst);

#ifdef __cplusplus
}
#endif

#endif
