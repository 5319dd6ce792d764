#include "base/text.h"

#include "base/numbers.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

char *text_format(const char *format, ...) {
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    return length < 0 ? NULL : text;
}

size_t text_character_bytes(const char *text) {
    static const unsigned long smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text;
    if (bytes[0] < 0x80)
        return bytes[0] != 0;
    if (bytes[0] < 0xc0 || bytes[0] > 0xf4)
        return 0;
    const size_t count = bytes[0] < 0xe0 ? 2 : bytes[0] < 0xf0 ? 3 : 4;
    unsigned long code = bytes[0] & (0x7fU >> count);
    for (size_t i = 1; i < count; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (bytes[i] & 0x3fU);
    }
    const bool surrogate = code >= 0xd800 && code < 0xe000;
    return code < smallest[count] || code > 0x10ffff || surrogate ? 0 : count;
}

static bool is_control(const char *text) {
    const unsigned char *bytes = (const unsigned char *)text;
    return bytes[0] < 0x20 || bytes[0] == 0x7f || (bytes[0] == 0xc2 && bytes[1] < 0xa0);
}

void text_copy_printable(char *target, size_t target_bytes, const char *text) {
    size_t used = 0;
    while (*text) {
        const size_t bytes = text_character_bytes(text);
        const char *stand_in = bytes == 0 ? "?" : is_control(text) ? " " : NULL;
        const size_t length = stand_in ? 1 : bytes;
        if (used + length >= target_bytes)
            break;
        memcpy(target + used, stand_in ? stand_in : text, length);
        used += length;
        text += max_size(bytes, 1);
    }
    target[used] = '\0';
}

bool text_ends_with(const char *text, const char *ending) {
    const size_t length = strlen(text), ending_length = strlen(ending);
    return length >= ending_length && strcasecmp(text + length - ending_length, ending) == 0;
}

static bool same_letter(char a, char b) {
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

size_t text_edit_distance(const char *a, const char *b) {
    enum { LONGEST = 40 };
    const size_t rows = strnlen(a, LONGEST), columns = strnlen(b, LONGEST);
    size_t cost[LONGEST + 1][LONGEST + 1] = {{0}};
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            cost[i][j] = min_size(min_size(cost[i - 1][j], cost[i][j - 1]) + 1,
                                  cost[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
                same_letter(a[i - 2], b[j - 1]))
                cost[i][j] = min_size(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    }
    return cost[rows][columns];
}

const char *text_nearest(const char *word, const char *const *known) {
    const char *nearest = *known;
    for (; *known; known++)
        if (text_edit_distance(word, *known) < text_edit_distance(word, nearest))
            nearest = *known;
    return nearest;
}

const char *text_duration(char *target, size_t target_bytes, double duration_s) {
    const long seconds = lround(clamp(duration_s, 0, 1e9));
    if (seconds < 3600)
        snprintf(target, target_bytes, "%ld:%02ld", seconds / 60, seconds % 60);
    else
        snprintf(target, target_bytes, "%ld:%02ld:%02ld", seconds / 3600, seconds / 60 % 60,
                 seconds % 60);
    return target;
}

const char *text_size(char *target, size_t target_bytes, double bytes) {
    const char *prefix = "kMGTP";
    double count = bytes / 1000;
    for (; count >= 999.5 && prefix[1]; prefix++)
        count /= 1000;
    snprintf(target, target_bytes, "%.*f %cB", count < 99.95, count, *prefix);
    return target;
}
