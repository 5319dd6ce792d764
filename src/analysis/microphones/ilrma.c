#include "analysis/microphones/ilrma.h"

#include "base/random.h"

#include <string.h>

/* Of a component's mean power. It keeps a few silent frames from deciding everything. */
#define VARIANCE_FLOOR 0.02F
#define TINY 1e-12F

/* The model is first fitted to the components as they are, which keeps their order. */
enum { WARM_UP_ROUNDS = 4, SWEEPS = 20 };

void ilrma_init(Ilrma *ilrma, Pool *pool, const Components *like, size_t bin_count) {
    const size_t patterns = like->count * MODEL_RANK, length = like->length;
    *ilrma = (Ilrma){.levels = POOL_TAKE(pool, float, (bin_count * patterns)),
                     .envelopes = POOL_TAKE(pool, float, (patterns * length)),
                     .rising = POOL_TAKE(pool, float, (patterns * length)),
                     .falling = POOL_TAKE(pool, float, (patterns * length)),
                     .precisions = POOL_TAKE(pool, float, (like->count * length)),
                     .power = POOL_TAKE(pool, float, length),
                     .excess = POOL_TAKE(pool, float, length)};
}

static void start_model(Ilrma *ilrma, size_t bin_count, size_t patterns, size_t length) {
    Random random = {1};
    for (size_t i = 0; i < bin_count * patterns; i++)
        ilrma->levels[i] = (float)random_between(&random, 0.1, 1.9) / MODEL_RANK;
    for (size_t i = 0; i < patterns * length; i++)
        ilrma->envelopes[i] = (float)random_between(&random, 0.9, 1.1);
}

/* The multiplicative update that lowers the Itakura-Saito divergence, for one component's levels in
 * one bin. Leaves its precisions, and adds the bin's part to the envelopes' gradient. */
static void fit_levels(Ilrma *ilrma, const Components *bin, size_t index, float *levels) {
    const RowKernels *kernels = bin->kernels;
    const size_t length = bin->length, offset = index * MODEL_RANK * length;
    const float *envelopes = ilrma->envelopes + offset;
    float *precisions = ilrma->precisions + index * length;
    float rising[MODEL_RANK], falling[MODEL_RANK];
    components_envelope(bin, index, ilrma->power);
    kernels->model(precisions, ilrma->excess, ilrma->power, envelopes, levels, VARIANCE_FLOOR,
                   length);
    kernels->gather(rising, envelopes, ilrma->excess, length);
    kernels->gather(falling, envelopes, precisions, length);
    for (size_t i = 0; i < MODEL_RANK; i++)
        levels[i] *= rising[i] / (falling[i] + TINY);
    kernels->model(precisions, ilrma->excess, ilrma->power, envelopes, levels, VARIANCE_FLOOR,
                   length);
    kernels->scatter(ilrma->rising + offset, levels, ilrma->excess, length);
    kernels->scatter(ilrma->falling + offset, levels, precisions, length);
}

void ilrma_separate(Ilrma *ilrma, Components *bins, size_t bin_count) {
    const size_t count = bins->count, values = count * MODEL_RANK * bins->length;
    start_model(ilrma, bin_count, count * MODEL_RANK, bins->length);
    for (size_t round = 0; round < WARM_UP_ROUNDS + SWEEPS; round++) {
        memset(ilrma->rising, 0, values * sizeof(float));
        memset(ilrma->falling, 0, values * sizeof(float));
        for (size_t bin = 0; bin < bin_count; bin++) {
            for (size_t i = 0; i < count; i++)
                fit_levels(ilrma, &bins[bin], i, ilrma->levels + (bin * count + i) * MODEL_RANK);
            if (round >= WARM_UP_ROUNDS)
                components_steer(&bins[bin], ilrma->precisions);
        }
        for (size_t i = 0; i < values; i++)
            ilrma->envelopes[i] *= ilrma->rising[i] / (ilrma->falling[i] + TINY);
    }
}
