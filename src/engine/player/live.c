/* Both cards are timed against the system's clock, which gives each block's delay from one to the
 * other. At the start and after a gap, silence is inserted or blocks are dropped until that delay
 * is on target. From there on, the servo holds it. */
#include "engine/player/live.h"

#include "base/numbers.h"
#include "engine/player/capture.h"
#include "engine/player/drift_servo.h"
#include "engine/player/fader.h"

#include <stdlib.h>
#include <string.h>

enum {
    USUAL_RATE_HZ = 48000,
    PROBE_BLOCKS = 32, /* several hops of any analysis window */
};

/* Further than this from its target, the delay is put right at once, with a gap. */
static const double MAX_EXCESS_S = 0.02;

struct Live {
    Pool pool;
    LiveInput input;
    Capture *capture;
    int64_t lookahead_frames;

    /* The audio thread's. */
    Engine *engine;
    size_t channel_count;
    float **block;
    Fader fader;
    DriftServo servo;
    bool on_target;
};

static size_t count_silence(void *context, float *left, float *right, size_t frames) {
    memset(left, 0, frames * sizeof *left);
    memset(right, 0, frames * sizeof *right);
    *(size_t *)context += frames;
    return frames;
}

/* How far beyond a block's first frame the analysis reads before it gives that block. */
static bool measure_lookahead(Live *live, const Settings *settings, Error *error) {
    const SeparatorSettings analysis = {.rate_hz = live->input.rate_hz,
                                        .method = settings->method,
                                        .object_count = (size_t)settings->object_count,
                                        .live = true,
                                        .thread_count = 1};
    size_t read = 0;
    Separator *separator = separator_create(&analysis, (StereoInput){count_silence, &read}, error);
    if (!separator)
        return false;
    size_t most = 0;
    for (size_t block = 0; block < PROBE_BLOCKS; block++) {
        separator_next(separator);
        most = max_size(most, read - block * BLOCK_FRAMES);
    }
    live->lookahead_frames = (int64_t)most;
    separator_destroy(separator);
    return true;
}

/* Running at the output's rate leaves one resampler on the way, and that for two channels. If the
 * output cannot be opened, the player will say so. */
static int rate_of_output(const PlayerSettings *output) {
    const CardRequest request = {.device = output->device,
                                 .direction = CARD_PLAYBACK,
                                 .channel_count = 1,
                                 .rate_hz = USUAL_RATE_HZ};
    return (int)clamp(card_nearest_rate(&request), MIN_RATE_HZ, MAX_RATE_HZ);
}

static bool set_up(Live *live, const LiveSettings *settings, const Reporter *reporter,
                   Error *error) {
    const CardRequest request = {.device = settings->device,
                                 .direction = CARD_CAPTURE,
                                 .first_channel = settings->first_channel,
                                 .channel_count = 2,
                                 .rate_hz = rate_of_output(settings->output),
                                 .period_frames = settings->output->period_frames,
                                 .period_adapts = settings->output->period_adapts};
    /* Just below the audio thread: the analysis has a deadline too, but a later one. */
    const int priority = settings->output->priority - (settings->output->priority > 1);
    live->capture = capture_open(&request, priority, reporter, error);
    live->input = (LiveInput){.stream = {capture_read, live->capture},
                              .name = settings->device,
                              .rate_hz = request.rate_hz};
    return live->capture && measure_lookahead(live, settings->settings, error);
}

Live *live_open(const LiveSettings *settings, const Reporter *reporter, Error *error) {
    Live *live = calloc(1, sizeof *live);
    if (!live) {
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    if (set_up(live, settings, reporter, error))
        return live;
    live_close(live);
    return NULL;
}

const LiveInput *live_input(const Live *live) {
    return &live->input;
}

void live_interrupt(Live *live) {
    if (live)
        capture_interrupt(live->capture);
}

void live_close(Live *live) {
    if (!live)
        return;
    capture_close(live->capture);
    pool_release(&live->pool);
    free(live);
}

/* How much later than its target the next block would be heard; NaN before any input. On target, a
 * block is ready as early as the player ever asks, and the card's queue is the margin. */
static double excess_s(const Live *live, const Cue *cue) {
    const int64_t needed_frames = engine_live_position(live->engine) + live->lookahead_frames;
    const double ready_s = capture_origin_s(live->capture) + capture_period_s(live->capture) +
                           (double)needed_frames / live->input.rate_hz;
    return cue->heard_s - cue->lead_s - ready_s;
}

/* Returns the frames of silence to play next. */
static size_t approach_target(Live *live, const Cue *cue) {
    if (!(excess_s(live, cue) <= 0))
        engine_idle(live->engine); /* drops all that has piled up */
    const double early_frames = -excess_s(live, cue) * live->input.rate_hz;
    if (!(early_frames >= 0 && early_frames <= BLOCK_FRAMES))
        return BLOCK_FRAMES;
    live->on_target = true;
    drift_servo_rezero(&live->servo);
    return (size_t)early_frames;
}

static EngineStatus process(void *context, const Cue *cue, EngineBlock *block) {
    Live *live = context;
    if (cue->after_gap)
        fader_restart(&live->fader);
    if (cue->after_gap || fabs(live->servo.excess_s) > MAX_EXCESS_S + cue->lead_s)
        live->on_target = false;
    if (!live->on_target) {
        *block = (EngineBlock){(const float *const *)live->block, approach_target(live, cue)};
        fader_fill_gap(&live->fader, live->block, block->frames);
        return ENGINE_BLOCK;
    }
    if (engine_buffered_frames(live->engine) < BLOCK_FRAMES)
        return ENGINE_STARVED; /* also in a pause, which uses up the input at the same pace */
    const double late_s = excess_s(live, cue);
    const EngineStatus status = engine_process(live->engine, block);
    if (status != ENGINE_BLOCK)
        return status;
    const double step_s = (double)BLOCK_FRAMES / live->input.rate_hz;
    capture_set_speed(live->capture, drift_servo_step(&live->servo, late_s, step_s));
    for (size_t channel = 0; channel < live->channel_count; channel++)
        memcpy(live->block[channel], block->channels[channel], block->frames * sizeof(float));
    fader_apply(&live->fader, live->block, block->frames);
    block->channels = (const float *const *)live->block;
    return ENGINE_BLOCK;
}

static void idle(void *context) {
    const Live *live = context;
    engine_idle(live->engine);
}

static void set_health(void *context, Health health) {
    const Live *live = context;
    engine_set_health(live->engine, health);
}

bool live_feed(Live *live, Engine *engine, Feed *feed, Error *error) {
    live->engine = engine;
    live->channel_count = engine_info(engine)->channel_count;
    live->block = pool_take_rows(&live->pool, live->channel_count, BLOCK_FRAMES);
    fader_init(&live->fader, &live->pool, live->channel_count, BLOCK_FRAMES, live->input.rate_hz);
    *feed = (Feed){.channel_count = live->channel_count,
                   .rate_hz = live->input.rate_hz,
                   .live = true,
                   .context = live,
                   .process = process,
                   .idle = idle,
                   .set_health = set_health};
    return !live->pool.failed || FAIL_MEMORY(error);
}
