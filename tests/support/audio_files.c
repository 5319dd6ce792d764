#include "support/audio_files.h"

#include "base/bounds.h"
#include "support/notices.h"
#include "support/scratch.h"
#include "support/testing.h"

#include <sndfile.h>
#include <sys/stat.h>
#include <unistd.h>

Sound sound_chord(size_t channel_count, size_t frames, int rate_hz) {
    const Sound sound = sound_silence(channel_count, frames, rate_hz);
    for (size_t channel = 0; channel < channel_count; channel++)
        for (size_t i = 0; i < frames; i++)
            sound.channels[channel][i] = 0.25 * sin(2 * M_PI * 220 * (channel + 2) * i / rate_hz);
    return sound;
}

const char *sound_encode(const char *name, Sound sound, int format, const char *title) {
    const char *path = scratch_path(name);
    SF_INFO info = {.samplerate = sound.rate_hz, .channels = sound.channel_count, .format = format};
    SNDFILE *file = sf_open(path, SFM_WRITE, &info);
    if (!file)
        fail_now("%s: %s", name, sf_strerror(NULL));
    if (title)
        sf_set_string(file, SF_STR_TITLE, title);
    float *samples = TEST_TAKE(float, sound.frames *sound.channel_count);
    for (size_t i = 0; i < sound.frames * sound.channel_count; i++)
        samples[i] = sound.channels[i % sound.channel_count][i / sound.channel_count];
    assert_int_equal(sf_writef_float(file, samples, sound.frames), sound.frames);
    sf_close(file);
    return path;
}

Reading *read_file(const char *name, AudioRequest request) {
    enum { MAX_FRAMES = 2 * MAX_RATE_HZ, STEP = 1000 };
    Reading *reading = TEST_TAKE(Reading, 1);
    Notices *notices = notices_create();
    reading->notices = notices->text;
    AudioReader *reader =
        audio_reader_open(scratch_path(name), &request, &notices->reporter, &reading->error);
    if (!reader)
        return reading;
    reading->info = *audio_reader_info(reader);
    Sound sound = sound_silence(reading->info.channel_count, MAX_FRAMES, reading->info.rate_hz);
    size_t done = 0, got;
    do {
        reading->read = audio_reader_read(reader, sound_slice(sound, done, STEP).channels, STEP,
                                          &got, &reading->error);
        done += got;
    } while (reading->read && got == STEP && done + STEP <= MAX_FRAMES);
    audio_reader_close(reader);
    reading->sound = sound_slice(sound, 0, done);
    return reading;
}

Reading *read_piped(const char *name, AudioRequest request) {
    unlink(scratch_path("pipe"));
    assert_int_equal(mkfifo(scratch_path("pipe"), 0600), 0);
    const pid_t feeder = program_start((const char *const[]){"cp", name, "pipe", NULL});
    Reading *reading = read_file("pipe", request);
    program_finish(feeder);
    return reading;
}
