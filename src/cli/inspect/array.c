/* An array's speakers, and what it can do. */
#include "cli/inspect/inspectors.h"

#include "cli/console.h"
#include "io/array_file.h"
#include "render/array_traits.h"

static json_t *speaker_json(const Speaker *speaker) {
    return json_pack("{s:i, s:f, s:f, s:f, s:f, s:f, s:b, s:b, s:b}", "channel", speaker->channel,
                     "x", speaker->position.x, "y", speaker->position.y, "facing",
                     speaker->facing_deg, "gain_db", speaker->gain_db, "delay_ms",
                     speaker->delay_ms, "invert", speaker->invert, "mute", speaker->mute,
                     "subwoofer", speaker->subwoofer);
}

static json_t *array_json(const Array *array, const ArrayTraits *traits) {
    json_t *speakers = json_array(), *reach = json_array();
    for (size_t i = 0; i < array->speaker_count; i++)
        json_array_append_new(speakers, speaker_json(&array->speakers[i]));
    for (size_t i = 0; i < traits->sector_count; i++)
        json_array_append_new(reach, json_pack("{s:f, s:f}", "from", traits->sectors[i].from_deg,
                                               "to", traits->sectors[i].to_deg));
    return json_pack("{s:s, s:I, s:f, s:f, s:o, s:o, s:{s:f, s:f}, s:f, s:o}", "kind", "array",
                     "channels", (json_int_t)array_channel_count(array), "spacing",
                     traits->spacing_m, "aliasing_hz", traits->aliasing_hz, "reach", reach,
                     "crossover_hz",
                     json_number_or_null(array->crossover_hz > 0 ? array->crossover_hz : NAN),
                     "audience", "width", array->audience_width_m, "depth", array->audience_depth_m,
                     "speed_of_sound", array->sound_speed_m_s, "speakers", speakers);
}

static void print_counts(const char *name, const Array *array) {
    size_t subwoofers = 0, muted = 0;
    for (size_t i = 0; i < array->speaker_count; i++) {
        subwoofers += array->speakers[i].subwoofer;
        muted += array->speakers[i].mute;
    }
    const size_t speakers = array->speaker_count - subwoofers;
    const size_t channels = array_channel_count(array);
    printf("%s: %zu speaker%s", printable(name).text, speakers, plural(speakers));
    if (subwoofers)
        printf(" and %zu subwoofer%s", subwoofers, plural(subwoofers));
    printf(" on %zu channel%s", channels, plural(channels));
    if (muted)
        printf(", %zu muted", muted);
    putchar('\n');
}

static void print_reach(const ArrayTraits *traits) {
    printf("  reach           ");
    if (!traits->sector_count) {
        puts("none: no speaker faces the seat at (0, 0); check 'facing'");
        return;
    }
    for (size_t i = 0; i < traits->sector_count && !traits->surrounds; i++)
        printf("%s%.1f to %.1f", i ? ", " : "", traits->sectors[i].from_deg,
               wrap_degrees(traits->sectors[i].to_deg));
    printf("%s; as near as %.2f m\n", traits->surrounds ? "all around" : " degrees",
           traits->nearest_m);
}

static void print_speaker(const Speaker *speaker) {
    printf("  %7d %8.4f %8.4f %7.1f", speaker->channel, speaker->position.x, speaker->position.y,
           speaker->facing_deg);
    if (speaker->gain_db != 0)
        printf("  %+.2f dB", speaker->gain_db);
    if (speaker->delay_ms != 0)
        printf("  %+.3f ms", speaker->delay_ms);
    printf("%s%s%s\n", speaker->invert ? "  inverted" : "", speaker->mute ? "  muted" : "",
           speaker->subwoofer ? "  subwoofer" : "");
}

static void print_array(const char *name, const Array *array, const ArrayTraits *traits) {
    print_counts(name, array);
    if (traits->spacing_m > 0)
        printf("  spacing         %.3f m\n  aliasing        above %.0f Hz\n", traits->spacing_m,
               traits->aliasing_hz);
    print_reach(traits);
    if (array->crossover_hz > 0)
        printf("  crossover       %g Hz\n", array->crossover_hz);
    printf("  audience        %g m wide, %g m deep\n  speed of sound  %g m/s\n\n",
           array->audience_width_m, array->audience_depth_m, array->sound_speed_m_s);
    puts("  channel        x        y  facing");
    for (size_t i = 0; i < array->speaker_count; i++)
        print_speaker(&array->speakers[i]);
}

bool inspect_array(const Invocation *invocation, const char *path, Error *error) {
    Array array;
    ArrayTraits traits;
    if (!array_file_read(path, &array, error))
        return false;
    array_traits(&array, &traits);
    if (invocation->json)
        return console_print_json(array_json(&array, &traits), error);
    print_array(path ? path : "the built-in array", &array, &traits);
    return true;
}
