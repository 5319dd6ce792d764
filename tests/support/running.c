#include "support/running.h"

#include "base/clock.h"
#include "base/numbers.h"
#include "engine/options.h"
#include "support/scratch.h"
#include "support/testing.h"

#include <stdio.h>

static Pool strings;

Settings *settings_from(const char *words) {
    Settings *settings = TEST_TAKE(Settings, 1);
    settings_init(settings);
    char *rest = pool_copy_text(&strings, words);
    for (char *value; (value = strsep(&rest, " ")) && *value;) {
        const char *name = strsep(&value, "=");
        const Option *option = NULL;
        for (OptionGroup group = 0; !option && group < GROUP_COUNT; group++)
            option = option_find(options_of_group(group), name);
        if (!option)
            fail_now("no option %s", name);
        Error error;
        assert_ok(option_set(option, settings, value, NULL, &strings, &error), error);
    }
    return settings;
}

const char *scratch_sound(const char *name, Sound sound) {
    return sound_write(scratch_path(name), sound);
}

const char *scratch_scene(const char *name, const char *body) {
    char text[4096];
    snprintf(text, sizeof text, "version = 1;\n%s\n", body);
    return scratch_write(name, text);
}

Sound sound_constant(size_t frames, float value) {
    const Sound sound = sound_silence(1, frames, TEST_RATE);
    for (size_t i = 0; i < frames; i++)
        sound.channels[0][i] = value;
    return sound;
}

static size_t list_length(const char *const *list) {
    size_t count = 0;
    while (list[count])
        count++;
    return count;
}

Sound render_inputs(const char *const *inputs, const char *settings, Notices *notices) {
    const char *output = scratch_path("rendered.wav");
    Error error;
    assert_ok(job_render(inputs, list_length(inputs), output, settings_from(settings),
                         notices ? &notices->reporter : NULL, TEST_TAKE(RenderSummary, 1), &error),
              error);
    return sound_read(output);
}

Run run_start(const char *const *inputs, const char *settings, bool loop) {
    Run run = {.notices = notices_create()};
    const EngineSetup setup = {.settings = settings_from(settings),
                               .inputs = inputs,
                               .input_count = list_length(inputs),
                               .reporter = &run.notices->reporter,
                               .playing = true,
                               .controlled = true,
                               .loop = loop};
    Error error;
    assert_ok(run.engine = engine_create(&setup, &error), error);
    return run;
}

void run_stop(Run *run) {
    engine_destroy(run->engine);
}

static Sound room_for(const Run *run, double duration_s) {
    const EngineInfo *info = engine_info(run->engine);
    Sound sound = sound_silence(info->channel_count,
                                (size_t)(duration_s * info->rate_hz) + BLOCK_FRAMES, info->rate_hz);
    sound.frames = 0;
    return sound;
}

static bool append_block(Run *run, Sound *sound) {
    EngineBlock block;
    run->status = engine_process_waiting(run->engine, &block);
    if (run->status != ENGINE_BLOCK)
        return false;
    for (size_t channel = 0; channel < sound->channel_count; channel++)
        memcpy(sound->channels[channel] + sound->frames, block.channels[channel],
               block.frames * sizeof(float));
    sound->frames += block.frames;
    return true;
}

Sound run_for(Run *run, double duration_s) {
    Sound sound = room_for(run, duration_s);
    while (sound.frames < (size_t)(duration_s * sound.rate_hz) && append_block(run, &sound))
        continue;
    return sound;
}

Sound run_until(Run *run, StateTest test, double wanted) {
    enum { MOST_WAITS = 250 };
    Sound sound = room_for(run, (MOST_WAITS + 1.0) * BLOCK_FRAMES / MIN_RATE_HZ);
    /* Each wait is longer than the last, so little of the track goes by however slow the machine.
     */
    for (int waits = 0; !test(run_state(run), wanted); waits++) {
        if (waits > MOST_WAITS || !append_block(run, &sound))
            fail_now("the engine did not get there");
        clock_sleep(0.002 * waits);
    }
    return sound;
}

void run_send(Run *run, CommandType type, size_t index, double value) {
    assert_true(engine_send(run->engine, &(Command){type, index, value, {0, 0}}, 1));
}

const EngineState *run_state(Run *run) {
    static EngineState state;
    engine_idle(run->engine);
    engine_state(run->engine, &state);
    return &state;
}

double sound_largest_step(Sound sound) {
    double largest = 0;
    for (size_t channel = 0; channel < sound.channel_count; channel++)
        for (size_t i = 1; i < sound.frames; i++)
            largest =
                fmax(largest, fabsf(sound.channels[channel][i] - sound.channels[channel][i - 1]));
    return largest;
}
