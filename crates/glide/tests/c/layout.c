/* The sizes and offsets that programs built for 64-bit Glide have. It only has to compile. */
#include <glide.h>
#include <grl.h>
#include <gump.h>
#include <stddef.h>

#define SIZE(type, bytes) _Static_assert(sizeof(type) == (bytes), #type)
#define AT(type, field, offset) _Static_assert(offsetof(type, field) == (offset), #field)

SIZE(GrTmuVertex, 12); AT(GrTmuVertex, tow, 4); AT(GrTmuVertex, oow, 8);
SIZE(GrVertex, 60); AT(GrVertex, y, 4); AT(GrVertex, r, 12); AT(GrVertex, b, 20); AT(GrVertex, ooz, 24);
AT(GrVertex, a, 28); AT(GrVertex, oow, 32); AT(GrVertex, tmuvtx, 36);
SIZE(GrTexInfo, 24); AT(GrTexInfo, largeLod, 4); AT(GrTexInfo, aspectRatio, 8); AT(GrTexInfo, data, 16);
SIZE(GrLfbInfo_t, 32); AT(GrLfbInfo_t, lfbPtr, 8); AT(GrLfbInfo_t, strideInBytes, 16); AT(GrLfbInfo_t, origin, 24);
SIZE(GrState, 312);
SIZE(GrSstPerfStats_t, 20); AT(GrSstPerfStats_t, zFuncFail, 8); AT(GrSstPerfStats_t, pixelsOut, 16);
SIZE(GrVoodooConfig_t, 32); AT(GrVoodooConfig_t, nTexelfx, 8); AT(GrVoodooConfig_t, tmuConfig, 16);
SIZE(GrSst96Config_t, 16);
SIZE(GrHwConfiguration, 148); AT(GrHwConfiguration, SSTs[1].sstBoard, 44);
SIZE(Gu3dfHeader, 24); AT(Gu3dfHeader, small_lod, 8); AT(Gu3dfHeader, format, 20);
SIZE(GuNccTable, 112); AT(GuNccTable, iRGB, 16); AT(GuNccTable, qRGB, 40); AT(GuNccTable, packed_data, 64);
SIZE(Gu3dfInfo, 1064); AT(Gu3dfInfo, table, 24); AT(Gu3dfInfo, data, 1048); AT(Gu3dfInfo, mem_required, 1056);
SIZE(GrMipMapInfo, 208); AT(GrMipMapInfo, data, 24); AT(GrMipMapInfo, magfilter_mode, 40); AT(GrMipMapInfo, tLOD, 56);
AT(GrMipMapInfo, lod_min, 68); AT(GrMipMapInfo, tmu_base_address, 84); AT(GrMipMapInfo, ncc_table, 92);
SIZE(GrMPState, 12);

int main(void) { return 0; }
