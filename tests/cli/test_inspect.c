/* wfsmix inspect, on each kind of file. */
#include "support/scratch.h"
#include "support/sound.h"
#include "support/testing.h"

#include <jansson.h>

static json_t *shown;

static void inspect(const char *name, const char *kind) {
    json_decref(shown);
    shown = json_loads(RUN_OK("wfsmix", "inspect", name, "--json").out, 0, NULL);
    assert_non_null(shown);
    assert_string_equal(json_string_value(json_object_get(shown, "kind")), kind);
}

static double number(const json_t *object, const char *key) {
    assert_true(json_is_number(json_object_get(object, key)));
    return json_number_value(json_object_get(object, key));
}

static json_t *item(const char *key, size_t index) {
    return json_array_get(json_object_get(shown, key), index);
}

static void write_two_tones(const char *name) {
    Sound sound = sound_silence(2, 24000, TEST_RATE);
    for (size_t n = 0; n < 24000; n++) {
        sound.channels[0][n] = 0.5F * (float)sin(2 * M_PI * (double)n / 48);
        sound.channels[1][n] = 0.5F * (float)sin(2 * M_PI * (double)n / 48 + M_PI / 3);
    }
    sound_write(scratch_path(name), sound);
}

TEST(an_array_aliases_at_half_a_wavelength_and_reaches_what_it_spans) {
    inspect("linear34", "array");
    assert_near(number(shown, "aliasing_hz"), 343 / (2 * 0.085), 1);
    assert_near(number(item("speakers", 33), "x"), 16.5 * 0.085, 1e-9);
    assert_between(number(item("reach", 0), "to"), 30, atan(17 * 0.085 / 2) * 180 / M_PI);
    assert_contains(RUN_OK("wfsmix", "inspect").out, "34 speakers on 34 channels");
    assert_contains(RUN_OK("wfsmix", "inspect", "--array", "ring56").out, "all around");
}

TEST(trims_and_subwoofers_are_shown) {
    scratch_write("hall", "rings = ({ count = 8; radius = 2; });\n"
                          "speakers = ({ channel = 2; gain_db = -1.5; invert = true; });\n"
                          "subwoofers = ({ channel = 12; x = 0; y = 2; });");
    inspect("hall", "array");
    assert_true(number(item("speakers", 1), "gain_db") == -1.5);
    assert_true(json_is_true(json_object_get(item("speakers", 1), "invert")));
    const char *text = RUN_OK("wfsmix", "inspect", "hall").out;
    assert_contains(text, "8 speakers and 1 subwoofer on 12 channels");
    assert_contains(text, "-1.50 dB  inverted");
}

TEST(audio_is_known_by_content_and_measured) {
    write_two_tones("tones.wav");
    assert_int_equal(rename(scratch_path("tones.wav"), scratch_path("tones")), 0);
    inspect("tones", "audio");
    assert_near(number(shown, "duration_s"), 0.5, 1e-9);
    assert_near(number(shown, "peak_db"), 20 * log10(0.5), 0.01);
    assert_near(number(shown, "rms_db"), 10 * log10(0.125), 0.01);
    assert_near(number(shown, "correlation"), cos(M_PI / 3), 1e-4);
    assert_contains(RUN_OK("wfsmix", "inspect", "tones").out, "2 channels at 48000 Hz");
}

TEST(a_scene_lists_its_objects_and_warns_of_a_missing_file) {
    write_two_tones("a.wav");
    scratch_write("scene.cfg", "objects = ({ file = \"a.wav\"; x = 3; y = 3; channel = 3; },\n"
                               "{ name = \"b\\x1b[2J\"; file = \"gone.wav\"; });");
    inspect(".", "scene");
    assert_near(number(item("objects", 0), "azimuth"), 45, 1e-9);
    assert_string_equal(json_string_value(json_object_get(item("objects", 0), "file")), "a.wav");
    assert_near(number(shown, "duration_s"), 0.5, 1e-9);
    const Outcome outcome = RUN_OK("wfsmix", "inspect", "scene.cfg");
    assert_contains(outcome.err, "gone.wav");
    assert_contains(outcome.err, "a.wav: has no channel 3");
    assert_null(strchr(outcome.out, '\x1b'));
}

TEST(a_playlist_shows_which_tracks_are_missing) {
    scratch_write("list.m3u", "list.m3u.txt\nlost.wav\n");
    scratch_write("list.m3u.txt", "");
    inspect("list.m3u", "playlist");
    assert_true(json_is_false(json_object_get(item("tracks", 0), "missing")));
    assert_contains(RUN_OK("wfsmix", "inspect", "list.m3u").out, "lost.wav  (missing)");
}

TEST(microphones_are_told_from_speakers) {
    inspect("mics48", "microphones");
    assert_true(number(item("microphones", 47), "channel") == 48);
    assert_contains(RUN_OK("wfsmix", "inspect", "mics48").out, "48 microphones on 48 channels");
}

TEST(settings_are_shown_as_options) {
    scratch_write("c.cfg", "TO = \"Stereo\"; listener = [1, 2];");
    inspect("c.cfg", "settings");
    assert_contains(RUN_OK("wfsmix", "inspect", "c.cfg").out, "--to=stereo\n  --listener=1,2,0");
}

TEST(a_mistake_is_named_by_the_reader_of_the_kind_that_was_meant) {
    static const char *const mistakes[][2] = {
        {"line = ({ count = 1; });", "x.cfg:1: unknown key 'line'; did you mean 'lines'?"},
        {"objekts = ({ file = \"a\"; });", "did you mean 'objects'?"},
        {"gian = 1;", "x.cfg:1: unknown key 'gian'; did you mean 'gain'?"},
        {"\ngain = 999;", "x.cfg:2: gain: 999 is out of range"},
        {"/* lines = ();", "x.cfg:1: this comment is never closed"},
    };
    for (size_t i = 0; i < sizeof mistakes / sizeof *mistakes; i++) {
        scratch_write("x.cfg", mistakes[i][0]);
        const Outcome outcome = RUN("wfsmix", "inspect", "x.cfg");
        assert_int_equal(outcome.status, 1);
        assert_contains(outcome.err, mistakes[i][1]);
    }
    assert_contains(RUN("wfsmix", "inspect", "none.wav").err, "none.wav: no such file");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_array_aliases_at_half_a_wavelength_and_reaches_what_it_spans),
        cmocka_unit_test(trims_and_subwoofers_are_shown),
        cmocka_unit_test(audio_is_known_by_content_and_measured),
        cmocka_unit_test(a_scene_lists_its_objects_and_warns_of_a_missing_file),
        cmocka_unit_test(a_playlist_shows_which_tracks_are_missing),
        cmocka_unit_test(microphones_are_told_from_speakers),
        cmocka_unit_test(settings_are_shown_as_options),
        cmocka_unit_test(a_mistake_is_named_by_the_reader_of_the_kind_that_was_meant),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
