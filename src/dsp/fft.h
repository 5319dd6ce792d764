/* Real transforms through FFTW, planned the same way on every run and from any thread. */
#ifndef WFSMIX_DSP_FFT_H
#define WFSMIX_DSP_FFT_H

#include "base/error.h"

#include <complex.h>
#include <stddef.h>

typedef struct Fft Fft;

/* `size` samples to size / 2 + 1 bins and back. Not on the audio thread. */
Fft *fft_create(size_t size, Error *error);
void fft_destroy(Fft *fft);

/* The transforms may run on several threads at once, the audio thread included. Input and output
 * are distinct and aligned as a Pool aligns them. Neither is scaled: a round trip gains `size`. */
void fft_forward(const Fft *fft, const float *samples, float complex *bins);
/* Destroys `bins`. */
void fft_inverse(const Fft *fft, float complex *bins, float *samples);

/* A complex transform of `size` points, under the same rules; it keeps its input. One of these
 * transforms two real signals at once, and FFTW's complex code is much better vectorised. */
typedef struct ComplexFft ComplexFft;

ComplexFft *complex_fft_create(size_t size, Error *error);
void complex_fft_destroy(ComplexFft *fft);
void complex_fft_forward(const ComplexFft *fft, const float complex *input, float complex *output);
void complex_fft_inverse(const ComplexFft *fft, const float complex *input, float complex *output);

#endif
