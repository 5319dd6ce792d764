/* Playlists, read from the folder that holds them. */
#include "io/playlist_file.h"

#include "base/bounds.h"
#include "io/file_path.h"
#include "support/scratch.h"
#include "support/spelling.h"
#include "support/testing.h"

#include <stdio.h>
#include <unistd.h>

/* The entries with a bar after each, or the error. */
static const char *outcome_of(const char *path) {
    enum { BYTES = 1024 };
    PathList list = {0};
    Error *error = TEST_TAKE(Error, 1);
    const bool read = playlist_file_read(path, &list, error);
    char *text = TEST_TAKE(char, BYTES);
    for (size_t i = 0; read && i < list.count; i++)
        snprintf(text + strlen(text), BYTES - strlen(text), "%s|", list.paths[i]);
    path_list_clear(&list);
    return read ? text : error->message;
}

static const char *outcome_of_text(const char *text) {
    scratch_write("list.m3u", text);
    return outcome_of("list.m3u");
}

static int make_files(void **state) {
    (void)state;
    Error error;
    assert_ok(file_path_make_folder(scratch_path("Album"), &error), error);
    static const char *const names[] = {
        "Album/01 Café.flac", "#1 hit.mp3", "100%25.wav", "back\\slash.wav",
        "old\xe9.wav",        "Twin.wav",   "twin.wav"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        scratch_write(names[i], "");
    return chdir(scratch_path(""));
}

TEST(entries_are_relative_to_the_list_however_it_was_saved) {
    const char *text = "#EXTM3U\n#EXTINF:215,Café\n01 Café.flac\n\n# a note\n/music/b.mp3\n../c";
    for (size_t way = 0; way < WAYS_TO_SAVE; way++) {
        spelling_save("Album/list.m3u", text, way);
        assert_string_equal(outcome_of("Album/list.m3u"),
                            "Album/01 Café.flac|/music/b.mp3|Album/../c|");
    }
}

TEST(every_spelling_of_an_entry_finds_its_file) {
    static const char *const spellings[] = {
        "Album\\01 Café.flac",
        "  album/01 café.FLAC\u00a0",
        "\ufeffAlbum/01 Café.flac",
        "\"Album/01 Café.flac\"",
        "Album/01%20Caf%C3%A9.flac",
        "C:\\Users\\me\\Music\\Album\\01 Café.flac",
        "\\\\server\\music\\Album\\01 Café.flac",
        "file:///C:/Music/Album/01%20Caf%C3%A9.flac",
    };
    for (size_t i = 0; i < COUNT_OF(spellings); i++)
        assert_string_equal(outcome_of_text(spellings[i]), "Album/01 Café.flac|");
    assert_string_equal(outcome_of_text("file:///a%20b\nFILE://localhost/c%00"), "/a b|/c%00|");
}

TEST(a_name_that_exists_is_taken_as_it_stands) {
    assert_string_equal(outcome_of_text("#1 hit.mp3\n100%25.wav\nback\\slash.wav\nold\xe9.wav"),
                        "#1 hit.mp3|100%25.wav|back\\slash.wav|old\xe9.wav|");
}

TEST(a_name_that_fits_two_files_is_not_guessed) {
    assert_string_equal(outcome_of_text("TWIN.wav"), "TWIN.wav|");
}

TEST(an_entry_is_never_a_pipe_or_a_device) {
    assert_string_equal(outcome_of_text("-\nalsa:hw:1"), "./-|./alsa:hw:1|");
}

TEST(a_list_may_name_other_lists) {
    scratch_write("Album/inner.M3U8", "b\n");
    assert_string_equal(outcome_of_text("a\nAlbum/inner.M3U8\nc"), "a|Album/b|c|");
}

TEST(a_mistake_gets_its_line_and_cause) {
    assert_contains(outcome_of_text("a\nhttp://radio.invalid/b"), "list.m3u:2: network streams");
    assert_contains(outcome_of_text("a\nlist.m3u"), "list.m3u:2: playlists are nested deeper");
    assert_contains(outcome_of_text("#EXTM3U\n"), "list.m3u: the list names no files");
    assert_contains(outcome_of_text(spelling_repeat("", "a", 5000, "")), "list.m3u:1: too long");
    assert_contains(outcome_of_text(spelling_repeat("", "/\n", 200001, "")),
                    "list.m3u:200001: more than the limit of 200000 entries");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(entries_are_relative_to_the_list_however_it_was_saved),
        cmocka_unit_test(every_spelling_of_an_entry_finds_its_file),
        cmocka_unit_test(a_name_that_exists_is_taken_as_it_stands),
        cmocka_unit_test(a_name_that_fits_two_files_is_not_guessed),
        cmocka_unit_test(an_entry_is_never_a_pipe_or_a_device),
        cmocka_unit_test(a_list_may_name_other_lists),
        cmocka_unit_test(a_mistake_gets_its_line_and_cause),
    };
    return cmocka_run_group_tests(tests, make_files, NULL);
}
