#include "dsp/gliding_delay.h"

#include "base/bounds.h"
#include "base/numbers.h"

#include <pthread.h>
#include <string.h>

enum { TAPS = GLIDING_DELAY_TAPS, PHASES = SINC_PHASES };
/* The ring's start is repeated after its end, so that the taps of a whole block never wrap. */
enum { REPEATED = 2 * BLOCK_FRAMES };

/* Row p interpolates p / PHASES of a frame after its tap TAPS / 2 - 1. */
static _Alignas(POOL_ALIGNMENT) float sincs[PHASES + 1][TAPS];
static pthread_once_t sincs_once = PTHREAD_ONCE_INIT;

/* Under a Blackman window: flat to 0.38 of the rate, with images more than 70 dB down. */
static void fill_sincs(void) {
    for (int phase = 0; phase <= PHASES; phase++) {
        for (int tap = 0; tap < TAPS; tap++) {
            const double offset = tap + 1 - GLIDING_DELAY_LEAST_FRAMES - (double)phase / PHASES;
            const double angle = M_PI * offset / GLIDING_DELAY_LEAST_FRAMES;
            const double window = 0.42 + 0.5 * cos(angle) + 0.08 * cos(2 * angle);
            const double whole = offset == 0 ? 1 : 0;
            sincs[phase][tap] =
                (float)(phase % PHASES ? window * sin(M_PI * offset) / (M_PI * offset) : whole);
        }
    }
}

void gliding_delay_init(GlidingDelay *delay, Pool *pool, double most_frames) {
    pthread_once(&sincs_once, fill_sincs);
    delay->most_frames = fmax(most_frames, GLIDING_DELAY_LEAST_FRAMES);
    delay->length = next_power_of_two((size_t)delay->most_frames + TAPS + BLOCK_FRAMES);
    delay->written = 0;
    delay->ring = POOL_TAKE(pool, float, delay->length + REPEATED);
    delay->kernels = convolution_kernels(isa_best());
    delay->resting_frames = 0;
}

void gliding_delay_clear(GlidingDelay *delay) {
    memset(delay->ring, 0, (delay->length + REPEATED) * sizeof *delay->ring);
}

size_t gliding_delay_taps(double delay_frames, float taps[GLIDING_DELAY_TAPS]) {
    pthread_once(&sincs_once, fill_sincs);
    const size_t steps = (size_t)(fmax(delay_frames, GLIDING_DELAY_LEAST_FRAMES) * PHASES);
    const float share = (float)fmax(delay_frames * PHASES - (double)steps, 0);
    const float *below = sincs[steps % PHASES], *above = sincs[steps % PHASES + 1];
    for (int tap = 0; tap < TAPS; tap++)
        taps[tap] = below[tap] + share * (above[tap] - below[tap]);
    return steps / PHASES + 1 - GLIDING_DELAY_LEAST_FRAMES;
}

static void read_at_rest(GlidingDelay *delay, float *out, size_t start, double delay_frames) {
    if (delay_frames != delay->resting_frames) {
        delay->first_tap = gliding_delay_taps(delay_frames, delay->taps);
        delay->resting_frames = delay_frames;
    }
    const size_t oldest = (start - delay->first_tap - (TAPS - 1)) & (delay->length - 1);
    delay->kernels->filter(out, delay->ring + oldest + TAPS - 1, BLOCK_FRAMES, delay->taps, TAPS);
}

static void read_moving(const GlidingDelay *delay, float *out, size_t start, double from_frames,
                        double to_frames) {
    const double one = (double)(UINT64_C(1) << PLACE_FRACTION_BITS);
    const double growth = (to_frames - from_frames) / BLOCK_FRAMES;
    const double place =
        (double)(delay->length + start + 1 - GLIDING_DELAY_LEAST_FRAMES) - (from_frames + growth);
    delay->kernels->glide(out, &(Glide){delay->ring, delay->length - 1, (uint64_t)(place * one),
                                        (int64_t)((1 - growth) * one),
                                        (const float(*)[SINC_TAPS])sincs});
}

void gliding_delay_process(GlidingDelay *delay, float *out, const float *in, double from_frames,
                           double to_frames) {
    const size_t start = delay->written;
    memcpy(delay->ring + start, in, BLOCK_FRAMES * sizeof *in);
    if (start < REPEATED)
        memcpy(delay->ring + delay->length + start, in, BLOCK_FRAMES * sizeof *in);
    delay->written = (start + BLOCK_FRAMES) & (delay->length - 1);

    from_frames = clamp(from_frames, GLIDING_DELAY_LEAST_FRAMES, delay->most_frames);
    to_frames = clamp(to_frames, GLIDING_DELAY_LEAST_FRAMES, delay->most_frames);
    if (from_frames == to_frames)
        read_at_rest(delay, out, start, to_frames);
    else
        read_moving(delay, out, start, from_frames, to_frames);
}
