/* Finding measurements round a head. */
#include "scene/hrtf_set.h"

#include "support/testing.h"

static HrtfMeasurement uneven[] = {{.azimuth_deg = -150}, {.azimuth_deg = 0}, {.azimuth_deg = 90}};
static const HrtfSet SET = {.measurements = uneven, .measurement_count = 3};

static void assert_neighbours(double azimuth_deg, size_t before, size_t after, double share) {
    const HrtfNeighbours found = hrtf_set_neighbours(&SET, azimuth_deg);
    assert_int_equal(found.before, before);
    assert_int_equal(found.after, after);
    assert_near(found.share, share, 1e-12);
}

TEST(neighbours_enclose_any_azimuth_also_round_the_back) {
    assert_neighbours(30, 1, 2, 1.0 / 3);
    assert_neighbours(0, 1, 2, 0);
    assert_neighbours(120, 2, 0, 0.25);
    assert_neighbours(180, 2, 0, 0.75);
    assert_neighbours(-180, 2, 0, 0.75);
    assert_neighbours(720 - 75, 0, 1, 0.5);
}

TEST(the_nearest_measurement_may_be_across_the_back) {
    assert_ptr_equal(hrtf_set_nearest(&SET, 170), &uneven[0]);
    assert_ptr_equal(hrtf_set_nearest(&SET, 140), &uneven[2]);
    assert_ptr_equal(hrtf_set_nearest(&SET, -60), &uneven[1]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(neighbours_enclose_any_azimuth_also_round_the_back),
        cmocka_unit_test(the_nearest_measurement_may_be_across_the_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
