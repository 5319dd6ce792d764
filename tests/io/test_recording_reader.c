/* Multitrack recordings as folders, the way that field recorders write them. */
#include "io/recording_reader.h"

#include "base/bounds.h"
#include "io/file_path.h"
#include "support/notices.h"
#include "support/scratch.h"
#include "support/sound.h"
#include "support/testing.h"

#include <stdio.h>

static const char *make_folder(const char *name) {
    Error error;
    assert_ok(file_path_make_folder(scratch_path(name), &error), error);
    return scratch_path(name);
}

/* Its first channel holds `number` / 100 throughout, and each next one 0.01 more. */
static void write_track(const char *name, size_t number, size_t channel_count, size_t frames,
                        int rate_hz) {
    const Sound sound = sound_silence(channel_count, frames, rate_hz);
    for (size_t channel = 0; channel < channel_count; channel++)
        for (size_t n = 0; n < frames; n++)
            sound.channels[channel][n] = (float)(number + channel) / 100;
    sound_write(scratch_path(name), sound);
}

static Sound read_all(const char *folder, Notices *notices) {
    Error error;
    RecordingReader *reader =
        recording_reader_open(folder, &(AudioRequest){0}, &notices->reporter, &error);
    assert_ok(reader, error);
    const AudioInfo *info = recording_reader_info(reader);
    Sound sound = sound_silence(info->channel_count, 1000, info->rate_hz);
    for (size_t channel = 0; channel < sound.channel_count; channel++)
        sound.channels[channel][99] = 1;
    assert_ok(recording_reader_read(reader, sound.channels, 1000, &sound.frames, &error), error);
    assert_int_equal(sound.frames, info->frame_count);
    recording_reader_close(reader);
    return sound;
}

TEST(tracks_come_in_natural_order_and_other_files_are_passed_over) {
    const char *folder = make_folder("take");
    make_folder("take/backup.wav");
    const char *const names[] = {"take/Tr1.WAV",   "take/tr2.wav",  "take/TR03.wav", "take/Tr9.wav",
                                 "take/Tr010.wav", "take/Tr11.wav", "take/tr100.wav"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        write_track(names[i], i + 1, 1, 100, 48000);
    write_track("take/tr101_102.wav", 8, 2, 100, 48000);
    scratch_write("take/._Tr1.WAV", "Finder's");
    scratch_write("take/report.csv", "take,1");
    Notices *notices = notices_create();
    const Sound sound = read_all(folder, notices);
    assert_int_equal(sound.channel_count, 9);
    for (size_t channel = 0; channel < 9; channel++)
        assert_near(sound.channels[channel][99], (channel + 1) / 100.0, 1e-6);
    assert_int_equal(notices->count, 0);
}

TEST(a_short_track_is_continued_with_silence_and_a_notice) {
    const char *folder = make_folder("short");
    write_track("short/1.wav", 1, 1, 60, 48000);
    write_track("short/2.wav", 2, 1, 100, 48000);
    Notices *notices = notices_create();
    const Sound sound = read_all(folder, notices);
    assert_int_equal(sound.frames, 100);
    assert_near(sound.channels[0][59], 0.01, 1e-6);
    assert_near(sound.channels[0][99], 0, 0);
    assert_contains(notices->text, "1.wav: ends before the other tracks");
}

static void assert_refused(const char *folder, const char *message) {
    Error error;
    assert_null(recording_reader_open(folder, &(AudioRequest){0}, NULL, &error));
    assert_contains(error.message, message);
}

TEST(an_empty_folder_mixed_rates_and_a_broken_track_are_refused) {
    const char *folder = make_folder("bad");
    assert_refused(folder, "bad: holds no audio files");
    write_track("bad/1.wav", 1, 1, 100, 48000);
    write_track("bad/2.wav", 2, 1, 100, 44100);
    assert_refused(folder, "2.wav: is at 44100 Hz, but 1.wav at 48000 Hz");
    scratch_write("bad/2.wav", "not audio");
    assert_refused(folder, "2.wav: ");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tracks_come_in_natural_order_and_other_files_are_passed_over),
        cmocka_unit_test(a_short_track_is_continued_with_silence_and_a_notice),
        cmocka_unit_test(an_empty_folder_mixed_rates_and_a_broken_track_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
