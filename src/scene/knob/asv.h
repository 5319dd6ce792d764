/* Auditory-localization space vectors, after Ohtani, Niwa and Takeda, "A single-dimensional
 * interface for arranging multiple audio sources in three-dimensional space". An arrangement's
 * vector strings together one part per object, so the inner product of two arrangements is a sum of
 * inner products between points, and only those are ever worked out. */
#ifndef WFSMIX_SCENE_KNOB_ASV_H
#define WFSMIX_SCENE_KNOB_ASV_H

#include "base/error.h"
#include "base/geometry.h"
#include "scene/hrtf_set.h"

/* A power spectrum from 0 Hz to half the rate. */
typedef struct PowerSpectrum {
    const double *powers;
    size_t bin_count;
    double rate_hz;
} PowerSpectrum;

/* What both ears get from each of some points: |HRTF|^2 / r^2 (Eq. 4, 5 and 8). */
typedef struct EarSpectra {
    double *powers; /* by point, ear and bin */
    size_t point_count, bin_count;
    double bin_hz;
} EarSpectra;

/* The listener is at the origin, looking along y, and on none of the points. */
bool ear_spectra_measure(EarSpectra *spectra, const HrtfSet *hrtfs, const Point *points,
                         size_t point_count, Pool *pool, Error *error);

/* Sums the bins into auditory bands (Eq. 17), after which they have no frequency. */
bool ear_spectra_to_bands(EarSpectra *spectra, Pool *pool, Error *error);

/* The inner products of all pairs of points, row by row. With `music`, the bins are weighted by its
 * spectrum (Eq. 18). NULL, with the failure in the pool. */
const double *ear_spectra_products(const EarSpectra *spectra, const PowerSpectrum *music,
                                   Pool *pool);

#endif
