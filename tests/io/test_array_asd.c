/* SoundScape Renderer setups. */
#include "support/array_checks.h"
#include "support/scratch.h"
#include "support/spelling.h"
#include "support/testing.h"

#include <glob.h>

static const char SETUP[] =
    "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n"
    "<asdf><header><name>Café</name></header><reproduction_setup>\n"
    "<loudspeaker weight=\"-0.1\" delay=\"0.002\" height=\"2\">"
    "<position x=\"1\" y=\"2\"/><orientation azimuth=\"-135\"/></loudspeaker>\n"
    "<skip number=\"2\"/><skip/>\n"
    "<linear_array number=\"3\"><first><position x=\"3\" y=\"1\"/><orientation azimuth=\"180\"/>"
    "</first><last><position x=\"3\" y=\"-1\"/></last></linear_array>\n"
    "<linear_array number=\"3\"><first><position x=\"0\" y=\"-4\"/><orientation azimuth=\"90\"/>"
    "</first><second><position x=\"-1\" y=\"-4\"/><orientation azimuth=\"80\"/></second>"
    "</linear_array>\n"
    "<circular_array number=\"3\"><center><position x=\"-2\" y=\"0\"/></center><first>"
    "<position x=\"-2\" y=\"1\"/><orientation azimuth=\"-90\"/></first>"
    "<last><angle azimuth=\"180\"/></last></circular_array>\n"
    "<circular_array number=\"2\"><first><position x=\"5\" y=\"0\"/><orientation azimuth=\"180\"/>"
    "</first><second><angle azimuth=\"-90\"/></second></circular_array>\n"
    "<loudspeaker model=\"subwoofer\" weight=\"0\"><position x=\"1\" y=\"2\"/>"
    "<orientation azimuth=\"720\"/></loudspeaker>\n"
    "</reproduction_setup></asdf>\n";

static void assert_is_the_setup(const Array *array) {
    assert_speakers(array, {1, {-2, 1}, 135, .gain_db = -20, .delay_ms = 2, .invert = true},
                    {5, {-1, 3}, 180, .gain_db = 0}, {6, {0, 3}, 180, .gain_db = 0},
                    {7, {1, 3}, 180, .gain_db = 0}, {8, {4, 0}, -90, .gain_db = 0},
                    {9, {4, -1}, -80, .gain_db = 0}, {10, {4, -2}, -70, .gain_db = 0},
                    {11, {-1, -2}, 90, .gain_db = 0}, {12, {0, -3}, 0, .gain_db = 0},
                    {13, {1, -2}, -90, .gain_db = 0}, {14, {0, 5}, 180, .gain_db = 0},
                    {15, {5, 0}, -90, .gain_db = 0},
                    {16, {-2, 1}, 0, .mute = true, .subwoofer = true});
    assert_true(array->crossover_hz == 100);
}

TEST(every_element_is_turned_into_our_axes_however_it_was_saved) {
    for (size_t way = 0; way < WAYS_TO_SAVE; way++)
        assert_is_the_setup(array_from_file(spelling_save("a.asd", SETUP, way)));
}

TEST(every_way_of_typing_reads_alike) {
    static const char *const changes[][2] = {
        {"<?xml", "\n  <?xml"},
        {"<asdf>", "<!DOCTYPE asdf SYSTEM \"none.dtd\"><asdf xmlns=\"urn:x\">"},
        {"utf-8", "ISO-8859-15"},
        {"\"-", "\"\u2212"},
        {"=\"3\"", "=' +3.0\u00a0'"},
        {"loudspeaker", "LoudSpeaker"},
        {"azimuth", "AZIMUTH"},
        {"<skip/>", "<!-- <loudspeaker/> --><skip></skip>"},
    };
    for (size_t i = 0; i < COUNT_OF(changes); i++)
        assert_is_the_setup(array_from_text(spelling_replace(SETUP, changes[i][0], changes[i][1])));
}

TEST(a_mistake_gets_its_line_and_cause) {
    static const char *const mistakes[][3] = {
        {"0.002", "0,002", "a.asd:3: 'delay' is \"0,002\", which is not a number; write a decimal"},
        {"0.002", "2", "a.asd:3: 'delay' is 2, but must be from -0.1 to 0.1"},
        {"<skip/>", "<skipp/>", "a.asd:4: unknown element 'skipp'; did you mean 'skip'?"},
        {"<skip/>", "<skip number=\"512\"/>", "a.asd:4: this skips past the limit of 512"},
        {"<skip/>", "<skip>", "a.asd:5: <linear_array> does not belong here"},
        {"number=\"3\"", "number=\"1e9\"", "a.asd:5: 'number' is 1e9"},
        {"number=\"3\"", "number=\"2.5\"", "a.asd:5: 'number' must be a whole number"},
        {"number=\"3\"", "", "a.asd:5: the attribute 'number' is missing"},
        {"<position x=\"3\" y=\"-1\"/>", "",
         "a.asd:5: <linear_array> needs a <position> in either"},
        {"x=\"3\" y=\"-1\"", "x=\"3\" y=\"1\"", "a.asd:5: channel 6 stands in the same place"},
        {"<orientation azimuth=\"720\"/>", "", "a.asd:9: <loudspeaker> needs a <position> and an"},
        {"subwoofer", "sub", "a.asd:9: unknown model 'sub'"},
        {"</asdf>", "", "broken XML"},
        {"reproduction_setup", "scene_setup", "a.asd: no <reproduction_setup>"},
        {"<asdf>", "<!DOCTYPE a [<!ENTITY b SYSTEM \"b\">]><asdf>", "a.asd:2: definitions in"},
    };
    for (size_t i = 0; i < COUNT_OF(mistakes); i++)
        assert_array_refused("a.asd", spelling_replace(SETUP, mistakes[i][0], mistakes[i][1]),
                             mistakes[i][2]);
    assert_array_refused("a.asd", spelling_repeat("", "<a>", 100000, ""), "limit of 32");
}

TEST(the_setups_that_come_with_the_soundscape_renderer_load) {
    glob_t found;
    if (glob("/usr/share/ssr/reproduction_setups/*.asd", 0, NULL, &found) != 0)
        fail_now("install soundscaperenderer-common");
    for (size_t i = 0; i < found.gl_pathc; i++)
        array_from_file(found.gl_pathv[i]);
    globfree(&found);
    /* Lines and quarter circles join into one closed curve, with a speaker every 0.25 m. */
    const Array *array = array_from_file("/usr/share/ssr/default_setup.asd");
    assert_int_equal(array->speaker_count, 60);
    for (size_t i = 0; i < 60; i++) {
        const Speaker *speaker = &array->speakers[i];
        assert_near(point_distance(speaker->position, array->speakers[(i + 1) % 60].position), 0.25,
                    0.005);
        assert_at_most(point_dot(speaker->position, point_from_polar(speaker->facing_deg, 1)), -1);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_element_is_turned_into_our_axes_however_it_was_saved),
        cmocka_unit_test(every_way_of_typing_reads_alike),
        cmocka_unit_test(a_mistake_gets_its_line_and_cause),
        cmocka_unit_test(the_setups_that_come_with_the_soundscape_renderer_load),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
