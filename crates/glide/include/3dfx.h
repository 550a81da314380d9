/* The basic types of Glide. */
#ifndef RASTRUM_3DFX_H
#define RASTRUM_3DFX_H

typedef unsigned char FxU8;
typedef signed char FxI8;
typedef unsigned short FxU16;
typedef short FxI16;
typedef unsigned int FxU32;
typedef int FxI32;
typedef int FxBool;
typedef float FxFloat;
typedef double FxDouble;

#define FXTRUE 1
#define FXFALSE 0
#define FXBIT(i) (1UL << (i))
#define FXUNUSED(value) ((void)(value))
#define FX_ENTRY extern
#ifdef _WIN32
#define FX_CALL __stdcall
#else
#define FX_CALL
#endif

#endif
