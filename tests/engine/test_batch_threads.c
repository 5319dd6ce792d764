/* A batch on several threads: its progress, and stopping it. */
#include "engine/batch/batch.h"

#include "support/audio_files.h"
#include "support/notices.h"
#include "support/scratch.h"
#include "support/testing.h"

#include <stdio.h>
#include <sys/stat.h>

enum { TRACK_COUNT = 8 };

static BatchProgress last;
static bool is_orderly;

static bool follow(void *context, const BatchProgress *progress) {
    (void)context;
    const bool same_stage = progress->stage == last.stage;
    is_orderly &=
        progress->count == TRACK_COUNT && progress->share >= 0 && progress->share <= 1 &&
        (!same_stage || (progress->share >= last.share && progress->done_count >= last.done_count));
    last = *progress;
    return true;
}

static bool cancel_rendering(void *context, const BatchProgress *progress) {
    (void)context;
    return strcmp(progress->stage, "rendering") != 0;
}

static BatchRequest request_for(const char *output, int thread_count) {
    static const char *input;
    if (!input) {
        assert_int_equal(mkdir(input = scratch_path("in"), 0700), 0);
        for (int i = 0; i < TRACK_COUNT; i++) {
            char name[32];
            snprintf(name, sizeof name, "in/%d.wav", i);
            sound_write(scratch_path(name), sound_chord(1 + i % 2, 4000 + 100 * i, 8000));
        }
    }
    Settings *settings = TEST_TAKE(Settings, 1);
    settings_init(settings);
    settings->thread_count = thread_count;
    settings->loudness_lufs = -23;
    return (BatchRequest){.inputs = &input,
                          .input_count = 1,
                          .output_folder = scratch_path(output),
                          .settings = settings,
                          .shard_count = 1,
                          .by_album = true,
                          .reporter = &notices_create()->reporter};
}

TEST(any_number_of_threads_gives_the_same_files_and_orderly_progress) {
    const BatchRequest requests[] = {request_for("one", 1), request_for("four", 4)};
    for (size_t i = 0; i < 2; i++) {
        BatchRequest request = requests[i];
        BatchSummary summary;
        Error error;
        request.progress = follow;
        is_orderly = true;
        assert_ok(batch_run(&request, &summary, &error), error);
        assert_int_equal(summary.rendered_count, TRACK_COUNT);
        assert_true(is_orderly);
        assert_string_equal(last.stage, "rendering");
    }
    RUN_OK("diff", "-r", "one", "four");
}

TEST(an_interruption_fails_no_track) {
    BatchRequest request = request_for("stopped", 3);
    BatchSummary summary;
    Error error;
    request.progress = cancel_rendering;
    assert_false(batch_run(&request, &summary, &error));
    assert_string_equal(error.message, "interrupted");
    assert_int_equal(summary.failed_count, 0);
    assert_at_most(summary.rendered_count, 3);
    request.progress = NULL;
    assert_ok(batch_run(&request, &summary, &error), error);
    assert_int_equal(summary.rendered_count + summary.unchanged_count, TRACK_COUNT);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_number_of_threads_gives_the_same_files_and_orderly_progress),
        cmocka_unit_test(an_interruption_fails_no_track),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
