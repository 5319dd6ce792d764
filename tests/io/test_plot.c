/* Scales, maps and text, read back from the pixels. */
#include "io/plot/heat_map.h"
#include "io/plot/plan.h"

#include "support/picture.h"
#include "support/scratch.h"
#include "support/testing.h"

static Figure *open_figure(void) {
    Error error;
    Figure *figure = figure_create(FIGURE_PNG, 200, 100, &error);
    assert_ok(figure, error);
    return figure;
}

static Pixels finish(Figure *figure) {
    Error error;
    assert_ok(figure_finish(figure, scratch_path("figure.png"), &error), error);
    return pixels_read(scratch_path("figure.png"));
}

static void check_labels(Ticks ticks, const char *const *labels, size_t count) {
    assert_int_equal(ticks.count, count);
    for (size_t i = 0; i < count; i++)
        assert_string_equal(ticks.labels[i], labels[i]);
}

TEST(ticks_are_round_numbers_and_include_the_ends) {
    check_labels(scale_ticks((Scale){.low = -0.3, .high = 0.3}, 300, 40),
                 (const char *[]){MINUS "0.3", MINUS "0.2", MINUS "0.1", "0", "0.1", "0.2", "0.3"},
                 7);
    check_labels(scale_ticks((Scale){.low = -7, .high = 130}, 200, 44),
                 (const char *[]){"0", "50", "100"}, 3);
    check_labels(scale_ticks((Scale){200, 5000, NULL, true}, 200, 44),
                 (const char *[]){"200", "500", "1k", "2k", "5k"}, 5);
}

TEST(a_plan_keeps_its_proportions_and_has_the_front_at_the_top) {
    Figure *figure = open_figure();
    const Axes axes = plan_axes(figure, (Box){0, 0, 200, 100}, (Extent){{-1, 0}, {1, 4}}, 0);
    assert_near(axes.x.high - axes.x.low, 8, 1e-9);
    plan_marker(&axes, (Point){2, 3}, 0xff0000, "");
    const Patch dot = pixels_find(finish(figure), 0xff0000);
    assert_near(dot.centre.x, 0.75, 0.005);
    assert_near(dot.centre.y, 0.25, 0.005);
}

static double quarters(const void *context, Point at) {
    (void)context;
    return at.x < 0 ? NAN : at.y < 0 ? -5 : 1;
}

TEST(a_map_colours_by_value_and_holds_at_the_ends_of_its_scale) {
    Figure *figure = open_figure();
    const Scale scale = {.low = -1, .high = 1};
    heat_map_draw(&(HeatMap){PALETTE_SIGNED, scale, quarters, NULL, 2, 2},
                  &(Axes){figure, {0, 0, 200, 100}, scale, scale});
    const Pixels pixels = finish(figure);
    assert_int_equal(pixels_at(pixels, 100, 100), COLOUR_SHADE);
    assert_int_equal(pixels_at(pixels, 399, 0), palette_colour(PALETTE_SIGNED, 1));
    assert_int_equal(pixels_at(pixels, 300, 150), palette_colour(PALETTE_SIGNED, 0));
}

TEST(the_rising_palette_darkens_all_the_way_so_that_it_prints_in_grey) {
    double before = INFINITY;
    for (int step = 0; step <= 50; step++) {
        const Colour colour = palette_colour(PALETTE_RISING, step / 50.0);
        const double luma =
            0.2126 * (colour >> 16) + 0.7152 * (colour >> 8 & 255) + 0.0722 * (colour & 255);
        assert_at_most(luma, before - 1);
        before = luma;
    }
}

TEST(any_bytes_can_be_written_and_long_text_is_cut) {
    Figure *figure = open_figure();
    const double width = pen_text(figure_pen(figure), (Point){10, 50},
                                  (TextStyle){TEXT_NORMAL, COLOUR_INK, .most_width = 80}, "%s",
                                  "\xff\n\xef\xbf\xbf<b>\xc3\xbc\xc3\xbc and on and on and on");
    assert_between(width, 60, 80);
    assert_at_most(pixels_find(finish(figure), COLOUR_INK).centre.x, 0.45);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ticks_are_round_numbers_and_include_the_ends),
        cmocka_unit_test(a_plan_keeps_its_proportions_and_has_the_front_at_the_top),
        cmocka_unit_test(a_map_colours_by_value_and_holds_at_the_ends_of_its_scale),
        cmocka_unit_test(the_rising_palette_darkens_all_the_way_so_that_it_prints_in_grey),
        cmocka_unit_test(any_bytes_can_be_written_and_long_text_is_cut),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
