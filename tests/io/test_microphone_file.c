/* Microphone files: what they mean, how they may be saved, and what is refused. */
#include "io/microphone_file.h"

#include "base/bounds.h"
#include "support/recorded_room.h"
#include "support/scratch.h"
#include "support/spelling.h"
#include "support/testing.h"

#include <stdio.h>

static const char *const row = "version = 1;\n"
                               "microphones = (\n"
                               "  { channel = 1; x = -1.5; y = 1; },\n"
                               "  { channel = 2; x = -1.4; y = 1; },\n"
                               "  { channel = 3; x = -0.5; y = 1; },\n"
                               "  { channel = 4; x = -0.4; y = 1; },\n"
                               "  { channel = 5; x = 0.4; y = 1; },\n"
                               "  { channel = 6; x = 0.5; y = 1; },\n"
                               "  { channel = 7; x = 1.4; y = 1; },\n"
                               "  { channel = 8; x = 1.5; y = 1; }\n"
                               ");\n";

static MicrophoneLayout layout_from(const char *path) {
    MicrophoneLayout layout;
    Error error;
    assert_ok(microphone_file_read(path, &layout, &error), error);
    return layout;
}

static void assert_refused(const char *path, const char *message) {
    MicrophoneLayout layout;
    Error error;
    assert_false(microphone_file_read(path, &layout, &error));
    assert_contains(error.message, message);
}

TEST(the_sample_of_version_1_reads_as_it_always_has) {
    const MicrophoneLayout layout = layout_from("tests/samples/v1/microphones.cfg");
    const Microphone wanted[] = {{1, 1, {-2, 1, 1.5}},   {2, 1, {-1.9, 1, 1.5}},
                                 {3, 1, {-1.8, 1, 1.5}}, {7, 2, {2, 1, 0.01}},
                                 {6, 2, {2, 1.1, 0.01}}, {8, 2, {2, 1.2, 0.01}},
                                 {9, 1, {0, 4, 1.4}},    {10, 1, {0.1, 4, 1.4}}};
    assert_int_equal(layout.count, COUNT_OF(wanted));
    for (size_t i = 0; i < COUNT_OF(wanted); i++) {
        assert_int_equal(layout.microphones[i].channel, wanted[i].channel);
        assert_int_equal(layout.microphones[i].group, wanted[i].group);
        assert_near(place_distance(layout.microphones[i].place, wanted[i].place), 0, 0);
    }
    assert_int_equal(layout.channel_count, 12);
    assert_near(place_distance(layout.search.low, (Place){-2.5, 1.5, 1}), 0, 0);
    assert_near(place_distance(layout.search.high, (Place){2.5, 3.5, 1.8}), 0, 0);
    assert_near(layout.sound_speed_m_s, 345.5, 0);
}

TEST(the_shipped_layout_has_48_microphones_in_seven_groups) {
    const MicrophoneLayout layout = layout_from("mics48");
    assert_int_equal(layout.count, 48);
    for (int i = 0; i < 48; i++) {
        assert_int_equal(layout.microphones[i].channel, i + 1);
        assert_int_equal(layout.microphones[i].group, i < 36 ? i / 6 + 1 : 7);
    }
}

TEST(it_reads_alike_however_it_was_saved) {
    for (size_t way = 0; way < WAYS_TO_SAVE; way++) {
        const MicrophoneLayout layout = layout_from(spelling_save("row.cfg", row, way));
        assert_int_equal(layout.count, 8);
        assert_near(layout.microphones[7].place.x, 1.5, 0);
    }
}

TEST(a_search_that_is_partly_given_keeps_its_other_defaults) {
    const char *text = spelling_replace(row, ");\n", ");\nsearch = { y_max = 9; };");
    const MicrophoneLayout layout = layout_from(scratch_write("row.cfg", text));
    assert_near(layout.search.high.y, 9, 0);
    assert_near(layout.search.high.x, microphones_default_search(&layout).high.x, 0);
}

TEST(mistakes_are_named_with_their_line) {
    const char *const cases[][3] = {
        {"channel = 5", "channel = 2", "bad.cfg:7: channel 2 is used twice, here and on line 4"},
        {"x = 0.5", "x = 0.4", "bad.cfg:8: channels 5 and 6 are in the same place"},
        {"x = 0.5;", "", "bad.cfg:8: "},
        {"x = 0.5;", "x = 0.5; gruop = 1;", "group"},
        {"x = 0.5;", "mute = true;", "7 microphones are too few; it takes from 8 to 64"},
        {"x = 1.5", "x = 75", "give places in metres"},
        {");\n", ");\nsearch = { x_min = 2; x_max = 1; };", "bad.cfg:12: 'x_min' (2) is above"},
        {");\n", ");\nsearch = { y_min = 20; };", "give both"},
        {"microphones", "speakers", "these are speakers, not microphones"},
        {"version = 1", "version = 2", "version"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_refused(scratch_write("bad.cfg", spelling_replace(row, cases[i][0], cases[i][1])),
                       cases[i][2]);
}

TEST(a_layout_too_small_to_give_distances_is_refused) {
    const MicrophoneLayout bar = room_ring(1, 8);
    assert_refused(room_write_layout("bar.cfg", &bar),
                   "the microphones span 0.35 m, which is too small to give distances");
}

TEST(the_limit_is_64_microphones) {
    const MicrophoneLayout full = room_ring(8, 8);
    assert_int_equal(layout_from(room_write_layout("full.cfg", &full)).count, 64);
    const char *more = spelling_replace(scratch_read("full.cfg", NULL), "});",
                                        "}, {channel = 65; x = 0; y = 0;});");
    assert_refused(scratch_write("more.cfg", more), "more than 64 microphones");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_sample_of_version_1_reads_as_it_always_has),
        cmocka_unit_test(the_shipped_layout_has_48_microphones_in_seven_groups),
        cmocka_unit_test(it_reads_alike_however_it_was_saved),
        cmocka_unit_test(a_search_that_is_partly_given_keeps_its_other_defaults),
        cmocka_unit_test(mistakes_are_named_with_their_line),
        cmocka_unit_test(a_layout_too_small_to_give_distances_is_refused),
        cmocka_unit_test(the_limit_is_64_microphones),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
