/* wfsmix plot, by what its pictures show. */
#include "base/bounds.h"
#include "io/plot/heat_map.h"
#include "support/picture.h"
#include "support/scratch.h"
#include "support/sound.h"
#include "support/testing.h"

#include <stdio.h>

#define PLOT(...)                                                                                  \
    (RUN_OK("wfsmix", "plot", __VA_ARGS__, "-o", "out.png"), pixels_read(scratch_path("out.png")))

static void write_small_array(void) {
    scratch_write("small.cfg",
                  "version = 1;\n"
                  "lines = ({ count = 12; spacing = 0.12; x = 0; y = 1; facing = 180; });\n"
                  "audience = { width = 0.4; depth = 0.4; };\n");
}

TEST(the_field_is_strongest_on_the_objects_side) {
    write_small_array();
    const Colour crest = palette_colour(PALETTE_SIGNED, 1);
    const Patch left = pixels_find(PLOT("field", "--array", "small.cfg", "--at=-0.5,1.2"), crest);
    const Patch right =
        pixels_find(PLOT("field", "--array", "small.cfg", "--at", "0.5,1.2"), crest);
    assert_at_least(right.centre.x - left.centre.x, 0.1);
}

TEST(the_direction_is_far_wrong_mostly_on_the_side_of_stereo) {
    write_small_array();
    const Pixels pixels = PLOT("direction", "--array", "small.cfg", "--azimuth", "0");
    assert_at_least(pixels_find(pixels, palette_colour(PALETTE_RISING, 1)).centre.x, 0.55);
}

TEST(the_response_at_a_seat_further_back_lies_under_the_audiences) {
    write_small_array();
    const Pixels pixels = PLOT("response", "--array", "small.cfg", "--listener", "0,-2");
    assert_at_least(pixels_find(pixels, series_colour(0)).centre.y -
                        pixels_find(pixels, series_colour(1)).centre.y,
                    0.1);
}

static void write_mix(double azimuth_deg) {
    const Sound mix = sound_silence(2, TEST_RATE / 2, TEST_RATE);
    sound_add_panned(mix, sound_noise(0.5, 0.1, 1), 0, azimuth_deg);
    sound_write(scratch_path("mix.wav"), mix);
}

TEST(a_panned_sound_has_its_peak_and_its_object_at_one_place) {
    write_mix(-20);
    const Pixels pixels = PLOT("pan", "mix.wav");
    const Patch object = pixels_find(pixels, series_colour(1));
    assert_near(object.centre.x, 0.3, 0.03);
    assert_near(pixels_find(pixels, series_colour(0)).centre.x, object.centre.x, 0.01);
}

TEST(the_knob_has_a_way_for_each_object_whatever_its_name) {
    sound_write(scratch_path("tone.wav"), sound_tone(500, 0.1, 0.1));
    scratch_write("duo.cfg",
                  "version = 1;\n"
                  "objects = ({ name = \"</svg>%s\"; file = \"tone.wav\"; azimuth = 0; },\n"
                  "           { file = \"tone.wav\"; azimuth = 9; });\n");
    const Pixels pixels = PLOT("knob", "duo.cfg", "--stops", "3");
    assert_at_least(pixels_find(pixels, series_colour(0)).count, 1000);
    assert_at_least(pixels_find(pixels, series_colour(1)).count, 1000);
    assert_int_equal(pixels_find(pixels, series_colour(2)).count, 0);
}

/* Bursts of noise from one place, in a free field, on a ring of microphones around the origin. */
static void write_recording(Point source) {
    enum { MICROPHONES = 12, RATE = 16000, FRAMES = 2 * RATE, BURST = 2000 };
    const float *noise = sound_noise(1, 0.05, 2).channels[0];
    const Sound recording = sound_silence(MICROPHONES, FRAMES, RATE);
    char layout[2048] = "version = 1;\nmicrophones = (";
    for (int n = 0; n < MICROPHONES; n++) {
        const Point place = point_from_polar(360.0 * n / MICROPHONES, 1.2);
        const double path_m = point_distance(place, source);
        const long delay = lround(path_m / DEFAULT_SOUND_SPEED_M_S * RATE);
        for (long frame = 0; frame + delay < FRAMES; frame++)
            recording.channels[n][frame + delay] = frame / BURST % 2 ? 0 : noise[frame] / path_m;
        snprintf(layout + strlen(layout), sizeof layout - strlen(layout),
                 "{ channel = %d; group = 1; x = %f; y = %f; z = 1.4; }%s\n", n + 1, place.x,
                 place.y, n + 1 < MICROPHONES ? "," : ");");
    }
    scratch_write("mics.cfg", layout);
    sound_write(scratch_path("room.wav"), recording);
}

TEST(a_source_is_ringed_where_it_stands_among_the_microphones) {
    write_recording((Point){0.5, 0.5});
    Pixels pixels = PLOT("room", "room.wav", "--mics", "mics.cfg", "--objects", "1");
    const int legend_rows = pixels.height / 7;
    pixels.colours += legend_rows * pixels.width;
    pixels.height -= legend_rows;
    const Point offset = point_subtract(pixels_find(pixels, series_colour(2)).centre,
                                        pixels_find(pixels, series_colour(0)).centre);
    assert_near(point_azimuth((Point){offset.x * pixels.width, -offset.y * pixels.height}), 45, 5);
}

TEST(an_svg_is_whole_and_the_same_on_any_number_of_threads) {
    write_small_array();
    RUN_OK("wfsmix", "plot", "field", "--array", "small.cfg", "--threads", "1", "-o", "one.SVG");
    RUN_OK("wfsmix", "plot", "field", "--array", "small.cfg", "--threads", "3", "-o", "three.svg");
    const char *text = scratch_read("one.SVG", NULL);
    assert_contains(text, "<svg");
    assert_contains(text, "</svg>");
    assert_true(strcmp(text, scratch_read("three.svg", NULL)) == 0);
}

TEST(an_object_out_of_reach_is_drawn_with_a_notice) {
    write_small_array();
    assert_contains(
        RUN_OK("wfsmix", "plot", "response", "--array", "small.cfg", "--at", "0,0", "-o", "x.svg")
            .err,
        "out of the array's reach");
}

TEST(mistakes_are_named_and_leave_no_picture) {
    sound_write(scratch_path("mono.wav"), sound_tone(500, 0.1, 0.1));
    sound_write(scratch_path("silence.wav"), sound_silence(2, 9000, TEST_RATE));
    const struct {
        Outcome outcome;
        int status;
        const char *words;
    } cases[] = {
        {RUN("wfsmix", "plot", "mono.wav", "-o", "no.png"), 2, "field, direction"},
        {RUN("wfsmix", "plot", "field", "-o", "no.jpg"), 2, ".png or .svg"},
        {RUN("wfsmix", "plot", "field", "mono.wav", "-o", "no.png"), 2, "reads no input"},
        {RUN("wfsmix", "plot", "field", "--at=1,5", "--azimuth=3", "-o", "no.png"), 2, "leave one"},
        {RUN("wfsmix", "plot", "pan", "-o", "no.png"), 2, "plot pan MIX"},
        {RUN("wfsmix", "plot", "room", "mono.wav", "-o", "no.png"), 2, "--mics"},
        {RUN("wfsmix", "plot", "pan", "nowhere.wav", "-o", "no.png"), 1, "nowhere.wav"},
        {RUN("wfsmix", "plot", "pan", "mono.wav", "-o", "no.png"), 1, "is mono"},
        {RUN("wfsmix", "plot", "pan", "silence.wav", "-o", "no.png"), 1, "is silent"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_contains(cases[i].outcome.err, cases[i].words);
        assert_int_equal(cases[i].outcome.status, cases[i].status);
    }
    assert_false(scratch_exists("no.png") || scratch_exists("no.jpg"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_field_is_strongest_on_the_objects_side),
        cmocka_unit_test(the_direction_is_far_wrong_mostly_on_the_side_of_stereo),
        cmocka_unit_test(the_response_at_a_seat_further_back_lies_under_the_audiences),
        cmocka_unit_test(a_panned_sound_has_its_peak_and_its_object_at_one_place),
        cmocka_unit_test(the_knob_has_a_way_for_each_object_whatever_its_name),
        cmocka_unit_test(a_source_is_ringed_where_it_stands_among_the_microphones),
        cmocka_unit_test(an_svg_is_whole_and_the_same_on_any_number_of_threads),
        cmocka_unit_test(an_object_out_of_reach_is_drawn_with_a_notice),
        cmocka_unit_test(mistakes_are_named_and_leave_no_picture),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
