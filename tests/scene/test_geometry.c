/* Pan laws, paths, tracing, and moving whole scenes. */
#include "scene/laws.h"
#include "scene/path_tracer.h"
#include "scene/reshape.h"

#include "base/random.h"
#include "support/testing.h"

TEST(panning_follows_the_tangent_law_and_inverts) {
    for (int azimuth_deg = -30; azimuth_deg <= 30; azimuth_deg += 5) {
        const PanGains gains = pan_gains(azimuth_deg, 30);
        assert_near(hypot(gains.left, gains.right), 1, 1e-12);
        assert_near((gains.right - gains.left) / (gains.right + gains.left),
                    tan(radians(azimuth_deg)) * sqrt(3), 1e-12);
        assert_near(pan_azimuth(gains, 30), azimuth_deg, 1e-9);
        assert_near(pan_gains(pan_rewiden(azimuth_deg, 30, 55), 55).left, gains.left, 1e-9);
    }
    assert_near(pan_gains(70, 30).left, 0, 1e-12);
}

TEST(polar_keyframes_make_an_arc_and_others_a_line) {
    Path arc = {0}, line = {0};
    Error error;
    for (int i = 0; i < 2; i++) {
        assert_ok(path_append(&arc, keyframe_polar(1 + 2 * i, -90 + 180 * i, 2), &error), error);
        assert_ok(path_append(&line, (Keyframe){.time_s = 1 + 2 * i, .position = {-2 + 4 * i, 0}},
                              &error),
                  error);
    }
    assert_near(path_at(&arc, 2).position.y, 2, 1e-12);
    assert_near(path_at(&line, 2.5).position.x, 1, 1e-12);
    assert_near(path_at(&line, 0).position.x, -2, 0);
    assert_near(path_at(&line, 9).position.x, 2, 0);
    path_clear(&arc);
    path_clear(&line);
}

TEST(a_traced_path_passes_every_point_with_a_keyframe_to_a_bend) {
    enum { BENDS = 12, STEPS = 100 };
    for (uint64_t seed = 0; seed < 10; seed++) {
        Random random = {seed};
        PathTracer tracer = {0};
        Error error;
        double azimuths_deg[BENDS * STEPS], slope = 0;
        for (size_t i = 0; i < BENDS * STEPS; i++) {
            if (i % STEPS == 0)
                slope = random_below(&random, 3) ? random_between(&random, -0.05, 0.05) : 0;
            azimuths_deg[i] = (i ? azimuths_deg[i - 1] : 0) + slope;
            assert_ok(path_tracer_add(&tracer, 0.003 * i, azimuths_deg[i], 6, &error), error);
        }
        Path path;
        assert_ok(path_tracer_finish(&tracer, &path, &error), error);
        assert_between(path.count, 2, BENDS + 1);
        for (size_t i = 0; i < BENDS * STEPS; i++)
            assert_near(point_azimuth(path_at(&path, 0.003 * i).position), azimuths_deg[i], 2e-6);
        path_clear(&path);
    }
}

TEST(another_reference_keeps_each_pan_and_level) {
    Scene *scene = TEST_TAKE(Scene, 1);
    scene_init(scene);
    scene_add_object(scene)->position = point_from_polar(-12, 9);
    scene_set_reference(scene, 50, 2);
    const Point moved = scene->objects[0].position;
    assert_near(pan_gains(point_azimuth(moved), 50).left, pan_gains(-12, 30).left, 1e-12);
    assert_near(distance_gain(point_length(moved), 2), 6.0 / 9, 1e-12);
}

static bool in_wedge(__attribute__((unused)) const void *context, Point point) {
    return point.y > 2.5 && fabs(point_azimuth(point)) < 25;
}

TEST(a_fit_brings_a_scene_into_reach_as_loud_as_it_was) {
    Scene *scene = TEST_TAKE(Scene, 1);
    for (uint64_t seed = 0; seed < 10; seed++) {
        Random random = {seed};
        scene_init(scene);
        double before = 0, after = 0;
        for (int i = 0; i < 6; i++) {
            const Point point = {random_between(&random, -9, 9), random_between(&random, -9, 9)};
            scene_add_object(scene)->position = point;
            before += pow(distance_gain(point_length(point), 6), 2);
        }
        const Fit fit = scene_find_fit(scene, false, in_wedge, NULL);
        scene_apply_fit(scene, &fit);
        for (const SceneObject *object = scene->objects; object < scene->objects + 6; object++) {
            assert_true(in_wedge(NULL, object->position));
            after += pow(distance_gain(point_length(object->position), 6), 2) *
                     pow(10, object->gain_db / 10);
        }
        assert_near(after / before, 1, 1e-9);
        assert_at_least(fit.scale, 0.15);
        assert_near(scene_find_fit(scene, false, in_wedge, NULL).scale, 1, 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(panning_follows_the_tangent_law_and_inverts),
        cmocka_unit_test(polar_keyframes_make_an_arc_and_others_a_line),
        cmocka_unit_test(a_traced_path_passes_every_point_with_a_keyframe_to_a_bend),
        cmocka_unit_test(another_reference_keeps_each_pan_and_level),
        cmocka_unit_test(a_fit_brings_a_scene_into_reach_as_loud_as_it_was),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
