/* Settings files. */
#include "io/settings_file.h"

#include "base/bounds.h"
#include "support/scratch.h"
#include "support/spelling.h"
#include "support/testing.h"

#include <stdio.h>

enum { RECORD_BYTES = 512 };

static bool record(void *context, const char *key, const char *value, Error *error) {
    char *text = context;
    snprintf(text + strlen(text), RECORD_BYTES - strlen(text), "%s=%s ", key, value);
    return strcmp(key, "refused") != 0 || FAIL(error, "not this one");
}

/* What the handler got, or the error. */
static const char *outcome_of(const char *name, const char *wanted_folder) {
    char *text = TEST_TAKE(char, RECORD_BYTES), *folder;
    Error *error = TEST_TAKE(Error, 1);
    const bool read = settings_file_read(name, record, text, &folder, error);
    if (wanted_folder)
        assert_string_equal(folder, wanted_folder);
    free(folder);
    return read ? text : error->message;
}

TEST(the_sample_of_version_1_reads_as_it_always_has) {
    assert_string_equal(outcome_of("tests/samples/v1/settings.cfg", "tests/samples/v1"),
                        "to=binaural array=array.cfg objects=3 gain=-4.5 live=true "
                        "listener=0.5,-0.25,20 transition_time=1.5 ");
}

TEST(values_are_spelt_as_on_a_command_line_however_they_were_saved) {
    const char *text = "HRTF = \"tête.sofa\"\nPeriod = 256.0\nbig = 4294967297\nat = (0,1.5,)\n";
    for (size_t way = 0; way < WAYS_TO_SAVE; way++)
        assert_string_equal(outcome_of(spelling_save("c.cfg", text, way), NULL),
                            "hrtf=tête.sofa period=256 big=4294967297 at=0,1.5 ");
}

TEST(a_mistake_gets_its_line_and_cause) {
    static const char *const mistakes[][2] = {
        {"a = 1;\nrefused = 1;", "c.cfg:2: not this one"},
        {"gain = 1e999;", "c.cfg:1: 'gain' is infinite"},
        {"listener = 0,1;", "put several numbers in [ ]"},
        {"to = binaural;", "'binaural' is no value for 'to'; write a number, true, false, or text"},
        {"at = [1, \"a\"];", "c.cfg:1: 'at' must be a number"},
        {"at = [1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1];", "limit of 16 numbers"},
        {"play = { loop = true; };", "c.cfg:1: 'play' is a group"},
        {"objects = ({ file = \"a\"; });", "is this a scene or an array?"},
    };
    for (size_t i = 0; i < COUNT_OF(mistakes); i++)
        assert_contains(outcome_of(scratch_write("c.cfg", mistakes[i][0]), NULL), mistakes[i][1]);
    assert_contains(outcome_of("nonesuch", NULL), "nonesuch: no such file");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_sample_of_version_1_reads_as_it_always_has),
        cmocka_unit_test(values_are_spelt_as_on_a_command_line_however_they_were_saved),
        cmocka_unit_test(a_mistake_gets_its_line_and_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
