/* Values of options, as people type them. */
#include "engine/options.h"

#include "support/running.h"
#include "support/testing.h"

static const Option *option_named(const char *name) {
    for (OptionGroup group = 0; group < GROUP_COUNT; group++)
        if (option_find(options_of_group(group), name))
            return option_find(options_of_group(group), name);
    fail_now("no option %s", name);
}

TEST(ordinary_spellings_read_alike) {
    const char *const cases[][3] = {
        {"gain",
         "\xe2\x88\x92"
         "3.5",
         "-3.5"},
        {"gain", " +2 ", "2"},
        {"objects", "4.0", "4"},
        {"to", "Binaural-Direct", "binaural-direct"},
        {"plain_stereo", "Yes", "true"},
        {"listener", "0.5, -1", "0.5,-1,0"},
        {"listener", "0,0,270", "0,0,-90"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Settings *settings = settings_from("");
        Error error;
        char text[64];
        assert_ok(option_set(option_named(cases[i][0]), settings, cases[i][1], NULL, NULL, &error),
                  error);
        option_format(option_named(cases[i][0]), settings, text, sizeof text);
        assert_string_equal(text, cases[i][2]);
    }
}

TEST(a_bad_value_is_refused_with_its_cause_and_changes_nothing) {
    const char *const cases[][3] = {
        {"gain", "1,5", "comma"},          {"gain", "nan", "not a number"},
        {"gain", "1e999", "not a number"}, {"gain", "3dB", "not a number"},
        {"gain", "41", "-120 to 40"},      {"gain", "", "empty"},
        {"objects", "2.5", "whole"},       {"objects", "4294967299", "1 to 128"},
        {"to", "bin", "array|binaural"},   {"fit", "maybe", "true"},
        {"listener", "1", "X,Y"},          {"listener", "1,2,3,4", "X,Y"},
        {"listener", "1,2,", "X,Y"},       {"listener", "400,0", "300 m"},
    };
    Settings *settings = settings_from("");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const Option *option = option_named(cases[i][0]);
        Error error;
        char before[64], after[64];
        option_format(option, settings, before, sizeof before);
        assert_false(option_set(option, settings, cases[i][1], NULL, NULL, &error));
        option_format(option, settings, after, sizeof after);
        assert_true(error.usage);
        assert_contains(error.message, cases[i][0]);
        assert_contains(error.message, cases[i][2]);
        assert_string_equal(before, after);
    }
}

TEST(a_path_in_a_settings_file_starts_there_unless_it_names_a_shipped_file) {
    const char *const cases[][3] = {{"array", "hall.cfg", "venue/hall.cfg"},
                                    {"array", "/etc/hall.cfg", "/etc/hall.cfg"},
                                    {"array", "linear34", "linear34"},
                                    {"hrtf", "head", "venue/head"}};
    Pool strings = {0};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Settings *settings = settings_from("");
        Error error;
        char text[64];
        assert_ok(
            option_set(option_named(cases[i][0]), settings, cases[i][1], "venue", &strings, &error),
            error);
        option_format(option_named(cases[i][0]), settings, text, sizeof text);
        assert_string_equal(text, cases[i][2]);
    }
    pool_release(&strings);
}

TEST(every_default_is_a_value_that_its_option_takes) {
    const Settings *settings = settings_from("");
    for (OptionGroup group = 0; group < GROUP_COUNT; group++) {
        for (const Option *option = options_of_group(group); option->name; option++) {
            char text[64];
            option_format(option, settings, text, sizeof text);
            assert_string_equal(text, option->initial               ? option->initial
                                      : option->type == OPTION_FLAG ? "false"
                                                                    : "");
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ordinary_spellings_read_alike),
        cmocka_unit_test(a_bad_value_is_refused_with_its_cause_and_changes_nothing),
        cmocka_unit_test(a_path_in_a_settings_file_starts_there_unless_it_names_a_shipped_file),
        cmocka_unit_test(every_default_is_a_value_that_its_option_takes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
