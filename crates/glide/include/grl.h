/* A camera for a screen whose origin is at the lower left. These helpers are not part of Glide. */
#ifndef RASTRUM_GRL_H
#define RASTRUM_GRL_H

#include "glidetypes.h"

#ifdef __cplusplus
extern "C" {
#endif

FX_ENTRY void FX_CALL GrlLookAt(float eyeX, float eyeY, float eyeZ, float targetX, float targetY, float targetZ,
    float upX, float upY, float upZ);

/* The window on the near plane, and the distances between which things are drawn. */
FX_ENTRY void FX_CALL GrlFrustum(float top, float left, float bottom, float right, float zNear, float zFar);

/* The source has a place in the world in x, y and z, and plain s and t in sow and tow. Larger ooz is nearer, and oow
 * is 1 on the near plane. Outside the two distances it returns false, and gives a vertex that draws nothing. */
FX_ENTRY FxBool FX_CALL GrlProject(GrVertex *projected, const GrVertex *source);

/* Cuts a triangle of such sources to the frustum, projects it and draws it. */
FX_ENTRY void FX_CALL GrlDrawTriangle(const GrVertex *a, const GrVertex *b, const GrVertex *c);

#ifdef __cplusplus
}
#endif

#endif
