/* The geometry of microphone layouts. */
#include "scene/microphones.h"

#include "support/testing.h"

static MicrophoneLayout row_between(Point from, Point to) {
    MicrophoneLayout layout = {.count = 8};
    for (size_t i = 0; i < layout.count; i++) {
        const Point at = point_lerp(from, to, (double)i / 7);
        layout.microphones[i].place = (Place){at.x, at.y, 0.2 * (double)i};
    }
    return layout;
}

TEST(span_and_parallax_are_seen_from_above) {
    const MicrophoneLayout row = row_between((Point){-1, 2}, (Point){1, 2});
    assert_near(microphones_span_m(&row), 2, 1e-12);
    assert_near(microphones_parallax_deg(&row, (Point){0, 3}), 90, 1e-9);
    assert_near(microphones_parallax_deg(&row, (Point){5, 2}), 0, 1e-9);
}

TEST(the_front_of_a_row_is_away_from_the_listener_or_else_ahead) {
    const Point cases[][3] = {{{-1, 2}, {1, 2}, {0, 1}},
                              {{1, -2}, {-1, -2}, {0, -1}},
                              {{1, 0}, {-1, 0}, {0, 1}},
                              {{-1, 0}, {1, 0}, {0, 1}},
                              {{-2, 0}, {-2, 3}, {-1, 0}}};
    for (size_t i = 0; i < 5; i++) {
        MicrophoneLayout row = row_between(cases[i][0], cases[i][1]);
        Point on, front;
        assert_true(microphones_in_line(&row, &on, &front));
        assert_near(point_distance(front, cases[i][2]), 0, 1e-9);
        row.microphones[3].place.x += 0.1;
        row.microphones[3].place.y += 0.1;
        assert_false(microphones_in_line(&row, &on, &front));
    }
}

TEST(the_default_search_reaches_as_far_before_a_row_as_that_is_long) {
    const MicrophoneLayout row = row_between((Point){-2.5, 1}, (Point){2.5, 1});
    const Region search = microphones_default_search(&row);
    assert_near(search.low.x, -3.5, 1e-9);
    assert_near(search.high.x, 3.5, 1e-9);
    assert_near(search.high.y, 6, 1e-9);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(span_and_parallax_are_seen_from_above),
        cmocka_unit_test(the_front_of_a_row_is_away_from_the_listener_or_else_ahead),
        cmocka_unit_test(the_default_search_reaches_as_far_before_a_row_as_that_is_long),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
