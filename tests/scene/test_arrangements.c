/* The knob's stops and splines, against the definitions of Ohtani, Niwa and Takeda. */
#include "scene/knob/arrangements.h"

#include "base/numbers.h"
#include "io/sofa.h"
#include "scene/knob/asv.h"
#include "support/testing.h"

#include <complex.h>

static HrtfSet *kemar;
static Point grid[KNOB_GRID_POINTS];
static const double *products;
static Pool pool;

static int load_kemar(__attribute__((unused)) void **state) {
    Error error;
    EarSpectra ears;
    arrangement_grid(grid);
    assert_ok(kemar = sofa_read(NULL, &error), error);
    assert_ok(ear_spectra_measure(&ears, kemar, grid, KNOB_GRID_POINTS, &pool, &error), error);
    products = ear_spectra_products(&ears, NULL, &pool);
    return 0;
}

static int free_kemar(__attribute__((unused)) void **state) {
    sofa_free(kemar);
    pool_release(&pool);
    return 0;
}

static const Arrangements *choose(size_t object_count, size_t stop_count) {
    ArrangementSpace space = {grid, KNOB_GRID_POINTS, object_count, {0}};
    for (size_t i = 0; i < object_count; i++)
        space.products[i] = products;
    Arrangements *found = TEST_TAKE(Arrangements, 1);
    Error error;
    assert_ok(arrangements_choose(found, &space, stop_count, &error), error);
    return found;
}

enum { BINS = 257 };

/* Eq. 7, 8 and 12, from the nearest measurements and a direct transform. */
static double *unit_vector(const Point *places, size_t count) {
    double *vector = TEST_TAKE(double, count * 2 * BINS), power = 0;
    for (size_t i = 0; i < count * 2 * BINS; i++) {
        const Point place = places[i / BINS / 2];
        const float *response =
            hrtf_set_nearest(kemar, point_azimuth(place))->responses[i / BINS % 2];
        const double complex step = cexp(-M_PI * I * (double)(i % BINS) / (BINS - 1));
        double complex sum = 0;
        for (size_t n = kemar->frames; n-- > 0;)
            sum = sum * step + response[n];
        vector[i] = pow(cabs(sum), 2) / point_dot(place, place);
        power += vector[i] * vector[i];
    }
    for (size_t i = 0; i < count * 2 * BINS; i++)
        vector[i] /= sqrt(power);
    return vector;
}

TEST(the_papers_experiment_has_its_candidates_and_beats_its_diagonality) {
    const Arrangements *found = choose(3, 10);
    assert_near(found->candidate_count, 334368, 0);
    double sum[3 * 2 * BINS] = {0}, total = 0;
    for (size_t stop = 0; stop < 10; stop++) {
        const double *vector = unit_vector(found->stops[stop], 3);
        for (size_t i = 0; i < COUNT_OF(sum); i++)
            sum[i] += vector[i];
    }
    for (size_t i = 0; i < COUNT_OF(sum); i++)
        total += sum[i] * sum[i];
    assert_at_least(10 / total, 0.44);
    assert_near(found->diagonality, 10 / total, 0.01);
    assert_between(found->random_diagonality, 0.17, 0.25);
}

static double step_length(const Arrangements *found, size_t from, size_t to) {
    double length = 0;
    for (size_t i = 0; i < found->object_count; i++)
        length += point_distance(found->stops[from][i], found->stops[to][i]);
    return length;
}

static double shortest_path(const Arrangements *found, size_t from, unsigned visited) {
    double best = INFINITY;
    for (size_t to = 0; to < found->stop_count; to++)
        if (!(visited >> to & 1))
            best = fmin(best, (visited ? step_length(found, from, to) : 0) +
                                  shortest_path(found, to, visited | 1U << to));
    return isinf(best) ? 0 : best;
}

TEST(no_other_order_of_the_stops_is_shorter) {
    const Arrangements *found = choose(5, 7);
    double length = 0;
    for (size_t stop = 1; stop < 7; stop++)
        length += step_length(found, stop - 1, stop);
    assert_near(length, shortest_path(found, 0, 0), 1e-9);
}

TEST(any_number_of_objects_gets_stops_that_are_balanced_and_better_than_chance) {
    const size_t counts[] = {1, 2, 8, MAX_OBJECTS};
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        const Arrangements *found = choose(counts[i], 6);
        assert_at_least(found->diagonality, 1.15 * found->random_diagonality);
        for (size_t stop = 0; stop < 6; stop++) {
            double left = 0, right = 0;
            for (size_t a = 0; a < counts[i]; a++) {
                left = fmin(left, found->stops[stop][a].x);
                right = fmax(right, found->stops[stop][a].x);
                for (size_t b = 0; b < a && counts[i] <= KNOB_GRID_POINTS; b++)
                    assert_false(point_equal(found->stops[stop][a], found->stops[stop][b]));
            }
            assert_true(counts[i] == 1 || (left < 0 && right > 0));
            assert_true(stop == 0 || step_length(found, stop - 1, stop) >= 1.25 * counts[i]);
        }
    }
    assert_int_equal(choose(0, 10)->stop_count, 0);
}

TEST(splines_meet_the_stops_smoothly_and_keep_clear_of_the_head) {
    enum { STEPS = 9 * 400 };
    const Arrangements *found = choose(4, 10);
    for (size_t object = 0; object < 4; object++) {
        Point before = found->stops[0][object], step_before = {0, 0};
        for (int i = 0; i <= STEPS; i++) {
            const Point now = arrangements_position(found, object, (double)i / STEPS);
            const Point step = point_subtract(now, before);
            assert_at_least(point_length(now), 0.75 - 1e-9);
            assert_at_most(point_distance(step, step_before), 1e-3);
            if (i % 400 == 0)
                assert_at_most(point_distance(now, found->stops[i / 400][object]), 1e-9);
            before = now;
            step_before = step;
        }
    }
}

TEST(a_spectrum_of_music_leaves_only_its_own_frequencies_to_tell_points_apart) {
    double bass[513] = {[1] = 1, [2] = 1, [3] = 1}, likeness[2];
    const Point sides[] = {{-1, 0}, {1, 0}};
    EarSpectra ears;
    Error error;
    assert_ok(ear_spectra_measure(&ears, kemar, sides, 2, &pool, &error), error);
    for (int weighted = 0; weighted < 2; weighted++) {
        const double *pairs = ear_spectra_products(
            &ears, weighted ? &(PowerSpectrum){bass, 513, 48000} : NULL, &pool);
        likeness[weighted] = pairs[1] / sqrt(pairs[0] * pairs[3]);
    }
    /* A head casts a deep shadow in the treble, and hardly any in the bass. */
    assert_at_most(likeness[0], 0.2);
    assert_at_least(likeness[1], 0.8);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_papers_experiment_has_its_candidates_and_beats_its_diagonality),
        cmocka_unit_test(no_other_order_of_the_stops_is_shorter),
        cmocka_unit_test(any_number_of_objects_gets_stops_that_are_balanced_and_better_than_chance),
        cmocka_unit_test(splines_meet_the_stops_smoothly_and_keep_clear_of_the_head),
        cmocka_unit_test(a_spectrum_of_music_leaves_only_its_own_frequencies_to_tell_points_apart),
    };
    return cmocka_run_group_tests(tests, load_kemar, free_kemar);
}
