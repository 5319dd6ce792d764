/* What arrays of each shape can reach. */
#include "render/array_traits.h"

#include "support/stage.h"
#include "support/testing.h"

static const ArrayTraits *traits_of(const Array *array) {
    ArrayTraits *traits = TEST_TAKE(ArrayTraits, 1);
    array_traits(array, traits);
    return traits;
}

static void check_sector(Sector sector, double from_deg, double to_deg) {
    assert_near(sector.from_deg, from_deg, 1e-6);
    assert_near(sector.to_deg, to_deg, 1e-6);
}

TEST(a_line_reaches_to_its_end_speakers_whatever_its_subwoofers) {
    Array *array = stage_reference();
    stage_add_speaker(array, (Point){3, 0}, -90)->subwoofer = true;
    const ArrayTraits *traits = traits_of(array);
    assert_near(traits->aliasing_hz, 343 / (2 * 0.085), 1e-6);
    assert_false(traits->surrounds);
    assert_int_equal(traits->sector_count, 1);
    const double edge_deg = degrees(atan2(16.5 * 0.085, 2));
    check_sector(traits->sectors[0], -edge_deg, edge_deg);
}

TEST(a_ring_surrounds_until_a_large_part_is_muted) {
    Array *array = stage_ring(36, 1.5);
    array->speakers[5].mute = true;
    assert_true(traits_of(array)->surrounds);
    for (size_t i = 1; i < 9; i++)
        array->speakers[i].mute = true;
    assert_false(traits_of(array)->surrounds);
    check_sector(traits_of(array)->sectors[0], 90, 360);
}

TEST(lines_ahead_and_behind_are_two_sectors) {
    Array *array = stage_empty();
    stage_add_line(array, 21, 0.1, (Point){0, 1}, 180);
    stage_add_line(array, 21, 0.1, (Point){0, -1}, 0);
    const ArrayTraits *traits = traits_of(array);
    assert_int_equal(traits->sector_count, 2);
    const bool ahead_first = traits->sectors[0].from_deg < 0;
    check_sector(traits->sectors[!ahead_first], -45, 45);
    check_sector(traits->sectors[ahead_first], 135, 225);
}

TEST(a_few_single_speakers_are_panned_between) {
    assert_true(traits_of(stage_ring(4, 2))->surrounds);
    const ArrayTraits *alone = traits_of(stage_ring(1, 2));
    assert_near(alone->aliasing_hz, 0, 0);
    assert_int_equal(alone->sector_count, 1);
    check_sector(alone->sectors[0], 0, 0);
}

TEST(speakers_that_face_away_are_left_out) {
    Array *array = stage_empty();
    stage_add_line(array, 21, 0.1, (Point){0, 1}, 180);
    stage_add_line(array, 21, 0.1, (Point){0, -1}, 180);
    assert_int_equal(traits_of(array)->sector_count, 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_line_reaches_to_its_end_speakers_whatever_its_subwoofers),
        cmocka_unit_test(a_ring_surrounds_until_a_large_part_is_muted),
        cmocka_unit_test(lines_ahead_and_behind_are_two_sectors),
        cmocka_unit_test(a_few_single_speakers_are_panned_between),
        cmocka_unit_test(speakers_that_face_away_are_left_out),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
