#include "analysis/microphones/unmixer.h"

#include "base/denormals.h"
#include "dsp/fft.h"
#include "dsp/kernels/rows.h"
#include "dsp/window.h"

#include <stdlib.h>
#include <string.h>

/* Of the squares of FRAME_OVERLAP Hann windows. */
#define WINDOW_SUM 1.5

struct Unmixer {
    Pool pool;
    const Filters *filters;
    const RowKernels *kernels;
    Fft *fft;
    size_t hop_frames;
    float gain;
    float *window, *frame;
    float complex *bins;
    float *spectrum, **sums; /* rows over the bins: one microphone's, and each source's */
    float **inputs;          /* the last frame of each microphone */
    float **outputs;         /* a frame of each source, of which the first hop is complete */
};

Unmixer *unmixer_create(const Filters *filters, double gain, Error *error) {
    Unmixer *unmixer = calloc(1, sizeof *unmixer);
    if (!unmixer) {
        error_set(error, "out of memory");
        return NULL;
    }
    const size_t size = filters->frame_size;
    Pool *pool = &unmixer->pool;
    unmixer->filters = filters;
    unmixer->kernels = row_kernels(isa_best());
    unmixer->hop_frames = size / FRAME_OVERLAP;
    unmixer->gain = (float)(gain / (WINDOW_SUM * (double)size));
    unmixer->window = POOL_TAKE(pool, float, size);
    unmixer->frame = POOL_TAKE(pool, float, size);
    unmixer->bins = POOL_TAKE(pool, float complex, filters->length);
    unmixer->spectrum = POOL_TAKE(pool, float, 2 * filters->length);
    unmixer->sums = pool_take_rows(pool, filters->source_count, 2 * filters->length);
    unmixer->inputs = pool_take_rows(pool, filters->microphone_count, size);
    unmixer->outputs = pool_take_rows(pool, filters->source_count, size);
    if (pool->failed)
        error_set(error, "out of memory");
    else
        unmixer->fft = fft_create(size, error);
    if (!unmixer->fft) {
        unmixer_destroy(unmixer);
        return NULL;
    }
    window_fill(unmixer->window, size, WINDOW_HANN);
    return unmixer;
}

void unmixer_destroy(Unmixer *unmixer) {
    if (!unmixer)
        return;
    fft_destroy(unmixer->fft);
    pool_release(&unmixer->pool);
    free(unmixer);
}

size_t unmixer_hop_frames(const Unmixer *unmixer) {
    return unmixer->hop_frames;
}

static void add_microphone(Unmixer *unmixer, size_t microphone, const float *hop) {
    const Filters *filters = unmixer->filters;
    const size_t size = filters->frame_size, kept = size - unmixer->hop_frames;
    const size_t length = filters->length;
    float *input = unmixer->inputs[microphone];
    memmove(input, input + unmixer->hop_frames, kept * sizeof *input);
    memcpy(input + kept, hop, unmixer->hop_frames * sizeof *input);
#pragma omp simd
    for (size_t n = 0; n < size; n++)
        unmixer->frame[n] = input[n] * unmixer->window[n];
    fft_forward(unmixer->fft, unmixer->frame, unmixer->bins);
#pragma omp simd
    for (size_t bin = 0; bin < length; bin++)
        row_set(unmixer->spectrum, length, bin, unmixer->bins[bin]);
    for (size_t source = 0; source < filters->source_count; source++)
        unmixer->kernels->multiply_add(unmixer->sums[source], unmixer->spectrum,
                                       filters_row(filters, microphone, source), length);
}

static void finish_source(Unmixer *unmixer, size_t source) {
    const size_t size = unmixer->filters->frame_size, kept = size - unmixer->hop_frames;
    const size_t length = unmixer->filters->length;
    float *sum = unmixer->sums[source], *output = unmixer->outputs[source];
    for (size_t bin = 0; bin < length; bin++)
        unmixer->bins[bin] = row_get(sum, length, bin) * unmixer->gain;
    memset(sum, 0, 2 * length * sizeof *sum);
    fft_inverse(unmixer->fft, unmixer->bins, unmixer->frame);
    memmove(output, output + unmixer->hop_frames, kept * sizeof *output);
    memset(output + kept, 0, unmixer->hop_frames * sizeof *output);
#pragma omp simd
    for (size_t n = 0; n < size; n++)
        output[n] += unmixer->frame[n] * unmixer->window[n];
}

const float *const *unmixer_process(Unmixer *unmixer, const float *const *microphones) {
    const FloatMode mode = denormals_flush();
    for (size_t m = 0; m < unmixer->filters->microphone_count; m++)
        add_microphone(unmixer, m, microphones[m]);
    for (size_t source = 0; source < unmixer->filters->source_count; source++)
        finish_source(unmixer, source);
    denormals_restore(mode);
    return (const float *const *)unmixer->outputs;
}
