#include "io/text/text_file.h"

#include "base/bounds.h"
#include "base/numbers.h"
#include "base/text.h"

#include <errno.h>
#include <iconv.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum {
    UTF8_GROWTH = 3,    /* at most so many bytes of UTF-8 for one of any other encoding */
    DOS_END_MARK = 0x1a /* Ctrl-Z */
};

void error_set_at(Error *error, const char *name, unsigned line, const char *format, ...) {
    char cause[sizeof error->message], printable[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    text_copy_printable(printable, sizeof printable, cause);
    if (line)
        error_set(error, "%s:%u: %s", name, line, printable);
    else
        error_set(error, "%s: %s", name, printable);
}

size_t text_blank_bytes(const char *text) {
    static const char *const blanks[] = {"\u00a0", "\u2002", "\u2003", "\u2007", "\u2009", "\u200a",
                                         "\u200b", "\u202f", "\u2060", "\u3000", "\ufeff"};
    if ((unsigned char)*text < 0x80)
        return *text == ' ' || *text == '\t' || *text == '\f' || *text == '\v';
    for (size_t i = 0; i < COUNT_OF(blanks); i++)
        if (strncmp(text, blanks[i], strlen(blanks[i])) == 0)
            return strlen(blanks[i]);
    return 0;
}

char *text_trim(char *text) {
    while (text_blank_bytes(text))
        text += text_blank_bytes(text);
    char *end = text;
    for (char *next = text; *next;) {
        const size_t blank = text_blank_bytes(next);
        next += max_size(blank, 1);
        if (!blank)
            end = next;
    }
    *end = '\0';
    return text;
}

/* NULL for an encoding of single bytes. A file without a mark gives itself away by the zeros of
 * its ASCII characters. */
static const char *wide_encoding(const unsigned char *bytes, size_t count) {
    if (count >= 4 && memcmp(bytes, "\xff\xfe\0\0", 4) == 0)
        return "UTF-32LE";
    if (count >= 4 && memcmp(bytes, "\0\0\xfe\xff", 4) == 0)
        return "UTF-32BE";
    if (count >= 2 && memcmp(bytes, "\xff\xfe", 2) == 0)
        return "UTF-16LE";
    if (count >= 2 && memcmp(bytes, "\xfe\xff", 2) == 0)
        return "UTF-16BE";
    size_t zeros[2] = {0, 0};
    const size_t sample = min_size(count, 256);
    for (size_t i = 0; i < sample; i++)
        zeros[i % 2] += bytes[i] == 0;
    if (zeros[0] + zeros[1] <= sample / 4)
        return NULL;
    return zeros[0] == 0 ? "UTF-16LE" : zeros[1] == 0 ? "UTF-16BE" : NULL;
}

/* Appends UTF-8 at `*end`, where there is room for UTF8_GROWTH times `count`. What the encoding
 * does not define becomes a question mark, `unit_bytes` at a time. */
static void convert(iconv_t converter, const char *bytes, size_t count, size_t unit_bytes,
                    char **end) {
    char *next = (char *)bytes;
    size_t room = UTF8_GROWTH * count;
    while (iconv(converter, &next, &count, end, &room) == (size_t)-1 && count >= unit_bytes) {
        *(*end)++ = '?';
        next += unit_bytes;
        count -= unit_bytes;
    }
}

static bool is_utf8(const char *bytes, size_t count) {
    for (size_t i = 0, length; i < count; i += length) {
        char character[5] = "";
        length = 1;
        if ((unsigned char)bytes[i] < 0x80)
            continue;
        memcpy(character, bytes + i, min_size(4, count - i));
        length = text_character_bytes(character);
        if (!length)
            return false;
    }
    return true;
}

/* Line by line, because a file that has been through two editors can hold both encodings. */
static void convert_lines(iconv_t converter, const char *bytes, size_t count, char **end) {
    while (count) {
        const char *feed = memchr(bytes, '\n', count);
        const size_t length = feed ? (size_t)(feed - bytes) + 1 : count;
        if (is_utf8(bytes, length))
            *end = mempcpy(*end, bytes, length);
        else
            convert(converter, bytes, length, 1, end);
        bytes += length;
        count -= length;
    }
}

static void unify_line_ends(char *text) {
    const char *next = text + (strncmp(text, "\ufeff", 3) == 0 ? 3 : 0);
    for (; *next && !(next[0] == DOS_END_MARK && !next[1]); next++) {
        if (*next != '\r')
            *text++ = *next;
        else if (next[1] != '\n')
            *text++ = '\n';
    }
    *text = '\0';
}

/* `text` has room for UTF8_GROWTH times `count` bytes. */
static bool decode(const char *name, const char *bytes, size_t count, char *text, Error *error) {
    const char *wide = wide_encoding((const unsigned char *)bytes, count);
    char *end = text;
    if (!wide && is_utf8(bytes, count)) {
        end = mempcpy(end, bytes, count);
    } else {
        const char *encoding = wide ? wide : "WINDOWS-1252";
        const size_t mark = count >= 3 && memcmp(bytes, "\ufeff", 3) == 0 ? 3 : 0;
        iconv_t converter = iconv_open("UTF-8", encoding);
        if ((intptr_t)converter == -1)
            return FAIL_AT(error, name, 0, "this system cannot decode %s; save it as UTF-8",
                           encoding);
        if (wide)
            convert(converter, bytes, count, strstr(wide, "32") ? 4 : 2, &end);
        else
            convert_lines(converter, bytes + mark, count - mark, &end);
        iconv_close(converter);
    }
    if (memchr(text, '\0', (size_t)(end - text)))
        return FAIL_AT(error, name, 0, "not a text file");
    unify_line_ends(text);
    return true;
}

char *text_file_decode(const char *name, const void *bytes, size_t count, Error *error) {
    char *text = calloc(UTF8_GROWTH * count + 1, 1);
    if (text ? decode(name, bytes, count, text, error) : FAIL_AT(error, name, 0, "out of memory"))
        return text;
    free(text);
    return NULL;
}

/* `*bytes` is the caller's to free(), whatever the outcome. */
static bool read_bytes(FILE *file, const char *path, size_t max_bytes, char **bytes, size_t *count,
                       Error *error) {
    struct stat status;
    const bool sized = fstat(fileno(file), &status) == 0 && S_ISREG(status.st_mode);
    const bool too_large = sized && status.st_size > (off_t)max_bytes;
    for (size_t capacity = 0; !too_large && *count == capacity && *count <= max_bytes;) {
        capacity = min_size(max_size(2 * capacity, BUFSIZ), max_bytes + 1);
        char *grown = realloc(*bytes, capacity);
        if (!grown)
            return FAIL_AT(error, path, 0, "out of memory");
        *bytes = grown;
        *count += fread(grown + *count, 1, capacity - *count, file);
    }
    if (ferror(file))
        return FAIL_AT(error, path, 0, "cannot read: %s", strerror(errno));
    if (too_large || *count > max_bytes)
        return FAIL_AT(error, path, 0, "larger than the limit of %zu MiB; is it the right file?",
                       max_bytes / MEBIBYTE);
    return true;
}

char *text_file_read(const char *path, size_t max_bytes, Error *error) {
    FILE *file = fopen(path, "rbe");
    if (!file) {
        error_set_at(error, path, 0, "cannot open: %s", strerror(errno));
        return NULL;
    }
    char *bytes = NULL;
    size_t count = 0;
    const bool read = read_bytes(file, path, max_bytes, &bytes, &count, error);
    char *text = read ? text_file_decode(path, bytes, count, error) : NULL;
    free(bytes);
    fclose(file);
    return text;
}
