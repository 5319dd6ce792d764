/* Follows how reverberant a mix is, band by band, and gives each tile its diffuse floor.
 *
 * Reverberation is in proportion to what has just been played, and never leaves a tile with one
 * direction alone; dry instruments often do. So a low quantile of the smaller eigenvalue, over the
 * power of the recent past, measures the room and hardly sees instruments that overlap. */
#ifndef WFSMIX_ANALYSIS_STEREO_DIFFUSE_H
#define WFSMIX_ANALYSIS_STEREO_DIFFUSE_H

#include "base/pool.h"
#include "dsp/kernels/tiles.h"

typedef struct DiffuseTracker {
    const TileKernels *kernels;
    size_t bins, band_count;
    float *past;
    float keep, rise_db;
    float *quantiles_db; /* per band, less the one that they start from */
} DiffuseTracker;

DiffuseTracker diffuse_make(Pool *pool, size_t bins, double hop_s);

/* Once per frame, in order. */
void diffuse_set_floor(DiffuseTracker *tracker, const Tiles *tiles, const Pans *pans);

#endif
