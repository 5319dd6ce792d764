/* Scene files. */
#include "io/scene_file.h"

#include "base/random.h"
#include "base/text.h"
#include "io/file_path.h"
#include "support/scratch.h"
#include "support/spelling.h"
#include "support/testing.h"

#include <unistd.h>

static Scene scene, back;

static void read_scene(const char *path, Scene *target) {
    Error error;
    scene_clear(target);
    assert_ok(scene_file_read(path, target, &error), error);
}

static void write_and_read_back(const char *path) {
    Error error;
    assert_ok(scene_file_write(path, &scene, &error), error);
    read_scene(path, &back);
}

static void make_folder(const char *name) {
    Error error;
    assert_ok(file_path_make_folder(scratch_path(name), &error), error);
}

static void assert_at(Point point, double x, double y) {
    assert_at_most(point_distance(point, (Point){x, y}), 1e-9);
}

TEST(the_sample_of_version_1_reads_as_it_always_has) {
    read_scene("tests/samples/v1", &scene);
    const SceneObject *objects = scene.objects;
    assert_int_equal(scene.object_count, 5);
    assert_string_equal(objects[0].name, "voice");
    assert_string_equal(objects[0].file, "tests/samples/v1/voice.wav");
    assert_at(objects[0].position, 2, 2 * sqrt(3));
    assert_true(objects[0].gain_db == -3 && objects[0].spread_deg == 20 && !objects[0].channel);
    assert_string_equal(objects[1].name, "bee");
    assert_at(objects[1].position, -2, 5);
    assert_at(scene_object_position(&objects[1], 3), 1, 5);
    assert_true(objects[1].doppler && !objects[1].plane && !objects[1].mute);
    assert_at(objects[2].position, -8, 0);
    assert_true(objects[2].plane && objects[2].mute && !objects[2].doppler);
    assert_string_equal(objects[3].file, "/sounds/tape.wav");
    assert_int_equal(objects[3].channel, 3);
    assert_at(objects[3].position, 0.3, 1.2);
    assert_true(objects[4].spread_deg == 40);
    assert_at(scene_object_position(&objects[4], 6), 3, 0); /* a quarter into its second turn */
    assert_at(scene_object_position(&objects[4], 9.5), 0, 3);
    assert_string_equal(scene.ambience_file, "tests/samples/v1/ambience.wav");
    assert_true(scene.ambience_gain_db == -6 && scene.width_deg == 45 && scene.distance_m == 8);
    assert_at(path_at(&scene.listener, 1).position, 0, -1);
    assert_at(path_at(&scene.listener, 3).position, 0.5, -0.5);
    assert_true(path_at(&scene.listener, 1).yaw_deg == 45);
    assert_true(path_at(&scene.listener, 3).yaw_deg == 90);
}

TEST(a_listener_without_a_path_sits_still) {
    read_scene(scratch_write("s.cfg", "objects = (); listener = { x = 1; y = 0; yaw = -20; };"),
               &scene);
    assert_at(path_at(&scene.listener, 5).position, 1, 0);
    assert_true(path_at(&scene.listener, 5).yaw_deg == -20);
}

TEST(names_from_windows_find_their_files) {
    make_folder("stems");
    const char *toms = scratch_write("stems/toms é.wav", "");
    const char *text = "objects = ({ file = \"Stems\\toms é.WAV\"; },\n"
                       "{ file = \"D:\\\\Song\\\\stems\\\\toms é.wav\"; });";
    for (size_t way = 0; way < WAYS_TO_SAVE; way++) {
        read_scene(spelling_save("s.cfg", text, way), &scene);
        assert_string_equal(scene.objects[0].file, toms);
        assert_string_equal(scene.objects[1].file, toms);
    }
}

TEST(files_lie_beside_the_scene_and_not_beside_a_link_to_it) {
    make_folder("shows");
    const char *path = scratch_write("shows/monday.cfg", "objects = ({ file = \"a.wav\"; });");
    assert_int_equal(symlink(path, scratch_path("today.cfg")), 0);
    read_scene(scratch_path("today.cfg"), &scene);
    assert_true(text_ends_with(scene.objects[0].file, "/shows/a.wav"));
}

static void assert_refused(const char *text, const char *message) {
    Error error;
    scene_clear(&scene);
    assert_false(scene_file_read(scratch_write("s.cfg", text), &scene, &error));
    assert_contains(error.message, message);
    assert_int_equal(scene.object_count, 0);
}

TEST(a_mistake_gets_its_line_and_leaves_the_scene_empty) {
    static const char *const mistakes[][2] = {
        {"x = 1; azimuth = 0;", "s.cfg:2: give x and y, or azimuth and distance"},
        {"x = 1;", "s.cfg:2: 'y' is missing"},
        {"x = 300; y = 300;", "s.cfg:2: x and y are 424.3 m from the seat"},
        {"distance = -1;", "s.cfg:2: 'distance' is -1"},
        {"azimut = 1;", "s.cfg:2: unknown key 'azimut'; did you mean 'azimuth'?"},
        {"path = ({ t = 1; },\n{ t = 1; });", "s.cfg:3: 't' is 1 after 1, but times must rise"},
        {"path = ({ x = 1; y = 1; });", "s.cfg:2: 't' is missing"},
        {"path = ({ t = 0; yaw = 1; });", "s.cfg:2: unknown key 'yaw'"},
    };
    for (size_t i = 0; i < COUNT_OF(mistakes); i++)
        assert_refused(spelling_replace("objects = ({ file = \"a\"; },\n{ file = \"b\"; @ });", "@",
                                        mistakes[i][0]),
                       mistakes[i][1]);
    assert_refused("objects = ({ x = 0; y = 1; });", "s.cfg:1: 'file' is missing");
    assert_refused("ambience = { file = \"\"; };", "s.cfg:1: 'file' is empty");
    assert_refused("version = 1;", "s.cfg: 'objects' is missing");
    assert_refused(spelling_repeat("objects = (", "\n", 70000, "{});"), "s.cfg:70001: ");
    assert_refused("lines = ();", "s.cfg: this is an array");
    assert_refused(spelling_repeat("objects = (", "{ file = \"a\"; },\n", MAX_OBJECTS + 1, ")"),
                   "s.cfg:129: more than the limit of 128 objects");
}

static Point random_point(Random *random) {
    if (random_below(random, 2))
        return (Point){random_between(random, -200, 200), random_between(random, -200, 200)};
    return point_from_polar(random_between(random, -180, 180), (double)random_below(random, 301));
}

static void make_random_path(Random *random, size_t count, bool turns, Path *path) {
    Error error;
    double time_s = random_between(random, -1, 1);
    for (size_t i = 0; i < count; i++) {
        time_s += random_between(random, 1e-9, 1);
        Keyframe keyframe = random_below(random, 2)
                                ? keyframe_polar(time_s, random_between(random, -999, 999),
                                                 random_between(random, 0, 300))
                                : (Keyframe){.time_s = time_s, .position = random_point(random)};
        keyframe.yaw_deg = turns ? random_between(random, -999, 999) : 0;
        assert_ok(path_append(path, keyframe, &error), error);
    }
}

/* Any bytes that a file's name may hold. */
static char *random_file(Random *random) {
    char name[12] = "";
    for (size_t i = 0; i + 1 < sizeof name; i++) {
        name[i] = (char)(random_below(random, 2) ? "\\\"x0#*'\n"[random_below(random, 8)]
                                                 : 1 + (int)random_below(random, 255));
        if (name[i] == '/')
            name[i] = '_';
    }
    return text_format("%s", scratch_path(name));
}

static void make_random_scene(Random *random) {
    scene_clear(&scene);
    scene.width_deg = random_between(random, MIN_WIDTH_DEG, MAX_WIDTH_DEG);
    scene.distance_m = random_between(random, MIN_REFERENCE_DISTANCE_M, MAX_DISTANCE_M);
    if (random_below(random, 2)) {
        scene.ambience_file = random_file(random);
        scene.ambience_gain_db = random_between(random, MIN_GAIN_DB, MAX_GAIN_DB);
    }
    make_random_path(random, random_below(random, 4), true, &scene.listener);
    for (size_t left = random_below(random, 12); left; left--) {
        SceneObject *object = scene_add_object(&scene);
        object->file = random_file(random);
        text_copy_printable(object->name, sizeof object->name, file_path_name(object->file));
        object->channel = (int)random_below(random, 3);
        make_random_path(random, random_below(random, 4), false, &object->path);
        object->position = object->path.count && random_below(random, 2)
                               ? object->path.keyframes[0].position
                               : random_point(random);
        object->spread_deg = random_between(random, 0, 180);
        object->gain_db = random_between(random, MIN_GAIN_DB, MAX_GAIN_DB);
        object->mute = random_below(random, 2);
        object->plane = random_below(random, 2);
        object->doppler = random_below(random, 2);
    }
}

static void assert_same_path(const Path *a, const Path *b) {
    assert_int_equal(a->count, b->count);
    for (size_t i = 0; i < a->count; i++) {
        const Keyframe *one = &a->keyframes[i], *other = &b->keyframes[i];
        assert_true(one->time_s == other->time_s && point_equal(one->position, other->position));
        assert_true(one->yaw_deg == other->yaw_deg && one->polar == other->polar);
        assert_true(one->azimuth_deg == other->azimuth_deg && one->distance_m == other->distance_m);
    }
}

static void assert_same_object(const SceneObject *a, const SceneObject *b) {
    assert_string_equal(a->name, b->name);
    assert_string_equal(a->file, b->file);
    assert_true(a->channel == b->channel && point_equal(a->position, b->position));
    assert_true(a->spread_deg == b->spread_deg && a->gain_db == b->gain_db);
    assert_true(a->mute == b->mute && a->plane == b->plane && a->doppler == b->doppler);
    assert_same_path(&a->path, &b->path);
}

TEST(any_scene_reads_back_exactly) {
    Random random = {5};
    for (int trial = 0; trial < 60; trial++) {
        make_random_scene(&random);
        write_and_read_back(scratch_path("s.cfg"));
        assert_int_equal(back.object_count, scene.object_count);
        for (size_t i = 0; i < scene.object_count; i++)
            assert_same_object(&back.objects[i], &scene.objects[i]);
        assert_string_equal(back.ambience_file ? back.ambience_file : "",
                            scene.ambience_file ? scene.ambience_file : "");
        assert_true(back.ambience_gain_db == scene.ambience_gain_db);
        assert_true(back.width_deg == scene.width_deg && back.distance_m == scene.distance_m);
        assert_same_path(&back.listener, &scene.listener);
    }
}

TEST(a_long_path_reads_back) {
    Random random = {6};
    scene_clear(&scene);
    make_random_path(&random, 5000, true, &scene.listener);
    write_and_read_back(scratch_path("s.cfg"));
    assert_same_path(&back.listener, &scene.listener);
}

TEST(a_written_scene_can_be_moved_and_edited) {
    make_folder("project/scenes");
    scene_clear(&scene);
    scene.ambience_file = text_format("/usr/room.wav");
    SceneObject *near = scene_add_object(&scene), *far = scene_add_object(&scene);
    near->file = text_format("%s", scratch_path("project/scenes/not yet/a.wav"));
    near->position = point_from_polar(-12.5, 6);
    far->file = text_format("%s", scratch_path("project/b.wav"));
    far->position = (Point){0.3, 1.2};
    write_and_read_back(scratch_path("project/scenes/s.cfg"));
    const char *text = scratch_read("project/scenes/s.cfg", NULL);
    assert_contains(text, "version = 1;");
    assert_contains(text, "file = \"not yet/a.wav\"; azimuth = -12.5; distance = 6;");
    assert_contains(text, "file = \"../b.wav\"; x = 0.3; y = 1.2;");
    assert_contains(text, "file = \"/usr/room.wav\";");
}

TEST(a_scene_that_would_not_read_back_leaves_the_old_file) {
    Error error;
    scene_clear(&scene);
    scene.width_deg = 0;
    assert_false(scene_file_write(scratch_write("s.cfg", "old"), &scene, &error));
    assert_contains(error.message, "'width' is 0");
    assert_string_equal(scratch_read("s.cfg", NULL), "old");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_sample_of_version_1_reads_as_it_always_has),
        cmocka_unit_test(a_listener_without_a_path_sits_still),
        cmocka_unit_test(names_from_windows_find_their_files),
        cmocka_unit_test(files_lie_beside_the_scene_and_not_beside_a_link_to_it),
        cmocka_unit_test(a_mistake_gets_its_line_and_leaves_the_scene_empty),
        cmocka_unit_test(any_scene_reads_back_exactly),
        cmocka_unit_test(a_long_path_reads_back),
        cmocka_unit_test(a_written_scene_can_be_moved_and_edited),
        cmocka_unit_test(a_scene_that_would_not_read_back_leaves_the_old_file),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
