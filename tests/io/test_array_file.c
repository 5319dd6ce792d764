/* Array files in our own format, and the shipped ones. */
#include "io/array_file.h"

#include "base/random.h"
#include "io/shipped.h"
#include "support/array_checks.h"
#include "support/scratch.h"
#include "support/testing.h"

#include <unistd.h>

#define LINE "{ count = 4; spacing = 1; x = 0; y = 2; facing = 180; }"

static void assert_same_array(const Array *a, const Array *b) {
    assert_int_equal(a->speaker_count, b->speaker_count);
    for (size_t i = 0; i < a->speaker_count; i++)
        assert_speaker(&a->speakers[i], b->speakers[i], 0);
    assert_true(a->crossover_hz == b->crossover_hz && a->sound_speed_m_s == b->sound_speed_m_s);
    assert_true(a->audience_width_m == b->audience_width_m);
    assert_true(a->audience_depth_m == b->audience_depth_m);
}

TEST(the_sample_of_version_1_reads_as_it_always_has) {
    const Array *array = array_from_file("tests/samples/v1/array.cfg");
    assert_speakers(array, {1, {-0.3, 2}, 180, .gain_db = 0},
                    {2, {-0.1, 2}, 180, .gain_db = -1.5, .delay_ms = 0.2, .invert = true},
                    {3, {0.1, 2}, 180, .mute = true}, {4, {0.3, 2}, 180, .gain_db = 0},
                    {5, {-2, 0.25}, 90, .gain_db = -2, .delay_ms = 1},
                    {6, {-2, -0.25}, 90, .gain_db = -2, .delay_ms = 1},
                    {9, {2, -0.25}, -90, .invert = true, .mute = true},
                    {12, {2, 0.25}, -90, .invert = true, .mute = true},
                    {20, {1, -2}, -90, .gain_db = 0}, {21, {0, -3}, 0, .gain_db = 0},
                    {22, {-1, -2}, 90, .gain_db = 0}, {30, {1.5, 1.5}, -135, .gain_db = 0},
                    {31, {0, 2}, 180, .gain_db = 3, .subwoofer = true});
    assert_true(array->crossover_hz == 80 && array->sound_speed_m_s == 346);
    assert_true(array->audience_width_m == 2 && array->audience_depth_m == 1.5);
}

TEST(a_slanted_line_runs_left_to_right_for_those_it_faces) {
    const Array *array =
        array_from_text("lines = ({ count = 2; spacing = 2; x = 3; y = 3; facing = 225; });");
    assert_speakers(array, {1, {3 - M_SQRT1_2, 3 + M_SQRT1_2}, -135, .gain_db = 0},
                    {2, {3 + M_SQRT1_2, 3 - M_SQRT1_2}, -135, .gain_db = 0});
}

TEST(a_full_ring_does_not_close_on_its_first_speaker) {
    const Array *array = array_from_text("rings = ({ count = 4; radius = 2; arc = -360; });");
    assert_speakers(array, {1, {0, 2}, 180, .gain_db = 0}, {2, {-2, 0}, 90, .gain_db = 0},
                    {3, {0, -2}, 0, .gain_db = 0}, {4, {2, 0}, -90, .gain_db = 0});
}

TEST(a_trim_overrides_only_what_it_names_and_reaches_subwoofers) {
    const Array *array = array_from_text(
        "speakers = ({ channel = 1; mute = false; }, { channel = 2; delay_ms = -1; });"
        "subwoofers = ({ channel = 2; x = 0; y = 2; });"
        "lines = ({ count = 1; spacing = 1; x = 0; y = 2; facing = 180; gain_db = 2; mute = true; "
        "});");
    assert_speakers(array, {1, {0, 2}, 180, .gain_db = 2},
                    {2, {0, 2}, 180, .delay_ms = -1, .subwoofer = true});
    assert_true(array->crossover_hz == 100);
}

TEST(conflicts_and_limits_name_their_lines) {
    static const char *const mistakes[][2] = {
        {"lines = (" LINE ",\n" LINE ");",
         "a.cfg:2: channel 5 stands in the same place as channel 1 from line 1"},
        {"lines = (" LINE ");\n\nspeakers = ({ channel = 4; x = 0; y = 1; facing = 0; });",
         "a.cfg:3: channel 4 is used twice, here and on line 1"},
        {"lines = (" LINE ");\nsubwoofers = ({ channel = 1; x = 0; y = 1; });",
         "a.cfg:2: channel 1 is used twice"},
        {"lines = (" LINE ",\n{ count = 253; spacing = 0.1; x = 0; y = 3; facing = 180; });",
         "a.cfg:2: more than the limit of 256 speakers"},
        {"rings = ({ count = 4; radius = 1; first_channel = 510; });",
         "a.cfg:1: channel 513 is past the limit of 512"},
        {"lines = ({ count = 34; spacing = 8.5; x = 0; y = 2; facing = 180; });",
         "a.cfg:1: channel 1 is 140 m from the seat"},
        {"lines = (" LINE ");\nspeakers = ({ channel = 5; mute = true; });",
         "a.cfg:2: channel 5 has no speaker to trim"},
        {"lines = (" LINE ");\nspeakers = ({ channel = 1; },\n{ channel = 1; });",
         "a.cfg:3: channel 1 is trimmed twice, here and on line 2"},
        {"speakers = ({ channel = 1; x = 0; y = 2; });", "a.cfg:1: 'facing' is missing"},
        {"rings = ({ count = 3; radius = 1; channels = [1, 2]; });", "'channels' lists 2"},
        {"rings = ({ count = 1; radius = 1; channels = [1]; first_channel = 1; });", "not both"},
        {"rings = ({ count = 1; radius = 1; channels = [0]; });", "'channels' is 0"},
        {"subwoofers = ({ channel = 1; x = 0; y = 2; crossover_hz = 80; },\n"
         "{ channel = 2; x = 0; y = 2; crossover_hz = 90; });",
         "a.cfg:2: all subwoofers share one 'crossover_hz'"},
        {"rings = ({ count = 3; radius = 1; mute = true; });", "no speakers but muted ones"},
        {"version = 1;", "a.cfg: the array has no speakers"},
        {"objects = ();", "a.cfg: this is a scene"},
    };
    for (size_t i = 0; i < COUNT_OF(mistakes); i++)
        assert_array_refused("a.cfg", mistakes[i][0], mistakes[i][1]);
}

static void make_random_array(Random *random, Array *array) {
    array_init(array);
    array->speaker_count = random_below(random, 8) ? 1 + random_below(random, 20) : MAX_SPEAKERS;
    array->audience_width_m = random_between(random, 0, 10);
    array->audience_depth_m = random_between(random, 0, 10);
    array->sound_speed_m_s = random_between(random, 320, 360);
    for (size_t i = 0; i < array->speaker_count; i++) {
        Speaker *speaker = &array->speakers[i];
        speaker->channel = (int)(2 * i + 1 + random_below(random, 2));
        speaker->position.x = 0.2 * (double)i + random_between(random, -25, -24.9);
        speaker->position.y = random_between(random, -50, 50);
        speaker->facing_deg = random_between(random, -180, 180);
        speaker->gain_db = random_below(random, 2) ? random_between(random, -40, 40) : 0;
        speaker->delay_ms = random_below(random, 2) ? random_between(random, -100, 100) : 0;
        speaker->invert = random_below(random, 2);
        speaker->mute = i && random_below(random, 2);
        speaker->subwoofer = i && !random_below(random, 8);
        if (speaker->subwoofer)
            array->crossover_hz = random_between(random, 40, 200);
    }
}

TEST(any_array_reads_back_exactly) {
    Random random = {3};
    for (int trial = 0; trial < 30; trial++) {
        Array array;
        Error error;
        make_random_array(&random, &array);
        assert_ok(array_file_write(scratch_path("a.cfg"), &array, &error), error);
        assert_same_array(array_from_file(scratch_path("a.cfg")), &array);
    }
}

TEST(an_array_that_would_not_read_back_leaves_the_old_file) {
    Array array;
    Error error;
    array_init_reference(&array);
    array.speakers[3].gain_db = NAN;
    assert_false(array_file_write(scratch_write("a.cfg", "old"), &array, &error));
    assert_contains(error.message, "'gain_db'");
    assert_string_equal(scratch_read("a.cfg", NULL), "old");
}

/* Last, since it leaves the project's folder. */
TEST(shipped_arrays_are_found_by_name_from_any_folder) {
    assert_int_equal(chdir(scratch_path("")), 0);
    assert_same_array(array_from_file("linear34"), array_from_file(NULL));
    assert_int_equal(array_from_file("linear34-subs.cfg")->speaker_count, 36);
    PathList names = {0};
    Error error;
    assert_ok(shipped_list(SHIPPED_ARRAYS, &names, &error), error);
    assert_at_least(names.count, 9);
    for (size_t i = 0; i < names.count; i++)
        if (strncmp(names.paths[i], "mics", 4) != 0)
            array_from_file(names.paths[i]);
    path_list_clear(&names);

    Array array;
    assert_false(array_file_read("linear43", &array, &error));
    assert_contains(error.message, "linear43: no such file; the shipped arrays are linear8, ");
    scratch_write("linear34.cfg", "lines = (" LINE ");");
    assert_int_equal(array_from_file("linear34.cfg")->speaker_count, 4);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_sample_of_version_1_reads_as_it_always_has),
        cmocka_unit_test(a_slanted_line_runs_left_to_right_for_those_it_faces),
        cmocka_unit_test(a_full_ring_does_not_close_on_its_first_speaker),
        cmocka_unit_test(a_trim_overrides_only_what_it_names_and_reaches_subwoofers),
        cmocka_unit_test(conflicts_and_limits_name_their_lines),
        cmocka_unit_test(any_array_reads_back_exactly),
        cmocka_unit_test(an_array_that_would_not_read_back_leaves_the_old_file),
        cmocka_unit_test(shipped_arrays_are_found_by_name_from_any_folder),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
