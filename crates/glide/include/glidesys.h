/* What the library was built for. */
#ifndef RASTRUM_GLIDESYS_H
#define RASTRUM_GLIDESYS_H

#define GLIDE_NUM_TMU 2

#endif
