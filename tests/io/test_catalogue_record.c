/* Batch state: what was stored reads back, in this release and from earlier ones. */
#include "io/catalogue/state.h"

#include "base/random.h"
#include "io/catalogue/fingerprint.h"
#include "support/notices.h"
#include "support/scratch.h"
#include "support/testing.h"

#include <stdio.h>

#define SAMPLE "tests/samples/v1/batch"

TEST(the_state_of_version_1_is_read) {
    BatchState stored = {0};
    Error error;
    assert_ok(batch_state_load(&stored, SAMPLE, NULL, &error), error);
    assert_int_equal(stored.count, 2);
    const TrackRecord *done = batch_state_find(&stored, "Älbum/01 100%.wav");
    const TrackRecord *failed = batch_state_find(&stored, "caf\xe9.wav");
    if (!done || !failed)
        fail_now("a record is missing");
    assert_string_equal(done->source, "/music/Älbum/01 100%.flac");
    assert_string_equal(done->settings, "to=stereo loudness=-23 album");
    assert_true(done->content_fingerprint == 0xf3309b78816f8fa2U && !record_failed(done));
    assert_near(record_duration_s(done), 15, 0);
    assert_near(done->gain_db, -4.5, 0);
    assert_true(done->object_count == 2 && done->objects[0].azimuth_deg == -8.7);
    assert_string_equal(failed->failure, "is empty");
    assert_true(isnan(failed->loudness_lufs));

    /* A record has to take the place of the earlier one, so its file's name cannot change. */
    assert_ok(batch_state_create(scratch_path("again"), &error), error);
    assert_ok(batch_state_store(scratch_path("again"), done, &error), error);
    assert_ok(batch_state_store(scratch_path("again"), failed, &error), error);
    const char *sample = realpath(SAMPLE, TEST_TAKE(char, 4096));
    assert_string_equal(RUN_OK("ls", "again/.wfsmix").out,
                        RUN_OK("sh", "-c", "ls \"$0\"/.wfsmix", sample).out);
    batch_state_clear(&stored);
}

TEST(a_fingerprint_is_the_same_in_every_release_and_sees_every_byte) {
    enum { BYTES = 70001 };
    unsigned char *bytes = TEST_TAKE(unsigned char, BYTES);
    for (size_t i = 0; i < BYTES; i++)
        bytes[i] = i % 251;
    Error error;
    uint64_t whole, changed;
    assert_ok(fingerprint_file(scratch_write_bytes("a", bytes, BYTES), &whole, &error), error);
    assert_int_equal(whole, 0xda17393e026bc142U);
    const size_t places[] = {0, 31, 65535, 65536, BYTES - 1};
    for (size_t i = 0; i < sizeof places / sizeof *places; i++) {
        bytes[places[i]] ^= 1;
        assert_ok(fingerprint_file(scratch_write_bytes("a", bytes, BYTES), &changed, &error),
                  error);
        assert_int_not_equal(changed, whole);
        bytes[places[i]] ^= 1;
    }
}

static const char *random_text(Random *random) {
    static const char *const PIECES[] = {"a",  "%",    "%41", "\"",       "\\",
                                         "\n", "\xe9", "é",   "\xf0\x9f", "\x01"};
    char *text = TEST_TAKE(char, 64), *end = text;
    for (size_t count = 1 + random_below(random, 12); count > 0; count--)
        end = stpcpy(end, PIECES[random_below(random, sizeof PIECES / sizeof *PIECES)]);
    return text;
}

TEST(any_record_reads_back) {
    Random random = {1};
    for (int round = 0; round < 300; round++) {
        TrackRecord record, back;
        record_init(&record);
        record.output = random_text(&random);
        record.source = random_text(&random);
        record.status_fingerprint = random_bits(&random);
        record.output_bytes = (int64_t)(random_bits(&random) >> 1);
        record.gain_db = random_between(&random, -100, 100);
        record.loudness_lufs = -INFINITY;
        Pool pool = {0};
        char *text = record_format(&record);
        assert_int_equal(record_parse(text, strlen(text), &back, &pool), RECORD_READ);
        assert_string_equal(back.output, record.output);
        assert_string_equal(back.source, record.source);
        assert_int_equal(back.status_fingerprint, record.status_fingerprint);
        assert_int_equal(back.output_bytes, record.output_bytes);
        assert_near(back.gain_db, record.gain_db, 1e-7);
        assert_true(isnan(back.loudness_lufs));
        assert_int_equal(record_parse(text, random_below(&random, strlen(text)), &back, &pool),
                         RECORD_DAMAGED);
        free(text);
        pool_release(&pool);
    }
}

TEST(a_damaged_record_is_passed_over_and_a_newer_one_refused) {
    BatchState stored = {0};
    Error error;
    Notices *notices = notices_create();
    assert_ok(batch_state_create(scratch_path("out"), &error), error);
    scratch_write("out/" STATE_FOLDER_NAME "/a.json", "");
    assert_ok(batch_state_load(&stored, scratch_path("out"), &notices->reporter, &error), error);
    assert_int_equal(stored.count, 0);
    assert_contains(notices->text, "a.json: is damaged");
    scratch_write("out/" STATE_FOLDER_NAME "/a.json", "{\"version\": 2}");
    assert_false(batch_state_load(&stored, scratch_path("out"), NULL, &error));
    assert_contains(error.message, "a.json: has a newer version");
    batch_state_clear(&stored);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_state_of_version_1_is_read),
        cmocka_unit_test(a_fingerprint_is_the_same_in_every_release_and_sees_every_byte),
        cmocka_unit_test(any_record_reads_back),
        cmocka_unit_test(a_damaged_record_is_passed_over_and_a_newer_one_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
