#include "dsp/convolver.h"

#include "base/numbers.h"
#include "dsp/kernels/block.h"
#include "dsp/partition.h"

#include <string.h>

typedef struct Bus {
    _Alignas(POOL_ALIGNMENT) StereoSpectrum sum;
    bool used;
} Bus;

struct Convolver {
    /* The output is `steady` plus `rising` times a ramp from 0 to 1, which serves every fade. */
    Bus steady, rising;
    _Alignas(POOL_ALIGNMENT) StereoSpectrum through[2]; /* a fading signal, by each filter */
    Pool pool;
    PartitionFft *fft;
    const ConvolutionKernels *kernels;
    const BlockKernels *blocks;
};

static const float SILENCE[BLOCK_FRAMES];

ConvolverFilter convolver_filter_take(Pool *pool, size_t blocks) {
    return (ConvolverFilter){.partitions = POOL_TAKE(pool, StereoSpectrum, blocks)};
}

ConvolverInput convolver_input_take(Pool *pool, size_t blocks) {
    return (ConvolverInput){.last_block = POOL_TAKE(pool, float, BLOCK_FRAMES),
                            .ring = POOL_TAKE(pool, Spectrum, blocks),
                            .capacity = blocks};
}

typedef struct Powers {
    float mean, largest;
} Powers;

static Powers powers_of(const StereoSpectrum *partition) {
    float sum = 0, largest = 0;
    for (size_t channel = 0; channel < 2; channel++) {
        const float complex *bins = partition->channels[channel].bins;
        for (size_t i = 0; i < BLOCK_FRAMES; i++) {
            const float power =
                crealf(bins[i]) * crealf(bins[i]) + cimagf(bins[i]) * cimagf(bins[i]);
            sum += power;
            largest = power > largest ? power : largest;
        }
    }
    return (Powers){sum / (2 * BLOCK_FRAMES), largest};
}

/* Takes a partition's largest gain from what may be lost, if that much is left. */
static bool can_drop(const StereoSpectrum *partition, double *allowance) {
    const double loss = sqrtf(powers_of(partition).largest);
    if (loss > *allowance)
        return false;
    *allowance -= loss;
    return true;
}

void convolver_filter_trim(ConvolverFilter *filter, double tolerance) {
    double power = 0;
    for (size_t i = filter->first; i < filter->count; i++)
        power += powers_of(&filter->partitions[i]).mean;
    double allowance = tolerance * sqrt(power);
    while (filter->first + 1 < filter->count &&
           can_drop(&filter->partitions[filter->count - 1], &allowance))
        filter->count--;
    while (filter->first + 1 < filter->count &&
           can_drop(&filter->partitions[filter->first], &allowance))
        filter->first++;
}

void convolver_input_fit(ConvolverInput *input, const ConvolverFilter *filter) {
    input->capacity = filter->count;
    input->newest = input->filled = 0;
}

void convolver_input_clear(ConvolverInput *input) {
    input->filled = 0;
}

Convolver *convolver_create(Error *error) {
    Convolver *convolver = POOL_NEW_OWNER(Convolver, error);
    if (!convolver)
        return NULL;
    convolver->kernels = convolution_kernels(isa_best());
    convolver->blocks = block_kernels(isa_best());
    convolver->fft = partition_fft_create(BLOCK_FRAMES, error);
    if (convolver->fft)
        return convolver;
    convolver_destroy(convolver);
    return NULL;
}

void convolver_destroy(Convolver *convolver) {
    if (!convolver)
        return;
    partition_fft_destroy(convolver->fft);
    pool_release(&convolver->pool);
}

void convolver_set_partition(Convolver *convolver, ConvolverFilter *filter, size_t index,
                             const float *left, const float *right) {
    partition_fft_filter(convolver->fft, left, filter->partitions[index].channels[0].bins);
    partition_fft_filter(convolver->fft, right, filter->partitions[index].channels[1].bins);
    filter->first = 0;
    filter->count = index + 1;
}

void convolver_set_filter(Convolver *convolver, ConvolverFilter *filter, const float *left,
                          const float *right, size_t blocks) {
    for (size_t i = 0; i < blocks; i++)
        convolver_set_partition(convolver, filter, i, left + i * BLOCK_FRAMES,
                                right + i * BLOCK_FRAMES);
}

bool convolver_push(Convolver *convolver, ConvolverInput *input, const float *samples) {
    const bool silent = !samples || convolver->blocks->peak(samples) == 0;
    input->silent_blocks = silent ? input->silent_blocks + 1 : 0;
    if (input->silent_blocks > input->capacity || (silent && input->filled == 0)) {
        input->filled = 0;
        return false;
    }
    if (silent)
        samples = SILENCE;
    input->newest = input->newest + 1 < input->capacity ? input->newest + 1 : 0;
    partition_fft_signal(convolver->fft, input->filled ? input->last_block : SILENCE, samples,
                         input->ring[input->newest].bins);
    memcpy(input->last_block, samples, sizeof SILENCE);
    input->filled = min_size(input->filled + 1, input->capacity);
    return true;
}

static void accumulate(const Convolver *convolver, StereoSpectrum *sum, const ConvolverInput *input,
                       const ConvolverFilter *filter) {
    const size_t first = filter->first, end = min_size(filter->count, input->filled);
    if (first >= end)
        return;
    const size_t newest = input->newest + (input->newest < first ? input->capacity : 0) - first;
    convolver->kernels->accumulate(sum, filter->partitions + first, end - first, input->ring,
                                   newest, input->capacity);
}

void convolver_add(Convolver *convolver, const ConvolverInput *input,
                   const ConvolverFilter *filter) {
    accumulate(convolver, &convolver->steady.sum, input, filter);
    convolver->steady.used = true;
}

void convolver_add_fading(Convolver *convolver, const ConvolverInput *input,
                          const ConvolverFilter *from, const ConvolverFilter *to,
                          float share_before, float share_after) {
    StereoSpectrum *through = convolver->through;
    memset(through, 0, sizeof convolver->through);
    accumulate(convolver, &through[0], input, from);
    accumulate(convolver, &through[1], input, to);
    const float rise = share_after - share_before;
    convolver->kernels->blend(&convolver->steady.sum, &through[0], 1 - share_before, &through[1],
                              share_before);
    convolver->kernels->blend(&convolver->rising.sum, &through[0], -rise, &through[1], rise);
    convolver->steady.used = convolver->rising.used = true;
}

static void drain(Convolver *convolver, Bus *bus, float first_gain, float *const *channels) {
    if (!bus->used)
        return;
    for (size_t channel = 0; channel < 2; channel++) {
        float samples[BLOCK_FRAMES];
        partition_fft_output(convolver->fft, bus->sum.channels[channel].bins, samples);
        convolver->blocks->mix(channels[channel], samples, first_gain, 1);
    }
    memset(bus, 0, sizeof *bus);
}

void convolver_mix_into(Convolver *convolver, float *const *channels) {
    drain(convolver, &convolver->steady, 1, channels);
    drain(convolver, &convolver->rising, 0, channels);
}
