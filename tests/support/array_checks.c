#include "support/array_checks.h"

#include "io/array_file.h"
#include "support/scratch.h"
#include "support/testing.h"

const Array *array_from_file(const char *name) {
    Array *array = TEST_TAKE(Array, 1);
    Error error;
    assert_ok(array_file_read(name, array, &error), error);
    return array;
}

const Array *array_from_text(const char *text) {
    return array_from_file(scratch_write("array", text));
}

void assert_array_refused(const char *name, const char *text, const char *message) {
    Array array;
    Error error;
    if (array_file_read(scratch_write(name, text), &array, &error))
        fail_now("accepted, instead of: %s", message);
    assert_contains(error.message, message);
}

void assert_speaker(const Speaker *speaker, Speaker wanted, double tolerance) {
    assert_int_equal(speaker->channel, wanted.channel);
    assert_near(speaker->position.x, wanted.position.x, tolerance);
    assert_near(speaker->position.y, wanted.position.y, tolerance);
    assert_near(speaker->facing_deg, wanted.facing_deg, tolerance);
    assert_near(speaker->gain_db, wanted.gain_db, tolerance);
    assert_near(speaker->delay_ms, wanted.delay_ms, tolerance);
    assert_int_equal(speaker->invert, wanted.invert);
    assert_int_equal(speaker->mute, wanted.mute);
    assert_int_equal(speaker->subwoofer, wanted.subwoofer);
}

void check_speakers(const Array *array, const Speaker *wanted) {
    size_t count = 0;
    for (; wanted[count].channel; count++)
        assert_speaker(&array->speakers[count], wanted[count], 1e-9);
    assert_int_equal(array->speaker_count, count);
}
