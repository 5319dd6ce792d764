/* A layout of microphones, and where it lets sources be looked for. */
#include "cli/inspect/inspectors.h"

#include "cli/console.h"
#include "io/microphone_file.h"

static json_t *layout_json(const MicrophoneLayout *layout) {
    json_t *microphones = json_array();
    for (size_t i = 0; i < layout->count; i++) {
        const Microphone *microphone = &layout->microphones[i];
        json_array_append_new(microphones,
                              json_pack("{s:i, s:i, s:f, s:f, s:f}", "channel", microphone->channel,
                                        "group", microphone->group, "x", microphone->place.x, "y",
                                        microphone->place.y, "z", microphone->place.z));
    }
    return json_pack("{s:s, s:I, s:o}", "kind", "microphones", "channels",
                     (json_int_t)layout->channel_count, "microphones", microphones);
}

static void print_layout(const char *path, const MicrophoneLayout *layout) {
    const Place low = layout->search.low, high = layout->search.high;
    printf("%s: %zu microphones on %zu channels\n", printable(path).text, layout->count,
           layout->channel_count);
    printf("  span    %.2f m\n", microphones_span_m(layout));
    printf("  search  x %.2f to %.2f, y %.2f to %.2f, z %.2f to %.2f\n\n", low.x, high.x, low.y,
           high.y, low.z, high.z);
    puts("  channel  group        x        y        z");
    for (size_t i = 0; i < layout->count; i++) {
        const Microphone *microphone = &layout->microphones[i];
        printf("  %7d %6d %8.4f %8.4f %8.4f\n", microphone->channel, microphone->group,
               microphone->place.x, microphone->place.y, microphone->place.z);
    }
}

bool inspect_microphones(const Invocation *invocation, const char *path, Error *error) {
    MicrophoneLayout layout;
    if (!microphone_file_read(path, &layout, error))
        return false;
    if (invocation->json)
        return console_print_json(layout_json(&layout), error);
    print_layout(path, &layout);
    return true;
}
