#include "support/spelling.h"

#include "support/scratch.h"
#include "support/testing.h"

#include <iconv.h>

const char *spelling_replace(const char *text, const char *old, const char *replacement) {
    if (!strstr(text, old))
        fail_now("no \"%s\" in \"%s\"", old, text);
    char *result = TEST_TAKE(char, strlen(text) * (strlen(replacement) + 1) + 1), *end = result;
    for (const char *found; (found = strstr(text, old)); text = found + strlen(old))
        end = stpcpy(mempcpy(end, text, (size_t)(found - text)), replacement);
    stpcpy(end, text);
    return result;
}

const char *spelling_repeat(const char *start, const char *part, size_t count, const char *end) {
    char *result = TEST_TAKE(char, strlen(start) + count * strlen(part) + strlen(end) + 1);
    char *next = stpcpy(result, start);
    for (size_t i = 0; i < count; i++)
        next = stpcpy(next, part);
    stpcpy(next, end);
    return result;
}

const char *spelling_save(const char *name, const char *text, size_t way) {
    static const struct {
        const char *encoding, *mark, *line_end, *file_end;
    } ways[WAYS_TO_SAVE] = {
        {"UTF-8", "", "\n", ""},          {"UTF-8", "\ufeff", "\r\n", ""},
        {"UTF-8", "", "\r", ""},          {"UTF-8", "", " \t\r\n\r\n", "\x1a"},
        {"WINDOWS-1252", "", "\r\n", ""}, {"UTF-16LE", "\ufeff", "\r\n", ""},
        {"UTF-16BE", "\ufeff", "\n", ""}, {"UTF-16LE", "", "\r\n", ""},
        {"UTF-16BE", "", "\n", ""},       {"UTF-32LE", "\ufeff", "\n", ""},
        {"UTF-32BE", "\ufeff", "\n", ""},
    };
    const char *lines = spelling_replace(text, "\n", ways[way].line_end);
    char *next = (char *)spelling_repeat(ways[way].mark, lines, 1, ways[way].file_end);
    size_t left = strlen(next), room = 4 * left;
    char *bytes = TEST_TAKE(char, room), *end = bytes;
    iconv_t converter = iconv_open(ways[way].encoding, "UTF-8");
    assert_int_equal(iconv(converter, &next, &left, &end, &room), 0);
    iconv_close(converter);
    return scratch_write_bytes(name, bytes, (size_t)(end - bytes));
}
