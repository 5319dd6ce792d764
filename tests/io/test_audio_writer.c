/* What the writer makes, as libsndfile and ffprobe see it. */
#include "io/audio_writer.h"

#include "base/bounds.h"
#include "io/audio/wave_header.h"
#include "support/audio_files.h"
#include "support/scratch.h"
#include "support/testing.h"

#include <fcntl.h>
#include <signal.h>
#include <sndfile.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

static const Tags TAGS = {
    {"Tïtle", "Odd", "Album", "2001", "7", "Jazz", "A comment", "(c) nobody"}};

/* In pieces of `step` frames. */
static bool write_sound(const char *path, Sound sound, SampleFormat format, size_t step,
                        Error *error) {
    const size_t count = sound.channel_count;
    float *samples = TEST_TAKE(float, sound.frames *count);
    for (size_t i = 0; i < sound.frames * count; i++)
        samples[i] = sound.channels[i % count][i / count];
    const AudioLayout layout = {sound.rate_hz, count, format, &TAGS, NULL};
    AudioWriter *writer = audio_writer_open(path, &layout, error);
    bool written = writer;
    for (size_t first = 0; written && first < sound.frames; first += step)
        written =
            audio_writer_write(writer, samples + first * count,
                               first + step < sound.frames ? step : sound.frames - first, error);
    written = written && audio_writer_commit(writer, error);
    audio_writer_close(writer);
    return written;
}

TEST(each_container_and_format_reads_back_and_gives_the_same_bytes_in_any_pieces) {
    const char *const names[] = {"a.wav", "a", "a.W64", "a.caf", "a.aiff", "a.flac"};
    const double bounds_db[] = {[FORMAT_FLOAT] = -130, [FORMAT_PCM24] = -130, [FORMAT_PCM16] = -80};
    const size_t channel_counts[] = {1, 2, 8};
    for (size_t i = 0; i < 9 * COUNT_OF(names); i++) {
        const char *name = names[i / 9];
        const SampleFormat format = i % 3;
        const Sound sound = sound_chord(channel_counts[i / 3 % 3], i < 18 ? 4801 : 4800, 44100);
        Error error;
        size_t bytes, bytes_again;
        assert_ok(write_sound(scratch_path(name), sound, format, 5000, &error), error);
        assert_at_most(sound_residual_db(sound_read(scratch_path(name)), sound), bounds_db[format]);
        const char *contents = scratch_read(name, &bytes);
        assert_null(memmem(contents, 200, "PEAK", 4));
        assert_ok(write_sound(scratch_path(name), sound, format, 77, &error), error);
        assert_memory_equal(scratch_read(name, &bytes_again), contents, bytes);
        assert_int_equal(bytes_again, bytes);
    }
}

TEST(lossy_containers_read_back) {
    const char *const names[] = {"a.ogg", "a.opus", "a.mp3"};
    const Sound sound = sound_chord(2, 24000, TEST_RATE);
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        Error error;
        assert_ok(write_sound(scratch_path(names[i]), sound, FORMAT_FLOAT, 5000, &error), error);
        assert_between(sound_residual_db(sound_read(scratch_path(names[i])), sound), -100, -20);
    }
}

TEST(another_program_finds_the_tags_and_no_surround_layout) {
    Error error;
    assert_ok(write_sound(scratch_path("a.wav"), sound_chord(6, 100, TEST_RATE), FORMAT_PCM24, 100,
                          &error),
              error);
    const char *found =
        RUN_OK("ffprobe", "-v", "error", "-show_streams", "-show_format", "a.wav").out;
    assert_contains(found, "channel_layout=unknown\n");
    assert_contains(found, "TAG:title=Tïtle\n");
    assert_contains(found, "TAG:track=7\n");
    assert_contains(RUN_OK("mediainfo", "--Output=JSON", "a.wav").out, "Tïtle");
    const Reading *reading = read_file("a.wav", (AudioRequest){0});
    for (int kind = 0; kind < TAG_COUNT; kind++)
        assert_string_equal(reading->info.tags.text[kind], TAGS.text[kind]);
}

TEST(overload_clips_in_integers_and_stays_in_floats) {
    const Sound sound = sound_tone(1000, 0.01, 3);
    for (SampleFormat format = FORMAT_FLOAT; format <= FORMAT_PCM16; format++) {
        Error error;
        assert_ok(write_sound(scratch_path("a.wav"), sound, format, 100, &error), error);
        const float *back = sound_read(scratch_path("a.wav")).channels[0],
                    *sent = sound.channels[0];
        for (size_t i = 0; i < sound.frames; i++)
            assert_near(back[i], format == FORMAT_FLOAT ? sent[i] : fmax(-1, fmin(1, sent[i])),
                        1e-4);
    }
}

/* The file is sparse but for its header and its last frame. */
static void check_large_file(int64_t frames, const AdmChunks *adm, const char *magic) {
    enum { CHANNELS = 34, FRAME_BYTES = CHANNELS * sizeof(float) };
    const AudioLayout layout = {TEST_RATE, CHANNELS, FORMAT_FLOAT, &TAGS, adm};
    size_t bytes, open_ended_bytes;
    free(wave_header_create(&layout, WAVE_OPEN_ENDED, &open_ended_bytes));
    char *header = wave_header_create(&layout, frames * FRAME_BYTES, &bytes);
    assert_int_equal(bytes, open_ended_bytes);
    assert_memory_equal(header, magic, 4);
    const int descriptor = open(scratch_write_bytes("large.wav", header, bytes), O_WRONLY);
    free(header);
    const float last[CHANNELS] = {[CHANNELS - 1] = 0.5F};
    assert_int_equal(pwrite(descriptor, last, FRAME_BYTES, bytes + (frames - 1) * FRAME_BYTES),
                     FRAME_BYTES);
    close(descriptor);
    const char *said = RUN_OK("ffprobe", "-v", "error", "-show_entries", "stream=duration_ts",
                              "-of", "csv=p=0", "large.wav")
                           .out;
    assert_int_equal(strtoll(said, NULL, 10), frames);
    const Reading *end =
        read_file("large.wav", (AudioRequest){.start_s = (frames - 1.0) / TEST_RATE});
    assert_int_equal(end->sound.frames, 1);
    assert_true(end->sound.channels[CHANNELS - 1][0] == 0.5F);
}

TEST(past_4_gib_a_file_becomes_rf64_or_bw64) {
    const int64_t frames_in_4_gib = (INT64_C(1) << 32) / (34 * 4);
    check_large_file(frames_in_4_gib - 10, NULL, "RIFF");
    check_large_file(frames_in_4_gib, NULL, "RF64"); /* the header takes it past the limit */
    check_large_file(3 * frames_in_4_gib, &(AdmChunks){"\0\0\0", "<a/>", 4, 4}, "BW64");
}

TEST(a_pipe_gets_a_stream_that_another_program_reads_to_its_end) {
    const Sound sound = sound_chord(2, 50001, TEST_RATE);
    assert_int_equal(mkfifo(scratch_path("fifo"), 0600), 0);
    const pid_t reader = program_start((const char *const[]){
        "ffmpeg", "-v", "fatal", "-i", "fifo", "-c:a", "pcm_f32le", "copy.wav", NULL});
    Error error;
    assert_ok(write_sound(scratch_path("fifo"), sound, FORMAT_FLOAT, 4096, &error), error);
    assert_int_equal(program_finish(reader).status, 0);
    assert_at_most(sound_residual_db(sound_read(scratch_path("copy.wav")), sound), -200);
}

TEST(a_full_disk_is_an_error_and_leaves_the_old_file) {
    const char *const names[] = {"full/a.wav", "full/a.flac", "full/a.ogg"};
    const Sound sound = sound_noise(1, 0.2, 1);
    assert_int_equal(mkdir(scratch_path("full"), 0700), 0);
    signal(SIGXFSZ, SIG_IGN);
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const char *path = scratch_write(names[i], "old");
        struct rlimit before;
        Error error;
        getrlimit(RLIMIT_FSIZE, &before);
        setrlimit(RLIMIT_FSIZE, &(struct rlimit){6000, before.rlim_max});
        const bool written = write_sound(path, sound, FORMAT_FLOAT, 4096, &error);
        setrlimit(RLIMIT_FSIZE, &before);
        assert_false(written);
        assert_contains(error.message, "cannot write: File too large");
        assert_string_equal(scratch_read(names[i], NULL), "old");
    }
    assert_string_equal(RUN_OK("ls", "-A", "full").out, "a.flac\na.ogg\na.wav\n");
    Error error;
    assert_false(write_sound("/dev/full", sound, FORMAT_FLOAT, 4096, &error));
    assert_contains(error.message, "No space left on device");
}

TEST(a_container_that_cannot_hold_the_sound_is_refused) {
    const struct {
        const char *name;
        size_t channel_count;
        const char *cause;
    } cases[] = {{"b.flac", 34, "at most 8 channels"},
                 {"b.mp3", 6, "at most 2 channels"},
                 {"b.opus", 2, "rate of 44100 Hz"},
                 {"b.m4a", 2, "cannot write .m4a"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Error error;
        const Sound sound = sound_chord(cases[i].channel_count, 10, 44100);
        assert_false(write_sound(scratch_path(cases[i].name), sound, FORMAT_FLOAT, 10, &error));
        assert_contains(error.message, cases[i].cause);
        assert_false(scratch_exists(cases[i].name));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(
            each_container_and_format_reads_back_and_gives_the_same_bytes_in_any_pieces),
        cmocka_unit_test(lossy_containers_read_back),
        cmocka_unit_test(another_program_finds_the_tags_and_no_surround_layout),
        cmocka_unit_test(overload_clips_in_integers_and_stays_in_floats),
        cmocka_unit_test(past_4_gib_a_file_becomes_rf64_or_bw64),
        cmocka_unit_test(a_pipe_gets_a_stream_that_another_program_reads_to_its_end),
        cmocka_unit_test(a_full_disk_is_an_error_and_leaves_the_old_file),
        cmocka_unit_test(a_container_that_cannot_hold_the_sound_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
