/* The short-time Fourier transform and its inverse, for two real signals at a time. */
#ifndef WFSMIX_DSP_STFT_H
#define WFSMIX_DSP_STFT_H

#include "base/error.h"
#include "base/pool.h"
#include "dsp/kernels/spectrum.h"
#include "dsp/window.h"

#include <stddef.h>

/* It holds scratch space, so one thread uses it at a time. Nothing but creation allocates. */
typedef struct Stft Stft;

/* `size` is a multiple of 32. `hop` divides it, and is at most half of it. */
Stft *stft_create(size_t size, size_t hop, WindowShape shape, Error *error);
void stft_destroy(Stft *stft);

/* `count` spectra with room for `bins` each, and for the rest of their last vector. */
Spectrum *stft_take_spectra(Pool *pool, size_t count, size_t bins);

/* The lowest `bins` (up to size / 2 + 1) of two frames of `size` samples:
 * X[k] = sum over n of window[n] x[n] e^(-2 pi j k n / size) / size.
 * Scaled so, the low bins of a long transform, given to a shorter one, make a decimated signal. */
void stft_analyze(Stft *stft, const float *const frames[2], const Spectrum spectra[2], size_t bins);

/* Adds the frames of two spectra of size / 2 + 1 bins to `size` samples each. */
void stft_add(Stft *stft, const Spectrum spectra[2], float *const frames[2]);

#endif
