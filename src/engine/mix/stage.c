#include "engine/mix/stage.h"

#include <string.h>

static const double METER_FALL_DB_PER_S = 40;
/* The test signal: noise that falls above a corner, so that it is kind to tweeters. */
static const double TEST_S = 1, TEST_FADE_S = 0.05, TEST_CORNER_HZ = 1000, TEST_LEVEL_DB = -30;

void stage_init(Stage *stage, Pool *pool, const Rig *rig) {
    const double block_s = (double)BLOCK_FRAMES / rig->rendering.rate_hz;
    *stage = (Stage){.rig = rig,
                     .kernels = block_kernels(isa_best()),
                     .feeds = pool_take_rows(pool, rig->array.speaker_count, BLOCK_FRAMES),
                     .meter_decay = gain_from_db(-METER_FALL_DB_PER_S * block_s),
                     .noise = POOL_TAKE(pool, float, BLOCK_FRAMES)};
    voices_init(&stage->voices, pool, &rig->rendering, rig->renderer->tail_frames);
}

void stage_apply(Stage *stage, const Command *command) {
    if (command->type != COMMAND_SPEAKER_TEST ||
        command->index >= stage->rig->array.speaker_count ||
        stage->test_frames_left[command->index] > 0)
        return;
    stage->test_frames_left[command->index] = (int64_t)(TEST_S * stage->rig->rendering.rate_hz);
    stage->test_count++;
}

void stage_feed(Stage *stage, size_t speaker, const float *samples, Ramp ramp) {
    (stage->fed[speaker] ? stage->kernels->mix : stage->kernels->scale)(
        stage->feeds[speaker], samples, ramp.from, ramp.to);
    stage->fed[speaker] = stage->feeds[speaker];
    stage->any_fed = true;
}

static float test_gain(const Stage *stage, int64_t frames_left) {
    const double left_s = (double)frames_left / stage->rig->rendering.rate_hz;
    return (float)(gain_from_db(TEST_LEVEL_DB) *
                   smoothstep(fmin(left_s, TEST_S - left_s) / TEST_FADE_S));
}

static void play_tests(Stage *stage) {
    const double pole = exp(-2 * M_PI * TEST_CORNER_HZ / stage->rig->rendering.rate_hz);
    const double peak = sqrt(3 * (1 - pole * pole)); /* gives the noise a power of 1 */
    for (size_t i = 0; i < BLOCK_FRAMES; i++)
        stage->noise[i] = stage->noise_state =
            (float)(pole * stage->noise_state + random_between(&stage->random, -peak, peak));
    for (size_t speaker = 0; speaker < stage->rig->array.speaker_count; speaker++) {
        int64_t *left = &stage->test_frames_left[speaker];
        if (*left <= 0)
            continue;
        const Ramp ramp = {test_gain(stage, *left), test_gain(stage, *left - BLOCK_FRAMES)};
        stage_feed(stage, speaker, stage->noise, ramp);
        *left -= BLOCK_FRAMES;
        stage->test_count -= *left <= 0;
    }
}

void stage_begin_block(Stage *stage) {
    voices_begin_block(&stage->voices);
    if (stage->any_fed)
        memset(stage->fed, 0, sizeof stage->fed);
    stage->any_fed = false;
    if (stage->test_count > 0)
        play_tests(stage);
}

void stage_render(Stage *stage, const Panel *panel, float *const *channels) {
    const RenderInput input = {.voices = stage->voices.voices,
                               .voice_count = stage->voices.count,
                               .listener = panel_listener_now(panel),
                               .muted = panel->speakers_muted,
                               .feeds = stage->any_fed ? stage->fed : NULL};
    stage->rig->renderer->process(stage->rig->renderer, &input, channels);
}
