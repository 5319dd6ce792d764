/* Reading SOFA files: their grids, delays and layouts, and the causes of refusals. */
#include "io/sofa.h"

#include "base/bounds.h"
#include "base/geometry.h"
#include "support/scratch.h"
#include "support/testing.h"

#include <stdio.h>

/* The parts of a file that tests vary, in netCDF's text form. Those left out get a default: four
 * directions, whose responses start with the measurement's number, negated at the second ear. */
typedef struct Parts {
    const char *convention, *position_type, *sources, *view, *receivers, *rate, *responses;
    const char *delay_shape, *delays, *number_type;
    int receiver_count;
} Parts;

static const char *or_else(const char *text, const char *otherwise) {
    return text ? text : otherwise;
}

/* libmysofa reads global attributes only if there are more than eight, as in every real file. */
static const char *write_sofa(Parts parts) {
    char text[4096];
    (void)snprintf(
        text, sizeof text,
        "netcdf set { dimensions: I = 1; C = 3; R = %d; E = 1; N = 2; M = 4;\n"
        "variables: double SourcePosition(M, C); SourcePosition:Type = \"%s\";\n"
        "double ListenerView(I, C); ListenerView:Type = \"cartesian\";\n"
        "double ReceiverPosition(R, C, I); ReceiverPosition:Type = \"cartesian\";\n"
        "%s Data.IR(M, R, N); double Data.SamplingRate(I); double Data.Delay(%s, R);\n"
        ":Conventions = \"SOFA\"; :SOFAConventions = \"%s\"; :DataType = \"FIR\";\n"
        ":Version = \"1.0\"; :SOFAConventionsVersion = \"1.0\"; :RoomType = \"free field\";\n"
        ":Title = \"test\"; :APIName = \"ncgen\"; :License = \"none\"; :Organization = \"none\";\n"
        "data: SourcePosition = %s; ListenerView = %s; ReceiverPosition = %s;\n"
        "Data.IR = %s; Data.SamplingRate = %s; Data.Delay = %s; }\n",
        parts.receiver_count ? parts.receiver_count : 2, or_else(parts.position_type, "spherical"),
        or_else(parts.number_type, "double"), or_else(parts.delay_shape, "I"),
        or_else(parts.convention, "SimpleFreeFieldHRIR"),
        or_else(parts.sources, "0,0,1, 90,0,1, 180,0,1, 270,0,1"), or_else(parts.view, "1,0,0"),
        or_else(parts.receivers, "0,0.09,0, 0,-0.09,0"),
        or_else(parts.responses, "1,0,-1,0, 2,0,-2,0, 3,0,-3,0, 4,0,-4,0"),
        or_else(parts.rate, "32000"), or_else(parts.delays, "0,0"));
    RUN_OK("ncgen", "-k", "nc4", "-o", "set.sofa", scratch_write("set.cdl", text));
    return scratch_path("set.sofa");
}

static HrtfSet *read_ok(const char *path) {
    Error error;
    HrtfSet *set = sofa_read(path, &error);
    assert_ok(set, error);
    return set;
}

static void assert_refused(const char *path, const char *cause) {
    Error error;
    assert_null(sofa_read(path, &error));
    assert_contains(error.message, path);
    assert_contains(error.message, cause);
}

static int number_at(const HrtfSet *set, double azimuth_deg) {
    return (int)hrtf_set_nearest(set, azimuth_deg)->responses[EAR_LEFT][0];
}

/* Measurements 1 to 4 are ahead, to the left, behind and to the right. */
static void assert_compass(Parts parts) {
    HrtfSet *set = read_ok(write_sofa(parts));
    assert_int_equal(set->measurement_count, 4);
    for (int number = 1; number <= 4; number++) {
        const double azimuth_deg = -90.0 * (number - 1);
        assert_int_equal(number_at(set, azimuth_deg), number);
        assert_near(wrap_degrees(hrtf_set_nearest(set, azimuth_deg)->azimuth_deg - azimuth_deg), 0,
                    0.001);
    }
    sofa_free(set);
}

TEST(the_default_is_kemar_in_steps_of_five_degrees) {
    HrtfSet *set = read_ok(NULL);
    assert_near(set->rate_hz, 44100, 0);
    assert_int_equal(set->frames, 512);
    assert_int_equal(set->measurement_count, 72);
    const HrtfMeasurement *right = hrtf_set_nearest(set, 88);
    assert_near(right->azimuth_deg, 90, 0.001);
    double energies[EAR_COUNT] = {0};
    for (size_t i = 0; i < EAR_COUNT * set->frames; i++)
        energies[i % EAR_COUNT] += pow(right->responses[i % EAR_COUNT][i / EAR_COUNT], 2);
    assert_at_least(energies[EAR_RIGHT] / energies[EAR_LEFT], 10);
    sofa_free(set);
}

TEST(azimuths_turn_the_other_way_in_any_coordinates) {
    assert_compass((Parts){0});
    assert_compass((Parts){.sources = "0,0,2, 90,0,2, -180,0,2, -90,0,2"});
    assert_compass((Parts){.position_type = "cartesian", .sources = "1,0,0,0,1,0,-1,0,0,0,-1,0"});
    assert_compass((Parts){.view = "0,1,0", .sources = "90,0,1, 180,0,1, 270,0,1, 0,0,1"});
}

TEST(a_measurement_off_the_plane_keeps_its_lateral_angle) {
    HrtfSet *set = read_ok(write_sofa((Parts){.sources = "0,20,1, 45,20,1, 180,-20,1, 0,80,1"}));
    assert_int_equal(set->measurement_count, 3);
    assert_near(hrtf_set_nearest(set, -45)->azimuth_deg,
                -degrees(asin(sin(radians(45)) * cos(radians(20)))), 0.001);
    assert_int_equal(number_at(set, 0), 1);
    sofa_free(set);
}

TEST(of_two_distances_the_farther_is_taken) {
    HrtfSet *set = read_ok(write_sofa((Parts){.sources = "0,0,0.3, 90,0,2, 0,0,2, 270,0,2"}));
    assert_int_equal(number_at(set, 0), 3);
    sofa_free(set);
}

TEST(delays_are_in_samples_for_all_measurements_or_for_each) {
    HrtfSet *set = read_ok(write_sofa((Parts){.delays = "8,16"}));
    assert_near(hrtf_set_nearest(set, 180)->delays_s[EAR_RIGHT], 0.0005, 1e-9);
    sofa_free(set);
    set = read_ok(write_sofa((Parts){.delay_shape = "M", .delays = "0,0, 4,24.5, 0,0, 32,4"}));
    assert_near(hrtf_set_nearest(set, -90)->delays_s[EAR_RIGHT], 24.5 / 32000, 1e-9);
    assert_near(hrtf_set_nearest(set, 90)->delays_s[EAR_LEFT], 0.001, 1e-9);
    sofa_free(set);
}

TEST(ears_are_swapped_only_if_position_and_sound_both_say_so) {
    const char *right_first = "0,-0.09,0, 0,0.09,0";
    HrtfSet *set = read_ok(write_sofa(
        (Parts){.receivers = right_first, .responses = "1,0,1,0, 2,0,9,0, 1,0,1,0, 9,0,2,0"}));
    assert_int_equal(number_at(set, -90), 9);
    sofa_free(set);
    set = read_ok(write_sofa(
        (Parts){.receivers = right_first, .responses = "1,0,1,0, 9,0,2,0, 1,0,1,0, 2,0,9,0"}));
    assert_int_equal(number_at(set, -90), 9);
    sofa_free(set);
}

TEST(a_file_with_wrong_contents_is_refused_with_the_cause) {
    const struct {
        Parts parts;
        const char *cause;
    } cases[] = {
        {{.convention = "SingleRoomDRIR"}, "convention is SingleRoomDRIR"},
        {{.receiver_count = 4}, "4 receivers"},
        {{.number_type = "float"}, "double precision"},
        {{.rate = "0"}, "Data.SamplingRate is 0 Hz"},
        {{.rate = "NaN"}, "Data.SamplingRate"},
        {{.responses = "1,0,1,0, 1,NaN,1,0, 1,0,1,0, 1,0,1,0"}, "measurement 2 is not finite"},
        {{.responses = "1,0,1,0, 1,0,1,0, 1,0,0,0, 1,0,1,0"}, "measurement 3 is silent"},
        {{.delays = "0,1e9"}, "Data.Delay"},
        {{.delay_shape = "C", .delays = "0,0,0,0,0,0"}, "Data.Delay has 6 values"},
        {{.position_type = "polar"}, "neither spherical nor cartesian"},
        {{.sources = "0,0,1, 90,0,1, 180,0,0, 270,0,1"}, "measurement 3 has no direction"},
        {{.sources = "0,0,1, NaN,0,1, 180,0,1, 270,0,1"}, "measurement 2 has no direction"},
        {{.sources = "0,60,1, 90,60,1, 180,60,1, 270,60,1"}, "0 azimuths within 30 degrees"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_refused(write_sofa(cases[i].parts), cases[i].cause);
}

TEST(what_is_no_whole_sofa_file_is_refused_with_the_cause) {
    assert_refused(scratch_path("nowhere.sofa"), "No such file");
    assert_refused(scratch_path("."), "a folder");
    assert_refused(scratch_write("empty.sofa", ""), "empty");
    assert_refused(scratch_write("page.sofa", "<html>Not found</html>"), "not a SOFA file");
    write_sofa((Parts){0});
    RUN_OK("ncgen", "-k", "nc3", "-o", "classic.sofa", "set.cdl");
    assert_refused(scratch_path("classic.sofa"), "netCDF-3");
    size_t bytes = 0;
    const char *whole = scratch_read("set.sofa", &bytes);
    assert_refused(scratch_write_bytes("cut.sofa", whole, bytes / 2), "cut off");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_default_is_kemar_in_steps_of_five_degrees),
        cmocka_unit_test(azimuths_turn_the_other_way_in_any_coordinates),
        cmocka_unit_test(a_measurement_off_the_plane_keeps_its_lateral_angle),
        cmocka_unit_test(of_two_distances_the_farther_is_taken),
        cmocka_unit_test(delays_are_in_samples_for_all_measurements_or_for_each),
        cmocka_unit_test(ears_are_swapped_only_if_position_and_sound_both_say_so),
        cmocka_unit_test(a_file_with_wrong_contents_is_refused_with_the_cause),
        cmocka_unit_test(what_is_no_whole_sofa_file_is_refused_with_the_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
