/* The field that the driving function makes, against that of the ideal source. */
#include "render/drive.h"

#include "base/numbers.h"
#include "base/random.h"
#include "support/stage.h"
#include "support/testing.h"

static const Point seat = {0, 0};

static const Field *tone_field(Stage *stage, double frequency_hz) {
    field_init(stage->field, stage->array, frequency_hz, frequency_hz, 1);
    field_drive(stage->field, stage->driver, &stage->drive);
    return stage->field;
}

/* Against the ideal field with the best common gain and phase, over the audience. */
static double field_error_db(Stage *stage, double frequency_hz) {
    const Field *field = tone_field(stage, frequency_hz);
    double complex match = 0;
    double made = 0, ideal = 0;
    for (int row = -2; row <= 2; row++)
        for (int column = -2; column <= 2; column++) {
            const Point at = {column / 4.0, row / 4.0};
            const double path_m = point_distance(at, stage->drive.position);
            const double complex wanted =
                cexp(-2 * M_PI * I * frequency_hz * path_m / 343) / path_m;
            const double complex got = field_pressure(field, at);
            match += got * conj(wanted);
            made += pow(cabs(got), 2);
            ideal += pow(cabs(wanted), 2);
        }
    return db_from_power(1 - pow(cabs(match), 2) / (made * ideal));
}

TEST(the_field_is_that_of_a_point_source) {
    Stage stage = stage_open(stage_reference(), TEST_RATE, false);
    const Point sources[] = {{0, 6}, {-1, 4}, {0.3, 2.5}, {0.1, 2}};
    for (size_t i = 0; i < COUNT_OF(sources); i++) {
        stage_place(&stage, sources[i], false);
        assert_at_most(field_error_db(&stage, 500), -13);
        assert_at_most(field_error_db(&stage, 1200), -13);
    }
    stage_close(&stage);
}

TEST(direction_holds_at_every_seat_below_and_above_aliasing) {
    Stage stage = stage_open(stage_reference(), TEST_RATE, false);
    double mean_deg = 0, treble_deg = 0;
    for (int i = -3; i <= 3; i++) {
        stage_place(&stage, point_from_polar(i * 25 / 3.0, 6), false);
        const Misses misses = stage_misses(&stage, 300, 1300);
        assert_at_most(misses.worst_deg, 5);
        mean_deg += misses.mean_deg / 7;
        treble_deg += stage_misses(&stage, 3000, 12000).mean_deg / 7;
    }
    assert_at_most(mean_deg, 1.5);
    assert_at_most(treble_deg, 5);
    stage_place(&stage, point_from_polar(-10, 1), true);
    assert_at_most(stage_misses(&stage, 300, 1300).worst_deg, 3.5);
    stage_close(&stage);
}

static void check_timbre(Stage *stage, Point position, bool plane) {
    stage_place(stage, position, plane);
    const Timbre timbre = stage_timbre(stage, 100, fmin(16000, stage->rate_hz * 0.35));
    assert_at_most(timbre.ripple_db, 1.5);
    assert_near(timbre.level_db, 0, 0.75);
}

TEST(timbre_and_level_are_the_same_everywhere_at_any_rate) {
    const int rates_hz[] = {MIN_RATE_HZ, 44100, 96000, MAX_RATE_HZ};
    for (size_t i = 0; i < COUNT_OF(rates_hz); i++) {
        Stage stage = stage_open(stage_reference(), rates_hz[i], i == 1);
        check_timbre(&stage, point_from_polar(10.0 * (double)i, 6), false);
        check_timbre(&stage, point_from_polar(-35, 4), i % 2);
        check_timbre(&stage, (Point){0.2, 1.2 + 0.4 * (double)i}, false);
        stage_close(&stage);
    }
}

TEST(the_deepest_bass_is_kept_and_costs_the_speakers_little) {
    Stage stage = stage_open(stage_reference(), TEST_RATE, false);
    stage_place(&stage, point_from_polar(20, 6), false);
    for (int hz = 10; hz <= 80; hz *= 2) {
        const Field *field = tone_field(&stage, hz);
        assert_near(db_from_gain(cabs(field_pressure(field, seat))), 0, 1);
        for (size_t n = 0; n < 34; n++)
            assert_at_most(cabs(field->feeds[0][n]), 0.1);
    }
    stage_close(&stage);
}

TEST(level_follows_the_distance_law_and_time_does_not) {
    Stage stage = stage_open(stage_reference(), TEST_RATE, false);
    const double distances_m[] = {2.5, 3, 6, 12, 300}, levels_db[] = {6.02, 6.02, 0, -6.02, -33.98};
    stage_place(&stage, (Point){0, 6}, false);
    const double complex ahead = field_pressure(tone_field(&stage, 600), seat);
    for (size_t i = 0; i < COUNT_OF(distances_m); i++) {
        stage_place(&stage, point_from_polar(20 - 8.0 * (double)i, distances_m[i]), false);
        assert_near(db_from_power(field_audience_power(stage_band(&stage, 200, 1600))),
                    levels_db[i], 0.5);
        const double late_s =
            carg(ahead / field_pressure(tone_field(&stage, 600), seat)) / (2 * M_PI * 600);
        assert_near(late_s, 0, 1e-4);
    }
    stage_close(&stage);
}

TEST(a_focused_source_is_loudest_at_its_focus) {
    Stage stage = stage_open(stage_reference(), TEST_RATE, false);
    const Point focus = {-0.25, 1.2};
    stage_place(&stage, focus, false);
    const Field *field = stage_band(&stage, 800, 1600);
    for (int step = -6; step <= 6; step++)
        if (step)
            assert_at_most(field_power(field, (Point){focus.x + 0.1 * step, focus.y}),
                           field_power(field, focus));
    assert_at_most(stage_misses(&stage, 300, 1300).worst_deg, 5);
    stage_close(&stage);
}

static Array *u_of_three_lines(void) {
    Array *array = stage_empty();
    stage_add_line(array, 30, 0.1, (Point){1.55, 0}, -90);
    stage_add_line(array, 30, 0.1, (Point){0, 1.55}, 180);
    stage_add_line(array, 30, 0.1, (Point){-1.55, 0}, 90);
    return array;
}

TEST(rings_and_several_lines_play_from_the_sources_side_only) {
    const Array *arrays[] = {stage_ring(96, 1.5), u_of_three_lines()};
    const double azimuths_deg[][3] = {{-100, 43, 180}, {-90, 45, 10}};
    for (size_t a = 0; a < COUNT_OF(arrays); a++) {
        Stage stage = stage_open(arrays[a], TEST_RATE, false);
        for (int i = 0; i < 3; i++) {
            const Point source = point_from_polar(azimuths_deg[a][i], 5);
            check_timbre(&stage, source, false);
            assert_at_most(stage_misses(&stage, 300, 1000).worst_deg, 5);
            for (size_t n = 0; n < arrays[a]->speaker_count; n++)
                if (point_dot(point_from_polar(arrays[a]->speakers[n].facing_deg, 1), source) > 0)
                    assert_true(stage.drive.gains[BAND_LOW][n] == 0);
        }
        stage_close(&stage);
    }
}

TEST(a_wider_audience_widens_the_treble) {
    double corner_db[2];
    for (int wide = 0; wide < 2; wide++) {
        Array *array = stage_reference();
        array->audience_width_m = wide ? 3 : 1;
        Stage stage = stage_open(array, TEST_RATE, false);
        check_timbre(&stage, (Point){0, 6}, false);
        corner_db[wide] =
            db_from_power(field_power(stage_band(&stage, 2500, 3500), (Point){1.2, 0}));
        stage_close(&stage);
    }
    assert_near(corner_db[1], 0, 3);
    assert_at_most(corner_db[0], corner_db[1] - 3);
}

TEST(the_rest_make_up_for_muted_speakers) {
    Stage stage = stage_open(stage_reference(), TEST_RATE, false);
    bool muted[MAX_SPEAKERS] = {[3] = true, [16] = true, [17] = true, [20] = true};
    assert_true(driver_set_muted(stage.driver, muted));
    assert_false(driver_set_muted(stage.driver, muted));
    check_timbre(&stage, (Point){0, 6}, false);
    assert_at_most(stage_misses(&stage, 300, 1000).worst_deg, 5);
    check_timbre(&stage, (Point){0, 2}, false);
    for (size_t n = 0; n < 22; n++)
        muted[n] = true;
    driver_set_muted(stage.driver, muted);
    check_timbre(&stage, (Point){-2, 6}, false);
    for (size_t n = 0; n < 34; n++)
        assert_true(muted[n] == (tone_field(&stage, 1000)->feeds[0][n] == 0));
    stage_close(&stage);
}

TEST(subwoofers_anywhere_cross_over_in_time_and_can_be_done_without) {
    Array *array = stage_reference();
    array->crossover_hz = 120;
    stage_add_speaker(array, (Point){-1, 1}, 180)->subwoofer = true;
    stage_add_speaker(array, (Point){3, 4}, 180)->subwoofer = true;
    Stage stage = stage_open(array, TEST_RATE, false);
    bool muted[MAX_SPEAKERS] = {0};
    for (size_t dead = 0; dead <= 2; dead++) {
        driver_set_muted(stage.driver, muted);
        stage_place(&stage, point_from_polar(10, 6), false);
        for (int hz = 30; hz <= 240; hz += 15)
            assert_near(db_from_gain(cabs(field_pressure(tone_field(&stage, hz), seat))), 0, 1);
        if (dead < 2) {
            assert_at_most(db_from_gain(cabs(tone_field(&stage, 30)->feeds[0][16])), -70);
            assert_at_most(db_from_gain(cabs(tone_field(&stage, 480)->feeds[0][35])), -40);
        }
        muted[34 + dead] = true;
    }
    stage_close(&stage);
}

TEST(what_is_out_of_reach_moves_to_the_nearest_direction_and_stays_there) {
    Stage stage = stage_open(stage_reference(), TEST_RATE, false);
    const Point inside[] = {{1, 6}, {0.0425, 2}, {0, 0.8}, {-100, 200}};
    for (size_t i = 0; i < COUNT_OF(inside); i++)
        assert_true(point_equal(driver_reach(stage.driver, inside[i], false), inside[i]));
    const double edge_deg = degrees(atan2(16.5 * 0.085, 2));
    const Point outside[][2] = {{{5, 0}, point_from_polar(edge_deg, 5)},
                                {{-3, -4}, point_from_polar(-edge_deg, 5)},
                                {{0, 0}, {0, 2.0 / 3}}};
    for (size_t i = 0; i < COUNT_OF(outside); i++) {
        const Point reached = driver_reach(stage.driver, outside[i][0], false);
        assert_at_most(point_distance(reached, outside[i][1]), 1e-3);
        assert_true(point_equal(driver_reach(stage.driver, reached, false), reached));
    }
    stage_close(&stage);
}

static Point random_point(Random *random, double nearest_m, double furthest_m) {
    return point_from_polar(random_between(random, -180, 180),
                            nearest_m * pow(furthest_m / nearest_m, random_between(random, 0, 1)));
}

/* Lines and single speakers, facing anywhere, and anywhere but among the audience. */
static Array *random_array(Random *random) {
    Array *array = stage_empty();
    for (size_t part = random_below(random, 4) + 1; part > 0; part--)
        stage_add_line(array, random_below(random, 2) ? 1 : (int)random_below(random, 30) + 2,
                       random_between(random, 0.03, 0.6), random_point(random, 1, 10),
                       random_between(random, -180, 180));
    double side_m = random_between(random, 0, 2);
    for (size_t n = 0; n < array->speaker_count; n++)
        side_m = fmin(side_m, point_length(array->speakers[n].position) / 2);
    array->audience_width_m = array->audience_depth_m = side_m;
    return array;
}

TEST(no_array_and_no_position_is_silent_or_wild) {
    Random random = {11};
    for (int trial = 0; trial < 40; trial++) {
        const Array *array = random_array(&random);
        Stage stage = stage_open(array, TEST_RATE, trial % 2);
        for (int i = 0; i < 8; i++) {
            const Point on_speaker =
                array->speakers[random_below(&random, array->speaker_count)].position;
            stage_place(&stage,
                        i == 0   ? seat
                        : i == 1 ? on_speaker
                                 : random_point(&random, 0.1, 300),
                        i == 2);
            field_init(stage.field, array, 200, 4000, 8);
            field_drive(stage.field, stage.driver, &stage.drive);
            assert_near(db_from_power(field_audience_power(stage.field)) -
                            db_from_gain(stage.drive.level),
                        0, 6);
            for (size_t n = 0; n < array->speaker_count; n++)
                assert_between(stage.drive.delay_frames[n], DRIVE_TAPS / 2.0,
                               (double)driver_span_frames(stage.driver) - DRIVE_TAPS / 2.0);
        }
        stage_close(&stage);
    }
}

TEST(low_latency_is_a_few_milliseconds_on_any_array) {
    Array *long_line = stage_empty();
    stage_add_line(long_line, 200, 0.1, (Point){0, 3}, 180);
    Stage stage = stage_open(long_line, TEST_RATE, true);
    assert_at_most(driver_latency_frames(stage.driver), 0.0035 * TEST_RATE);
    check_timbre(&stage, point_from_polar(50, 12), false);
    assert_at_most(stage_misses(&stage, 300, 1000).mean_deg, 5);
    stage_close(&stage);
}

TEST(an_array_given_in_millimetres_is_refused) {
    Array *array = stage_reference();
    array->speakers[2].position.y = 2000;
    Error error;
    assert_null(driver_create(&(RendererSettings){.rate_hz = TEST_RATE}, array, &error));
    assert_contains(error.message, "channel 3");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_field_is_that_of_a_point_source),
        cmocka_unit_test(direction_holds_at_every_seat_below_and_above_aliasing),
        cmocka_unit_test(timbre_and_level_are_the_same_everywhere_at_any_rate),
        cmocka_unit_test(the_deepest_bass_is_kept_and_costs_the_speakers_little),
        cmocka_unit_test(level_follows_the_distance_law_and_time_does_not),
        cmocka_unit_test(a_focused_source_is_loudest_at_its_focus),
        cmocka_unit_test(rings_and_several_lines_play_from_the_sources_side_only),
        cmocka_unit_test(a_wider_audience_widens_the_treble),
        cmocka_unit_test(the_rest_make_up_for_muted_speakers),
        cmocka_unit_test(subwoofers_anywhere_cross_over_in_time_and_can_be_done_without),
        cmocka_unit_test(what_is_out_of_reach_moves_to_the_nearest_direction_and_stays_there),
        cmocka_unit_test(no_array_and_no_position_is_silent_or_wild),
        cmocka_unit_test(low_latency_is_a_few_milliseconds_on_any_array),
        cmocka_unit_test(an_array_given_in_millimetres_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
