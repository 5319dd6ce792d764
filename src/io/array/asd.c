/* SoundScape Renderer setups. There the listener looks along +x, +y is left and angles turn
 * counter-clockwise; they are converted as they are read. Channels count in document order. */
#include "io/array/formats.h"

#include "base/numbers.h"
#include "base/text.h"
#include "io/text/number_text.h"
#include "io/text/text_file.h"

#include <expat.h>
#include <stdio.h>
#include <string.h>

enum { MAX_XML_NESTING = 32 };
#define MAX_ANGLE_DEG 1e6 /* the format does not wrap angles */

typedef enum ItemKind { LOUDSPEAKER, LINEAR_ARRAY, CIRCULAR_ARRAY, SKIP } ItemKind;
typedef enum MarkKind { FIRST, SECOND, LAST, CENTER, MARK_COUNT } MarkKind;
typedef enum DetailKind { POSITION, ORIENTATION, ANGLE, DETAIL_COUNT } DetailKind;
static const char *const ITEMS[] = {"loudspeaker", "linear_array", "circular_array", "skip", NULL};
static const char *const MARKS[] = {"first", "second", "last", "center", NULL};
static const char *const DETAILS[] = {"position", "orientation", "angle", NULL};

/* A place that an item is described by. A single loudspeaker has only its FIRST. */
typedef struct Mark {
    bool has[DETAIL_COUNT];
    Point position;
    double facing_deg, angle_deg;
} Mark;

/* A child of <reproduction_setup>. */
typedef struct Item {
    ItemKind kind;
    unsigned line;
    int count;
    Speaker pattern;
    Mark marks[MARK_COUNT];
} Item;

typedef struct Reader {
    XML_Parser parser;
    ArrayBuilder *builder;
    unsigned skipped_lines; /* before the text that the parser sees */
    int depth, setup_depth; /* the second is 0 outside <reproduction_setup> */
    int next_channel;
    Item item;
    Mark *mark;
    bool found_setup, failed;
    Error *error;
} Reader;

static unsigned current_line(const Reader *reader) {
    return reader->skipped_lines + (unsigned)XML_GetCurrentLineNumber(reader->parser);
}

#define REFUSE(reader, ...)                                                                        \
    FAIL_AT((reader)->error, (reader)->builder->name, current_line(reader), __VA_ARGS__)
#define REFUSE_ITEM(reader, ...)                                                                   \
    FAIL_AT((reader)->error, (reader)->builder->name, (reader)->item.line, __VA_ARGS__)

/* Without a namespace prefix. */
static const char *local_name(const char *name) {
    const char *colon = strrchr(name, ':');
    return colon ? colon + 1 : name;
}

/* Unknown elements are refused, because a misspelt speaker would shift every later channel. */
static bool choose(Reader *reader, const char *what, const char *word, const char *const *known,
                   int *index) {
    for (*index = 0; known[*index]; ++*index)
        if (strcasecmp(known[*index], word) == 0)
            return true;
    return REFUSE(reader, "unknown %s '%.40s'; did you mean '%s'?", what, word,
                  text_nearest(word, known));
}

typedef char AttributeText[128];

/* Trimmed, in `buffer`; NULL if it is absent. The format allows any others beside those asked for.
 */
static const char *attribute(const char **attributes, const char *name, AttributeText buffer) {
    for (; *attributes; attributes += 2) {
        if (strcasecmp(*attributes, name) == 0) {
            snprintf(buffer, sizeof(AttributeText), "%s", attributes[1]);
            return strlen(attributes[1]) < sizeof(AttributeText) ? text_trim(buffer) : "...";
        }
    }
    return NULL;
}

/* `*value` holds the default, or NaN if the attribute is required. */
static bool read_number(Reader *reader, const char **attributes, const char *name, double low,
                        double high, double *value) {
    AttributeText buffer;
    const char *text = attribute(attributes, name, buffer);
    if (!text)
        return !isnan(*value) || REFUSE(reader, "the attribute '%s' is missing", name);
    if (!number_parse(text, value))
        return REFUSE(reader, "'%s' is \"%s\", which is not a number%s", name, text,
                      strchr(text, ',') ? "; write a decimal point, not a comma" : "");
    if (*value < low || *value > high)
        return REFUSE(reader, "'%s' is %s, but must be from %s to %s", name, text,
                      number_format(low).text, number_format(high).text);
    return true;
}

static bool read_trims(Reader *reader, const char **attributes, Speaker *speaker) {
    static const char *const models[] = {"normal", "subwoofer", NULL};
    const double max_weight = gain_from_db(MAX_TRIM_GAIN_DB), max_delay_s = MAX_TRIM_DELAY_MS / 1e3;
    AttributeText buffer;
    const char *model = attribute(attributes, "model", buffer);
    double weight = 1, delay_s = 0;
    int model_index = 0;
    if ((model && !choose(reader, "model", model, models, &model_index)) ||
        !read_number(reader, attributes, "weight", -max_weight, max_weight, &weight) ||
        !read_number(reader, attributes, "delay", -max_delay_s, max_delay_s, &delay_s))
        return false;
    speaker->subwoofer = model_index == 1;
    speaker->mute = db_from_gain(weight) < -MAX_TRIM_GAIN_DB;
    speaker->gain_db = speaker->mute ? 0 : db_from_gain(weight);
    speaker->invert = weight < 0;
    speaker->delay_ms = 1e3 * delay_s;
    return true;
}

static bool start_item(Reader *reader, const char *name, const char **attributes) {
    int kind;
    if (!choose(reader, "element", name, ITEMS, &kind))
        return false;
    const bool row = kind == LINEAR_ARRAY || kind == CIRCULAR_ARRAY;
    double count = row ? NAN : 1;
    if (kind != LOUDSPEAKER && !read_number(reader, attributes, "number", row ? 2 : 1,
                                            row ? MAX_SPEAKERS : MAX_CHANNELS, &count))
        return false;
    if (count != floor(count))
        return REFUSE(reader, "'number' must be a whole number");
    reader->item =
        (Item){.kind = (ItemKind)kind, .line = current_line(reader), .count = (int)count};
    reader->mark = &reader->item.marks[FIRST];
    return read_trims(reader, attributes, &reader->item.pattern);
}

static bool start_mark(Reader *reader, const char *name) {
    int kind;
    if (!choose(reader, "element", name, MARKS, &kind))
        return false;
    reader->mark = &reader->item.marks[kind];
    return true;
}

static bool read_detail(Reader *reader, const char *name, const char **attributes) {
    const double far_m = MAX_SPEAKER_DISTANCE_M;
    Mark *mark = reader->mark;
    double ahead_m = NAN, left_m = NAN, leftwards_deg = NAN;
    int kind;
    if (!choose(reader, "element", name, DETAILS, &kind))
        return false;
    if (mark->has[kind])
        return REFUSE(reader, "<%s> is given twice; keep one", DETAILS[kind]);
    mark->has[kind] = true;
    if (kind == POSITION) {
        if (!read_number(reader, attributes, "x", -far_m, far_m, &ahead_m) ||
            !read_number(reader, attributes, "y", -far_m, far_m, &left_m))
            return false;
        mark->position = (Point){-left_m, ahead_m};
        return true;
    }
    if (!read_number(reader, attributes, "azimuth", -MAX_ANGLE_DEG, MAX_ANGLE_DEG, &leftwards_deg))
        return false;
    *(kind == ANGLE ? &mark->angle_deg : &mark->facing_deg) = -leftwards_deg;
    return true;
}

static bool add_speaker(Reader *reader, Point position, double facing_deg) {
    Speaker speaker = reader->item.pattern;
    speaker.channel = reader->next_channel++;
    speaker.position = position;
    speaker.facing_deg = facing_deg;
    return array_builder_add(reader->builder, speaker, reader->item.line, reader->error);
}

/* Positions and orientations both advance in equal steps. */
static bool add_linear_array(Reader *reader) {
    const Item *item = &reader->item;
    const Mark *first = &item->marks[FIRST];
    const bool to_last = item->marks[LAST].has[POSITION];
    if (to_last == item->marks[SECOND].has[POSITION])
        return REFUSE_ITEM(reader,
                           "<linear_array> needs a <position> in either <second> or <last>");
    const Mark *other = &item->marks[to_last ? LAST : SECOND];
    const double other_deg = other->has[ORIENTATION] ? other->facing_deg : first->facing_deg;
    for (int i = 0; i < item->count; i++) {
        const double share = to_last ? i / (item->count - 1.0) : i;
        if (!add_speaker(reader, point_lerp(first->position, other->position, share),
                         lerp(first->facing_deg, other_deg, share)))
            return false;
    }
    return true;
}

/* The first speaker is turned about the centre, orientation and all. */
static bool add_circular_array(Reader *reader) {
    const Item *item = &reader->item;
    const Mark *marks = item->marks;
    const Point radius = point_subtract(marks[FIRST].position, marks[CENTER].position);
    for (int i = 0; i < item->count; i++) {
        const double turn_deg = marks[SECOND].has[ANGLE] ? marks[SECOND].angle_deg * i
                                : marks[LAST].has[ANGLE]
                                    ? marks[LAST].angle_deg * i / (item->count - 1)
                                    : -360.0 * i / item->count;
        const Point turned = point_add(point_scale(array_direction(turn_deg + 90), radius.x),
                                       point_scale(array_direction(turn_deg), radius.y));
        if (!add_speaker(reader, point_add(marks[CENTER].position, turned),
                         marks[FIRST].facing_deg + turn_deg))
            return false;
    }
    return true;
}

static bool finish_item(Reader *reader) {
    const Item *item = &reader->item;
    const Mark *first = &item->marks[FIRST];
    if (item->kind == SKIP) {
        reader->next_channel += item->count;
        return reader->next_channel <= MAX_CHANNELS + 1 ||
               REFUSE_ITEM(reader, "this skips past the limit of %d channels", MAX_CHANNELS);
    }
    if (!first->has[POSITION] || !first->has[ORIENTATION])
        return REFUSE_ITEM(reader, "<%s> needs a <position> and an <orientation>%s",
                           ITEMS[item->kind], item->kind == LOUDSPEAKER ? "" : " in <first>");
    if (item->kind == LOUDSPEAKER)
        return add_speaker(reader, first->position, first->facing_deg);
    return item->kind == LINEAR_ARRAY ? add_linear_array(reader) : add_circular_array(reader);
}

static bool start_element(Reader *reader, const char *name, const char **attributes) {
    if (++reader->depth > MAX_XML_NESTING)
        return REFUSE(reader, "elements are nested deeper than the limit of %d", MAX_XML_NESTING);
    if (!reader->setup_depth) {
        if (strcasecmp(name, "reproduction_setup") == 0) {
            reader->setup_depth = reader->depth;
            reader->found_setup = true;
        }
        return true;
    }
    const int level = reader->depth - reader->setup_depth;
    if (level == 1)
        return start_item(reader, name, attributes);
    const int detail_level = reader->item.kind == LOUDSPEAKER ? 2 : 3;
    if (reader->item.kind == SKIP || level > detail_level)
        return REFUSE(reader, "<%.40s> does not belong here", name);
    return level == detail_level ? read_detail(reader, name, attributes) : start_mark(reader, name);
}

static void stop_unless(Reader *reader, bool success) {
    reader->failed = !success;
    if (!success)
        XML_StopParser(reader->parser, XML_FALSE);
}

static void XMLCALL on_start(void *context, const char *name, const char **attributes) {
    Reader *reader = context;
    if (!reader->failed)
        stop_unless(reader, start_element(reader, local_name(name), attributes));
}

static void XMLCALL on_end(void *context, const char *name) {
    (void)name;
    Reader *reader = context;
    if (!reader->failed && reader->setup_depth && reader->depth == reader->setup_depth + 1)
        stop_unless(reader, finish_item(reader));
    if (reader->depth-- == reader->setup_depth)
        reader->setup_depth = 0;
}

/* A DTD could pull in other files, or expand without end. */
static void XMLCALL on_doctype(void *context, const char *name, const char *system_id,
                               const char *public_id, int has_definitions) {
    (void)name, (void)system_id, (void)public_id;
    Reader *reader = context;
    if (has_definitions)
        stop_unless(reader, REFUSE(reader, "definitions in <!DOCTYPE> are not supported"));
}

static bool parse(Reader *reader, const char *text) {
    for (; *text && strchr(" \t\n", *text); text++) /* XML allows nothing before <?xml */
        reader->skipped_lines += *text == '\n';
    XML_SetUserData(reader->parser, reader);
    XML_SetElementHandler(reader->parser, on_start, on_end);
    XML_SetStartDoctypeDeclHandler(reader->parser, on_doctype);
    const bool parsed = XML_Parse(reader->parser, text, (int)strlen(text), XML_TRUE);
    if (reader->failed)
        return false;
    if (!parsed)
        return REFUSE(reader, "broken XML: %s", XML_ErrorString(XML_GetErrorCode(reader->parser)));
    return reader->found_setup ||
           FAIL_AT(reader->error, reader->builder->name, 0,
                   "no <reproduction_setup>; this is not a SoundScape Renderer loudspeaker setup");
}

bool array_parse_asd(ArrayBuilder *builder, const char *text, Error *error) {
    /* The text is UTF-8 by now, whatever it declares. */
    Reader reader = {
        .parser = XML_ParserCreate("UTF-8"), .builder = builder, .next_channel = 1, .error = error};
    if (!reader.parser)
        return FAIL_MEMORY(error);
    const bool read = parse(&reader, text);
    XML_ParserFree(reader.parser);
    return read;
}
