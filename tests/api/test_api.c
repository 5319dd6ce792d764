/* The public API, as a program that has only the header would use it. */
#include "wfsmix/wfsmix.h"

#include "support/running.h"
#include "support/scratch.h"
#include "support/testing.h"

#include <stdio.h>

TEST(a_stream_gives_what_a_rendering_writes_in_reads_of_any_size) {
    const char *input = scratch_sound("noise.wav", sound_noise(0.31, 0.1, 1));
    wfs_context *context = wfs_create();
    assert_int_equal(wfs_set(context, "array", "linear16"), WFS_OK);
    assert_int_equal(wfs_render(context, &input, 1, scratch_path("out.wav")), WFS_OK);
    const Sound written = sound_read(scratch_path("out.wav"));

    wfs_stream *stream = wfs_stream_open(context, &input, 1);
    assert_int_equal(wfs_stream_rate(stream), TEST_RATE);
    assert_int_equal(wfs_stream_channels(stream), 16);
    float *samples = TEST_TAKE(float, 16 * (written.frames + 1000));
    size_t total = 0;
    for (size_t wanted = 1, got = 1; got > 0; wanted = wanted * 7 % 997, total += got)
        assert_int_equal(wfs_stream_read(stream, samples + 16 * total, wanted, &got), WFS_OK);
    assert_int_equal(total, written.frames);
    for (size_t i = 0; i < 16 * total; i++)
        assert_true(samples[i] == written.channels[i % 16][i / 16]);
    wfs_stream_close(stream);
    wfs_destroy(context);
}

TEST(an_object_moves_and_changes_its_gain) {
    const char *input = scratch_sound("steady.wav", sound_constant(TEST_RATE, 0.5F));
    wfs_context *context = wfs_create();
    wfs_set(context, "to", "stereo");
    wfs_stream *stream = wfs_stream_open(context, &input, 1);
    assert_int_equal(wfs_stream_object_count(stream), 1);
    assert_int_equal(wfs_stream_set_position(stream, 0, 6, 0), WFS_OK);
    assert_int_equal(wfs_stream_set_gain(stream, 0, -20), WFS_OK);
    assert_int_equal(wfs_stream_set_gain(stream, 1, 0), WFS_INVALID);
    assert_int_equal(wfs_stream_set_position(stream, 0, NAN, 0), WFS_INVALID);
    double x, y;
    assert_int_equal(wfs_stream_get_position(stream, 0, &x, &y), WFS_OK);
    assert_true(x == 6 && y == 0);
    float *samples = TEST_TAKE(float, TEST_RATE);
    size_t frames;
    assert_int_equal(wfs_stream_read(stream, samples, TEST_RATE / 2, &frames), WFS_OK);
    assert_near(samples[TEST_RATE - 2], 0, 1e-6);
    assert_near(samples[TEST_RATE - 1], 0.05, 1e-6);
    wfs_stream_close(stream);
    wfs_destroy(context);
}

static void keep_notice(void *user, const char *message) {
    snprintf(user, 256, "%s", message);
}

static int cancel(__attribute__((unused)) void *user, __attribute__((unused)) double share) {
    return 1;
}

TEST(failures_notices_and_cancelling_reach_the_caller) {
    const char *missing = "nowhere.wav", *loud = scratch_sound("loud.wav", sound_tone(100, 0.5, 1));
    wfs_context *context = wfs_create();
    assert_int_equal(wfs_set(context, "colour", "red"), WFS_INVALID);
    assert_contains(wfs_error(context), "colour");
    assert_int_equal(wfs_render(context, NULL, 0, "out.wav"), WFS_INVALID);
    assert_int_equal(wfs_analyze(context, missing, scratch_path("scene")), WFS_FAILED);
    assert_contains(wfs_error(context), missing);
    assert_null(wfs_stream_open(context, &missing, 1));

    char notice[256] = "";
    wfs_on_notice(context, keep_notice, notice);
    wfs_set(context, "gain", "30");
    assert_int_equal(wfs_render(context, &loud, 1, scratch_path("out.wav")), WFS_OK);
    assert_contains(notice, "limiter");
    assert_int_equal(wfs_analyze(context, loud, scratch_path("scene")), WFS_OK);
    assert_true(scratch_exists("scene/object1.wav"));
    wfs_on_progress(context, cancel, NULL);
    assert_int_equal(wfs_render(context, &loud, 1, scratch_path("cancelled.wav")), WFS_FAILED);
    assert_false(scratch_exists("cancelled.wav"));
    wfs_destroy(context);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_stream_gives_what_a_rendering_writes_in_reads_of_any_size),
        cmocka_unit_test(an_object_moves_and_changes_its_gain),
        cmocka_unit_test(failures_notices_and_cancelling_reach_the_caller),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
