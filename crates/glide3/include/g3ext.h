/* Glide 3's extensions. grGetString(GR_EXTENSION) lists those that the library has, whose constants are in glide.h
 * and whose functions come from grGetProcAddress:
 *
 *     void grChromaRangeModeExt(GrChromaRangeMode_t mode);
 *     void grChromaRangeExt(GrColor_t low, GrColor_t high, GrChromaRangeMode_t match);
 *     void grTexChromaModeExt(GrChipID_t tmu, GrTexChromakeyMode_t mode);
 *     void grTexChromaRangeExt(GrChipID_t tmu, GrColor_t low, GrColor_t high, GrTexChromakeyMode_t match);
 *
 * The constants here are for the extensions of later boards. The library lacks those, but a program that tests for them
 * at run time needs the names to compile. */
#ifndef RASTRUM_G3EXT_H
#define RASTRUM_G3EXT_H

#include "glidetypes.h"

#define GR_BUFFER_TEXTUREBUFFER_EXT 6
#define GR_BUFFER_TEXTUREAUXBUFFER_EXT 7
#define GR_LFBWRITEMODE_Z32 8
#define GR_TEXTURE_UMA_EXT 6
#define GR_STENCIL_MODE_EXT 7
#define GR_OPENGL_MODE_EXT 8
#define GR_MULTIRENDERING_EXT 9

typedef FxU32 GrAAMode_t;
#define GR_AA_NONE 0
#define GR_AA_4SAMPLES 1

typedef FxU32 GrPixelFormat_t;
#define GR_PIXFMT_I_8 1
#define GR_PIXFMT_AI_88 2
#define GR_PIXFMT_RGB_565 3
#define GR_PIXFMT_ARGB_1555 4
#define GR_PIXFMT_ARGB_8888 5
#define GR_PIXFMT_AA_2_RGB_565 6
#define GR_PIXFMT_AA_2_ARGB_1555 7
#define GR_PIXFMT_AA_2_ARGB_8888 8
#define GR_PIXFMT_AA_4_RGB_565 9
#define GR_PIXFMT_AA_4_ARGB_1555 10
#define GR_PIXFMT_AA_4_ARGB_8888 11
#define GR_PIXFMT_AA_8_RGB_565 12
#define GR_PIXFMT_AA_8_ARGB_1555 13
#define GR_PIXFMT_AA_8_ARGB_8888 14

typedef FxU8 GrStencil_t;
typedef FxU32 GrStencilOp_t;
#define GR_STENCILOP_KEEP 0
#define GR_STENCILOP_ZERO 1
#define GR_STENCILOP_REPLACE 2
#define GR_STENCILOP_INCR_CLAMP 3
#define GR_STENCILOP_DECR_CLAMP 4
#define GR_STENCILOP_INVERT 5
#define GR_STENCILOP_INCR_WRAP 6
#define GR_STENCILOP_DECR_WRAP 7

typedef FxU32 GrCCUColor_t, GrACUColor_t, GrTCCUColor_t, GrTACUColor_t;
#define GR_CMBX_ZERO 0
#define GR_CMBX_TEXTURE_ALPHA 1
#define GR_CMBX_ALOCAL 2
#define GR_CMBX_AOTHER 3
#define GR_CMBX_B 4
#define GR_CMBX_CONSTANT_ALPHA 5
#define GR_CMBX_CONSTANT_COLOR 6
#define GR_CMBX_DETAIL_FACTOR 7
#define GR_CMBX_ITALPHA 8
#define GR_CMBX_ITRGB 9
#define GR_CMBX_LOCAL_TEXTURE_ALPHA 10
#define GR_CMBX_LOCAL_TEXTURE_RGB 11
#define GR_CMBX_LOD_FRAC 12
#define GR_CMBX_OTHER_TEXTURE_ALPHA 13
#define GR_CMBX_OTHER_TEXTURE_RGB 14
#define GR_CMBX_TEXTURE_RGB 15
#define GR_CMBX_TMU_CALPHA 16
#define GR_CMBX_TMU_CCOLOR 17

typedef FxU32 GrCombineMode_t;
#define GR_FUNC_MODE_ZERO 0
#define GR_FUNC_MODE_X 1
#define GR_FUNC_MODE_ONE_MINUS_X 2
#define GR_FUNC_MODE_NEGATIVE_X 3
#define GR_FUNC_MODE_X_MINUS_HALF 4

typedef FxU32 GrAlphaBlendOp_t;
#define GR_BLEND_OP_ADD 0
#define GR_BLEND_OP_SUB 1
#define GR_BLEND_OP_REVSUB 2
#define GR_BLEND_SAME_COLOR_EXT 8
#define GR_BLEND_ONE_MINUS_SAME_COLOR_EXT 9

#define GR_TEXFMT_ARGB_CMP_FXT1 0x11
#define GR_TEXFMT_ARGB_8888 0x12
#define GR_TEXFMT_YUYV_422 0x13
#define GR_TEXFMT_UYVY_422 0x14
#define GR_TEXFMT_AYUV_444 0x15
#define GR_TEXFMT_ARGB_CMP_DXT1 0x16
#define GR_TEXFMT_ARGB_CMP_DXT2 0x17
#define GR_TEXFMT_ARGB_CMP_DXT3 0x18
#define GR_TEXFMT_ARGB_CMP_DXT4 0x19
#define GR_TEXFMT_ARGB_CMP_DXT5 0x1A

#define GR_TEXTFMT_RGB_888 0xFF
#define GR_LOD_LOG2_512 9
#define GR_LOD_LOG2_1024 10
#define GR_LOD_LOG2_2048 11
#define GR_TEXBASE_256_TO_1 4
#define GR_TEXBASE_512 5
#define GR_TEXBASE_1024 6
#define GR_TEXBASE_2048 7

#endif
