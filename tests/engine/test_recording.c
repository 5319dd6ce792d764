/* Microphone recordings of a simulated room, from the file to the blocks of their scene. The rooms
 * are small and the rate low, for speed; tools/bench/microphone_accuracy.c has full-sized ones. */
#include "engine/source.h"

#include "base/numbers.h"
#include "engine/room_map.h"
#include "io/file_path.h"
#include "scene/laws.h"
#include "support/recorded_room.h"
#include "support/running.h"
#include "support/scratch.h"
#include "support/testing.h"

#include <float.h>
#include <stdio.h>

enum { RATE_HZ = 8000, PLAYERS = 3 };

/* From left to right, as objects are listed. */
static const Place places[PLAYERS] = {{-1.23, 2.31, 1.3}, {0.14, 3.27, 1.6}, {1.08, 2.16, 1.4}};

typedef struct Take {
    MicrophoneLayout layout;
    Sound parts[PLAYERS], recording;
    size_t player_count;
} Take;

typedef struct Result {
    Scene scene;
    Sound objects;
    const char *notices;
} Result;

static MicrophoneLayout small_ring(size_t bar_count, size_t per_bar) {
    MicrophoneLayout layout = room_ring(bar_count, per_bar);
    layout.search = (Region){{-1.8, 1.6, 1.1}, {1.8, 3.8, 1.8}};
    return layout;
}

static Take record(MicrophoneLayout layout, size_t player_count, double duration_s, int rate_hz) {
    Take take = {.layout = layout, .player_count = player_count};
    take.recording = sound_silence(layout.count, (size_t)(duration_s * rate_hz), rate_hz);
    for (size_t i = 0; i < player_count; i++) {
        take.parts[i] = room_player(duration_s, rate_hz, i + 1);
        room_record(take.recording, &layout, take.parts[i], places[i], 0.2);
    }
    room_add_noise(take.recording, 40, 1);
    return take;
}

static Settings *settings_for(const MicrophoneLayout *layout, const char *words) {
    Settings *settings = settings_from(words);
    settings->microphone_file = room_write_layout("mics.cfg", layout);
    return settings;
}

static Result stream(const char *path, SourceRequest request) {
    Notices *notices = notices_create();
    request.reporter = &notices->reporter;
    Error error;
    Source *source = source_open(path, &request, &error);
    assert_ok(source, error);
    Result result = {.scene = source->scene, .notices = notices->text};
    result.objects = sound_silence(source->scene.object_count,
                                   (size_t)source->frame_count + BLOCK_FRAMES, source->rate_hz);
    result.objects.frames = 0;
    SourceBlock *block = TEST_TAKE(SourceBlock, 1);
    do {
        assert_ok(source->read(source, block, &error), error);
        for (size_t i = 0; i < source->scene.object_count; i++) {
            assert_true(point_equal(block->positions[i], source->scene.objects[i].position));
            memcpy(result.objects.channels[i] + result.objects.frames, block->signals[i],
                   BLOCK_FRAMES * sizeof(float));
        }
        result.objects.frames += block->frames;
    } while (block->frames == BLOCK_FRAMES);
    source->close(source);
    return result;
}

static Result analyse(const Take *take, const char *words) {
    return stream(scratch_sound("take.wav", take->recording),
                  (SourceRequest){.settings = settings_for(&take->layout, words)});
}

static void assert_placed(const Result *result, size_t count, double tolerance_m) {
    assert_int_equal(result->scene.object_count, count);
    for (size_t i = 0; i < count; i++)
        assert_at_most(point_distance(result->scene.objects[i].position, place_point(places[i])),
                       tolerance_m);
}

/* Likeness is taken without a shift, so it also shows that objects keep their players' time. */
static void assert_found(const Take *take, const Result *result) {
    assert_placed(result, take->player_count, 0.1);
    assert_int_equal(result->objects.frames, take->recording.frames);
    for (size_t i = 0; i < take->player_count; i++)
        for (size_t j = 0; j < take->player_count; j++)
            assert_between(room_likeness(result->objects.channels[i], take->parts[j].channels[0],
                                         take->recording.frames),
                           i == j ? 0.8 : -0.15, i == j ? 1 : 0.15);
}

static void assert_refused(const char *path, const Settings *settings, const char *message) {
    Error error;
    assert_null(source_open(path, &(SourceRequest){.settings = settings}, &error));
    assert_contains(error.message, message);
}

static const Take *trio(void) {
    static Take take;
    if (take.player_count == 0)
        take = record(small_ring(4, 4), PLAYERS, 4.01, RATE_HZ);
    return &take;
}

static const Result *trio_result(void) {
    static Result result;
    if (!result.notices)
        result = analyse(trio(), "threads=1");
    return &result;
}

static Take copy_of_trio(void) {
    Take take = *trio();
    take.recording = sound_silence(take.layout.count, take.recording.frames, RATE_HZ);
    for (size_t m = 0; m < take.layout.count; m++)
        memcpy(take.recording.channels[m], trio()->recording.channels[m],
               take.recording.frames * sizeof(float));
    return take;
}

TEST(players_are_counted_placed_and_separated_in_time_with_the_recording) {
    assert_found(trio(), trio_result());
    assert_string_equal(trio_result()->notices, "");
}

TEST(the_scene_at_the_origin_is_as_loud_as_the_recording_and_keeps_the_balance) {
    const Result *result = trio_result();
    const Sound objects = result->objects;
    double power = 0;
    for (size_t i = 0; i < PLAYERS; i++) {
        const double distance_m = point_length(result->scene.objects[i].position);
        const double gain = distance_gain(distance_m, result->scene.distance_m);
        assert_near(gain, head_distance_gain(distance_m, result->scene.distance_m), 1e-3);
        const double own = signal_power(objects.channels[i], objects.frames);
        assert_near(db_from_power(own / signal_power(objects.channels[0], objects.frames)), 0, 2);
        power += gain * gain * own;
    }
    assert_near(db_from_power(power * 16 / sound_power(trio()->recording)), 0, 1);
}

TEST(a_folder_of_tracks_on_more_threads_and_from_a_later_start_gives_the_same_samples) {
    Error error;
    assert_ok(file_path_make_folder(scratch_path("tracks"), &error), error);
    for (size_t m = 0; m < trio()->layout.count; m++) {
        Sound track = trio()->recording;
        track.channels += m;
        track.channel_count = 1;
        char name[64];
        snprintf(name, sizeof name, "tracks/Tr%zu.wav", m + 1);
        scratch_sound(name, track);
    }
    const size_t start = 9876;
    const Sound whole = trio_result()->objects;
    const Sound rest =
        stream(scratch_path("tracks"),
               (SourceRequest){.settings = settings_for(&trio()->layout, "threads=3"),
                               .start_s = (double)start / RATE_HZ})
            .objects;
    assert_int_equal(rest.frames, whole.frames - start);
    for (size_t i = 0; i < PLAYERS; i++)
        assert_memory_equal(rest.channels[i], whole.channels[i] + start,
                            rest.frames * sizeof(float));
}

TEST(it_can_be_delivered_at_another_rate) {
    const SourceRequest request = {.settings = settings_for(&trio()->layout, ""),
                                   .rate_hz = 2 * RATE_HZ};
    Result result = stream(scratch_sound("take.wav", trio()->recording), request);
    assert_int_equal(result.objects.frames, 2 * trio()->recording.frames);
    result.objects.frames /= 2;
    for (size_t i = 0; i < result.objects.channel_count; i++)
        for (size_t n = 0; n < result.objects.frames; n++)
            result.objects.channels[i][n] = result.objects.channels[i][2 * n];
    assert_found(trio(), &result);
}

TEST(faulty_microphones_are_reported_and_left_out_or_corrected) {
    const Take take = copy_of_trio();
    float *const *channels = take.recording.channels;
    for (size_t n = 0; n < take.recording.frames; n++) {
        channels[2][n] = channels[13][n] = 0;
        channels[5][n] *= -2;
        channels[8][n] = (float)clamp(40 * channels[8][n], -1, 1);
    }
    const Result result = analyse(&take, "");
    assert_contains(result.notices, "the microphones on channels 3, 14 are dead; left out");
    assert_contains(result.notices, "the microphone on channel 9 clips; left out");
    assert_contains(result.notices, "the microphone on channel 6 is reversed in polarity");
    assert_found(&take, &result);
}

TEST(hum_on_all_channels_and_hiss_on_one_are_no_sources) {
    const Take take = copy_of_trio();
    const float *hiss = sound_noise(1, 0.01, 1).channels[0];
    for (size_t n = 0; n < take.recording.frames; n++) {
        const float hum = 0.02F * ((float)(n % 160) / 160 - 0.5F);
        take.recording.channels[6][n] += hiss[n];
        for (size_t m = 0; m < take.layout.count; m++)
            take.recording.channels[m][n] += hum * (1 + 0.2F * (float)(m % 3));
    }
    const Result result = analyse(&take, "");
    assert_found(&take, &result);
}

TEST(the_count_can_be_given_and_the_map_peaks_at_the_sources) {
    RoomMap *room = TEST_TAKE(RoomMap, 1);
    Error error;
    assert_ok(room_map_make(scratch_sound("take.wav", trio()->recording),
                            settings_for(&trio()->layout, "objects=4"), NULL, room, &error),
              error);
    assert_int_equal(room->findings.count, 4);
    const EvidenceMap *map = &room->findings.map;
    double peaks[PLAYERS] = {0}, elsewhere = DBL_MIN;
    for (size_t spot = 0; spot < map->rows * map->columns; spot++) {
        const size_t column = spot % map->columns, row = spot / map->columns;
        const Point at = point_add(map->first, point_scale((Point){column, row}, map->step_m));
        bool far = true;
        for (size_t i = 0; i < PLAYERS; i++) {
            const double distance_m = point_distance(at, place_point(places[i]));
            peaks[i] = fmax(peaks[i], distance_m < 0.1 ? map->values[spot] : 0);
            far = far && distance_m > 0.5;
        }
        elsewhere = fmax(elsewhere, far ? map->values[spot] : 0);
    }
    for (size_t i = 0; i < PLAYERS; i++)
        assert_between(peaks[i], elsewhere, 1);
    room_map_clear(room);
}

TEST(a_player_who_is_heard_only_briefly_in_a_long_recording_is_found) {
    Take take = record(small_ring(4, 3), 1, 45, RATE_HZ);
    const size_t entry = 31 * RATE_HZ;
    const Sound solo = room_player(3, RATE_HZ, 2);
    room_record(sound_slice(take.recording, entry, 4 * RATE_HZ), &take.layout, solo, places[1],
                0.2);
    const Result result = analyse(&take, "");
    assert_placed(&result, 2, 0.1);
    const Sound objects = result.objects;
    assert_int_equal(objects.frames, take.recording.frames);
    assert_at_least(room_likeness(objects.channels[0], take.parts[0].channels[0], objects.frames),
                    0.8);
    assert_at_least(room_likeness(objects.channels[1] + entry, solo.channels[0], solo.frames), 0.7);
}

TEST(eight_microphones_at_a_high_rate_keep_time_and_treble_although_misplaced) {
    Take take = record(small_ring(4, 2), 1, 2, 64000);
    for (size_t m = 0; m < 2; m++) {
        take.layout.microphones[m].place.y += 0.03;
        take.layout.microphones[4 + m].place.y -= 0.02;
    }
    const Result result = analyse(&take, "");
    assert_placed(&result, 1, 0.1);
    float *got = result.objects.channels[0], *wanted = take.parts[0].channels[0];
    const size_t frames = take.recording.frames - 1;
    assert_at_most(fabs(signal_lag(wanted, got, frames, 20)) / 64000, 1e-4);
    const double gain = signal_power(got, frames) / signal_power(wanted, frames);
    for (size_t n = 0; n < frames; n++) { /* differences stress the treble */
        got[n] -= got[n + 1];
        wanted[n] -= wanted[n + 1];
    }
    assert_near(db_from_power(signal_power(got, frames) / signal_power(wanted, frames) / gain), 0,
                1.5);
}

TEST(a_row_of_microphones_looks_away_from_the_listener_and_doubts_far_sources) {
    MicrophoneLayout row = small_ring(4, 4);
    for (size_t m = 0; m < row.count; m++)
        row.microphones[m].place = (Place){-0.2 + 0.075 * (double)m, 1.2, 1.4};
    row.search = (Region){{-2, -0.5, 1.3}, {2, 3, 1.3}};
    const Take take = record(row, 1, 3, RATE_HZ);
    const Result result = analyse(&take, "");
    assert_placed(&result, 1, 0.3);
    assert_contains(result.notices, "too far from so small a layout to give its distance");
}

TEST(silence_and_mere_noise_give_an_empty_scene_and_say_so) {
    Take take = record(small_ring(4, 2), 0, 3, RATE_HZ);
    Result result = analyse(&take, "objects=2");
    assert_int_equal(result.scene.object_count, 0);
    assert_int_equal(result.objects.frames, 3 * RATE_HZ);
    assert_contains(result.notices, "take.wav: is silent, so the scene is empty");
    for (size_t m = 0; m < take.layout.count; m++)
        take.recording.channels[m] = sound_noise(1, 0.01, m + 1).channels[0];
    result = analyse(&take, "");
    assert_int_equal(result.scene.object_count, 0);
    assert_contains(result.notices, "no source stands out from the noise, so the scene is empty");
}

TEST(what_cannot_be_analysed_is_refused_with_the_reason) {
    const MicrophoneLayout other = small_ring(4, 3), *layout = &trio()->layout;
    const char *path = scratch_sound("take.wav", trio()->recording);
    assert_refused(path, settings_for(&other, ""), "take.wav: has 16 channels, but ");
    assert_refused(path, settings_for(&other, ""), "mics.cfg is for 12");
    assert_refused(path, settings_for(&other, "objects=13"), "separate at most 12 sources");
    assert_refused("-", settings_for(layout, ""), "cannot come through a pipe");
    assert_refused(scratch_sound("brief.wav", sound_slice(trio()->recording, 0, RATE_HZ / 2)),
                   settings_for(layout, ""), "lasts 0.50 s");
    const Take take = copy_of_trio();
    for (size_t m = 4; m < 16; m++)
        memset(take.recording.channels[m], 0, take.recording.frames * sizeof(float));
    assert_refused(scratch_sound("one bar.wav", take.recording), settings_for(layout, ""),
                   "only 4 of 16 microphones work, and they span 0.15 m");
}

static bool cancel_halfway(void *context, __attribute__((unused)) const char *stage, double share) {
    assert_between(share, *(double *)context, 1);
    *(double *)context = share;
    return share < 0.5;
}

TEST(progress_rises_and_can_cancel) {
    double share = 0;
    const Reporter reporter = {.progress = cancel_halfway, .context = &share};
    const SourceRequest request = {.settings = settings_for(&trio()->layout, "threads=1"),
                                   .reporter = &reporter};
    Error error;
    assert_null(source_open(scratch_sound("take.wav", trio()->recording), &request, &error));
    assert_contains(error.message, "interrupted");
    assert_between(share, 0.5, 0.6);
}

TEST(without_lapacke_the_program_says_what_to_install) {
    scratch_sound("take.wav", trio()->recording);
    room_write_layout("mics.cfg", &trio()->layout);
    setenv("WFSMIX_LAPACKE", "libabsent.so", 1);
    const Outcome outcome = RUN("wfsmix", "analyze", "take.wav", "--mics", "mics.cfg", "-o", "out");
    unsetenv("WFSMIX_LAPACKE");
    assert_int_equal(outcome.status, 1);
    assert_contains(outcome.err, "install the package liblapacke");
    assert_false(scratch_exists("out"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(players_are_counted_placed_and_separated_in_time_with_the_recording),
        cmocka_unit_test(the_scene_at_the_origin_is_as_loud_as_the_recording_and_keeps_the_balance),
        cmocka_unit_test(
            a_folder_of_tracks_on_more_threads_and_from_a_later_start_gives_the_same_samples),
        cmocka_unit_test(it_can_be_delivered_at_another_rate),
        cmocka_unit_test(faulty_microphones_are_reported_and_left_out_or_corrected),
        cmocka_unit_test(hum_on_all_channels_and_hiss_on_one_are_no_sources),
        cmocka_unit_test(the_count_can_be_given_and_the_map_peaks_at_the_sources),
        cmocka_unit_test(a_player_who_is_heard_only_briefly_in_a_long_recording_is_found),
        cmocka_unit_test(eight_microphones_at_a_high_rate_keep_time_and_treble_although_misplaced),
        cmocka_unit_test(a_row_of_microphones_looks_away_from_the_listener_and_doubts_far_sources),
        cmocka_unit_test(silence_and_mere_noise_give_an_empty_scene_and_say_so),
        cmocka_unit_test(what_cannot_be_analysed_is_refused_with_the_reason),
        cmocka_unit_test(progress_rises_and_can_cancel),
        cmocka_unit_test(without_lapacke_the_program_says_what_to_install),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
