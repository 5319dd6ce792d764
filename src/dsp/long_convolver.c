#include "dsp/long_convolver.h"

#include "base/numbers.h"
#include "dsp/convolver.h"
#include "dsp/kernels/block.h"
#include "dsp/partition.h"

#include <string.h>

/* A long partition takes its own length to fill and as long again to be multiplied, a slice of its
 * bins in each block. The head covers those two. */
enum {
    SLICES = 16,
    LONG_FRAMES = SLICES * BLOCK_FRAMES,
    HEAD_BLOCKS = 2 * SLICES,
};

struct LongConvolver {
    _Alignas(POOL_ALIGNMENT) Spectrum whole[SLICES]; /* one long spectrum, on its way */
    StereoSpectrum sums[SLICES];
    float inputs[2][LONG_FRAMES];  /* the partition that is filling, and the one before it */
    float outputs[2][LONG_FRAMES]; /* per channel */
    size_t filling, slice;

    Pool pool;
    Convolver *head;
    ConvolverInput head_input;
    ConvolverFilter head_filter;

    PartitionFft *fft;
    size_t count, newest;   /* of long partitions */
    StereoSpectrum *filter; /* [SLICES][count] */
    Spectrum *rings;        /* [SLICES][count] */
    const ConvolutionKernels *kernels;
    const BlockKernels *blocks;
};

/* Copies a stretch of the filter, with zeros past its end. */
static const float *stretch(float *buffer, size_t length, const float *taps, size_t first,
                            size_t frames) {
    for (size_t i = 0; i < length; i++)
        buffer[i] = first + i < frames ? taps[first + i] : 0;
    return buffer;
}

static void set_filter(LongConvolver *convolver, const float *const *taps, size_t frames) {
    for (size_t i = 0; i < HEAD_BLOCKS && i * BLOCK_FRAMES < frames; i++) {
        float left[BLOCK_FRAMES], right[BLOCK_FRAMES];
        convolver_set_partition(convolver->head, &convolver->head_filter, i,
                                stretch(left, BLOCK_FRAMES, taps[0], i * BLOCK_FRAMES, frames),
                                stretch(right, BLOCK_FRAMES, taps[1], i * BLOCK_FRAMES, frames));
    }
    for (size_t i = 0; i < convolver->count; i++) {
        for (size_t channel = 0; channel < 2; channel++) {
            float buffer[LONG_FRAMES];
            stretch(buffer, LONG_FRAMES, taps[channel], (i + 2) * LONG_FRAMES, frames);
            partition_fft_filter(convolver->fft, buffer, (float complex *)convolver->whole);
            for (size_t slice = 0; slice < SLICES; slice++)
                convolver->filter[slice * convolver->count + i].channels[channel] =
                    convolver->whole[slice];
        }
    }
}

static bool take_parts(LongConvolver *convolver, size_t frames, Error *error) {
    Pool *pool = &convolver->pool;
    convolver->count = max_size((frames + LONG_FRAMES - 1) / LONG_FRAMES, 3) - 2;
    convolver->head_input = convolver_input_take(pool, HEAD_BLOCKS);
    convolver->head_filter = convolver_filter_take(pool, HEAD_BLOCKS);
    convolver->filter = POOL_TAKE(pool, StereoSpectrum, SLICES * convolver->count);
    convolver->rings = POOL_TAKE(pool, Spectrum, SLICES * convolver->count);
    convolver->kernels = convolution_kernels(isa_best());
    convolver->blocks = block_kernels(isa_best());
    if (pool->failed)
        return FAIL_MEMORY(error);
    convolver->head = convolver_create(error);
    convolver->fft = convolver->head ? partition_fft_create(LONG_FRAMES, error) : NULL;
    return convolver->fft;
}

LongConvolver *long_convolver_create(const float *left, const float *right, size_t frames,
                                     Error *error) {
    LongConvolver *convolver = POOL_NEW_OWNER(LongConvolver, error);
    if (!convolver)
        return NULL;
    if (!take_parts(convolver, frames, error)) {
        long_convolver_destroy(convolver);
        return NULL;
    }
    set_filter(convolver, (const float *const[]){left, right}, frames);
    return convolver;
}

void long_convolver_destroy(LongConvolver *convolver) {
    if (!convolver)
        return;
    convolver_destroy(convolver->head);
    partition_fft_destroy(convolver->fft);
    pool_release(&convolver->pool);
}

/* The finished sums become the next outputs, and the filled partition joins the rings. */
static void turn_over(LongConvolver *convolver) {
    float complex *whole = (float complex *)convolver->whole;
    for (size_t channel = 0; channel < 2; channel++) {
        for (size_t slice = 0; slice < SLICES; slice++)
            convolver->whole[slice] = convolver->sums[slice].channels[channel];
        partition_fft_output(convolver->fft, whole, convolver->outputs[channel]);
    }
    memset(convolver->sums, 0, sizeof convolver->sums);
    partition_fft_signal(convolver->fft, convolver->inputs[!convolver->filling],
                         convolver->inputs[convolver->filling], whole);
    convolver->newest = (convolver->newest + 1) % convolver->count;
    for (size_t slice = 0; slice < SLICES; slice++)
        convolver->rings[slice * convolver->count + convolver->newest] = convolver->whole[slice];
    convolver->filling = !convolver->filling;
}

void long_convolver_mix_into(LongConvolver *convolver, const float *samples,
                             float *const *channels) {
    if (convolver_push(convolver->head, &convolver->head_input, samples))
        convolver_add(convolver->head, &convolver->head_input, &convolver->head_filter);
    convolver_mix_into(convolver->head, channels);

    const size_t slice = convolver->slice, count = convolver->count, first = slice * BLOCK_FRAMES;
    memcpy(convolver->inputs[convolver->filling] + first, samples, BLOCK_FRAMES * sizeof *samples);
    for (size_t channel = 0; channel < 2; channel++)
        convolver->blocks->mix(channels[channel], convolver->outputs[channel] + first, 1, 1);
    convolver->kernels->accumulate(&convolver->sums[slice], convolver->filter + slice * count,
                                   count, convolver->rings + slice * count, convolver->newest,
                                   count);
    convolver->slice = (slice + 1) % SLICES;
    if (convolver->slice == 0)
        turn_over(convolver);
}
