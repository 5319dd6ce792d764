/* wfsmix batch as a user runs it. Each test has a catalogue of its own: NAME, rendered to NAME.out.
 */
#include "base/numbers.h"
#include "base/text.h"
#include "io/file_path.h"
#include "support/audio_files.h"
#include "support/scratch.h"
#include "support/testing.h"

#include <fcntl.h>
#include <jansson.h>
#include <signal.h>
#include <sndfile.h>
#include <sys/stat.h>
#include <unistd.h>

enum { RATE_HZ = 16000 };

static void add_sound(const char *name, Sound sound) {
    Error error;
    char *folder = file_path_folder(scratch_path(name));
    assert_ok(file_path_make_folder(folder, &error), error);
    free(folder);
    const int container = text_ends_with(name, ".wav") ? SF_FORMAT_WAV : SF_FORMAT_FLAC;
    sound_encode(name, sound, container | SF_FORMAT_PCM_24, name);
}

/* Mono, so that it is quick, and told from others by its length. */
static void add_track(const char *name, size_t frames) {
    add_sound(name, sound_chord(1, frames, RATE_HZ));
}

static size_t frames_of(const char *name) {
    return sound_read(scratch_path(name)).frames;
}

static int count_of(Outcome outcome, const char *key) {
    json_t *summary = json_loads(outcome.out, 0, NULL);
    if (!json_is_integer(json_object_get(summary, key)))
        fail_now("no %s in '%s'; %s", key, outcome.out, outcome.err);
    const int count = json_integer_value(json_object_get(summary, key));
    json_decref(summary);
    return count;
}

static const char *output_for(const char *name) {
    char *output = TEST_TAKE(char, strlen(name) + sizeof ".out");
    stpcpy(stpcpy(output, name), ".out");
    return output;
}

#define BATCH(name, ...)                                                                           \
    RUN("wfsmix", "batch", name, "-o", output_for(name), "--json", "--to", "stereo", ##__VA_ARGS__)
#define RENDERED(...) count_of(BATCH(__VA_ARGS__), "rendered")

static const char *outputs_in(const char *folder) {
    return RUN_OK("sh", "-c", "cd \"$0\" && find . -name '*.wav' | LC_ALL=C sort", folder).out;
}

TEST(a_tree_is_mirrored_with_the_samples_and_tags_of_a_single_render) {
    const Sound mix = sound_silence(2, TEST_RATE / 2, TEST_RATE);
    sound_add_panned(mix, sound_noise(0.5, 0.05, 1), 0, -20);
    add_sound("tree/Älbum/01 a.flac", mix);
    add_track("tree/Älbum/disc 2/-b.WAV", 100);
    add_track("tree/no ending", 200);
    add_track("tree/latin\xe9 100%41.wav", 300);
    add_track("tree/.hidden/c.wav", 400);
    scratch_write("tree/Älbum/cover.jpg", "\xff\xd8\xff\xe0");
    scratch_write("tree/Älbum/photo.heic", "....ftypheic....");
    scratch_write("tree/Älbum/._01 a.flac", "a resource fork");
    assert_int_equal(mkfifo(scratch_path("tree/pipe.wav"), 0600), 0);
    assert_int_equal(symlink("..", scratch_path("tree/Älbum/loop")), 0);
    const Outcome outcome = RUN_OK("wfsmix", "batch", "tree", "-o", "tree/out", "--json");
    assert_int_equal(count_of(outcome, "not_audio"), 3);
    assert_string_equal(outputs_in("tree/out"), "./latin\xe9 100%41.wav\n./no ending.wav\n"
                                                "./Älbum/01 a.wav\n./Älbum/disc 2/-b.wav\n");
    RUN_OK("wfsmix", "render", "tree/Älbum/01 a.flac", "-o", "single.wav");
    RUN_OK("cmp", "single.wav", "tree/out/Älbum/01 a.wav");
    assert_string_equal(read_file("single.wav", (AudioRequest){0})->info.tags.text[TAG_TITLE],
                        "tree/Älbum/01 a.flac");
    assert_int_equal(
        count_of(RUN_OK("wfsmix", "batch", "tree", "-o", "tree/out", "--json"), "unchanged"), 4);
    assert_int_equal(count_of(BATCH("tree"), "tracks"), 4); /* not the other batch's outputs */
}

TEST(a_list_is_mirrored_from_the_folder_that_its_files_have_in_common) {
    add_track("music/jazz/a.wav", 100);
    add_track("music/jazz2/b.wav", 200);
    add_track("music/jazz2/unlisted.wav", 300);
    scratch_write(
        "list.txt",
        "music/jazz/a.wav\r\nmusic/jazz/../jazz2/b.wav\r\n./music/jazz/a.wav\r\nmusic/gone.wav");
    const Outcome outcome = BATCH("list.txt");
    assert_int_equal(outcome.status, 1);
    assert_contains(outcome.err, "music/gone.wav: cannot open");
    assert_string_equal(outputs_in("list.txt.out"), "./jazz/a.wav\n./jazz2/b.wav\n");
}

TEST(a_bad_file_is_named_and_stops_nothing) {
    add_track("bad/a.wav", 100);
    add_track("bad/cut.wav", 1000);
    add_track("bad/z.wav", 100);
    assert_int_equal(truncate(scratch_path("bad/cut.wav"), 2000), 0);
    scratch_write("bad/empty.mp3", "");
    const Outcome outcome = BATCH("bad", "--quiet");
    assert_int_equal(outcome.status, 1);
    assert_contains(outcome.err, "bad/empty.mp3: is empty");
    assert_contains(outcome.err, "bad/cut.wav: is cut off");
    assert_int_equal(count_of(outcome, "rendered"), 3);
    const char *table = scratch_read("bad.out/report.csv", NULL);
    assert_contains(table, "settings\r\nfailed,\"\",\"empty.mp3\"");
    assert_contains(
        table, "\"is empty\",\"to=stereo\"\r\ndoubtful,\"warning, one direction\",\"cut.wav\"");
    assert_int_equal(BATCH("bad").status, 1);
    unlink(scratch_path("bad/empty.mp3"));
    assert_int_equal(BATCH("bad").status, 0);
    assert_null(strstr(scratch_read("bad.out/report.csv", NULL), "empty.mp3"));
}

TEST(inputs_that_would_share_a_name_each_get_their_own_and_keep_it) {
    add_track("clash/a.wav", 100);
    assert_int_equal(RENDERED("clash"), 1);
    add_track("clash/a.flac", 200);
    add_track("clash/A.flac", 300);
    assert_int_equal(RENDERED("clash"), 2);
    assert_int_equal(RENDERED("clash"), 0);
    assert_int_equal(frames_of("clash.out/a.wav"), 100);
    assert_int_equal(frames_of("clash.out/A.flac.wav"), 300);
    assert_int_equal(frames_of("clash.out/a (2).wav"), 200);
    add_track("other/a.wav", 400);
    RUN_OK("wfsmix", "batch", "other", "-o", "clash.out", "--to", "stereo");
    assert_int_equal(frames_of("clash.out/a.wav"), 100);
    assert_int_equal(frames_of("clash.out/a.wav.wav"), 400);
}

TEST(no_input_is_overwritten) {
    add_track("own/a.flac", 100);
    add_track("own/a.wav", 200);
    assert_int_equal(RUN("wfsmix", "batch", "own", "-o", "./own/").status, 2);
    RUN_OK("wfsmix", "batch", "own/a.flac", "own/a.wav", "-o", "own", "--to", "stereo");
    assert_int_equal(sound_read(scratch_path("own/a.wav")).channel_count, 1);
    assert_int_equal(frames_of("own/a.flac.wav"), 100);
    assert_int_equal(frames_of("own/a.wav.wav"), 200);
}

TEST(only_what_changed_is_redone) {
    add_track("redo/a.wav", 100);
    add_track("redo/b.wav", 200);
    add_track("redo/c.wav", 300);
    assert_int_equal(RENDERED("redo"), 3);
    RUN_OK("cp", "-r", "redo", "copy");
    assert_int_equal(
        count_of(RUN_OK("wfsmix", "batch", "copy", "-o", "redo.out", "--to", "stereo", "--json"),
                 "unchanged"),
        3);
    assert_int_equal(RENDERED("redo", "--threads", "1", "--gain", "0.0"), 0);

    struct stat before; /* an edit that keeps the size and the modification time */
    assert_int_equal(stat(scratch_path("redo/a.wav"), &before), 0);
    add_sound("redo/a.wav", sound_silence(1, 100, RATE_HZ));
    utimensat(AT_FDCWD, scratch_path("redo/a.wav"),
              (struct timespec[]){before.st_atim, before.st_mtim}, 0);
    assert_string_equal(
        RUN_OK("wfsmix", "batch", "redo", "-o", "redo.out", "--to", "stereo", "--dry-run").out,
        "redo/a.wav\tredo.out/a.wav\n");
    assert_int_equal(RENDERED("redo"), 1);

    unlink(scratch_path("redo.out/b.wav"));
    assert_int_equal(truncate(scratch_path("redo.out/c.wav"), 200), 0);
    assert_int_equal(RENDERED("redo"), 2);
    scratch_write(
        "wall.cfg",
        "lines = ({ count = 8; spacing = 0.2; x = 0; y = 2; facing = 180; first_channel = 1; });");
    assert_int_equal(RENDERED("redo", "--array", "wall.cfg"), 3);
    assert_int_equal(RENDERED("redo", "--array", "./wall.cfg"), 0);
    scratch_write(
        "wall.cfg",
        "lines = ({ count = 9; spacing = 0.2; x = 0; y = 2; facing = 180; first_channel = 1; });");
    assert_int_equal(RENDERED("redo", "--array", "wall.cfg"), 3);
}

TEST(after_a_kill_every_output_is_whole_and_the_rest_follows) {
    enum { COUNT = 12, FRAMES = 2 * RATE_HZ };
    char name[64];
    for (int i = 0; i < COUNT; i++) {
        snprintf(name, sizeof name, "kill/%d.wav", i);
        add_track(name, FRAMES);
    }
    const pid_t batch = program_start((const char *const[]){
        "wfsmix", "batch", "kill", "-o", "kill.out", "--to", "stereo", "--threads", "1", NULL});
    for (int wait = 0; wait < 300000 && !scratch_exists("kill.out/1.wav"); wait++)
        usleep(200);
    kill(batch, SIGKILL);
    program_finish(batch);
    int whole_count = 0;
    for (int i = 0; i < COUNT; i++) {
        snprintf(name, sizeof name, "kill.out/%d.wav", i);
        if (scratch_exists(name))
            assert_int_equal(frames_of(name), FRAMES);
        whole_count += scratch_exists(name);
    }
    assert_at_least(whole_count, 2);
    const Outcome again = BATCH("kill");
    assert_between(count_of(again, "unchanged"), whole_count - 1, whole_count);
    assert_int_equal(count_of(again, "unchanged") + count_of(again, "rendered"), COUNT);
}

TEST(a_full_disk_stops_the_batch_and_fails_no_track) {
    add_track("full/a.wav", 300);
    add_track("full/b.wav", 200);
    add_track("full/c.wav", 100);
    assert_int_equal(mkdir(scratch_path("full.out"), 0700), 0);
    assert_int_equal(symlink("/dev/full", scratch_path("full.out/b.wav")), 0);
    const Outcome outcome = BATCH("full", "--threads", "1");
    assert_int_equal(outcome.status, 1);
    assert_contains(outcome.err, "No space left on device; make room");
    assert_null(strstr(scratch_read("full.out/report.csv", NULL), "failed"));
    unlink(scratch_path("full.out/b.wav"));
    assert_int_equal(RENDERED("full"), 2);
}

TEST(a_catalogue_that_cannot_fit_is_refused_before_anything_is_written) {
    /* A sparse file of 512 GiB in 8-bit mono, whose header was never finished. */
    assert_int_equal(mkdir(scratch_path("huge"), 0700), 0);
    const char *path = sound_encode("huge/a.wav", sound_silence(1, 0, RATE_HZ),
                                    SF_FORMAT_WAV | SF_FORMAT_PCM_U8, NULL);
    assert_int_equal(truncate(path, INT64_C(1) << 39), 0);
    const Outcome outcome = RUN("wfsmix", "batch", "huge", "-o", "huge.out");
    assert_int_equal(outcome.status, 1);
    assert_contains(outcome.err, "huge.out: the tracks need 74.8 TB"); /* 2^39 * 34 * 4 bytes */
    assert_false(scratch_exists("huge.out"));
}

static double level_db(const char *name) {
    return db_from_power(sound_power(sound_read(scratch_path(name))));
}

TEST(loudness_is_set_for_each_track_or_for_each_album) {
    add_sound("loud/one/CD1/a.wav", sound_tone(1000, 0.5, gain_from_db(-10)));
    add_sound("loud/one/CD2/b.wav", sound_tone(1000, 0.5, gain_from_db(-16)));
    add_sound("loud/two/c.wav", sound_tone(1000, 0.5, gain_from_db(-40)));
    assert_int_equal(RENDERED("loud", "--loudness", "-23"), 3);
    /* At 1 kHz, loudness is the power of both channels together. */
    assert_near(level_db("loud.out/one/CD1/a.wav"), -23, 0.1);
    assert_near(level_db("loud.out/one/CD2/b.wav"), -23, 0.1);

    assert_int_equal(RENDERED("loud", "--loudness", "-23", "--album"), 3);
    const double first_db = -23 - db_from_power((1 + pow(10, -0.6)) / 2);
    assert_near(level_db("loud.out/one/CD1/a.wav"), first_db, 0.1);
    assert_near(level_db("loud.out/one/CD2/b.wav"), first_db - 6, 0.1);
    assert_near(level_db("loud.out/two/c.wav"), -23, 0.1);
    assert_int_equal(RENDERED("loud", "--loudness", "-23", "--album"), 0);
    unlink(scratch_path("loud.out/one/CD2/b.wav"));
    assert_int_equal(RENDERED("loud", "--loudness", "-23", "--album"), 1);
    unlink(scratch_path("loud/one/CD2/b.wav"));
    assert_int_equal(RENDERED("loud", "--loudness", "-23", "--album"), 1);
    assert_near(level_db("loud.out/one/CD1/a.wav"), -23, 0.1);
}

TEST(limiting_is_reported_even_when_quiet) {
    add_track("hot/a.wav", 2000);
    assert_contains(BATCH("hot", "--gain", "24", "--format", "pcm16", "--quiet").err,
                    "the limiter acted on 1 of the tracks");
    assert_contains(scratch_read("hot.out/report.csv", NULL), "doubtful,\"heavy limiting");
}

TEST(shards_share_the_work_out_and_their_reports_merge) {
    const char *const names[] = {"parts/a.wav", "parts/a.flac", "parts/b/c.wav", "parts/b/d.wav",
                                 "parts/e.wav"};
    for (size_t i = 0; i < 5; i++)
        add_track(names[i], 100 + i);
    assert_int_equal(RENDERED("parts"), 5);
    const Outcome first = RUN_OK("wfsmix", "batch", "parts", "-o", "first", "--to", "stereo",
                                 "--shard", "1/2", "--json");
    const Outcome second = RUN_OK("wfsmix", "batch", "parts", "-o", "second", "--to", "stereo",
                                  "--shard", "2/2", "--json");
    assert_int_equal(count_of(first, "rendered"), 3);
    assert_int_equal(count_of(second, "rendered"), 2);
    RUN_OK("wfsmix", "batch", "--merge", "first", "second", "first", "-o", "merged");
    RUN_OK("sh", "-c", "cp -r first/. second && cp -r merged/report.* second");
    RUN_OK("diff", "-r", "--exclude", ".wfsmix", "second", "parts.out");
    assert_int_equal(
        count_of(RUN_OK("wfsmix", "batch", "parts", "-o", "second", "--to", "stereo", "--json"),
                 "unchanged"),
        5);
}

TEST(a_wrong_request_is_refused_at_once) {
    add_track("wrong/a.wav", 100);
    const char *const shards[] = {"0/2", "3/2", "1", "1/", "1/2x", "-1/-1"};
    for (size_t i = 0; i < sizeof shards / sizeof *shards; i++)
        assert_int_equal(BATCH("wrong", "--shard", shards[i]).status, 2);
    assert_contains(BATCH("wrong", "--album").err, "--album goes with --loudness");
    assert_contains(BATCH("wrong", "--hrtf", "gone.sofa").err, "gone.sofa: cannot open");
    scratch_write("text.sofa", "no HRTFs");
    assert_contains(BATCH("wrong", "--to", "binaural", "--hrtf", "text.sofa").err, "text.sofa");
    assert_contains(BATCH("wrong", "--merge").err, "wrong: no batch has written here");
    assert_contains(BATCH("nowhere").err, "nowhere: cannot open");
    assert_false(scratch_exists("wrong.out"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_tree_is_mirrored_with_the_samples_and_tags_of_a_single_render),
        cmocka_unit_test(a_list_is_mirrored_from_the_folder_that_its_files_have_in_common),
        cmocka_unit_test(a_bad_file_is_named_and_stops_nothing),
        cmocka_unit_test(inputs_that_would_share_a_name_each_get_their_own_and_keep_it),
        cmocka_unit_test(no_input_is_overwritten),
        cmocka_unit_test(only_what_changed_is_redone),
        cmocka_unit_test(after_a_kill_every_output_is_whole_and_the_rest_follows),
        cmocka_unit_test(a_full_disk_stops_the_batch_and_fails_no_track),
        cmocka_unit_test(a_catalogue_that_cannot_fit_is_refused_before_anything_is_written),
        cmocka_unit_test(loudness_is_set_for_each_track_or_for_each_album),
        cmocka_unit_test(limiting_is_reported_even_when_quiet),
        cmocka_unit_test(shards_share_the_work_out_and_their_reports_merge),
        cmocka_unit_test(a_wrong_request_is_refused_at_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
