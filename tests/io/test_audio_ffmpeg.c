/* Formats that only the ffmpeg program reads. */
#include "support/audio_files.h"
#include "support/scratch.h"
#include "support/testing.h"

#include <errno.h>
#include <sndfile.h>
#include <sys/wait.h>
#include <unistd.h>

#define FFMPEG(...) RUN_OK("ffmpeg", "-nostdin", "-v", "error", "-y", __VA_ARGS__)

static const AudioRequest AS_IT_IS = {0};

static Sound make_clean_file(void) {
    return sound_read(sound_encode("clean.wav", sound_chord(2, 96000, TEST_RATE),
                                   SF_FORMAT_WAV | SF_FORMAT_PCM_16, "Tïtle"));
}

TEST(lossless_files_come_out_exactly_whatever_their_name) {
    const Sound clean = make_clean_file();
    const char *odd_name = "-i concat:a|b $(x) 'ü'.jpg";
    FFMPEG("-i", "clean.wav", "-c:a", "alac", "a.m4a", "a.wv");
    assert_int_equal(rename(scratch_path("a.wv"), scratch_path(odd_name)), 0);
    const Reading *readings[] = {read_file("a.m4a", AS_IT_IS), read_piped("a.m4a", AS_IT_IS),
                                 read_file(odd_name, AS_IT_IS)};
    for (size_t i = 0; i < 3; i++) {
        assert_ok(readings[i]->read, readings[i]->error);
        assert_at_most(sound_residual_db(readings[i]->sound, clean), -140);
        assert_near(readings[i]->info.frame_count, clean.frames, 0.01 * TEST_RATE);
        assert_string_equal(readings[i]->info.tags.text[TAG_TITLE], "Tïtle");
        assert_string_equal(readings[i]->notices, "");
    }
}

TEST(damage_is_reported) {
    make_clean_file();
    FFMPEG("-i", "clean.wav", "-c:a", "alac", "a.m4a", "a.wv");
    size_t bytes;
    const char *contents = scratch_read("a.wv", &bytes);
    scratch_write_bytes("cut.wv", contents, bytes / 2);
    assert_contains(read_file("cut.wv", AS_IT_IS)->notices, "cut.wv: is cut off or damaged");
    contents = scratch_read("a.m4a", &bytes);
    scratch_write_bytes("cut.m4a", contents, bytes / 2);
    assert_contains(read_file("cut.m4a", AS_IT_IS)->error.message, "cut.m4a: cannot read this MP4");
}

TEST(a_chain_of_ogg_streams_is_read_to_its_end) {
    const int vorbis = SF_FORMAT_OGG | SF_FORMAT_VORBIS;
    sound_encode("a.ogg", sound_chord(2, 24000, TEST_RATE), vorbis, NULL);
    sound_encode("b.ogg", sound_chord(2, 48000, TEST_RATE), vorbis, NULL);
    RUN_OK("sh", "-c", "cat a.ogg b.ogg >chain.ogg");
    assert_near(read_file("chain.ogg", AS_IT_IS)->sound.frames, 72000, 2048);
}

TEST(reading_goes_on_past_damage) {
    const Sound noise = sound_read(
        sound_encode("a.flac", sound_noise(2, 0.1, 1), SF_FORMAT_FLAC | SF_FORMAT_PCM_16, NULL));
    size_t bytes;
    char *contents = (char *)scratch_read("a.flac", &bytes);
    memset(contents + bytes / 2, 0, 2000);
    scratch_write_bytes("a.flac", contents, bytes);
    const Reading *reading = read_file("a.flac", AS_IT_IS);
    assert_contains(reading->notices, "a.flac: is cut off or damaged");
    assert_between(reading->sound.frames, noise.frames - 3 * 4096, noise.frames);
    assert_memory_equal(reading->sound.channels[0], noise.channels[0], 40000 * sizeof(float));
    assert_memory_equal(reading->sound.channels[0] + reading->sound.frames - 30000,
                        noise.channels[0] + noise.frames - 30000, 30000 * sizeof(float));
}

TEST(an_opus_file_whose_times_jitter_loses_nothing) {
    sound_write(scratch_path("long.wav"), sound_chord(2, 4 * TEST_RATE, TEST_RATE));
    FFMPEG("-i", "long.wav", "-af", "asetpts=PTS-100*between(T\\,1.5\\,2.5)", "-compression_level",
           "0", "a.opus");
    FFMPEG("-c:a", "libopus", "-request_sample_fmt", "flt", "-i", "a.opus", "-c:a", "pcm_f32le",
           "decoded.wav");
    const Reading *reading = read_file("a.opus", AS_IT_IS);
    assert_string_equal(reading->notices, "");
    assert_at_most(sound_residual_db(reading->sound, sound_read(scratch_path("decoded.wav"))), -40);
}

TEST(a_tag_after_the_last_frame_is_no_damage) {
    sound_encode("a.flac", sound_noise(0.2, 0.1, 1), SF_FORMAT_FLAC | SF_FORMAT_PCM_16, NULL);
    RUN_OK("sh", "-c", "printf 'TAG%125s' '' >>a.flac");
    assert_string_equal(read_file("a.flac", AS_IT_IS)->notices, "");
}

TEST(a_flac_file_may_state_another_layout) {
    sound_write(scratch_path("three.wav"), sound_chord(3, 4800, TEST_RATE));
    FFMPEG("-channel_layout", "2.1", "-i", "three.wav", "a.flac");
    assert_contains(read_file("a.flac", (AudioRequest){.fold = true})->notices, "from L R LFE");
}

TEST(a_file_cannot_make_ffmpeg_open_another) {
    make_clean_file();
    char playlist[4096];
    snprintf(playlist, sizeof playlist,
             "#EXTM3U\n#EXT-X-TARGETDURATION:2\n#EXTINF:2,\nfile:%s\n#EXT-X-ENDLIST\n",
             scratch_path("part.aac"));
    FFMPEG("-i", "clean.wav", "part.aac");
    scratch_write("song.m3u8", playlist);
    FFMPEG("-i", "song.m3u8", "-f", "null", "-"); /* left to itself, it would */
    assert_contains(read_file("song.m3u8", AS_IT_IS)->error.message, "not a known kind of audio");
}

TEST(closing_early_leaves_no_process_behind) {
    make_clean_file();
    FFMPEG("-i", "clean.wav", "a.wv");
    Error error;
    AudioReader *reader = audio_reader_open(scratch_path("a.wv"), &AS_IT_IS, NULL, &error);
    assert_ok(reader, error);
    audio_reader_close(reader);
    assert_true(waitpid(-1, NULL, WNOHANG) < 0 && errno == ECHILD);
}

TEST(without_ffmpeg_the_message_says_so) {
    scratch_write("a.m4a", "....ftypM4A and so on");
    const char *search_path = getenv("PATH");
    char *kept = strdup(search_path ? search_path : "");
    setenv("PATH", scratch_path("."), 1);
    const Reading *reading = read_file("a.m4a", AS_IT_IS);
    setenv("PATH", kept, 1);
    free(kept);
    assert_contains(reading->error.message,
                    "a.m4a: this MP4 file needs the ffmpeg program, which is not installed");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lossless_files_come_out_exactly_whatever_their_name),
        cmocka_unit_test(damage_is_reported),
        cmocka_unit_test(a_chain_of_ogg_streams_is_read_to_its_end),
        cmocka_unit_test(reading_goes_on_past_damage),
        cmocka_unit_test(an_opus_file_whose_times_jitter_loses_nothing),
        cmocka_unit_test(a_tag_after_the_last_frame_is_no_damage),
        cmocka_unit_test(a_flac_file_may_state_another_layout),
        cmocka_unit_test(a_file_cannot_make_ffmpeg_open_another),
        cmocka_unit_test(closing_early_leaves_no_process_behind),
        cmocka_unit_test(without_ffmpeg_the_message_says_so),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
