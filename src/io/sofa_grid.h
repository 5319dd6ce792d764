/* The geometry of a SOFA file: which of its measurements stand for the horizontal plane. */
#ifndef WFSMIX_IO_SOFA_GRID_H
#define WFSMIX_IO_SOFA_GRID_H

#include "base/error.h"
#include "base/geometry.h"

#include <mysofa.h>

typedef struct MYSOFA_HRTF SofaFile;
typedef struct MYSOFA_ARRAY SofaArray;

/* In metres, along SOFA's x, y and z. */
typedef struct SofaPoint {
    double front, left, up;
} SofaPoint;

/* Empty if there is none of that name. */
const char *sofa_attribute(const struct MYSOFA_ATTRIBUTE *attributes, const char *name);

/* A row of an array of triplets, in either coordinate system. One row serves all measurements. */
SofaPoint sofa_point(const SofaArray *array, size_t row);

/* One for each degree: finer steps are far below what a listener resolves after interpolation. */
enum { SOFA_RING_CAPACITY = 360 };

typedef struct SofaRingMember {
    size_t index; /* of the measurement in the file */
    double azimuth_deg;
} SofaRingMember;

typedef struct SofaRing {
    SofaRingMember members[SOFA_RING_CAPACITY]; /* by strictly rising azimuth */
    size_t count;
} SofaRing;

/* Picks the measurements nearest to the plane, the farther from the head where there is a choice.
 * One above or below the plane gets the azimuth that has its time difference at the ears. */
bool sofa_find_ring(const SofaFile *file, SofaRing *ring, Error *error);

#endif
