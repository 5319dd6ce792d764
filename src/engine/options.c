#include "engine/options.h"

#include "io/file_path.h"

#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { NUMBER_BYTES = 64 };

static bool same_name(const char *name, const char *typed) {
    for (; *name && *typed; name++, typed++)
        if (*name != (*typed == '_' ? '-' : *typed))
            return false;
    return *name == *typed;
}

const Option *option_find(const Option *table, const char *name) {
    for (const Option *option = table; option->name; option++)
        if (same_name(option->name, name))
            return option;
    return NULL;
}

/* Reads a finite number that fills `length` bytes but for spaces, whatever the locale. A typeset
 * minus counts as a plain one. */
static bool read_number(const char *text, size_t length, double *number) {
    static const char typeset_minus[] = "\xe2\x88\x92";
    char plain[NUMBER_BYTES];
    if (length >= sizeof plain)
        return false;
    snprintf(plain, sizeof plain, "%.*s", (int)length, text);
    char *start = plain + strspn(plain, " ");
    if (strncmp(start, typeset_minus, strlen(typeset_minus)) == 0) {
        start += strlen(typeset_minus) - 1;
        *start = '-';
    }
    const locale_t c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!c_locale)
        return false;
    char *end;
    *number = strtod_l(start, &end, c_locale);
    freelocale(c_locale);
    return end != start && end[strspn(end, " ")] == '\0' && isfinite(*number);
}

static bool parse_number(const Option *option, const char *text, double *number, Error *error) {
    if (!read_number(text, strlen(text), number))
        return FAIL_USAGE(error, "%s: '%s' is not a number%s", option->name, text,
                          strchr(text, ',') ? "; write a decimal point, not a comma" : "");
    if (option->type == OPTION_INTEGER && *number != floor(*number))
        return FAIL_USAGE(error, "%s: %s is not a whole number", option->name, text);
    if (*number < option->low || *number > option->high)
        return FAIL_USAGE(error, "%s: %s is out of range; use %g to %g", option->name, text,
                          option->low, option->high);
    return true;
}

static bool parse_flag(const Option *option, const char *text, bool *flag, Error *error) {
    static const char *const off_and_on[] = {"false", "true", "no", "yes", "off", "on", "0", "1"};
    for (size_t i = 0; i < COUNT_OF(off_and_on); i++) {
        if (strcasecmp(text, off_and_on[i]) == 0) {
            *flag = i % 2;
            return true;
        }
    }
    return FAIL_USAGE(error, "%s: '%s' is neither true nor false", option->name, text);
}

/* The word at an index of "a|b|c", and its length; NULL past the last. */
static const char *choice_at(const char *choices, int index, size_t *length) {
    for (; index > 0; index--) {
        choices = strchr(choices, '|');
        if (!choices)
            return NULL;
        choices++;
    }
    *length = strcspn(choices, "|");
    return choices;
}

static bool parse_choice(const Option *option, const char *text, int *choice, Error *error) {
    const char *word;
    size_t length;
    for (int i = 0; (word = choice_at(option->argument, i, &length)); i++) {
        if (length == strlen(text) && strncasecmp(word, text, length) == 0) {
            *choice = i;
            return true;
        }
    }
    return FAIL_USAGE(error, "%s: '%s' is not one of %s", option->name, text, option->argument);
}

static bool parse_pose(const Option *option, const char *text, Pose *pose, Error *error) {
    double numbers[3] = {0};
    size_t count = 0;
    bool valid = true;
    for (const char *part = text; valid; part++) {
        const size_t length = strcspn(part, ",");
        valid = count < COUNT_OF(numbers) && read_number(part, length, &numbers[count++]);
        part += length;
        if (!*part)
            break;
    }
    if (!valid || count < 2)
        return FAIL_USAGE(error, "%s: '%s' is not X,Y or X,Y,YAW, such as 0.5,0,-20", option->name,
                          text);
    if (hypot(numbers[0], numbers[1]) > MAX_DISTANCE_M)
        return FAIL_USAGE(error, "%s: %s is out of range; stay within %d m of the reference seat",
                          option->name, text, MAX_DISTANCE_M);
    *pose = (Pose){{numbers[0], numbers[1]}, wrap_degrees(numbers[2])};
    return true;
}

static bool copy_text(const char *text, Pool *strings, const char **copy, Error *error) {
    *copy = text ? pool_copy_text(strings, text) : NULL;
    return *copy || FAIL_MEMORY(error);
}

static bool parse_path(const Option *option, const char *text, const char *folder, Pool *strings,
                       const char **path, Error *error) {
    const bool shipped = option->type == OPTION_SHIPPED_PATH && !strpbrk(text, "/.");
    if (!folder || shipped || strcmp(text, "-") == 0)
        return copy_text(text, strings, path, error);
    char *joined = file_path_join(folder, text);
    const bool copied = copy_text(joined, strings, path, error);
    free(joined);
    return copied;
}

bool option_set(const Option *option, void *values, const char *text, const char *folder,
                Pool *strings, Error *error) {
    void *field = (char *)values + option->offset;
    double number;
    if (!*text)
        return FAIL_USAGE(error, "%s: the value is empty", option->name);
    switch (option->type) {
    case OPTION_FLAG:
        return parse_flag(option, text, field, error);
    case OPTION_INTEGER:
        if (!parse_number(option, text, &number, error))
            return false;
        *(int *)field = (int)number;
        return true;
    case OPTION_NUMBER:
        if (!parse_number(option, text, &number, error))
            return false;
        *(double *)field = number;
        return true;
    case OPTION_CHOICE:
        return parse_choice(option, text, field, error);
    case OPTION_TEXT:
        return copy_text(text, strings, field, error);
    case OPTION_PATH:
    case OPTION_SHIPPED_PATH:
        return parse_path(option, text, folder, strings, field, error);
    case OPTION_POSE:
        return parse_pose(option, text, field, error);
    }
    return false;
}

void options_init(const Option *table, void *values) {
    for (const Option *option = table; option->name; option++) {
        void *field = (char *)values + option->offset;
        switch (option->type) {
        case OPTION_FLAG:
            *(bool *)field = false;
            break;
        case OPTION_INTEGER:
        case OPTION_CHOICE:
            *(int *)field = 0;
            break;
        case OPTION_NUMBER:
            *(double *)field = NAN;
            break;
        case OPTION_TEXT:
        case OPTION_PATH:
        case OPTION_SHIPPED_PATH:
            *(const char **)field = option->initial;
            continue;
        case OPTION_POSE:
            *(Pose *)field = (Pose){{NAN, NAN}, 0};
            break;
        }
        Error unused;
        if (option->initial)
            option_set(option, values, option->initial, NULL, NULL, &unused);
    }
}

void option_format(const Option *option, const void *values, char *text, size_t text_bytes) {
    const void *field = (const char *)values + option->offset;
    const Pose *pose = field;
    const char *word;
    size_t length;
    text[0] = '\0';
    switch (option->type) {
    case OPTION_FLAG:
        snprintf(text, text_bytes, "%s", *(const bool *)field ? "true" : "false");
        break;
    case OPTION_INTEGER:
        if (*(const int *)field >= option->low)
            snprintf(text, text_bytes, "%d", *(const int *)field);
        break;
    case OPTION_NUMBER:
        if (!isnan(*(const double *)field))
            snprintf(text, text_bytes, "%.15g", *(const double *)field);
        break;
    case OPTION_CHOICE:
        word = choice_at(option->argument, *(const int *)field, &length);
        if (word)
            snprintf(text, text_bytes, "%.*s", (int)length, word);
        break;
    case OPTION_TEXT:
    case OPTION_PATH:
    case OPTION_SHIPPED_PATH:
        word = *(const char *const *)field;
        snprintf(text, text_bytes, "%s", word ? word : "");
        break;
    case OPTION_POSE:
        if (!isnan(pose->position.x))
            snprintf(text, text_bytes, "%.15g,%.15g,%.15g", pose->position.x, pose->position.y,
                     pose->yaw_deg);
        break;
    }
}
