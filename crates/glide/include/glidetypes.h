/* The constants and structures of Glide 2.4x. */
#ifndef RASTRUM_GLIDETYPES_H
#define RASTRUM_GLIDETYPES_H

#include "glidecommon.h"
#include "sst1vid.h"

#define MAX_MIPMAPS_PER_SST 1024
#define GLIDE_NUM_VIRTUAL_TMU 2
#define GLIDE_STATE_PAD_SIZE 312

#define GR_FOG_TABLE_SIZE 64
#define GR_FBI 3

#define GR_ZDEPTHVALUE_NEAREST 0xFFFF
#define GR_ZDEPTHVALUE_FARTHEST 0
#define GR_WDEPTHVALUE_NEAREST 0
#define GR_WDEPTHVALUE_FARTHEST 0xFFFF

typedef FxI32 GrSstType;
#define GR_SSTTYPE_VOODOO 0
#define GR_SSTTYPE_SST96 1
#define GR_SSTTYPE_AT3D 2
#define GR_SSTTYPE_Voodoo2 3

typedef FxU32 GrControl_t;
#define GR_CONTROL_ACTIVATE 1
#define GR_CONTROL_DEACTIVATE 2
#define GR_CONTROL_RESIZE 3
#define GR_CONTROL_MOVE 4

typedef FxI32 GrPassthruMode_t;
#define GR_PASSTHRU_SHOW_VGA 0
#define GR_PASSTHRU_SHOW_SST1 1

#define GR_FOG_DISABLE 0
#define GR_FOG_WITH_ITERATED_ALPHA 1
#define GR_FOG_WITH_TABLE 2
#define GR_FOG_WITH_ITERATED_Z 3
#define GR_FOG_MULT2 0x100
#define GR_FOG_ADD2 0x200

#define GR_LOD_256 0
#define GR_LOD_128 1
#define GR_LOD_64 2
#define GR_LOD_32 3
#define GR_LOD_16 4
#define GR_LOD_8 5
#define GR_LOD_4 6
#define GR_LOD_2 7
#define GR_LOD_1 8

#define GR_ASPECT_8x1 0
#define GR_ASPECT_4x1 1
#define GR_ASPECT_2x1 2
#define GR_ASPECT_1x1 3
#define GR_ASPECT_1x2 4
#define GR_ASPECT_1x4 5
#define GR_ASPECT_1x8 6

#define GR_TEXBASE_256 0
#define GR_TEXBASE_128 1
#define GR_TEXBASE_64 2
#define GR_TEXBASE_32_TO_1 3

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
    char pad[GLIDE_STATE_PAD_SIZE]; /* holds no pointers, so it may be copied */
} GrState;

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
