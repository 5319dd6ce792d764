#include "dsp/partition.h"

#include "base/pool.h"
#include "dsp/fft.h"
#include "dsp/kernels/convolution.h"

#include <math.h>

struct PartitionFft {
    Pool pool;
    size_t frames;
    const ConvolutionKernels *kernels;
    ComplexFft *fft;
    float complex *twiddles, *scaled_twiddles, *twisted;
    const float *silence;
};

PartitionFft *partition_fft_create(size_t frames, Error *error) {
    PartitionFft made = {.frames = frames, .kernels = convolution_kernels(isa_best())};
    PartitionFft *fft = POOL_TAKE(&made.pool, PartitionFft, 1);
    made.twiddles = POOL_TAKE(&made.pool, float complex, frames);
    made.scaled_twiddles = POOL_TAKE(&made.pool, float complex, frames);
    made.twisted = POOL_TAKE(&made.pool, float complex, frames);
    made.silence = POOL_TAKE(&made.pool, float, frames);
    if (made.pool.failed)
        error_set(error, "out of memory");
    else
        made.fft = complex_fft_create(frames, error);
    if (!made.fft) {
        pool_release(&made.pool);
        return NULL;
    }
    for (size_t i = 0; i < frames; i++) {
        const double complex twiddle = cexp(I * M_PI_2 * (double)i / (double)frames);
        made.twiddles[i] = (float complex)twiddle;
        made.scaled_twiddles[i] = (float complex)(twiddle / (double)frames);
    }
    *fft = made;
    return fft;
}

void partition_fft_destroy(PartitionFft *fft) {
    if (!fft)
        return;
    complex_fft_destroy(fft->fft);
    pool_release(&fft->pool);
}

void partition_fft_signal(PartitionFft *fft, const float *older, const float *newer,
                          float complex *bins) {
    fft->kernels->twist(fft->twisted, older, newer, fft->twiddles, fft->frames);
    complex_fft_forward(fft->fft, fft->twisted, bins);
}

void partition_fft_filter(PartitionFft *fft, const float *taps, float complex *bins) {
    fft->kernels->twist(fft->twisted, taps, fft->silence, fft->scaled_twiddles, fft->frames);
    complex_fft_forward(fft->fft, fft->twisted, bins);
}

void partition_fft_output(PartitionFft *fft, const float complex *bins, float *samples) {
    complex_fft_inverse(fft->fft, bins, fft->twisted);
    fft->kernels->untwist(samples, fft->twisted, fft->twiddles, fft->frames);
}
