#include "io/text/tidy.h"

#include "base/bounds.h"
#include "base/numbers.h"
#include "base/text.h"
#include "io/text/number_text.h"
#include "io/text/text_file.h"

#include <stdlib.h>
#include <string.h>

enum { SHOWN_BYTES = 40 }; /* of the user's text, in a message */

typedef enum Expected {
    EXPECT_KEY,
    EXPECT_EQUALS,
    EXPECT_VALUE,
    EXPECT_SEPARATOR, /* a value has just ended */
} Expected;

typedef struct Span {
    const char *start;
    int length;
} Span;

/* The file itself, or a group or list that is open. */
typedef struct Level {
    char closer;
    unsigned line;
    Span keys[MAX_GROUP_KEYS];
    size_t key_count;
} Level;

typedef struct Tidier {
    const char *name, *next;
    char *end; /* of the output */
    unsigned line;
    Level levels[MAX_NESTING + 1];
    size_t depth, value_count;
    Expected expected;
    char *loose_comma; /* in the output, while no value has followed it */
    bool after_text;   /* libconfig joins quoted texts that follow each other */
    Error *error;
} Tidier;

#define REFUSE(tidier, ...) FAIL_AT((tidier)->error, (tidier)->name, (tidier)->line, __VA_ARGS__)

static bool starts_with(const char *text, const char *start) {
    return *text == *start && strncmp(text, start, strlen(start)) == 0;
}

static bool is_digit(char character) {
    return character >= '0' && character <= '9';
}

static bool is_letter(char character) {
    return (character | 0x20) >= 'a' && (character | 0x20) <= 'z';
}

/* Up to the next blank, comment or punctuation of the syntax. */
static size_t word_bytes(const char *text) {
    size_t length = 0;
    while (!strchr("\n=:;,(){}[]\"#", text[length]) && !text_blank_bytes(text + length) &&
           !starts_with(text + length, "//") && !starts_with(text + length, "/*"))
        length++;
    return length;
}

/* For "%.*s": at least one character, and no more than a message should hold. */
static int shown(const char *text) {
    size_t length = min_size(max_size(word_bytes(text), text_character_bytes(text)), SHOWN_BYTES);
    while (length && (text[length] & 0xc0) == 0x80)
        length--;
    return (int)length;
}

static bool is_flag(const char *word, size_t length) {
    return (length == 4 && strncasecmp(word, "true", 4) == 0) ||
           (length == 5 && strncasecmp(word, "false", 5) == 0);
}

static bool in_list(const Tidier *tidier) {
    return tidier->depth && tidier->levels[tidier->depth].closer != '}';
}

/* The key whose value is being read. */
static Span current_key(const Tidier *tidier) {
    const Level *level = &tidier->levels[tidier->depth];
    while (!level->key_count)
        level--;
    const Span key = level->keys[level->key_count - 1];
    return (Span){key.start, key.length < SHOWN_BYTES ? key.length : SHOWN_BYTES};
}

static void emit(Tidier *tidier, const char *text, size_t length) {
    tidier->end = mempcpy(tidier->end, text, length);
}

static void pass_line_feed(Tidier *tidier) {
    emit(tidier, "\n", 1);
    tidier->line++;
}

static bool skip_block_comment(Tidier *tidier) {
    const char *end = strstr(tidier->next + 2, "*/");
    if (!end)
        return REFUSE(tidier, "this comment is never closed; end it with */");
    for (; tidier->next < end + 2; tidier->next++)
        if (*tidier->next == '\n')
            pass_line_feed(tidier);
    return true;
}

static bool skip_blanks_and_comments(Tidier *tidier) {
    for (;;) {
        const size_t blank = text_blank_bytes(tidier->next);
        if (blank) {
            tidier->next += blank;
        } else if (*tidier->next == '\n') {
            tidier->next++;
            pass_line_feed(tidier);
        } else if (*tidier->next == '#' || starts_with(tidier->next, "//")) {
            tidier->next = strchrnul(tidier->next, '\n');
        } else if (!starts_with(tidier->next, "/*")) {
            return true;
        } else if (!skip_block_comment(tidier)) {
            return false;
        }
    }
}

static bool take_key(Tidier *tidier) {
    const char *word = tidier->next;
    const size_t length = word_bytes(word);
    if (starts_with(word, "@include"))
        return REFUSE(tidier, "@include is not supported; copy those settings into this file");
    bool valid = is_letter(*word) && length <= MAX_WORD_BYTES && !is_flag(word, length);
    for (size_t i = 0; valid && i < length; i++)
        valid = is_letter(word[i]) || is_digit(word[i]) || word[i] == '_' || word[i] == '-';
    if (!valid)
        return REFUSE(tidier, "expected a key, but found '%.*s'", shown(word), word);
    emit(tidier, " ", 1);
    const Span key = {tidier->end, (int)length};
    for (size_t i = 0; i < length; i++)
        *tidier->end++ = (char)(word[i] == '-' ? '_' : word[i] | (is_letter(word[i]) ? 0x20 : 0));
    Level *level = &tidier->levels[tidier->depth];
    for (size_t i = 0; i < level->key_count; i++)
        if (level->keys[i].length == key.length && !memcmp(level->keys[i].start, key.start, length))
            return REFUSE(tidier, "'%.*s' is given twice; keep one", shown(word), word);
    if (level->key_count == MAX_GROUP_KEYS)
        return REFUSE(tidier, "more than the limit of %d keys in one group", MAX_GROUP_KEYS);
    level->keys[level->key_count++] = key;
    tidier->next += length;
    tidier->expected = EXPECT_EQUALS;
    return true;
}

static bool take_equals(Tidier *tidier) {
    const Span key = current_key(tidier);
    if (*tidier->next != '=' && *tidier->next != ':')
        return REFUSE(tidier, "expected = after '%.*s'", key.length, key.start);
    tidier->next++;
    emit(tidier, "=", 1);
    tidier->expected = EXPECT_VALUE;
    return true;
}

/* Bytes of the quotation mark of one kind that `text` starts with, or 0. */
static size_t mark_bytes(const char *text, const char *const *marks) {
    for (; *marks; marks++)
        if (starts_with(text, *marks))
            return strlen(*marks);
    return 0;
}

/* The marks that can close the text which opens here, or NULL if none does. Editors swap straight
 * marks for typeset ones, but inside straight ones those are ordinary characters. */
static const char *const *closing_marks(const char *text) {
    static const char *const marks[][5] = {
        {"\""}, {"'"}, {"\u201c", "\u201d", "\u201e", "\""}, {"\u2018", "\u2019", "'"}};
    for (size_t i = 0; i < COUNT_OF(marks); i++)
        if (mark_bytes(text, marks[i]))
            return marks[i];
    return NULL;
}

static bool take_text(Tidier *tidier, const char *const *marks) {
    const char *start = tidier->next + mark_bytes(tidier->next, marks), *next = start;
    emit(tidier, "\"", 1);
    while (!mark_bytes(next, marks)) {
        if (!*next || *next == '\n')
            return REFUSE(tidier, "a quote is not closed on this line; end the text with \"");
        if (next - start >= MAX_WORD_BYTES)
            return REFUSE(tidier, "a text is longer than the limit of %d bytes", MAX_WORD_BYTES);
        if (next[0] == '\\' && (next[1] | 0x20) == 'x' && starts_with(next + 2, "00"))
            return REFUSE(tidier, "a text cannot hold \\x00");
        if (next[0] == '\\' && (next[1] == '\\' || next[1] == '"'))
            emit(tidier, next++, 1);
        else if (next[0] == '"' || (next[0] == '\\' && mark_bytes(next + 1, marks)))
            emit(tidier, "\\", 1);
        emit(tidier, next++, 1);
    }
    emit(tidier, "\"", 1);
    tidier->next = next + mark_bytes(next, marks);
    tidier->after_text = true;
    return true;
}

static bool take_number(Tidier *tidier, size_t sign, size_t digits) {
    const char *word = tidier->next, *after = word + sign + digits;
    const Span key = current_key(tidier);
    const bool whole = strspn(word + sign, "0123456789") == digits;
    if (after[0] == ',' && is_digit(after[1]) && !in_list(tidier))
        return REFUSE(tidier,
                      "'%.*s' has a comma in its number; write a decimal point, as in %.*s.%.*s, "
                      "or put several numbers in [ ]",
                      key.length, key.start, shown(word), word, shown(after + 1), after + 1);
    if (whole && *after == 'L') /* libconfig's mark of a long integer */
        after += after[1] == 'L' ? 2 : 1;
    if (word_bytes(after) || digits > MAX_WORD_BYTES)
        return REFUSE(tidier,
                      "'%.*s' is not a number; give '%.*s' without a unit, or put text in quotes",
                      shown(word), word, key.length, key.start);
    emit(tidier, "-", sign && *word != '+');
    emit(tidier, word + sign, digits);
    emit(tidier, ".", whole);
    tidier->next = after;
    return true;
}

static bool take_word(Tidier *tidier) {
    const char *word = tidier->next;
    const size_t sign = number_sign_bytes(word), digits = number_digits_bytes(word + sign);
    if (digits)
        return take_number(tidier, sign, digits);
    const size_t length = word_bytes(word);
    const Span key = current_key(tidier);
    const bool next_key = word[length + strspn(word + length, " \t")] == '=';
    if (!length || next_key)
        return REFUSE(tidier, "a value is missing in '%.*s'", key.length, key.start);
    if (!is_flag(word, length))
        return REFUSE(tidier,
                      "'%.*s' is no value for '%.*s'; write a number, true, false, or text in "
                      "quotes",
                      shown(word), word, key.length, key.start);
    emit(tidier, word, length);
    tidier->next += length;
    return true;
}

static bool open_level(Tidier *tidier) {
    if (tidier->depth == MAX_NESTING)
        return REFUSE(tidier, "brackets are nested deeper than the limit of %d", MAX_NESTING);
    const char opener = *tidier->next++;
    Level *level = &tidier->levels[++tidier->depth];
    level->closer = (char)(opener == '{' ? '}' : opener == '(' ? ')' : ']');
    level->line = tidier->line;
    level->key_count = 0;
    emit(tidier, opener == '{' ? "{" : "(", 1);
    tidier->expected = opener == '{' ? EXPECT_KEY : EXPECT_VALUE;
    return true;
}

static bool close_level(Tidier *tidier) {
    const Level *level = &tidier->levels[tidier->depth];
    const char found = *tidier->next++;
    if (!tidier->depth)
        return REFUSE(tidier, "this %c closes nothing; remove it", found);
    if (found != level->closer)
        return REFUSE(tidier, "expected %c for the bracket on line %u, but found %c", level->closer,
                      level->line, found);
    if (tidier->loose_comma)
        *tidier->loose_comma = ' ';
    tidier->loose_comma = NULL;
    emit(tidier, found == '}' ? "}" : ")", 1);
    tidier->depth--;
    tidier->expected = EXPECT_SEPARATOR;
    return true;
}

static bool take_value(Tidier *tidier) {
    if (++tidier->value_count > MAX_VALUES)
        return REFUSE(tidier, "more than the limit of %d values in one file", MAX_VALUES);
    tidier->loose_comma = NULL;
    if (*tidier->next && strchr("{([", *tidier->next))
        return open_level(tidier);
    tidier->expected = EXPECT_SEPARATOR;
    const char *const *marks = closing_marks(tidier->next);
    return marks ? take_text(tidier, marks) : take_word(tidier);
}

static bool take_list_separator(Tidier *tidier) {
    const Span key = current_key(tidier);
    const Level *level = &tidier->levels[tidier->depth];
    if (*tidier->next != ',')
        return REFUSE(
            tidier, "expected a comma or %c in the list '%.*s' from line %u, but found %.*s",
            level->closer, key.length, key.start, level->line, shown(tidier->next), tidier->next);
    tidier->loose_comma = tidier->end;
    emit(tidier, tidier->next++, 1);
    tidier->expected = EXPECT_VALUE;
    return true;
}

/* Between settings, libconfig needs no separator. */
static bool take_group_separator(Tidier *tidier) {
    tidier->next++;
    tidier->expected = EXPECT_KEY;
    return true;
}

static bool take_token(Tidier *tidier) {
    const char first = *tidier->next;
    const char *const *marks = tidier->after_text ? closing_marks(tidier->next) : NULL;
    tidier->after_text = false;
    if (marks)
        return take_text(tidier, marks);
    if (tidier->expected == EXPECT_EQUALS)
        return take_equals(tidier);
    if (tidier->expected == EXPECT_VALUE && !in_list(tidier))
        return take_value(tidier);
    if (!first)
        return FAIL_AT(tidier->error, tidier->name, tidier->levels[tidier->depth].line,
                       "a bracket on this line is never closed; add %c",
                       tidier->levels[tidier->depth].closer);
    if (strchr("})]", first))
        return close_level(tidier);
    if (in_list(tidier))
        return tidier->expected == EXPECT_VALUE ? take_value(tidier) : take_list_separator(tidier);
    return first == ';' || first == ',' ? take_group_separator(tidier) : take_key(tidier);
}

static bool take_file(Tidier *tidier) {
    while (skip_blanks_and_comments(tidier)) {
        const bool complete =
            tidier->expected == EXPECT_KEY || tidier->expected == EXPECT_SEPARATOR;
        if (!*tidier->next && !tidier->depth && complete)
            return true;
        if (!take_token(tidier))
            return false;
    }
    return false;
}

char *tidy_libconfig_text(const char *name, const char *text, Error *error) {
    char *tidied = malloc(2 * strlen(text) + 1); /* no token grows to more than twice its length */
    Tidier tidier = {.name = name, .next = text, .end = tidied, .line = 1, .error = error};
    if (!tidied) {
        error_set_at(error, name, 0, "out of memory");
        return NULL;
    }
    if (!take_file(&tidier)) {
        free(tidied);
        return NULL;
    }
    *tidier.end = '\0';
    return tidied;
}
