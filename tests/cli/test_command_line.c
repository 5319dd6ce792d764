/* The program as its users meet it: help, mistakes, settings files and summaries. */
#include "support/running.h"
#include "support/scratch.h"
#include "support/testing.h"

#include <jansson.h>
#include <sys/stat.h>

static void write_tone(void) {
    scratch_sound("tone.wav", sound_tone(500, 0.1, 0.1));
}

TEST(every_verb_has_help_with_examples_that_fits_a_terminal) {
    const char *overview = RUN_OK("wfsmix", "--help").out;
    const char *const verbs[] = {"render",  "play", "analyze", "batch",    "export",   "arrange",
                                 "inspect", "plot", "devices", "identify", "calibrate"};
    for (size_t i = 0; i < COUNT_OF(verbs); i++) {
        assert_contains(overview, verbs[i]);
        const char *help = RUN_OK("wfsmix", verbs[i], "--help").out;
        assert_contains(help, "Examples:\n  #");
        for (const char *line = strstr(help, "\nGeneral:"); line; line = strchr(line + 1, '\n'))
            assert_at_most(strcspn(line + 1, "\n"), 80);
    }
    assert_contains(RUN_OK("wfsmix", "--version").out, "wfsmix " WFSMIX_VERSION);
}

TEST(wrong_usage_ends_with_status_two_and_says_what_is_wrong) {
    const struct {
        const char *arguments[8], *said;
    } cases[] = {
        {{"wfsmix"}, "Usage"},
        {{"wfsmix", "rendr"}, "did you mean 'render'"},
        {{"wfsmix", "tone.wav"}, "wfsmix play tone.wav"},
        {{"wfsmix", "render", "--no-such-option"}, "--no-such-option"},
        {{"wfsmix", "render", "--widht=3"}, "did you mean --width"},
        {{"wfsmix", "render", "--wid", "3"}, "did you mean --width"},
        {{"wfsmix", "render", "-Z"}, "-Z"},
        {{"wfsmix", "render", "--loop"}, "an option of play"},
        {{"wfsmix", "render", "tone.wav", "--gain"}, "--gain needs a value"},
        {{"wfsmix", "render", "tone.wav", "--gain", "loud"}, "--gain: 'loud'"},
        {{"wfsmix", "render", "tone.wav"}, "-o is missing"},
        {{"wfsmix", "render", "-o", "out.wav"}, "an input is missing"},
        {{"wfsmix", "render", "-", "-", "-o", "out.wav"}, "only once"},
        {{"wfsmix", "analyze", "tone.wav", "more.wav"}, "'more.wav' is one argument too many"},
        {{"wfsmix", "analyze", "tone.wav", "--live", "--method", "srv"}, "--live"},
    };
    write_tone();
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const Outcome outcome = program_finish(program_start(cases[i].arguments));
        assert_contains(outcome.err, cases[i].said);
        assert_int_equal(outcome.status, 2);
    }
    assert_false(scratch_exists("out.wav"));
}

TEST(a_bad_input_gets_one_line_and_leaves_no_output) {
    scratch_write("empty.wav", "");
    scratch_write("self.m3u", "self.m3u\n");
    scratch_sound("no-frames.wav", sound_silence(2, 0, TEST_RATE));
    scratch_scene("lost.cfg", "objects = ({ file = \"gone.wav\"; x = 0; y = 6; });");
    const char *const inputs[] = {"missing.wav", "empty.wav", "no-frames.wav", "self.m3u",
                                  "lost.cfg"};
    for (size_t i = 0; i < 2 * COUNT_OF(inputs); i++) {
        const Outcome outcome =
            RUN("wfsmix", i % 2 ? "analyze" : "render", inputs[i / 2], "-o", "out");
        assert_int_equal(outcome.status, 1);
        assert_contains(outcome.err, inputs[i / 2]);
        assert_int_equal(strcspn(outcome.err, "\n") + 1, strlen(outcome.err));
        assert_false(scratch_exists("out"));
    }
}

TEST(a_settings_file_gives_options_and_the_command_line_wins) {
    write_tone();
    assert_int_equal(mkdir(scratch_path("venue"), 0777), 0);
    scratch_scene("venue/row.cfg",
                  "lines = ({ count = 5; spacing = 0.2; x = 0; y = 2; facing = 180; });");
    scratch_scene("venue/show.cfg",
                  "array = \"row.cfg\"; quiet = true; transition_time = 1; device = \"hw:1\";");
    assert_string_equal(
        RUN_OK("wfsmix", "render", "tone.wav", "--config", "venue/show.cfg", "-o", "a.wav").err,
        "");
    assert_int_equal(sound_read(scratch_path("a.wav")).channel_count, 5);
    assert_contains(RUN_OK("wfsmix", "render", "--array=linear16", "--quiet=false", "--config",
                           "venue/show.cfg", "-oa.wav", "--", "tone.wav")
                        .err,
                    "16 channels");

    scratch_scene("typo.cfg", "\ntransition_tim = 1;");
    const Outcome typo = RUN("wfsmix", "render", "tone.wav", "--config", "typo.cfg", "-o", "a.wav");
    assert_int_equal(typo.status, 1);
    assert_contains(typo.err, "typo.cfg:3");
    assert_contains(typo.err, "transition-time");
}

TEST(an_option_that_the_target_ignores_gets_a_warning) {
    write_tone();
    assert_contains(
        RUN_OK("wfsmix", "render", "tone.wav", "-q", "--listener=1,0", "-o", "a.wav").err,
        "--listener does nothing");
    assert_string_equal(RUN_OK("wfsmix", "render", "tone.wav", "-q", "--listener=1,0",
                               "--to=binaural", "-o", "a.wav")
                            .err,
                        "");
}

TEST(the_shipped_settings_are_valid) {
    write_tone();
    const char *const names[] = {"headphones", "catalogue", "installation"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        RUN_OK("wfsmix", "analyze", "tone.wav", "--config", names[i]);
    RUN_OK("wfsmix", "render", "tone.wav", "--config", "headphones", "-o", "ears.wav");
    assert_int_equal(sound_read(scratch_path("ears.wav")).channel_count, 2);
}

TEST(analyze_lists_objects_from_left_to_right_as_json) {
    const Sound mix = sound_silence(2, 2 * TEST_RATE, TEST_RATE);
    sound_add_panned(mix, sound_noise(1, 0.1, 1), 0, 12);
    sound_add_panned(mix, sound_noise(1, 0.1, 2), TEST_RATE, -21);
    scratch_sound("mix.wav", mix);
    json_t *found =
        json_loads(RUN_OK("wfsmix", "analyze", "mix.wav", "-o", "scene", "--json").out, 0, NULL);
    const char *file, *ambience;
    double left_deg, right_deg, distance_m;
    assert_int_equal(json_unpack(found, "{s[{sFss}{sFsF}!]ss}", "objects", "azimuth", &left_deg,
                                 "file", &file, "azimuth", &right_deg, "distance", &distance_m,
                                 "ambience", &ambience),
                     0);
    assert_near(left_deg, -21, 0.2);
    assert_near(right_deg, 12, 0.2);
    assert_near(distance_m, 6, 1e-9);
    assert_string_equal(file, "object1.wav");
    assert_string_equal(ambience, "ambience.wav");
    const Sound first = sound_read(scratch_path("scene/object1.wav"));
    assert_at_most(
        sound_residual_db(sound_slice(first, TEST_RATE, TEST_RATE), sound_noise(1, 0.1, 2)), -15);
    json_decref(found);
}

TEST(names_from_files_cannot_drive_the_terminal) {
    write_tone();
    scratch_scene("named.cfg",
                  "objects = ({ name = \"a\\x1b[2Jb\"; file = \"tone.wav\"; x = 0; y = 6; });");
    const char *said = RUN_OK("wfsmix", "render", "named.cfg", "-o", "e\033[H.wav").err;
    assert_contains(said, "[2Jb");
    assert_null(strchr(said, '\033'));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_verb_has_help_with_examples_that_fits_a_terminal),
        cmocka_unit_test(wrong_usage_ends_with_status_two_and_says_what_is_wrong),
        cmocka_unit_test(a_bad_input_gets_one_line_and_leaves_no_output),
        cmocka_unit_test(a_settings_file_gives_options_and_the_command_line_wins),
        cmocka_unit_test(an_option_that_the_target_ignores_gets_a_warning),
        cmocka_unit_test(the_shipped_settings_are_valid),
        cmocka_unit_test(analyze_lists_objects_from_left_to_right_as_json),
        cmocka_unit_test(names_from_files_cannot_drive_the_terminal),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
