/* The constants and structures of Glide 2.4x. */
#ifndef RASTRUM_GLIDETYPES_H
#define RASTRUM_GLIDETYPES_H

#include "3dfx.h"
#include "glidesys.h"
#include "sst1vid.h"

#define MAX_NUM_SST 4
#define MAX_MIPMAPS_PER_SST 1024
#define GLIDE_NUM_VIRTUAL_TMU 2
#define GLIDE_STATE_PAD_SIZE 312

#define GR_FOG_TABLE_SIZE 64
#define GR_NULL_MIPMAP_HANDLE 0xFFFFFFFF
#define GR_LODBIAS_BILINEAR 0.5F
#define GR_LODBIAS_TRILINEAR 0.0F

#define GR_ZDEPTHVALUE_NEAREST 0xFFFF
#define GR_ZDEPTHVALUE_FARTHEST 0
#define GR_WDEPTHVALUE_NEAREST 0
#define GR_WDEPTHVALUE_FARTHEST 0xFFFF

#define GR_MIPMAPLEVELMASK_EVEN 1
#define GR_MIPMAPLEVELMASK_ODD 2
#define GR_MIPMAPLEVELMASK_BOTH 3

typedef FxI32 GrColorFormat_t;
#define GR_COLORFORMAT_ARGB 0
#define GR_COLORFORMAT_ABGR 1
#define GR_COLORFORMAT_RGBA 2
#define GR_COLORFORMAT_BGRA 3

typedef FxI32 GrOriginLocation_t;
#define GR_ORIGIN_UPPER_LEFT 0
#define GR_ORIGIN_LOWER_LEFT 1
#define GR_ORIGIN_ANY 0xFF

typedef FxI32 GrSstType;
#define GR_SSTTYPE_VOODOO 0
#define GR_SSTTYPE_SST96 1
#define GR_SSTTYPE_AT3D 2
#define GR_SSTTYPE_Voodoo2 3

typedef FxI32 GrChipID_t;
#define GR_TMU0 0
#define GR_TMU1 1
#define GR_TMU2 2
#define GR_FBI 3

typedef FxI32 GrBuffer_t;
#define GR_BUFFER_FRONTBUFFER 0
#define GR_BUFFER_BACKBUFFER 1
#define GR_BUFFER_AUXBUFFER 2
#define GR_BUFFER_DEPTHBUFFER 3
#define GR_BUFFER_ALPHABUFFER 4
#define GR_BUFFER_TRIPLEBUFFER 5

typedef FxU32 GrControl_t;
#define GR_CONTROL_ACTIVATE 1
#define GR_CONTROL_DEACTIVATE 2
#define GR_CONTROL_RESIZE 3
#define GR_CONTROL_MOVE 4

typedef FxI32 GrPassthruMode_t;
#define GR_PASSTHRU_SHOW_VGA 0
#define GR_PASSTHRU_SHOW_SST1 1

typedef FxI32 GrSmoothingMode_t;
#define GR_SMOOTHING_DISABLE 0
#define GR_SMOOTHING_ENABLE 1

typedef FxI32 GrCmpFnc_t;
#define GR_CMP_NEVER 0
#define GR_CMP_LESS 1
#define GR_CMP_EQUAL 2
#define GR_CMP_LEQUAL 3
#define GR_CMP_GREATER 4
#define GR_CMP_NOTEQUAL 5
#define GR_CMP_GEQUAL 6
#define GR_CMP_ALWAYS 7

typedef FxI32 GrCullMode_t;
#define GR_CULL_DISABLE 0
#define GR_CULL_NEGATIVE 1
#define GR_CULL_POSITIVE 2

typedef FxI32 GrDepthBufferMode_t;
#define GR_DEPTHBUFFER_DISABLE 0
#define GR_DEPTHBUFFER_ZBUFFER 1
#define GR_DEPTHBUFFER_WBUFFER 2
#define GR_DEPTHBUFFER_ZBUFFER_COMPARE_TO_BIAS 3
#define GR_DEPTHBUFFER_WBUFFER_COMPARE_TO_BIAS 4

typedef FxI32 GrDitherMode_t;
#define GR_DITHER_DISABLE 0
#define GR_DITHER_2x2 1
#define GR_DITHER_4x4 2

typedef FxI32 GrChromakeyMode_t;
#define GR_CHROMAKEY_DISABLE 0
#define GR_CHROMAKEY_ENABLE 1

typedef FxI32 GrFogMode_t;
#define GR_FOG_DISABLE 0
#define GR_FOG_WITH_ITERATED_ALPHA 1
#define GR_FOG_WITH_TABLE 2
#define GR_FOG_WITH_ITERATED_Z 3
#define GR_FOG_MULT2 0x100
#define GR_FOG_ADD2 0x200

typedef FxI32 GrAlphaBlendFnc_t;
#define GR_BLEND_ZERO 0
#define GR_BLEND_SRC_ALPHA 1
#define GR_BLEND_SRC_COLOR 2
#define GR_BLEND_DST_COLOR 2
#define GR_BLEND_DST_ALPHA 3
#define GR_BLEND_ONE 4
#define GR_BLEND_ONE_MINUS_SRC_ALPHA 5
#define GR_BLEND_ONE_MINUS_SRC_COLOR 6
#define GR_BLEND_ONE_MINUS_DST_COLOR 6
#define GR_BLEND_ONE_MINUS_DST_ALPHA 7
#define GR_BLEND_ALPHA_SATURATE 15
#define GR_BLEND_PREFOG_COLOR 15

#define GR_BLEND_RESERVED_8 8
#define GR_BLEND_RESERVED_9 9
#define GR_BLEND_RESERVED_A 10
#define GR_BLEND_RESERVED_B 11
#define GR_BLEND_RESERVED_C 12
#define GR_BLEND_RESERVED_D 13
#define GR_BLEND_RESERVED_E 14

typedef FxI32 GrCombineFunction_t;
#define GR_COMBINE_FUNCTION_ZERO 0
#define GR_COMBINE_FUNCTION_NONE 0
#define GR_COMBINE_FUNCTION_LOCAL 1
#define GR_COMBINE_FUNCTION_LOCAL_ALPHA 2
#define GR_COMBINE_FUNCTION_SCALE_OTHER 3
#define GR_COMBINE_FUNCTION_BLEND_OTHER 3
#define GR_COMBINE_FUNCTION_SCALE_OTHER_ADD_LOCAL 4
#define GR_COMBINE_FUNCTION_SCALE_OTHER_ADD_LOCAL_ALPHA 5
#define GR_COMBINE_FUNCTION_SCALE_OTHER_MINUS_LOCAL 6

#define GR_COMBINE_FUNCTION_SCALE_OTHER_MINUS_LOCAL_ADD_LOCAL 7
#define GR_COMBINE_FUNCTION_BLEND 7
#define GR_COMBINE_FUNCTION_SCALE_OTHER_MINUS_LOCAL_ADD_LOCAL_ALPHA 8
#define GR_COMBINE_FUNCTION_SCALE_MINUS_LOCAL_ADD_LOCAL 9
#define GR_COMBINE_FUNCTION_BLEND_LOCAL 9
#define GR_COMBINE_FUNCTION_SCALE_MINUS_LOCAL_ADD_LOCAL_ALPHA 16

typedef FxI32 GrCombineFactor_t;
#define GR_COMBINE_FACTOR_ZERO 0
#define GR_COMBINE_FACTOR_NONE 0
#define GR_COMBINE_FACTOR_LOCAL 1
#define GR_COMBINE_FACTOR_OTHER_ALPHA 2
#define GR_COMBINE_FACTOR_LOCAL_ALPHA 3
#define GR_COMBINE_FACTOR_TEXTURE_ALPHA 4
#define GR_COMBINE_FACTOR_DETAIL_FACTOR 4
#define GR_COMBINE_FACTOR_TEXTURE_RGB 5
#define GR_COMBINE_FACTOR_LOD_FRACTION 5
#define GR_COMBINE_FACTOR_ONE 8

#define GR_COMBINE_FACTOR_ONE_MINUS_LOCAL 9
#define GR_COMBINE_FACTOR_ONE_MINUS_OTHER_ALPHA 10
#define GR_COMBINE_FACTOR_ONE_MINUS_LOCAL_ALPHA 11
#define GR_COMBINE_FACTOR_ONE_MINUS_TEXTURE_ALPHA 12
#define GR_COMBINE_FACTOR_ONE_MINUS_DETAIL_FACTOR 12
#define GR_COMBINE_FACTOR_ONE_MINUS_LOD_FRACTION 13

typedef FxI32 GrCombineLocal_t;
#define GR_COMBINE_LOCAL_ITERATED 0
#define GR_COMBINE_LOCAL_CONSTANT 1
#define GR_COMBINE_LOCAL_NONE 1
#define GR_COMBINE_LOCAL_DEPTH 2

typedef FxI32 GrCombineOther_t;
#define GR_COMBINE_OTHER_ITERATED 0
#define GR_COMBINE_OTHER_TEXTURE 1
#define GR_COMBINE_OTHER_CONSTANT 2
#define GR_COMBINE_OTHER_NONE 2

typedef FxI32 GrAlphaSource_t;
#define GR_ALPHASOURCE_CC_ALPHA 0
#define GR_ALPHASOURCE_ITERATED_ALPHA 1
#define GR_ALPHASOURCE_TEXTURE_ALPHA 2
#define GR_ALPHASOURCE_TEXTURE_ALPHA_TIMES_ITERATED_ALPHA 3

typedef FxI32 GrColorCombineFnc_t;
#define GR_COLORCOMBINE_ZERO 0
#define GR_COLORCOMBINE_CCRGB 1
#define GR_COLORCOMBINE_ITRGB 2
#define GR_COLORCOMBINE_ITRGB_DELTA0 3
#define GR_COLORCOMBINE_DECAL_TEXTURE 4
#define GR_COLORCOMBINE_TEXTURE_TIMES_CCRGB 5
#define GR_COLORCOMBINE_TEXTURE_TIMES_ITRGB 6
#define GR_COLORCOMBINE_TEXTURE_TIMES_ITRGB_DELTA0 7
#define GR_COLORCOMBINE_TEXTURE_TIMES_ITRGB_ADD_ALPHA 8

#define GR_COLORCOMBINE_TEXTURE_TIMES_ALPHA 9
#define GR_COLORCOMBINE_TEXTURE_TIMES_ALPHA_ADD_ITRGB 10
#define GR_COLORCOMBINE_TEXTURE_ADD_ITRGB 11
#define GR_COLORCOMBINE_TEXTURE_SUB_ITRGB 12
#define GR_COLORCOMBINE_CCRGB_BLEND_ITRGB_ON_TEXALPHA 13
#define GR_COLORCOMBINE_DIFF_SPEC_A 14
#define GR_COLORCOMBINE_DIFF_SPEC_B 15
#define GR_COLORCOMBINE_ONE 16

typedef FxI32 GrTextureCombineFnc_t;
#define GR_TEXTURECOMBINE_ZERO 0
#define GR_TEXTURECOMBINE_DECAL 1
#define GR_TEXTURECOMBINE_OTHER 2
#define GR_TEXTURECOMBINE_ADD 3
#define GR_TEXTURECOMBINE_MULTIPLY 4
#define GR_TEXTURECOMBINE_SUBTRACT 5
#define GR_TEXTURECOMBINE_DETAIL 6
#define GR_TEXTURECOMBINE_DETAIL_OTHER 7
#define GR_TEXTURECOMBINE_TRILINEAR_ODD 8
#define GR_TEXTURECOMBINE_TRILINEAR_EVEN 9
#define GR_TEXTURECOMBINE_ONE 10

typedef FxI32 GrLOD_t;
#define GR_LOD_256 0
#define GR_LOD_128 1
#define GR_LOD_64 2
#define GR_LOD_32 3
#define GR_LOD_16 4
#define GR_LOD_8 5
#define GR_LOD_4 6
#define GR_LOD_2 7
#define GR_LOD_1 8

typedef FxI32 GrAspectRatio_t;
#define GR_ASPECT_8x1 0
#define GR_ASPECT_4x1 1
#define GR_ASPECT_2x1 2
#define GR_ASPECT_1x1 3
#define GR_ASPECT_1x2 4
#define GR_ASPECT_1x4 5
#define GR_ASPECT_1x8 6

typedef FxI32 GrTextureFormat_t;
#define GR_TEXFMT_8BIT 0
#define GR_TEXFMT_RGB_332 0
#define GR_TEXFMT_YIQ_422 1
#define GR_TEXFMT_ALPHA_8 2
#define GR_TEXFMT_INTENSITY_8 3
#define GR_TEXFMT_ALPHA_INTENSITY_44 4
#define GR_TEXFMT_P_8 5
#define GR_TEXFMT_RSVD0 6
#define GR_TEXFMT_RSVD1 7

#define GR_TEXFMT_16BIT 8
#define GR_TEXFMT_ARGB_8332 8
#define GR_TEXFMT_AYIQ_8422 9
#define GR_TEXFMT_RGB_565 10
#define GR_TEXFMT_ARGB_1555 11
#define GR_TEXFMT_ARGB_4444 12
#define GR_TEXFMT_ALPHA_INTENSITY_88 13
#define GR_TEXFMT_AP_88 14
#define GR_TEXFMT_RSVD2 15

typedef FxI32 GrMipMapMode_t;
#define GR_MIPMAP_DISABLE 0
#define GR_MIPMAP_NEAREST 1
#define GR_MIPMAP_NEAREST_DITHER 2

typedef FxI32 GrTextureFilterMode_t;
#define GR_TEXTUREFILTER_POINT_SAMPLED 0
#define GR_TEXTUREFILTER_BILINEAR 1

typedef FxI32 GrTextureClampMode_t;
#define GR_TEXTURECLAMP_WRAP 0
#define GR_TEXTURECLAMP_CLAMP 1

typedef FxU32 GrTexTable_t;
#define GR_TEXTABLE_NCC0 0
#define GR_TEXTABLE_NCC1 1
#define GR_TEXTABLE_PALETTE 2

typedef FxU32 GrNCCTable_t;
#define GR_NCCTABLE_NCC0 0
#define GR_NCCTABLE_NCC1 1

typedef FxU32 GrTexBaseRange_t;
#define GR_TEXBASE_256 0
#define GR_TEXBASE_128 1
#define GR_TEXBASE_64 2
#define GR_TEXBASE_32_TO_1 3

typedef FxU32 GrLock_t;
#define GR_LFB_READ_ONLY 0
#define GR_LFB_WRITE_ONLY 1
#define GR_LFB_IDLE 0
#define GR_LFB_NOIDLE 0x10

typedef FxI32 GrLfbBypassMode_t;
#define GR_LFBBYPASS_DISABLE 0
#define GR_LFBBYPASS_ENABLE 1

typedef FxI32 GrLfbWriteMode_t;
#define GR_LFBWRITEMODE_565 0
#define GR_LFBWRITEMODE_555 1
#define GR_LFBWRITEMODE_1555 2
#define GR_LFBWRITEMODE_888 4
#define GR_LFBWRITEMODE_8888 5
#define GR_LFBWRITEMODE_565_DEPTH 12
#define GR_LFBWRITEMODE_555_DEPTH 13
#define GR_LFBWRITEMODE_1555_DEPTH 14
#define GR_LFBWRITEMODE_ZA16 15
#define GR_LFBWRITEMODE_ANY 0xFF

#define GR_LFBWRITEMODE_RESERVED1 3
#define GR_LFBWRITEMODE_RESERVED2 6
#define GR_LFBWRITEMODE_RESERVED3 7
#define GR_LFBWRITEMODE_RESERVED4 8
#define GR_LFBWRITEMODE_RESERVED5 9
#define GR_LFBWRITEMODE_RESERVED6 10
#define GR_LFBWRITEMODE_RESERVED7 11

typedef FxU32 GrLfbSrcFmt_t;
#define GR_LFB_SRC_FMT_565 0
#define GR_LFB_SRC_FMT_555 1
#define GR_LFB_SRC_FMT_1555 2
#define GR_LFB_SRC_FMT_888 4
#define GR_LFB_SRC_FMT_8888 5
#define GR_LFB_SRC_FMT_565_DEPTH 12
#define GR_LFB_SRC_FMT_555_DEPTH 13
#define GR_LFB_SRC_FMT_1555_DEPTH 14
#define GR_LFB_SRC_FMT_ZA16 15
#define GR_LFB_SRC_FMT_RLE16 0x80

typedef FxU32 GrHint_t;
#define GR_HINT_STWHINT 0
#define GR_HINT_FIFOCHECKHINT 1
#define GR_HINT_FPUPRECISION 2
#define GR_HINT_ALLOW_MIPMAP_DITHER 3
#define GR_HINT_LFB_WRITE 4
#define GR_HINT_LFB_PROTECT 5
#define GR_HINT_LFB_RESET 6

#define GR_HINTTYPE_MIN 0
#define GR_HINTTYPE_MAX 6

typedef FxU32 GrSTWHint_t;
#define GR_STWHINT_W_DIFF_FBI 1
#define GR_STWHINT_W_DIFF_TMU0 2
#define GR_STWHINT_ST_DIFF_TMU0 4
#define GR_STWHINT_W_DIFF_TMU1 8
#define GR_STWHINT_ST_DIFF_TMU1 16
#define GR_STWHINT_W_DIFF_TMU2 32
#define GR_STWHINT_ST_DIFF_TMU2 64

#define GR_VERTEX_X_OFFSET 0
#define GR_VERTEX_Y_OFFSET 1
#define GR_VERTEX_Z_OFFSET 2
#define GR_VERTEX_R_OFFSET 3
#define GR_VERTEX_G_OFFSET 4
#define GR_VERTEX_B_OFFSET 5
#define GR_VERTEX_OOZ_OFFSET 6
#define GR_VERTEX_A_OFFSET 7
#define GR_VERTEX_OOW_OFFSET 8

#define GR_VERTEX_SOW_TMU0_OFFSET 9
#define GR_VERTEX_TOW_TMU0_OFFSET 10
#define GR_VERTEX_OOW_TMU0_OFFSET 11
#define GR_VERTEX_SOW_TMU1_OFFSET 12
#define GR_VERTEX_TOW_TMU1_OFFSET 13
#define GR_VERTEX_OOW_TMU1_OFFSET 14

#define GR_GENERATE_FIFOCHECK_HINT_MASK(high, low) ((((high) & 0xFFFF) << 16) | ((low) & 0xFFFF))

typedef FxU32 GrColor_t; /* packed as grSstWinOpen was told */
typedef FxU32 GrMipMapId_t;
typedef FxU8 GrAlpha_t;
typedef FxU8 GrFog_t;
typedef void (*GrErrorCallbackFnc_t)(const char *message, FxBool fatal);

typedef struct {
    float sow, tow; /* s/w and t/w; the longer side of any texture runs from 0 to 256 */
    float oow;      /* read only under a W_DIFF hint */
} GrTmuVertex;

typedef struct {
    float x, y, z; /* pixels; z is read only by the helpers in grl.h */
    float r, g, b; /* 0 to 255 */
    float ooz;     /* 0 to 65535, for the Z buffer */
    float a;
    float oow; /* 1/w, for the W buffer, table fog and textures */
    GrTmuVertex tmuvtx[GLIDE_NUM_TMU];
} GrVertex;

typedef struct {
    GrLOD_t smallLod, largeLod;
    GrAspectRatio_t aspectRatio;
    GrTextureFormat_t format;
    void *data; /* every level, largest first */
} GrTexInfo;

typedef struct {
    int size; /* sizeof(GrLfbInfo_t), set by the caller */
    void *lfbPtr;
    FxU32 strideInBytes;
    GrLfbWriteMode_t writeMode;
    GrOriginLocation_t origin;
} GrLfbInfo_t;

typedef struct {
    char pad[GLIDE_STATE_PAD_SIZE]; /* holds no pointers, so it may be copied */
} GrState;

typedef struct {
    FxU32 pixelsIn, chromaFail, zFuncFail, aFuncFail, pixelsOut;
} GrSstPerfStats_t;

typedef struct {
    int tmuRev, tmuRam; /* memory is in MiB */
} GrTMUConfig_t;

typedef struct {
    int fbRam, fbiRev, nTexelfx;
    FxBool sliDetect;
    GrTMUConfig_t tmuConfig[GLIDE_NUM_TMU];
} GrVoodooConfig_t, GrVoodoo2Config_t;

typedef struct {
    int fbRam, nTexelfx;
    GrTMUConfig_t tmuConfig;
} GrSst96Config_t;

typedef struct {
    int rev;
} GrAT3DConfig_t;

typedef struct {
    int num_sst;
    struct {
        GrSstType type;
        union {
            GrVoodooConfig_t VoodooConfig;
            GrSst96Config_t SST96Config;
            GrAT3DConfig_t AT3DConfig;
            GrVoodoo2Config_t Voodoo2Config;
        } sstBoard;
    } SSTs[MAX_NUM_SST];
} GrHwConfiguration;

typedef struct {
    FxU32 width, height;
    int small_lod, large_lod;
    GrAspectRatio_t aspect_ratio;
    GrTextureFormat_t format;
} Gu3dfHeader;

typedef struct {
    FxU8 yRGB[16];
    FxI16 iRGB[4][3], qRGB[4][3];
    FxU32 packed_data[12]; /* all that a download reads */
} GuNccTable;

typedef struct {
    FxU32 data[256]; /* 0x00RRGGBB */
} GuTexPalette;

typedef union {
    GuNccTable nccTable;
    GuTexPalette palette;
} GuTexTable;

typedef struct {
    Gu3dfHeader header;
    GuTexTable table;
    void *data; /* the caller's, of mem_required bytes */
    FxU32 mem_required;
} Gu3dfInfo;

typedef struct {
    int sst;
    FxBool valid;
    int width, height;
    GrAspectRatio_t aspect_ratio;
    void *data;
    GrTextureFormat_t format;
    GrMipMapMode_t mipmap_mode;
    GrTextureFilterMode_t magfilter_mode, minfilter_mode;
    GrTextureClampMode_t s_clamp_mode, t_clamp_mode;
    FxU32 tLOD, tTextureMode, lod_bias;
    GrLOD_t lod_min, lod_max; /* the small level and the large one */
    int tmu;
    FxU32 odd_even_mask, tmu_base_address;
    FxBool trilinear;
    GuNccTable ncc_table;
} GrMipMapInfo;

#endif
