#include "render/head/hrtf_table.h"

#include "base/bounds.h"
#include "dsp/fft.h"
#include "dsp/gliding_delay.h"
#include "dsp/kernels/convolution.h"
#include "render/head/hrtf_spectra.h"

#include <string.h>

/* Log spectra are interpolated to these steps. Minimum-phase responses so close together are in
 * phase, so that mixing two of them in turn mixes their magnitudes. */
enum { DIRECTIONS = 144, AHEAD = 0, MAX_FRAMES = HRTF_MAX_BLOCKS * BLOCK_FRAMES };
/* Half the largest time difference: a human head has 0.4 ms. */
static const double LARGEST_SHIFT_S = 0.0005;
/* Both shifts, and the 4 ms of the head's own response. */
static const double RESPONSE_S = 0.005;

struct HrtfTable {
    Pool pool;
    size_t blocks;
    size_t shift_room; /* whole frames that an ear may come early or late */
    size_t frames;     /* of a minimum-phase response */
    float **responses; /* [EAR_COUNT * direction + ear] */
    double left_lags_frames[DIRECTIONS];
    const ConvolutionKernels *kernels;
};

typedef struct Workshop {
    HrtfSpectra spectra;
    Fft *fft;
    float complex *bins;
    float *samples;
} Workshop;

static void fill_response(HrtfTable *table, Workshop *shop, HrtfNeighbours between, Ear ear,
                          float *response) {
    const HrtfSpectra *spectra = &shop->spectra;
    const size_t before = EAR_COUNT * between.before + ear, after = EAR_COUNT * between.after + ear;
    for (size_t bin = 0; bin < spectra->bin_count; bin++) {
        const double log_magnitude = lerp(spectra->log_magnitudes[before][bin],
                                          spectra->log_magnitudes[after][bin], between.share);
        const double phase =
            lerp(spectra->phases[before][bin], spectra->phases[after][bin], between.share);
        shop->bins[bin] = cexpf((float)log_magnitude + (float)phase * I);
    }
    fft_inverse(shop->fft, shop->bins, shop->samples);
    for (size_t i = 0; i < table->frames; i++) {
        const double fade = smoothstep(4 * (1 - (double)i / (double)table->frames));
        response[i] = (float)(fade * shop->samples[i] / (double)spectra->size);
    }
}

static void fill_directions(HrtfTable *table, Workshop *shop, const HrtfSet *set, int rate_hz) {
    const double *lags_s = shop->spectra.left_lags_s, largest = 2 * (double)table->shift_room;
    for (size_t direction = 0; direction < DIRECTIONS; direction++) {
        const HrtfNeighbours between =
            hrtf_set_neighbours(set, 360.0 * (double)direction / DIRECTIONS);
        const double lag_s = lerp(lags_s[between.before], lags_s[between.after], between.share);
        table->left_lags_frames[direction] = clamp(lag_s * rate_hz, -largest, largest);
        for (Ear ear = EAR_LEFT; ear < EAR_COUNT; ear++)
            fill_response(table, shop, between, ear, table->responses[EAR_COUNT * direction + ear]);
    }
}

static bool fill(HrtfTable *table, const HrtfSet *set, int rate_hz, Error *error) {
    Pool pool = {0};
    Workshop shop = {0};
    if (hrtf_spectra_make(&shop.spectra, set, rate_hz, &pool, error))
        shop.fft = fft_create(shop.spectra.size, error);
    table->blocks = (size_t)ceil(RESPONSE_S * rate_hz / BLOCK_FRAMES);
    table->shift_room = (size_t)ceil(LARGEST_SHIFT_S * rate_hz);
    table->frames = table->blocks * BLOCK_FRAMES - 2 * table->shift_room - GLIDING_DELAY_TAPS;
    table->responses = pool_take_rows(&table->pool, EAR_COUNT * DIRECTIONS, table->frames);
    table->kernels = convolution_kernels(isa_best());
    shop.bins = POOL_TAKE(&pool, float complex, shop.spectra.bin_count);
    shop.samples = POOL_TAKE(&pool, float, shop.spectra.size);
    const bool ready = pool.failed || table->pool.failed ? FAIL_MEMORY(error) : shop.fft != NULL;
    if (ready)
        fill_directions(table, &shop, set, rate_hz);
    fft_destroy(shop.fft);
    pool_release(&pool);
    return ready;
}

HrtfTable *hrtf_table_create(const HrtfSet *set, int rate_hz, Error *error) {
    if (rate_hz < MIN_RATE_HZ || rate_hz > MAX_RATE_HZ) {
        error_set(error, "a rate of %d Hz is outside %d to %d", rate_hz, MIN_RATE_HZ, MAX_RATE_HZ);
        return NULL;
    }
    HrtfTable *table = POOL_NEW_OWNER(HrtfTable, error);
    if (!table)
        return NULL;
    if (fill(table, set, rate_hz, error))
        return table;
    hrtf_table_destroy(table);
    return NULL;
}

void hrtf_table_destroy(HrtfTable *table) {
    if (table)
        pool_release(&table->pool);
}

size_t hrtf_table_blocks(const HrtfTable *table) {
    return table->blocks;
}

size_t hrtf_table_latency_frames(const HrtfTable *table) {
    return table->shift_room + GLIDING_DELAY_LEAST_FRAMES;
}

void hrtf_table_response(const HrtfTable *table, Bearing bearing, Ear ear, float *response) {
    const double place = (wrap_degrees(bearing.azimuth_deg) / 360 + 1) * DIRECTIONS;
    const size_t below = (size_t)place;
    const double share = place - (double)below;
    const size_t directions[] = {below % DIRECTIONS, (below + 1) % DIRECTIONS, AHEAD};
    const double weights[] = {(1 - share) * bearing.clarity, share * bearing.clarity,
                              1 - bearing.clarity};

    double lag_frames = 0;
    for (size_t i = 0; i < COUNT_OF(directions); i++)
        lag_frames += weights[i] * table->left_lags_frames[directions[i]];
    const double delay_frames =
        (double)hrtf_table_latency_frames(table) + (ear == EAR_LEFT ? lag_frames : -lag_frames) / 2;
    float taps[GLIDING_DELAY_TAPS];
    const size_t first_tap = gliding_delay_taps(delay_frames, taps);

    const size_t length = table->blocks * BLOCK_FRAMES;
    float padded[GLIDING_DELAY_TAPS + MAX_FRAMES];
    float *shifted = padded + GLIDING_DELAY_TAPS + first_tap;
    memset(padded, 0, (GLIDING_DELAY_TAPS + length) * sizeof *padded);
    const float *before = table->responses[EAR_COUNT * directions[0] + ear];
    const float *after = table->responses[EAR_COUNT * directions[1] + ear];
    const float *ahead = table->responses[EAR_COUNT * directions[2] + ear];
#pragma omp simd
    for (size_t i = 0; i < table->frames; i++)
        shifted[i] = (float)weights[0] * before[i] + (float)weights[1] * after[i] +
                     (float)weights[2] * ahead[i];
    table->kernels->filter(response, padded + GLIDING_DELAY_TAPS, length, taps, GLIDING_DELAY_TAPS);
}
