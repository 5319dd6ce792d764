#include "support/card.h"

#include "base/clock.h"
#include "support/scratch.h"
#include "support/testing.h"

#include <alsa/asoundlib.h>
#include <limits.h>
#include <sys/stat.h>

static const double AWAIT_S = 60, GLANCE_S = 0.01;

void card_configure(const char *text) {
    const bool first = !scratch_exists("alsa.conf");
    const char *path = scratch_path("alsa.conf");
    FILE *file = fopen(path, "a");
    if (!file)
        fail_now("cannot write %s", path);
    if (first) {
        const char *named = getenv("WFSMIX_BUILD");
        char build[PATH_MAX];
        assert_non_null(realpath(named ? named : "build", build));
        fprintf(file, "pcm_type.simulated { lib \"%s/tests/libsimulated_card.so\" }\n", build);
        setenv("ALSA_CONFIG_PATH", path, 1);
    }
    fprintf(file, "%s\n", text);
    assert_int_equal(fclose(file), 0);
    snd_config_update_free_global(); /* alsa-lib misses a change within the same second */
}

const char *card_define(const char *name, const char *keys) {
    char text[2 * PATH_MAX];
    snprintf(text, sizeof text, "pcm.%s { type simulated id %s tape \"%s\" %s }", name, name,
             scratch_path(name), keys);
    card_configure(text);
    return name;
}

Sound card_tape(const char *name, size_t channel_count, int rate_hz) {
    size_t bytes = 0;
    const float *samples = (const float *)scratch_read(name, &bytes);
    const Sound sound =
        sound_silence(channel_count, bytes / sizeof(float) / channel_count, rate_hz);
    for (size_t frame = 0; frame < sound.frames; frame++)
        for (size_t channel = 0; channel < channel_count; channel++)
            sound.channels[channel][frame] = *samples++;
    return sound;
}

void card_load_tape(const char *name, Sound sound) {
    const size_t count = sound.frames * sound.channel_count;
    float *samples = TEST_TAKE(float, count);
    for (size_t i = 0; i < count; i++)
        samples[i] = sound.channels[i % sound.channel_count][i / sound.channel_count];
    scratch_write_bytes(name, samples, count * sizeof *samples);
}

void card_await(const char *name, size_t channel_count, size_t frames) {
    const char *path = scratch_path(name);
    const double deadline_s = clock_now_s() + AWAIT_S;
    struct stat status;
    while (stat(path, &status) != 0 ||
           (size_t)status.st_size < frames * channel_count * sizeof(float)) {
        if (clock_now_s() > deadline_s)
            fail_now("the card %s never got %zu frames", name, frames);
        clock_sleep(GLANCE_S);
    }
}

size_t card_events(const char *name, const char *event, const CardEvent **events) {
    char log[NAME_MAX];
    snprintf(log, sizeof log, "%s.log", name);
    size_t bytes = 0, count = 0;
    const char *text = scratch_exists(log) ? scratch_read(log, &bytes) : "";
    CardEvent *found = TEST_TAKE(CardEvent, bytes / strlen("x 0.000000 0\n") + 1);
    const size_t length = strlen(event);
    for (const char *end; (end = strchr(text, '\n')); text = end + 1) {
        if (strncmp(text, event, length) != 0 || text[length] != ' ')
            continue;
        char *rest;
        found[count].time_s = strtod(text + length, &rest);
        found[count++].number = strtol(rest, NULL, 10);
    }
    if (events)
        *events = found;
    return count;
}
