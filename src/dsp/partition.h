/* The transform of overlap-save convolution: two partitions of real samples to as many bins as one
 * has frames.
 *
 * It is the right-angle transform of Crandall and Fagin. The older partition is the real part and
 * the newer the imaginary part, and frame n of N is turned by pi n / 2N before a complex FFT. The
 * product of two such spectra is a negacyclic convolution, which wraps only into the half that
 * overlap-save discards. Unlike a real FFT, it has no special bins at 0 Hz and half the rate. */
#ifndef WFSMIX_DSP_PARTITION_H
#define WFSMIX_DSP_PARTITION_H

#include "base/error.h"

#include <complex.h>
#include <stddef.h>

/* One thread at a time, which may be the audio thread. Bins are aligned as a Pool aligns them. */
typedef struct PartitionFft PartitionFft;

/* `frames` is a multiple of 16. */
PartitionFft *partition_fft_create(size_t frames, Error *error);
void partition_fft_destroy(PartitionFft *fft);

void partition_fft_signal(PartitionFft *fft, const float *older, const float *newer,
                          float complex *bins);

/* Of a partition of a filter; scaled so that the convolution has a gain of 1. */
void partition_fft_filter(PartitionFft *fft, const float *taps, float complex *bins);

/* From a sum of products of those two, the output that goes with the newer partition. */
void partition_fft_output(PartitionFft *fft, const float complex *bins, float *samples);

#endif
