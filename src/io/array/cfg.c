/* Arrays in libconfig: lines, rings, single speakers, trims and subwoofers. */
#include "io/array/formats.h"

#include "io/text/document.h"

#define MAX_ANGLE_DEG 720.0
#define MAX_SPACING_M 20.0
#define MIN_CROSSOVER_HZ 30.0
#define MAX_CROSSOVER_HZ 500.0
#define MAX_AUDIENCE_M 100.0

#define TRIM_KEYS(speaker)                                                                         \
    key_number("gain_db", &(speaker)->gain_db, -MAX_TRIM_GAIN_DB, MAX_TRIM_GAIN_DB),               \
        key_number("delay_ms", &(speaker)->delay_ms, -MAX_TRIM_DELAY_MS, MAX_TRIM_DELAY_MS),       \
        key_flag("invert", &(speaker)->invert), key_flag("mute", &(speaker)->mute)

#define ROW_KEYS(row)                                                                              \
    key_required(key_integer("count", &(row)->count, 1, MAX_SPEAKERS)),                            \
        key_integer("first_channel", &(row)->first_channel, 1, MAX_CHANNELS),                      \
        key_list("channels", &(row)->channels), key_flag("reverse", &(row)->reverse),              \
        TRIM_KEYS(&(row)->pattern)

/* What lines and rings have in common. */
typedef struct Row {
    Node node, channels;
    int count, first_channel;
    bool reverse;
    Speaker pattern; /* the trims, and the row's centre */
} Row;

typedef bool (*EntryReader)(ArrayBuilder *builder, Node entry, Error *error);

static Key key_coordinate(const char *name, double *target) {
    return key_number(name, target, -MAX_SPEAKER_DISTANCE_M, MAX_SPEAKER_DISTANCE_M);
}

static Key key_angle(const char *name, double *target) {
    return key_number(name, target, -MAX_ANGLE_DEG, MAX_ANGLE_DEG);
}

/* Unless it says otherwise, a row starts after the highest channel so far. */
static Row start_row(const ArrayBuilder *builder, Node node) {
    Row row = {.node = node, .first_channel = 1};
    for (size_t i = 0; i < builder->array->speaker_count; i++)
        if (builder->array->speakers[i].channel >= row.first_channel)
            row.first_channel = builder->array->speakers[i].channel + 1;
    return row;
}

static bool read_row(Row *row, const Key *keys, Error *error) {
    if (!node_read(row->node, keys, error))
        return false;
    if (!row->channels.setting)
        return true;
    if (node_member(row->node, "first_channel").setting)
        return FAIL_NODE(error, row->channels, "give 'channels' or 'first_channel', not both");
    if (node_count(row->channels) != (size_t)row->count)
        return FAIL_NODE(error, row->channels, "'channels' lists %zu, but 'count' is %d",
                         node_count(row->channels), row->count);
    return true;
}

static bool add_to_row(ArrayBuilder *builder, const Row *row, int index, Point offset,
                       double facing_deg, Error *error) {
    const int place = row->reverse ? row->count - 1 - index : index;
    Speaker speaker = row->pattern;
    speaker.channel = row->first_channel + place;
    speaker.position = point_add(speaker.position, offset);
    speaker.facing_deg = facing_deg;
    if (row->channels.setting &&
        !node_read_value(node_at(row->channels, (size_t)place),
                         key_integer("channels", &speaker.channel, 1, MAX_CHANNELS), error))
        return false;
    return array_builder_add(builder, speaker, node_line(row->node), error);
}

static bool read_line(ArrayBuilder *builder, Node entry, Error *error) {
    Row row = start_row(builder, entry);
    double spacing_m = 0, facing_deg = 0;
    const Key keys[] = {
        key_required(key_number("spacing", &spacing_m, MIN_SPEAKER_SPACING_M, MAX_SPACING_M)),
        key_required(key_coordinate("x", &row.pattern.position.x)),
        key_required(key_coordinate("y", &row.pattern.position.y)),
        key_required(key_angle("facing", &facing_deg)),
        ROW_KEYS(&row),
        {0}};
    if (!read_row(&row, keys, error))
        return false;
    const Point rightwards = array_direction(facing_deg - 90); /* for someone whom it faces */
    for (int i = 0; i < row.count; i++) {
        const Point offset = point_scale(rightwards, (i - (row.count - 1) / 2.0) * spacing_m);
        if (!add_to_row(builder, &row, i, offset, facing_deg, error))
            return false;
    }
    return true;
}

static bool read_ring(ArrayBuilder *builder, Node entry, Error *error) {
    Row row = start_row(builder, entry);
    double radius_m = 0, first_deg = 0, arc_deg = 360;
    const Key keys[] = {key_required(key_number("radius", &radius_m, MIN_SPEAKER_SPACING_M,
                                                MAX_SPEAKER_DISTANCE_M)),
                        key_coordinate("x", &row.pattern.position.x),
                        key_coordinate("y", &row.pattern.position.y),
                        key_angle("first_azimuth", &first_deg),
                        key_number("arc", &arc_deg, -360, 360),
                        ROW_KEYS(&row),
                        {0}};
    if (!read_row(&row, keys, error))
        return false;
    const int steps = fabs(arc_deg) == 360 || row.count == 1 ? row.count : row.count - 1;
    for (int i = 0; i < row.count; i++) {
        const double azimuth_deg = first_deg + arc_deg * i / steps;
        const Point offset = point_scale(array_direction(azimuth_deg), radius_m);
        if (!add_to_row(builder, &row, i, offset, azimuth_deg + 180, error))
            return false;
    }
    return true;
}

static bool read_subwoofer(ArrayBuilder *builder, Node entry, Error *error) {
    Speaker speaker = {.facing_deg = 180, .subwoofer = true};
    const double shared_hz = builder->array->crossover_hz;
    const Key keys[] = {key_required(key_integer("channel", &speaker.channel, 1, MAX_CHANNELS)),
                        key_number("crossover_hz", &builder->array->crossover_hz, MIN_CROSSOVER_HZ,
                                   MAX_CROSSOVER_HZ),
                        key_required(key_coordinate("x", &speaker.position.x)),
                        key_required(key_coordinate("y", &speaker.position.y)),
                        key_angle("facing", &speaker.facing_deg),
                        TRIM_KEYS(&speaker),
                        {0}};
    if (!node_read(entry, keys, error))
        return false;
    if (shared_hz != 0 && shared_hz != builder->array->crossover_hz)
        return FAIL_NODE(error, entry, "all subwoofers share one 'crossover_hz', which is %g above",
                         shared_hz);
    return array_builder_add(builder, speaker, node_line(entry), error);
}

static bool is_placed(Node entry) {
    return node_member(entry, "x").setting || node_member(entry, "y").setting ||
           node_member(entry, "facing").setting;
}

static bool read_speaker_keys(Node entry, Speaker *speaker, Error *error) {
    Key keys[] = {key_coordinate("x", &speaker->position.x),
                  key_coordinate("y", &speaker->position.y),
                  key_angle("facing", &speaker->facing_deg),
                  key_required(key_integer("channel", &speaker->channel, 1, MAX_CHANNELS)),
                  TRIM_KEYS(speaker),
                  {0}};
    keys[0].required = keys[1].required = keys[2].required = is_placed(entry);
    return node_read(entry, keys, error);
}

static bool read_speaker(ArrayBuilder *builder, Node entry, Error *error) {
    Speaker speaker = {0};
    return read_speaker_keys(entry, &speaker, error) &&
           (!is_placed(entry) || array_builder_add(builder, speaker, node_line(entry), error));
}

/* After every speaker is known, since a trim may come before its speaker. */
static bool read_trims(ArrayBuilder *builder, Node list, Error *error) {
    unsigned trimmed_on[MAX_CHANNELS + 1] = {0};
    for (size_t i = 0; i < node_count(list); i++) {
        const Node entry = node_at(list, i);
        Speaker trim = {0};
        if (is_placed(entry))
            continue;
        if (!read_speaker_keys(entry, &trim, error))
            return false;
        Speaker *speaker = array_builder_find(builder, trim.channel);
        if (!speaker)
            return FAIL_NODE(error, entry,
                             "channel %d has no speaker to trim; to add one, give x, y and facing",
                             trim.channel);
        if (trimmed_on[trim.channel])
            return FAIL_NODE(error, entry,
                             "channel %d is trimmed twice, here and on line %u; join the two",
                             trim.channel, trimmed_on[trim.channel]);
        trimmed_on[trim.channel] = node_line(entry);
        if (!read_speaker_keys(entry, speaker, error))
            return false;
    }
    return true;
}

static bool read_each(ArrayBuilder *builder, Node list, EntryReader read, Error *error) {
    for (size_t i = 0; i < node_count(list); i++)
        if (!read(builder, node_at(list, i), error))
            return false;
    return true;
}

static bool read_root(ArrayBuilder *builder, Node root, Error *error) {
    Array *array = builder->array;
    Node lines = {0}, rings = {0}, speakers = {0}, subwoofers = {0}, audience = {0};
    const Key keys[] = {key_list("lines", &lines),
                        key_list("rings", &rings),
                        key_list("speakers", &speakers),
                        key_list("subwoofers", &subwoofers),
                        key_group("audience", &audience),
                        key_number("speed_of_sound", &array->sound_speed_m_s, MIN_SOUND_SPEED_M_S,
                                   MAX_SOUND_SPEED_M_S),
                        {0}};
    const Key audience_keys[] = {key_number("width", &array->audience_width_m, 0, MAX_AUDIENCE_M),
                                 key_number("depth", &array->audience_depth_m, 0, MAX_AUDIENCE_M),
                                 {0}};
    if (node_type(node_member(root, "objects")) == KEY_LIST)
        return FAIL_NODE(error, root, "this is a scene, not an array");
    if (node_member(root, "microphones").setting)
        return FAIL_NODE(error, root, "these are microphones, not speakers; give them with --mics");
    return node_read(root, keys, error) && node_read(audience, audience_keys, error) &&
           read_each(builder, lines, read_line, error) &&
           read_each(builder, rings, read_ring, error) &&
           read_each(builder, speakers, read_speaker, error) &&
           read_each(builder, subwoofers, read_subwoofer, error) &&
           read_trims(builder, speakers, error);
}

bool array_parse_cfg(ArrayBuilder *builder, const char *text, Error *error) {
    Document *document = document_parse(builder->name, text, error);
    const bool read = document && read_root(builder, document_root(document), error);
    document_close(document);
    return read;
}
