#include "render/wfs/voice_taps.h"

#include "base/numbers.h"

/* A delay that changes faster is a leap: at 34 m/s it would shift the pitch by two semitones, and
 * outrun the delay line's interpolation. */
#define FASTEST_DELAY_FRAMES (0.1F * BLOCK_FRAMES)
/* So is a turn by more than 15 degrees in a block, even if it leaves the delays alone. */
#define SHARPEST_TURN_COSINE 0.966

void voice_taps_init(VoiceTaps *taps, const TapLayout *layout, Isa isa, Pool *pool) {
    const BandFilters *filters = driver_band_filters(layout->driver);
    for (size_t band = 0; band < layout->band_count; band++)
        fractional_delay_init(&taps->lines[band], &filters->expansions[band],
                              driver_span_frames(layout->driver), isa, pool);
    taps->now = &taps->drives[0];
    taps->before = &taps->drives[1];
    taps->leaving = &taps->drives[2];
}

static void remember(VoiceTaps *taps, const Voice *voice) {
    taps->asked = voice->position;
    taps->reference_m = voice->reference_distance_m;
    taps->stale = false;
}

void voice_taps_start(VoiceTaps *taps, const TapLayout *layout, const Voice *voice) {
    for (size_t band = 0; taps->used && band < layout->band_count; band++)
        fractional_delay_clear(&taps->lines[band]);
    taps->used = taps->moving = false;
    taps->fade_blocks_left = 0;
    drive_place(layout->driver, voice, taps->now);
    remember(taps, voice);
}

static bool is_leap(const TapLayout *layout, const Drive *from, const Drive *to) {
    if (from->plane != to->plane ||
        point_dot(from->position, to->position) <
            SHARPEST_TURN_COSINE * point_length(from->position) * point_length(to->position))
        return true;
    for (size_t n = 0; n < layout->speaker_count; n++) {
        if (fabsf(to->delay_frames[n] - from->delay_frames[n]) <= FASTEST_DELAY_FRAMES)
            continue;
        for (size_t band = 0; band < layout->band_count; band++)
            if (from->gains[band][n] != 0 || to->gains[band][n] != 0)
                return true;
    }
    return false;
}

static void swap(Drive **a, Drive **b) {
    Drive *kept = *a;
    *a = *b;
    *b = kept;
}

bool voice_taps_follow(VoiceTaps *taps, const TapLayout *layout, const Voice *voice) {
    taps->moving = false;
    if (!taps->stale && point_equal(voice->position, taps->asked) &&
        voice->plane == taps->now->plane && voice->reference_distance_m == taps->reference_m)
        return false;
    drive_place(layout->driver, voice, taps->before);
    const bool leaps = taps->stale || is_leap(layout, taps->now, taps->before);
    if (leaps && taps->fade_blocks_left)
        return false;
    swap(&taps->now, &taps->before);
    if (leaps) {
        swap(&taps->before, &taps->leaving);
        taps->fade_blocks_left = layout->fade_blocks;
    }
    taps->moving = !leaps;
    remember(taps, voice);
    return true;
}

/* The ends of a block's ramps. */
typedef struct Ramp {
    const Drive *drives[2];
    float scales[2];
} Ramp;

static void read_ramp(const VoiceTaps *taps, const TapLayout *layout, Ramp ramp,
                      float *const *speakers) {
    float trimmed[2][MAX_SPEAKERS];
    const float *delays[2];
    for (int end = 0; end < 2; end++) {
        delays[end] = layout->trim_frames ? trimmed[end] : ramp.drives[end]->delay_frames;
        for (size_t n = 0; layout->trim_frames && n < layout->speaker_count; n++)
            trimmed[end][n] = ramp.drives[end]->delay_frames[n] + layout->trim_frames[n];
    }
    for (size_t band = 0; band < layout->band_count; band++)
        fractional_delay_read(&taps->lines[band],
                              &(DelayTaps){ramp.drives[0]->gains[band], delays[0], ramp.scales[0]},
                              &(DelayTaps){ramp.drives[1]->gains[band], delays[1], ramp.scales[1]},
                              speakers, layout->speaker_count);
}

void voice_taps_play(VoiceTaps *taps, const TapLayout *layout, const float *const *bands,
                     float *const *speakers) {
    for (size_t band = 0; band < layout->band_count; band++)
        fractional_delay_write(&taps->lines[band], bands[band]);
    taps->used = true;
    float old[2] = {0, 0};
    if (taps->fade_blocks_left) {
        old[0] = (float)smoothstep((double)taps->fade_blocks_left / layout->fade_blocks);
        old[1] = (float)smoothstep((double)--taps->fade_blocks_left / layout->fade_blocks);
        read_ramp(taps, layout, (Ramp){{taps->leaving, taps->leaving}, {old[0], old[1]}}, speakers);
    }
    read_ramp(
        taps, layout,
        (Ramp){{taps->moving ? taps->before : taps->now, taps->now}, {1 - old[0], 1 - old[1]}},
        speakers);
}
