#include "analysis/microphones/chooser.h"

#include "analysis/microphones/spectra.h"
#include "base/pool.h"
#include "dsp/fft.h"
#include "dsp/kernels/rows.h"
#include "dsp/window.h"

#include <float.h>
#include <stdlib.h>

#define FRAME_S 0.021
#define LOWEST_HZ 100.0
#define HIGHEST_HZ 3500.0
/* Of the strongest signature's squared norm; under it, a piece is taken to be a pause. */
#define SOUNDING_SHARE 0.15F

enum { FREQUENCIES = 32 };

/* A piece's signature is a row of the mean phase differences between neighbouring microphones, at
 * some frequencies. It is long where sound keeps coming from one place, whatever its level. */
struct Chooser {
    Pool pool;
    Antenna antenna;
    const RowKernels *kernels;
    Fft *fft;
    size_t frame_size, bins[FREQUENCIES];
    float *window, *frame, *scratch;
    float complex *spectrum;
    float **signatures;
    size_t length, count;
};

Chooser *chooser_create(const MicrophoneLayout *layout, int rate_hz, Error *error) {
    Chooser *chooser = calloc(1, sizeof *chooser);
    if (!chooser) {
        error_set(error, "out of memory");
        return NULL;
    }
    const size_t size = spectra_frame_size(FRAME_S, rate_hz);
    antenna_init(&chooser->antenna, layout);
    chooser->kernels = row_kernels(isa_best());
    chooser->frame_size = size;
    chooser->length = layout->count * FREQUENCIES;
    chooser->window = POOL_TAKE(&chooser->pool, float, size);
    chooser->frame = POOL_TAKE(&chooser->pool, float, size);
    chooser->scratch = POOL_TAKE(&chooser->pool, float, chooser->length);
    chooser->spectrum = POOL_TAKE(&chooser->pool, float complex, size / 2 + 1);
    chooser->signatures = pool_take_rows(&chooser->pool, MAX_PIECES, 2 * chooser->length);
    if (chooser->pool.failed)
        error_set(error, "out of memory");
    else
        chooser->fft = fft_create(size, error);
    if (!chooser->fft) {
        chooser_destroy(chooser);
        return NULL;
    }
    window_fill(chooser->window, size, WINDOW_HANN);
    for (size_t i = 0; i < FREQUENCIES; i++) {
        const double frequency_hz = LOWEST_HZ + (HIGHEST_HZ - LOWEST_HZ) * (double)i / FREQUENCIES;
        chooser->bins[i] = (size_t)(frequency_hz / rate_hz * (double)size);
    }
    return chooser;
}

void chooser_destroy(Chooser *chooser) {
    if (!chooser)
        return;
    fft_destroy(chooser->fft);
    pool_release(&chooser->pool);
    free(chooser);
}

static void add_frame(Chooser *chooser, const float *const *channels, size_t first,
                      float *signature) {
    double complex before[FREQUENCIES] = {0};
    for (size_t m = 0; m < chooser->antenna.count; m++) {
        const float *signal = channels[chooser->antenna.channels[m]] + first;
#pragma omp simd
        for (size_t n = 0; n < chooser->frame_size; n++)
            chooser->frame[n] = signal[n] * chooser->window[n];
        fft_forward(chooser->fft, chooser->frame, chooser->spectrum);
        for (size_t i = 0; i < FREQUENCIES; i++) {
            const double complex value = chooser->spectrum[chooser->bins[i]];
            const double complex product = value * conj(before[i]);
            const double scale = 1 / sqrt(creal(product * conj(product)) + DBL_MIN);
            signature[m * FREQUENCIES + i] += (float)(creal(product) * scale);
            signature[chooser->length + m * FREQUENCIES + i] += (float)(cimag(product) * scale);
            before[i] = value;
        }
    }
}

void chooser_offer(Chooser *chooser, const float *const *channels, size_t frames) {
    float *signature = chooser->signatures[chooser->count++];
    for (size_t first = 0; first + chooser->frame_size <= frames; first += chooser->frame_size)
        add_frame(chooser, channels, first, signature);
}

static float strength_of(const Chooser *chooser, size_t piece) {
    return chooser->kernels->power(chooser->scratch, chooser->signatures[piece], chooser->length);
}

/* Leaves in the other signatures only what this one does not show (Gram and Schmidt). */
static void take(Chooser *chooser, size_t piece, bool *chosen) {
    chosen[piece] = true;
    for (size_t n = 0; n < chooser->length; n++)
        chooser->scratch[n] = 1;
    for (size_t other = 0; other < chooser->count; other++)
        if (!chosen[other])
            chooser->kernels->cancel(chooser->signatures[other], chooser->signatures[piece],
                                     chooser->scratch, chooser->length);
}

void chooser_choose(Chooser *chooser, size_t wanted, bool *chosen) {
    float strengths[MAX_PIECES] = {0}, strongest = 0;
    for (size_t piece = 0; piece < chooser->count; piece++) {
        chosen[piece] = false;
        strengths[piece] = strength_of(chooser, piece);
        strongest = fmaxf(strongest, strengths[piece]);
    }
    size_t sounding[MAX_PIECES], sounding_count = 0;
    for (size_t piece = 0; piece < chooser->count; piece++)
        if (strengths[piece] >= SOUNDING_SHARE * strongest)
            sounding[sounding_count++] = piece;
    const size_t spread = sounding_count < wanted / 2 ? sounding_count : wanted / 2;
    for (size_t i = 0; i < spread; i++)
        take(chooser, sounding[(2 * i + 1) * sounding_count / (2 * spread)], chosen);
    for (size_t taken = spread; taken < wanted && taken < chooser->count; taken++) {
        size_t best = 0;
        float best_novelty = -1;
        for (size_t piece = 0; piece < chooser->count; piece++) {
            /* Times its strength, since noise is always new. */
            const float novelty = strength_of(chooser, piece) * strengths[piece];
            if (!chosen[piece] && novelty > best_novelty) {
                best_novelty = novelty;
                best = piece;
            }
        }
        take(chooser, best, chosen);
    }
}
