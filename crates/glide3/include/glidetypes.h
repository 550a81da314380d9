/* The constants and structures of Glide 3.x. There is no vertex: a program declares its own. */
#ifndef RASTRUM_GLIDETYPES_H
#define RASTRUM_GLIDETYPES_H

#include "glidecommon.h"
#include "sst1vid.h"

#define GR_FBI 0

#define GR_LOD_LOG2_1 0
#define GR_LOD_LOG2_2 1
#define GR_LOD_LOG2_4 2
#define GR_LOD_LOG2_8 3
#define GR_LOD_LOG2_16 4
#define GR_LOD_LOG2_32 5
#define GR_LOD_LOG2_64 6
#define GR_LOD_LOG2_128 7
#define GR_LOD_LOG2_256 8

#define GR_ASPECT_LOG2_8x1 3
#define GR_ASPECT_LOG2_4x1 2
#define GR_ASPECT_LOG2_2x1 1
#define GR_ASPECT_LOG2_1x1 0
#define GR_ASPECT_LOG2_1x2 (-1)
#define GR_ASPECT_LOG2_1x4 (-2)
#define GR_ASPECT_LOG2_1x8 (-3)

#define GR_TEXBASE_256 3
#define GR_TEXBASE_128 2
#define GR_TEXBASE_64 1
#define GR_TEXBASE_32_TO_1 0

#define GR_FOG_DISABLE 0
#define GR_FOG_WITH_TABLE_ON_FOGCOORD_EXT 1
#define GR_FOG_WITH_TABLE_ON_Q 2
#define GR_FOG_WITH_TABLE_ON_W 2
#define GR_FOG_WITH_ITERATED_Z 3
#define GR_FOG_WITH_ITERATED_ALPHA_EXT 4
#define GR_FOG_MULT2 0x100
#define GR_FOG_ADD2 0x200

typedef FxU32 GrCoordinateSpaceMode_t;
#define GR_WINDOW_COORDS 0
#define GR_CLIP_COORDS 1

typedef FxU32 GrEnableMode_t;
#define GR_MODE_DISABLE 0
#define GR_MODE_ENABLE 1
#define GR_AA_ORDERED 1
#define GR_ALLOW_MIPMAP_DITHER 2
#define GR_PASSTHRU 3
#define GR_SHAMELESS_PLUG 4
#define GR_VIDEO_SMOOTHING 5

typedef FxU32 GrStipplePattern_t;
typedef FxI32 GrStippleMode_t;
#define GR_STIPPLE_DISABLE 0
#define GR_STIPPLE_PATTERN 1
#define GR_STIPPLE_ROTATE 2

/* For grVertexLayout */
#define GR_PARAM_DISABLE 0
#define GR_PARAM_ENABLE 1
#define GR_PARAM_XY 0x01
#define GR_PARAM_Z 0x02
#define GR_PARAM_W 0x03
#define GR_PARAM_Q 0x04
#define GR_PARAM_FOG_EXT 0x05
#define GR_PARAM_A 0x10
#define GR_PARAM_RGB 0x20
#define GR_PARAM_PARGB 0x30
#define GR_PARAM_ST0 0x40
#define GR_PARAM_ST1 0x41
#define GR_PARAM_ST2 0x42
#define GR_PARAM_Q0 0x50
#define GR_PARAM_Q1 0x51
#define GR_PARAM_Q2 0x52
#define GR_FLOAT 0
#define GR_U8 1

/* For vertex arrays */
#define GR_POINTS 0
#define GR_LINE_STRIP 1
#define GR_LINES 2
#define GR_POLYGON 3
#define GR_TRIANGLE_STRIP 4
#define GR_TRIANGLE_FAN 5
#define GR_TRIANGLES 6
#define GR_TRIANGLE_STRIP_CONTINUE 7
#define GR_TRIANGLE_FAN_CONTINUE 8

/* For grGet and grReset */
#define GR_BITS_DEPTH 0x01
#define GR_BITS_RGBA 0x02
#define GR_FIFO_FULLNESS 0x03
#define GR_FOG_TABLE_ENTRIES 0x04
#define GR_GAMMA_TABLE_ENTRIES 0x05
#define GR_GLIDE_STATE_SIZE 0x06
#define GR_GLIDE_VERTEXLAYOUT_SIZE 0x07
#define GR_IS_BUSY 0x08
#define GR_LFB_PIXEL_PIPE 0x09
#define GR_MAX_TEXTURE_SIZE 0x0A
#define GR_MAX_TEXTURE_ASPECT_RATIO 0x0B
#define GR_MEMORY_FB 0x0C
#define GR_MEMORY_TMU 0x0D
#define GR_MEMORY_UMA 0x0E
#define GR_NUM_BOARDS 0x0F
#define GR_NON_POWER_OF_TWO_TEXTURES 0x10
#define GR_NUM_FB 0x11
#define GR_NUM_SWAP_HISTORY_BUFFER 0x12
#define GR_NUM_TMU 0x13
#define GR_PENDING_BUFFERSWAPS 0x14
#define GR_REVISION_FB 0x15
#define GR_REVISION_TMU 0x16
#define GR_STATS_LINES 0x17
#define GR_STATS_PIXELS_AFUNC_FAIL 0x18
#define GR_STATS_PIXELS_CHROMA_FAIL 0x19
#define GR_STATS_PIXELS_DEPTHFUNC_FAIL 0x1A
#define GR_STATS_PIXELS_IN 0x1B
#define GR_STATS_PIXELS_OUT 0x1C
#define GR_STATS_PIXELS 0x1D
#define GR_STATS_POINTS 0x1E
#define GR_STATS_TRIANGLES_IN 0x1F
#define GR_STATS_TRIANGLES_OUT 0x20
#define GR_STATS_TRIANGLES 0x21
#define GR_SWAP_HISTORY 0x22
#define GR_SUPPORTS_PASSTHRU 0x23
#define GR_TEXTURE_ALIGN 0x24
#define GR_VIDEO_POSITION 0x25
#define GR_VIEWPORT 0x26
#define GR_WDEPTH_MIN_MAX 0x27
#define GR_ZDEPTH_MIN_MAX 0x28
#define GR_VERTEX_PARAMETER 0x29
#define GR_BITS_GAMMA 0x2A
#define GR_GET_RESERVED_1 0x1000

/* For grGetString */
#define GR_EXTENSION 0xA0
#define GR_HARDWARE 0xA1
#define GR_RENDERER 0xA2
#define GR_VENDOR 0xA3
#define GR_VERSION 0xA4

/* For the extensions; g3ext.h lists their functions. */
typedef FxI32 GrChromaRangeMode_t;
#define GR_CHROMARANGE_DISABLE_EXT 0
#define GR_CHROMARANGE_ENABLE_EXT 1
#define GR_CHROMARANGE_RGB_ALL_EXT 0

typedef FxI32 GrTexChromakeyMode_t;
#define GR_TEXCHROMA_DISABLE_EXT 0
#define GR_TEXCHROMA_ENABLE_EXT 1
#define GR_TEXCHROMARANGE_RGB_ALL_EXT 0

#define GR_TEXTURECLAMP_MIRROR_EXT 2
#define GR_TEXTABLE_PALETTE_6666_EXT 3
#define GR_TEXFMT_P_8_6666 6
#define GR_TEXFMT_P_8_6666_EXT 6
#define GR_TEXFMT_RSVD4 15
#define GR_LFB_WRITE_ONLY_EXPLICIT_EXT 2

typedef unsigned long GrContext_t; /* 0 is failure */
typedef int (FX_CALL *GrProc)();

typedef struct {
    GrLOD_t smallLodLog2, largeLodLog2;
    GrAspectRatio_t aspectRatioLog2;
    GrTextureFormat_t format;
    void *data; /* every level, largest first */
} GrTexInfo;

/* In a pattern for grQueryResolutions, any field may be GR_QUERY_ANY. */
#define GR_QUERY_ANY (-1)
typedef struct {
    GrScreenResolution_t resolution;
    GrScreenRefresh_t refresh;
    int numColorBuffers, numAuxBuffers;
} GrResolution, GlideResolution;

#endif
