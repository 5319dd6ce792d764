#include "io/microphone_file.h"

#include "base/bounds.h"
#include "base/numbers.h"
#include "io/shipped.h"
#include "io/text/document.h"

#include <stdlib.h>

/* With the margin of the search, every source then lies within MAX_DISTANCE_M. */
#define MAX_COORDINATE_M 100.0
/* A layout that is wider has most likely been measured in centimetres. */
#define MAX_SPAN_M 40.0
/* No two capsules are nearer. */
#define MIN_SPACING_M 0.001

enum { MAX_GROUP = 9999 };

static Key key_coordinate(const char *name, double *target) {
    return key_number(name, target, -MAX_COORDINATE_M, MAX_COORDINATE_M);
}

static bool add_microphone(MicrophoneLayout *layout, Microphone microphone, Node entry,
                           Error *error) {
    if (layout->count == MAX_MICROPHONES)
        return FAIL_NODE(error, entry, "more than %d microphones; mute some", MAX_MICROPHONES);
    for (size_t i = 0; i < layout->count; i++)
        if (place_distance(layout->microphones[i].place, microphone.place) < MIN_SPACING_M)
            return FAIL_NODE(error, entry, "channels %d and %d are in the same place",
                             layout->microphones[i].channel, microphone.channel);
    layout->microphones[layout->count++] = microphone;
    return true;
}

static bool read_microphones(Node list, MicrophoneLayout *layout, Error *error) {
    unsigned used_on[MAX_CHANNELS + 1] = {0};
    for (size_t i = 0; i < node_count(list); i++) {
        const Node entry = node_at(list, i);
        Microphone microphone = {.group = 1, .place.z = DEFAULT_MICROPHONE_HEIGHT_M};
        bool mute = false;
        Key keys[] = {key_coordinate("x", &microphone.place.x),
                      key_coordinate("y", &microphone.place.y),
                      key_coordinate("z", &microphone.place.z),
                      key_required(key_integer("channel", &microphone.channel, 1, MAX_CHANNELS)),
                      key_integer("group", &microphone.group, 0, MAX_GROUP),
                      key_flag("mute", &mute),
                      {0}};
        if (!node_read(entry, keys, error))
            return false;
        keys[0].required = keys[1].required = !mute;
        if (!node_read(entry, keys, error))
            return false;
        if (used_on[microphone.channel])
            return FAIL_NODE(error, entry, "channel %d is used twice, here and on line %u",
                             microphone.channel, used_on[microphone.channel]);
        used_on[microphone.channel] = node_line(entry);
        layout->channel_count = max_size(layout->channel_count, (size_t)microphone.channel);
        if (!mute && !add_microphone(layout, microphone, entry, error))
            return false;
    }
    return true;
}

static bool check_size(Node list, const MicrophoneLayout *layout, Error *error) {
    const double span_m = microphones_span_m(layout);
    if (layout->count < MIN_MICROPHONES)
        return FAIL_NODE(error, list, "%zu %s too few; it takes from %d to %d", layout->count,
                         layout->count == 1 ? "microphone is" : "microphones are", MIN_MICROPHONES,
                         MAX_MICROPHONES);
    if (!microphones_give_distances(layout))
        return FAIL_NODE(error, list,
                         "the microphones span %.2f m, which is too small to give distances; "
                         "spread them over at least %g m, best around the sources",
                         span_m, MIN_MICROPHONE_SPAN_M);
    if (span_m > MAX_SPAN_M)
        return FAIL_NODE(error, list,
                         "the microphones span %.0f m, and the limit is %g; give places in metres",
                         span_m, MAX_SPAN_M);
    return true;
}

static bool check_axis(Node search, const char *low_name, const char *high_name, double low,
                       double high, Error *error) {
    if (low <= high)
        return true;
    const bool both =
        node_member(search, low_name).setting && node_member(search, high_name).setting;
    return FAIL_NODE(error, search, "'%s' (%g) is above '%s' (%g); %s", low_name, low, high_name,
                     high, both ? "swap them" : "give both");
}

static bool read_search(Node search, MicrophoneLayout *layout, Error *error) {
    layout->search = microphones_default_search(layout);
    Place *low = &layout->search.low, *high = &layout->search.high;
    const Key keys[] = {key_coordinate("x_min", &low->x),
                        key_coordinate("x_max", &high->x),
                        key_coordinate("y_min", &low->y),
                        key_coordinate("y_max", &high->y),
                        key_coordinate("z_min", &low->z),
                        key_coordinate("z_max", &high->z),
                        {0}};
    return node_read(search, keys, error) &&
           check_axis(search, "x_min", "x_max", low->x, high->x, error) &&
           check_axis(search, "y_min", "y_max", low->y, high->y, error) &&
           check_axis(search, "z_min", "z_max", low->z, high->z, error);
}

static bool read_root(Node root, MicrophoneLayout *layout, Error *error) {
    *layout = (MicrophoneLayout){.sound_speed_m_s = DEFAULT_SOUND_SPEED_M_S};
    Node list = {0}, search = {0};
    const Key keys[] = {key_required(key_list("microphones", &list)),
                        key_group("search", &search),
                        key_number("speed_of_sound", &layout->sound_speed_m_s, MIN_SOUND_SPEED_M_S,
                                   MAX_SOUND_SPEED_M_S),
                        {0}};
    if (node_member(root, "lines").setting || node_member(root, "rings").setting ||
        node_member(root, "speakers").setting)
        return FAIL_NODE(error, root,
                         "these are speakers, not microphones; give them with --array");
    return node_read(root, keys, error) && read_microphones(list, layout, error) &&
           check_size(list, layout, error) && read_search(search, layout, error);
}

bool microphone_file_parse(const char *name, const char *text, MicrophoneLayout *layout,
                           Error *error) {
    Document *document = document_parse(name, text, error);
    const bool read = document && read_root(document_root(document), layout, error);
    document_close(document);
    return read;
}

bool microphone_file_read(const char *name, MicrophoneLayout *layout, Error *error) {
    char path[PATH_MAX];
    if (!shipped_find(SHIPPED_ARRAYS, name, path, error))
        return false;
    char *text = text_file_read(path, SMALL_DOCUMENT_BYTES, error);
    const bool read = text && microphone_file_parse(path, text, layout, error);
    free(text);
    return read;
}
