/* Reading what libsndfile wrote: every format, from a file and a pipe, whole and damaged. */
#include "base/bounds.h"
#include "support/audio_files.h"
#include "support/scratch.h"
#include "support/testing.h"

#include <complex.h>
#include <sndfile.h>
#include <unistd.h>

static const AudioRequest AS_IT_IS = {0};

static const struct {
    int format;
    bool tagged;
    double residual_db;
} FORMATS[] = {
    {SF_FORMAT_WAV | SF_FORMAT_PCM_16, true, -75},
    {SF_FORMAT_WAV | SF_FORMAT_PCM_U8, true, -28},
    {SF_FORMAT_WAV | SF_FORMAT_PCM_24 | SF_ENDIAN_BIG, true, -120},
    {SF_FORMAT_WAVEX | SF_FORMAT_DOUBLE, true, -140},
    {SF_FORMAT_RF64 | SF_FORMAT_FLOAT, true, -140},
    {SF_FORMAT_W64 | SF_FORMAT_PCM_32, false, -140},
    {SF_FORMAT_AIFF | SF_FORMAT_PCM_24, true, -120},
    {SF_FORMAT_CAF | SF_FORMAT_FLOAT, true, -140},
    {SF_FORMAT_FLAC | SF_FORMAT_PCM_24, true, -120},
    {SF_FORMAT_OGG | SF_FORMAT_VORBIS, true, -20},
    {SF_FORMAT_OGG | SF_FORMAT_OPUS, true, -20},
    {SF_FORMAT_MPEG | SF_FORMAT_MPEG_LAYER_III, true, -20},
};

static void assert_same_sound(Sound got, Sound wanted) {
    assert_int_equal(got.frames, wanted.frames);
    assert_int_equal(got.channel_count, wanted.channel_count);
    for (size_t channel = 0; channel < got.channel_count; channel++)
        assert_memory_equal(got.channels[channel], wanted.channels[channel],
                            got.frames * sizeof(float));
}

/* Overwrites the bytes that follow a marker in a scratch file. */
static void patch(const char *name, const char *marker, const void *bytes, size_t count) {
    size_t size;
    char *contents = (char *)scratch_read(name, &size);
    char *place = memmem(contents, size, marker, strlen(marker));
    if (!place)
        fail_now("no %s in %s", marker, name);
    memcpy(place + strlen(marker), bytes, count);
    scratch_write_bytes(name, contents, size);
}

TEST(every_format_is_known_by_content_and_is_the_same_from_a_pipe) {
    const Sound sound = sound_chord(2, 30001, TEST_RATE);
    for (size_t i = 0; i < COUNT_OF(FORMATS); i++) {
        sound_encode("misnamed.txt", sound, FORMATS[i].format, "Title");
        const Reading *file = read_file("misnamed.txt", AS_IT_IS);
        const Reading *piped = read_piped("misnamed.txt", AS_IT_IS);
        assert_ok(file->read, file->error);
        assert_ok(piped->read, piped->error);
        assert_int_equal(file->info.frame_count, sound.frames);
        assert_at_most(sound_residual_db(file->sound, sound), FORMATS[i].residual_db);
        assert_same_sound(piped->sound, file->sound);
        assert_string_equal(file->info.tags.text[TAG_TITLE], FORMATS[i].tagged ? "Title" : "");
        assert_string_equal(file->notices, "");
        assert_string_equal(piped->notices, "");
    }
}

TEST(a_cut_off_file_is_read_as_far_as_it_goes_and_reported) {
    Sound sound = sound_silence(2, 90000, TEST_RATE);
    sound_add_panned(sound, sound_noise(90000.0 / TEST_RATE, 0.1, 1), 0, 10);
    for (size_t i = 0; i < COUNT_OF(FORMATS); i++) {
        size_t bytes;
        sound_encode("cut", sound, FORMATS[i].format, NULL);
        scratch_read("cut", &bytes);
        assert_int_equal(truncate(scratch_path("cut"), bytes * 4 / 5), 0);
        const Reading *readings[] = {read_file("cut", AS_IT_IS), read_piped("cut", AS_IT_IS)};
        for (size_t piped = 0; piped < 2; piped++) {
            assert_ok(readings[piped]->read, readings[piped]->error);
            assert_between(readings[piped]->sound.frames, 0.4 * sound.frames, 0.81 * sound.frames);
            assert_contains(readings[piped]->notices,
                            piped ? "pipe: is cut off" : "cut: is cut off");
        }
    }
}

TEST(a_header_that_was_never_finished_ends_nothing) {
    const uint32_t sizes[] = {0, 0x7ffff000, 0x80000000, 0xffffffff};
    const Sound sound = sound_chord(2, 5000, TEST_RATE);
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        sound_encode("open.wav", sound, SF_FORMAT_WAV | SF_FORMAT_FLOAT, NULL);
        patch("open.wav", "RIFF", &sizes[i], 4);
        patch("open.wav", "data", &sizes[i], 4);
        const Reading *file = read_file("open.wav", AS_IT_IS),
                      *piped = read_piped("open.wav", AS_IT_IS);
        assert_same_sound(file->sound, sound);
        assert_same_sound(piped->sound, sound);
        assert_int_equal(file->info.frame_count, sound.frames);
        assert_int_equal(piped->info.frame_count, UNKNOWN_LENGTH);
        assert_string_equal(file->notices, "");
        assert_string_equal(piped->notices, "");
    }
}

TEST(a_size_that_wrapped_at_4_gib_is_unwrapped) {
    size_t bytes;
    sound_encode("wrapped.wav", sound_chord(2, 1000, TEST_RATE), SF_FORMAT_WAV | SF_FORMAT_PCM_16,
                 NULL);
    scratch_read("wrapped.wav", &bytes);
    assert_int_equal(truncate(scratch_path("wrapped.wav"), bytes + (INT64_C(1) << 32)),
                     0); /* sparse */
    const Reading *end = read_file("wrapped.wav", (AudioRequest){.start_s = 0x1p30 / TEST_RATE});
    assert_int_equal(end->info.frame_count, (1 << 30) + 1000);
    assert_int_equal(end->sound.frames, 1000);
}

TEST(bw64_reads_like_rf64) {
    const Sound sound = sound_chord(2, 5000, TEST_RATE);
    sound_encode("a.wav", sound, SF_FORMAT_RF64 | SF_FORMAT_FLOAT, NULL);
    patch("a.wav", "", "BW64", 4);
    assert_same_sound(read_file("a.wav", AS_IT_IS)->sound, sound);
    assert_same_sound(read_piped("a.wav", AS_IT_IS)->sound, sound);
}

TEST(an_mp3_file_without_a_stated_length_is_read_to_its_end) {
    /* The loud start has the high bit rate, from which a guess comes out far too short. */
    const Sound sound = sound_silence(2, 96000, TEST_RATE);
    sound_add_panned(sound, sound_noise(0.2, 0.2, 1), 0, 10);
    size_t bytes;
    sound_encode("a.mp3", sound, SF_FORMAT_MPEG | SF_FORMAT_MPEG_LAYER_III, NULL);
    const char *contents = scratch_read("a.mp3", &bytes);
    const char *second_frame = memmem(contents + 4, bytes - 4, contents, 2);
    scratch_write_bytes("a.mp3", second_frame, bytes - (second_frame - contents));
    const Reading *reading = read_file("a.mp3", AS_IT_IS);
    assert_between(reading->sound.frames, sound.frames, sound.frames + 3 * 1152);
    assert_string_equal(reading->notices, "");
}

TEST(files_joined_end_to_end_are_reported_where_they_cannot_be_read) {
    sound_encode("a.mp3", sound_noise(1, 0.2, 1), SF_FORMAT_MPEG | SF_FORMAT_MPEG_LAYER_III, NULL);
    RUN_OK("sh", "-c", "cat a.mp3 a.mp3 a.mp3 a.mp3 >joined.mp3");
    assert_contains(read_piped("joined.mp3", AS_IT_IS)->notices,
                    "what follows 1.00 s was not read");
}

TEST(samples_that_are_not_sound_are_silenced_and_counted) {
    const Sound sound = sound_chord(2, 5000, TEST_RATE);
    const float nonsense[] = {NAN, INFINITY, -INFINITY, 1e30F};
    memcpy(sound.channels[1] + 2000, nonsense, sizeof nonsense);
    sound.channels[0][7] = 30; /* float recorders go this far past full scale */
    sound_write(scratch_path("a.wav"), sound);
    memset(sound.channels[1] + 2000, 0, sizeof nonsense);
    const Reading *reading = read_file("a.wav", AS_IT_IS);
    assert_same_sound(reading->sound, sound);
    assert_contains(reading->notices, "a.wav: silenced 4 samples");
    assert_true(isfinite(sound_power(read_file("a.wav", (AudioRequest){.rate_hz = 44100})->sound)));
}

TEST(resampling_keeps_the_length_and_the_timing) {
    const int rates_hz[][2] = {
        {44100, 48000}, {48000, 44100}, {8000, 192000}, {192000, 8000}, {39001, 48000}};
    for (size_t i = 0; i < COUNT_OF(rates_hz); i++) {
        const int from_hz = rates_hz[i][0], to_hz = rates_hz[i][1];
        const size_t frames = from_hz / 4 + 7, wanted = lround((double)frames * to_hz / from_hz);
        sound_write(scratch_path("a.wav"), sound_chord(2, frames, from_hz));
        const Reading *reading = read_file("a.wav", (AudioRequest){.rate_hz = to_hz});
        assert_int_equal(reading->sound.frames, wanted);
        assert_int_equal(reading->info.frame_count, wanted);
        assert_at_most(
            sound_residual_db(sound_slice(reading->sound, wanted / 4, wanted / 2),
                              sound_slice(sound_chord(2, wanted, to_hz), wanted / 4, wanted / 2)),
            -100);
    }
}

TEST(a_later_start_gives_the_rest_of_the_same_samples) {
    const int formats[] = {SF_FORMAT_WAV | SF_FORMAT_PCM_16, SF_FORMAT_FLAC | SF_FORMAT_PCM_16,
                           SF_FORMAT_OGG | SF_FORMAT_VORBIS};
    for (size_t i = 0; i < 2 * COUNT_OF(formats); i++) {
        const int rate_hz = i % 2 ? 16000 : 11025;
        Sound slow = sound_noise(0.5, 0.1, 1);
        slow.rate_hz = 11025;
        sound_encode("a", slow, formats[i / 2], NULL);
        const Sound whole = read_file("a", (AudioRequest){.rate_hz = rate_hz})->sound;
        const size_t first = lround(1.234 * rate_hz);
        const AudioRequest later = {.rate_hz = rate_hz, .start_s = 1.234};
        const Sound rest = sound_slice(whole, first, whole.frames - first);
        assert_at_most(sound_residual_db(read_file("a", later)->sound, rest), -100);
        assert_at_most(sound_residual_db(read_piped("a", later)->sound, rest), -100);
        const Reading *beyond = read_file("a", (AudioRequest){.rate_hz = rate_hz, .start_s = 60});
        assert_true(beyond->read && beyond->sound.frames == 0 && !beyond->notices[0]);
    }
}

static void assert_folded(const char *name, const double (*gains)[2], size_t channel_count) {
    const Reading *reading = read_file(name, (AudioRequest){.fold = true});
    assert_ok(reading->read, reading->error);
    assert_contains(reading->notices, "channels down to stereo");
    for (size_t i = 0; i < 2 * channel_count; i++) {
        const size_t channel = i / 2;
        const double level =
            cabs(signal_phasor(reading->sound.channels[i % 2], reading->sound.frames,
                               220.0 * (channel + 2) / TEST_RATE));
        assert_near(level / 0.25, gains[channel][i % 2], 0.06);
    }
}

TEST(surround_is_folded_by_its_layout) {
    const double H = M_SQRT1_2;
    const Sound six = sound_chord(6, 20000, TEST_RATE);
    const double five_one[][2] = {{1, 0}, {0, 1}, {H, H}, {0, 0}, {H, 0}, {0, H}};
    sound_encode("a.flac", six, SF_FORMAT_FLAC | SF_FORMAT_PCM_16, NULL);
    assert_folded("a.flac", five_one, 6);
    RUN_OK("ffmpeg", "-y", "-i", "a.flac", "-q:a", "8", "a.ogg"); /* stored in another order */
    assert_folded("a.ogg", five_one, 6);
    assert_int_equal(read_file("a.flac", AS_IT_IS)->sound.channel_count, 6);

    sound_encode("a.wav", sound_chord(4, 20000, TEST_RATE), SF_FORMAT_WAVEX | SF_FORMAT_PCM_16,
                 NULL);
    assert_folded("a.wav", (const double[][2]){{1, 0}, {0, 1}, {H, 0}, {0, H}}, 4);
    size_t bytes;
    char *contents = (char *)scratch_read("a.wav", &bytes);
    memcpy(contents + 40, &(uint32_t){0x107}, 4); /* left, right, centre, back centre */
    scratch_write_bytes("a.wav", contents, bytes);
    assert_folded("a.wav", (const double[][2]){{1, 0}, {0, 1}, {H, H}, {0.5, 0.5}}, 4);
}

TEST(tags_from_windows_and_in_id3_chunks_come_out_as_utf8) {
    sound_encode("a.wav", sound_tone(440, 0.01, 0.1), SF_FORMAT_WAV | SF_FORMAT_PCM_16,
                 "Caf\xe9 \x80\n5");
    static const char CHUNK[] = "id3 \x1e\0\0\0ID3\3\0\0\0\0\0\x14TPE1\0\0\0\x0a\0\0\0Bj\xf6rk A.B";
    size_t bytes;
    const char *contents = scratch_read("a.wav", &bytes);
    char *longer = TEST_TAKE(char, bytes + sizeof CHUNK);
    memcpy(mempcpy(longer, contents, bytes), CHUNK, sizeof CHUNK - 1);
    scratch_write_bytes("a.wav", longer, bytes + sizeof CHUNK - 1);
    const Tags *tags = &read_file("a.wav", AS_IT_IS)->info.tags;
    assert_string_equal(tags->text[TAG_TITLE], "Café € 5");
    assert_string_equal(tags->text[TAG_ARTIST], "Björk A.B");
}

static void assert_refused(const Reading *reading, const char *message) {
    assert_false(reading->read);
    assert_contains(reading->error.message, message);
}

TEST(an_absurd_chunk_is_refused_in_a_pipe_too) {
    sound_encode("a.caf", sound_chord(2, 100, TEST_RATE), SF_FORMAT_CAF | SF_FORMAT_PCM_16,
                 "Title");
    patch("a.caf", "info", "\0\0\0\0\x80\0\0\x27", 8);
    assert_refused(read_piped("a.caf", AS_IT_IS), "pipe: cannot read this CAF file");
}

TEST(what_cannot_be_read_is_refused_with_its_name_and_the_cause) {
    assert_refused(read_file("missing", AS_IT_IS), "missing: cannot open: No such file");
    assert_refused(read_file(".", AS_IT_IS), "is a folder");
    scratch_write("empty", "");
    assert_refused(read_file("empty", AS_IT_IS), "empty: is empty");
    scratch_write("text", "Dear reader, this is no sound.\n");
    assert_refused(read_file("text", AS_IT_IS), "text: not a known kind of audio");
    assert_refused(read_piped("text", AS_IT_IS), "pipe: not a known kind of audio");
    sound_write(scratch_path("slow"), sound_chord(1, 100, 4000));
    assert_refused(read_file("slow", AS_IT_IS), "slow: has a sample rate of 4000 Hz");
    sound_write(scratch_path("feeds"), sound_chord(34, 100, TEST_RATE));
    assert_refused(read_file("feeds", (AudioRequest){.fold = true}), "use --from array");
    sound_encode("stub", sound_chord(2, 1000, TEST_RATE), SF_FORMAT_WAV | SF_FORMAT_PCM_16, NULL);
    assert_int_equal(truncate(scratch_path("stub"), 44), 0);
    assert_refused(read_file("stub", AS_IT_IS),
                   "stub: is cut off or damaged before its first sample");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_format_is_known_by_content_and_is_the_same_from_a_pipe),
        cmocka_unit_test(a_cut_off_file_is_read_as_far_as_it_goes_and_reported),
        cmocka_unit_test(a_header_that_was_never_finished_ends_nothing),
        cmocka_unit_test(a_size_that_wrapped_at_4_gib_is_unwrapped),
        cmocka_unit_test(bw64_reads_like_rf64),
        cmocka_unit_test(an_mp3_file_without_a_stated_length_is_read_to_its_end),
        cmocka_unit_test(files_joined_end_to_end_are_reported_where_they_cannot_be_read),
        cmocka_unit_test(samples_that_are_not_sound_are_silenced_and_counted),
        cmocka_unit_test(resampling_keeps_the_length_and_the_timing),
        cmocka_unit_test(a_later_start_gives_the_rest_of_the_same_samples),
        cmocka_unit_test(surround_is_folded_by_its_layout),
        cmocka_unit_test(tags_from_windows_and_in_id3_chunks_come_out_as_utf8),
        cmocka_unit_test(an_absurd_chunk_is_refused_in_a_pipe_too),
        cmocka_unit_test(what_cannot_be_read_is_refused_with_its_name_and_the_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
