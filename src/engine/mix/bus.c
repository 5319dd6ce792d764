#include "engine/mix/bus.h"

#include <string.h>

static const double METER_FALL_DB_PER_S = 40;
/* The test signal: noise that falls above a corner, so that it is kind to tweeters. */
static const double TEST_S = 1, TEST_FADE_S = 0.05, TEST_CORNER_HZ = 1000, TEST_LEVEL_DB = -30;

void bus_init(Bus *bus, Pool *pool, const Rig *rig) {
    const double block_s = (double)BLOCK_FRAMES / rig->rendering.rate_hz;
    *bus = (Bus){.rig = rig,
                 .kernels = block_kernels(isa_best()),
                 .feeds = pool_take_rows(pool, rig->array.speaker_count, BLOCK_FRAMES),
                 .meter_decay = gain_from_db(-METER_FALL_DB_PER_S * block_s),
                 .noise = POOL_TAKE(pool, float, BLOCK_FRAMES)};
    voices_init(&bus->voices, pool, &rig->rendering, rig->renderer->tail_frames);
}

void bus_apply(Bus *bus, const Command *command) {
    if (command->type != COMMAND_SPEAKER_TEST || command->index >= bus->rig->array.speaker_count ||
        bus->test_frames_left[command->index] > 0)
        return;
    bus->test_frames_left[command->index] = (int64_t)(TEST_S * bus->rig->rendering.rate_hz);
    bus->test_count++;
}

void bus_feed(Bus *bus, size_t speaker, const float *samples, Ramp ramp) {
    (bus->fed[speaker] ? bus->kernels->mix : bus->kernels->scale)(bus->feeds[speaker], samples,
                                                                  ramp.from, ramp.to);
    bus->fed[speaker] = bus->feeds[speaker];
    bus->any_fed = true;
}

static float test_gain(const Bus *bus, int64_t frames_left) {
    const double left_s = (double)frames_left / bus->rig->rendering.rate_hz;
    return (float)(gain_from_db(TEST_LEVEL_DB) *
                   smoothstep(fmin(left_s, TEST_S - left_s) / TEST_FADE_S));
}

static void play_tests(Bus *bus) {
    const double pole = exp(-2 * M_PI * TEST_CORNER_HZ / bus->rig->rendering.rate_hz);
    const double peak = sqrt(3 * (1 - pole * pole)); /* gives the noise a power of 1 */
    for (size_t i = 0; i < BLOCK_FRAMES; i++)
        bus->noise[i] = bus->noise_state =
            (float)(pole * bus->noise_state + random_between(&bus->random, -peak, peak));
    for (size_t speaker = 0; speaker < bus->rig->array.speaker_count; speaker++) {
        int64_t *left = &bus->test_frames_left[speaker];
        if (*left <= 0)
            continue;
        const Ramp ramp = {test_gain(bus, *left), test_gain(bus, *left - BLOCK_FRAMES)};
        bus_feed(bus, speaker, bus->noise, ramp);
        *left -= BLOCK_FRAMES;
        bus->test_count -= *left <= 0;
    }
}

void bus_begin_block(Bus *bus) {
    voices_begin_block(&bus->voices);
    if (bus->any_fed)
        memset(bus->fed, 0, sizeof bus->fed);
    bus->any_fed = false;
    if (bus->test_count > 0)
        play_tests(bus);
}

void bus_render(Bus *bus, const Panel *panel, float *const *channels) {
    const RenderInput input = {.voices = bus->voices.voices,
                               .voice_count = bus->voices.count,
                               .listener = panel_listener_now(panel),
                               .muted = panel->speakers_muted,
                               .feeds = bus->any_fed ? bus->fed : NULL};
    bus->rig->renderer->process(bus->rig->renderer, &input, channels);
}
