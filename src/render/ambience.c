/* Each channel goes through a tree of doubly complementary splits, (1 + A) / 2 and (1 - A) / 2 with
 * A an allpass filter. The parts interleave in frequency. Their powers sum to the channel's, which
 * keeps the timbre at seats where the waves arrive apart; and so do their amplitudes, which keeps
 * the ambience in phase with the objects that it was taken from at the reference seat. */
#include "render/ambience.h"

#include "base/bounds.h"
#include "base/numbers.h"

enum { SIDES = 2, SPLITS = AMBIENCE_WAVES / SIDES - 1 };

/* Short enough not to be heard as echoes, and unrelated, so that the splits do not coincide. */
static const double ALLPASS_DELAYS_S[SIDES][SPLITS] = {{0.0073, 0.0043}, {0.0089, 0.0053}};
static const float ALLPASS_FEEDBACK = 0.45F;
/* Of the span, in the order in which the waves leave the tree: the first has half the power. */
static const double WAVE_PLACES[SPLITS + 1] = {0.7, 1, 0.3};

/* Below this the two sides add coherently all over the audience. */
static const double COHERENT_BELOW_HZ = 300;
static const double QUADRATURE_AT_HZ = 90;

typedef struct Allpass {
    float *memory;
    size_t length, place;
} Allpass;

struct Ambience {
    Allpass allpasses[SIDES][SPLITS];
    float lowpass_share, quadrature_pole;
    float lows[SIDES], quadrature_state;
};

Ambience *ambience_create(Pool *pool, int rate_hz) {
    Ambience *ambience = POOL_TAKE(pool, Ambience, 1);
    if (!ambience)
        return NULL;
    for (size_t side = 0; side < SIDES; side++) {
        for (size_t split = 0; split < SPLITS; split++) {
            const size_t length = (size_t)(ALLPASS_DELAYS_S[side][split] * rate_hz);
            ambience->allpasses[side][split] = (Allpass){POOL_TAKE(pool, float, length), length, 0};
        }
    }
    ambience->lowpass_share = (float)(1 - exp(-2 * M_PI * COHERENT_BELOW_HZ / rate_hz));
    ambience->quadrature_pole = (float)exp(-2 * M_PI * QUADRATURE_AT_HZ / rate_hz);
    return ambience;
}

/* In the bass, what the channels share would come out 3 dB too loud, and what they have in opposite
 * polarity would cancel. There both sides get (mid + side) / sqrt(2) instead, with the side signal
 * turned by about 90 degrees, which has the power of the two channels whatever their relation. */
static void join_bass(Ambience *ambience, const float *left, const float *right, float *left_out,
                      float *right_out) {
    const float share = ambience->lowpass_share, pole = ambience->quadrature_pole;
    float left_low = ambience->lows[0], right_low = ambience->lows[1];
    float state = ambience->quadrature_state;
    for (size_t i = 0; i < BLOCK_FRAMES; i++) {
        left_low = (1 - share) * left_low + share * left[i];
        right_low = (1 - share) * right_low + share * right[i];
        const float side = left_low - right_low, turned = state - pole * side;
        state = (1 - pole * pole) * side + pole * state;
        const float bass = (float)(M_SQRT1_2 / 2) * (left_low + right_low + turned);
        left_out[i] = left[i] - left_low + bass;
        right_out[i] = right[i] - right_low + bass;
    }
    ambience->lows[0] = left_low;
    ambience->lows[1] = right_low;
    ambience->quadrature_state = state;
}

/* Leaves one part in `signal` and puts the other in `rest`. */
static void split_signal(Allpass *allpass, float *restrict signal, float *restrict rest) {
    for (size_t done = 0; done < BLOCK_FRAMES;) {
        const size_t run = min_size(BLOCK_FRAMES - done, allpass->length - allpass->place);
        float *restrict memory = allpass->memory + allpass->place;
#pragma omp simd
        for (size_t i = 0; i < run; i++) {
            const float in = signal[done + i], turned = memory[i] - ALLPASS_FEEDBACK * in;
            memory[i] = in + ALLPASS_FEEDBACK * turned;
            signal[done + i] = 0.5F * (in + turned);
            rest[done + i] = 0.5F * (in - turned);
        }
        done += run;
        allpass->place = (allpass->place + run) % allpass->length;
    }
}

void ambience_process(Ambience *ambience, const float *left, const float *right,
                      float *const waves[AMBIENCE_WAVES]) {
    join_bass(ambience, left, right, waves[0], waves[SPLITS + 1]);
    for (size_t side = 0; side < SIDES; side++) {
        float *const *parts = waves + side * (SPLITS + 1);
        for (size_t split = 0; split < SPLITS; split++)
            split_signal(&ambience->allpasses[side][split], parts[split], parts[split + 1]);
    }
}

double ambience_azimuth(size_t wave, double span_deg) {
    return (wave <= SPLITS ? -span_deg : span_deg) * WAVE_PLACES[wave % (SPLITS + 1)];
}
