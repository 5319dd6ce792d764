/* The field model against cases that can be worked out by hand. */
#include "render/field_model.h"

#include "scene/laws.h"
#include "support/stage.h"
#include "support/testing.h"

TEST(one_speaker_is_a_point_source) {
    Array *array = stage_empty();
    const Point speaker = {1, 3}, seat = {-2, -1};
    stage_add_speaker(array, speaker, 180);
    Field *field = TEST_TAKE(Field, 1);
    field_init(field, array, 400, 1000, 3);
    for (size_t i = 0; i < 3; i++)
        field->feeds[i][0] = (double)i + 1;
    assert_at_most(cabs(field_pressure(field, seat) - 0.4 * cexp(-2 * M_PI * I * 500 * 5 / 343)),
                   1e-12);
    assert_near(field_power(field, seat), 0.16 * (1 + 4 + 9) / 3, 1e-12);
    assert_near(field_direction_deg(field, seat), degrees(atan2(3, 4)), 1e-9);
    assert_near(field_direction_error_deg(field, seat, (Point){0, 1}, true), degrees(atan2(3, 4)),
                1e-9);
    assert_true(isfinite(field_power(field, speaker)));
}

TEST(a_stereo_pair_obeys_the_tangent_law_in_the_middle_only) {
    Array *array = stage_empty();
    stage_add_speaker(array, point_from_polar(-30, 2), 150);
    stage_add_speaker(array, point_from_polar(30, 2), -150);
    Field *field = TEST_TAKE(Field, 1);
    field_init(field, array, 300, 1300, 20);
    const PanGains gains = pan_gains(12, 30);
    for (size_t i = 0; i < 20; i++) {
        field->feeds[i][0] = gains.left;
        field->feeds[i][1] = gains.right;
    }
    assert_near(field_direction_deg(field, (Point){0, 0}), 12, 1e-9);
    /* Aside the pair adds incoherently, and the image is its power-weighted mean direction. */
    const Point aside = {-0.5, 0};
    Point mean = {0, 0};
    for (size_t n = 0; n < 2; n++) {
        const Point offset = point_subtract(array->speakers[n].position, aside);
        const double gain = n ? gains.right : gains.left;
        mean = point_add(mean, point_scale(offset, gain * gain / pow(point_length(offset), 3)));
    }
    assert_near(field_direction_deg(field, aside), point_azimuth(mean), 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_speaker_is_a_point_source),
        cmocka_unit_test(a_stereo_pair_obeys_the_tangent_law_in_the_middle_only),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
