#include "engine/player/reel.h"

#include "base/bounds.h"
#include "base/numbers.h"
#include "base/pool.h"
#include "io/resampler.h"

#include <stdlib.h>
#include <string.h>

/* libsoxr enlarges its buffers on demand and never shrinks them. Silence in pieces far longer than
 * any that follow makes it do so before the audio thread gets it. */
enum { WARM_UP_FRAMES = 16384, WARM_UP_ROUNDS = 3, LATENCY_PROBE_BLOCKS = 64 };

struct Reel {
    Pool pool;
    ReelSettings settings;
    soxr_t resampler; /* NULL if the rates are equal */
    size_t latency_frames;
    float **ring;
    size_t capacity;
    uint64_t written, taken, furthest_taken;
    const float **silence; /* WARM_UP_FRAMES of it for every channel */
    float **targets;
};

/* Passes `frames` to the resampler, and up to `wanted` from it into the ring. */
static size_t resample(Reel *reel, const float *const *channels, size_t frames, size_t wanted) {
    const size_t start = (size_t)(reel->written % reel->capacity);
    for (size_t channel = 0; channel < reel->settings.channel_count; channel++)
        reel->targets[channel] = reel->ring[channel] + start;
    size_t made = 0;
    soxr_process(reel->resampler, channels, frames, NULL, reel->targets,
                 min_size(wanted, reel->capacity - start), &made);
    reel->written += made;
    return made;
}

static void run_silence(Reel *reel, size_t frames) {
    size_t made = resample(reel, reel->silence, frames, reel->capacity);
    while (made > 0)
        made = resample(reel, reel->silence, 0, reel->capacity);
    reel->written = 0;
}

static bool start_resampler(Reel *reel, Error *error) {
    const ReelSettings *settings = &reel->settings;
    reel->resampler = resampler_create(settings->feed_rate_hz, settings->card_rate_hz,
                                       settings->channel_count, RESAMPLER_PLANAR, error);
    if (!reel->resampler)
        return false;
    for (int round = 0; round < WARM_UP_ROUNDS; round++)
        run_silence(reel, WARM_UP_FRAMES);
    for (int block = 0; block < LATENCY_PROBE_BLOCKS; block++) {
        run_silence(reel, BLOCK_FRAMES);
        reel->latency_frames = max_size(reel->latency_frames, (size_t)reel_backlog(reel) + 1);
    }
    return true;
}

static bool set_up(Reel *reel, Error *error) {
    const ReelSettings *settings = &reel->settings;
    reel->capacity = settings->history_frames + settings->period_frames + BLOCK_FRAMES;
    reel->ring = pool_take_rows(&reel->pool, settings->channel_count, reel->capacity);
    reel->silence = POOL_TAKE(&reel->pool, const float *, settings->channel_count);
    reel->targets = POOL_TAKE(&reel->pool, float *, settings->channel_count);
    const float *zeros = POOL_TAKE(&reel->pool, float, WARM_UP_FRAMES);
    if (reel->pool.failed)
        return FAIL_MEMORY(error);
    for (size_t channel = 0; channel < settings->channel_count; channel++)
        reel->silence[channel] = zeros;
    return settings->feed_rate_hz == settings->card_rate_hz || start_resampler(reel, error);
}

Reel *reel_create(const ReelSettings *settings, Error *error) {
    Reel *reel = calloc(1, sizeof *reel);
    if (!reel) {
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    reel->settings = *settings;
    if (set_up(reel, error))
        return reel;
    reel_destroy(reel);
    return NULL;
}

void reel_destroy(Reel *reel) {
    if (!reel)
        return;
    soxr_delete(reel->resampler);
    pool_release(&reel->pool);
    free(reel);
}

static size_t stored(const Reel *reel) {
    return (size_t)(reel->written - reel->taken);
}

size_t reel_ready(Reel *reel) {
    const size_t period = reel->settings.period_frames;
    while (reel->resampler && stored(reel) < period)
        if (resample(reel, reel->silence, 0, period - stored(reel)) == 0)
            break;
    return min_size(stored(reel), period);
}

void reel_append(Reel *reel, const float *const *channels, size_t frames) {
    if (!channels)
        channels = reel->silence;
    if (reel->resampler) {
        resample(reel, channels, frames, 0);
        return;
    }
    const size_t start = (size_t)(reel->written % reel->capacity);
    const size_t straight = min_size(frames, reel->capacity - start);
    for (size_t channel = 0; channel < reel->settings.channel_count; channel++) {
        float *ring = reel->ring[channel];
        memcpy(ring + start, channels[channel], straight * sizeof *ring);
        memcpy(ring, channels[channel] + straight, (frames - straight) * sizeof *ring);
    }
    reel->written += frames;
}

void reel_take(Reel *reel, float *const *channels, size_t frames) {
    const size_t start = (size_t)(reel->taken % reel->capacity);
    const size_t straight = min_size(frames, reel->capacity - start);
    for (size_t channel = 0; channel < reel->settings.channel_count; channel++) {
        const float *ring = reel->ring[channel];
        memcpy(channels[channel], ring + start, straight * sizeof *ring);
        memcpy(channels[channel] + straight, ring, (frames - straight) * sizeof *ring);
    }
    reel->taken += frames;
    if (reel->taken > reel->furthest_taken)
        reel->furthest_taken = reel->taken;
}

void reel_rewind(Reel *reel, size_t frames) {
    const size_t history = reel->settings.history_frames;
    const uint64_t oldest = reel->furthest_taken > history ? reel->furthest_taken - history : 0;
    reel->taken = reel->taken - oldest > frames ? reel->taken - frames : oldest;
}

uint64_t reel_position(const Reel *reel) {
    return reel->taken;
}

double reel_backlog(const Reel *reel) {
    return (double)stored(reel) + (reel->resampler ? soxr_delay(reel->resampler) : 0);
}

size_t reel_latency(const Reel *reel) {
    return reel->latency_frames;
}
