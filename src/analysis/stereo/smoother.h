/* Rows of powers for the last three frames, and their average over 3 by 3 tiles. */
#ifndef WFSMIX_ANALYSIS_STEREO_SMOOTHER_H
#define WFSMIX_ANALYSIS_STEREO_SMOOTHER_H

#include "base/pool.h"
#include "dsp/kernels/tiles.h"

typedef struct Smoother {
    const TileKernels *kernels;
    const float *weights; /* of the three frames, oldest first */
    size_t bins;
    float **frames[3]; /* each a table of rows */
} Smoother;

/* A causal one is for the newest frame, any other for the frame before that. */
Smoother smoother_make(Pool *pool, size_t row_count, size_t bins, bool causal);

/* Forgets the oldest frame; the caller then fills every row of the newest. */
void smoother_turn(Smoother *smoother);
float *smoother_newest(const Smoother *smoother, size_t row);

void smoother_average(const Smoother *smoother, size_t row, float *out);

/* For a smoother of COVARIANCE_ROWS: takes in a frame of the mix, and gives the average. */
enum { COVARIANCE_ROWS = 3 };
void smoother_covariance(Smoother *smoother, const Spectrum mix[2], Covariance out);

Covariance covariance_make(Pool *pool, size_t bins);

#endif
