#include "io/array/builder.h"

#include "io/text/text_file.h"

#include <stdlib.h>

void array_builder_start(ArrayBuilder *builder, const char *name, Array *array) {
    *builder = (ArrayBuilder){.name = name, .array = array};
    array_init(array);
}

Speaker *array_builder_find(ArrayBuilder *builder, int channel) {
    for (size_t i = 0; i < builder->array->speaker_count; i++)
        if (builder->array->speakers[i].channel == channel)
            return &builder->array->speakers[i];
    return NULL;
}

/* Subwoofers may be stacked, and stand under other speakers. */
static bool coincide(const Speaker *a, const Speaker *b) {
    const double rounding_m = 1e-9;
    return !a->subwoofer && !b->subwoofer &&
           point_distance(a->position, b->position) < MIN_SPEAKER_SPACING_M - rounding_m;
}

bool array_builder_add(ArrayBuilder *builder, Speaker speaker, unsigned line, Error *error) {
    Array *array = builder->array;
    if (array->speaker_count == MAX_SPEAKERS)
        return FAIL_AT(error, builder->name, line, "more than the limit of %d speakers",
                       MAX_SPEAKERS);
    if (speaker.channel > MAX_CHANNELS)
        return FAIL_AT(error, builder->name, line, "channel %d is past the limit of %d",
                       speaker.channel, MAX_CHANNELS);
    if (!(point_length(speaker.position) <= MAX_SPEAKER_DISTANCE_M))
        return FAIL_AT(error, builder->name, line,
                       "channel %d is %.0f m from the seat, past the limit of %.0f m; lengths are "
                       "in metres",
                       speaker.channel, point_length(speaker.position), MAX_SPEAKER_DISTANCE_M);
    const Speaker *same = array_builder_find(builder, speaker.channel);
    if (same)
        return FAIL_AT(error, builder->name, line,
                       "channel %d is used twice, here and on line %u; give each speaker its own",
                       speaker.channel, builder->lines[same - array->speakers]);
    for (size_t i = 0; i < array->speaker_count; i++)
        if (coincide(&speaker, &array->speakers[i]))
            return FAIL_AT(error, builder->name, line,
                           "channel %d stands in the same place as channel %d from line %u; move "
                           "or remove one",
                           speaker.channel, array->speakers[i].channel, builder->lines[i]);
    const double facing_deg = wrap_degrees(speaker.facing_deg);
    speaker.facing_deg = facing_deg == -180 ? 180 : facing_deg + 0.0; /* no negative zero */
    speaker.position = point_add(speaker.position, (Point){0, 0});
    builder->lines[array->speaker_count] = line;
    array->speakers[array->speaker_count++] = speaker;
    return true;
}

static int by_channel(const void *a, const void *b) {
    return ((const Speaker *)a)->channel - ((const Speaker *)b)->channel;
}

bool array_builder_finish(ArrayBuilder *builder, Error *error) {
    Array *array = builder->array;
    bool sounds = false;
    for (size_t i = 0; i < array->speaker_count; i++) {
        const Speaker *speaker = &array->speakers[i];
        sounds = sounds || (!speaker->subwoofer && !speaker->mute);
        if (speaker->subwoofer && array->crossover_hz == 0)
            array->crossover_hz = DEFAULT_CROSSOVER_HZ;
    }
    if (!sounds)
        return FAIL_AT(error, builder->name, 0, "the array has no speakers%s",
                       array->speaker_count ? " but muted ones and subwoofers" : "");
    qsort(array->speakers, array->speaker_count, sizeof(Speaker), by_channel);
    return true;
}

Point array_direction(double azimuth_deg) {
    const Point direction = point_from_polar(wrap_degrees(azimuth_deg), 1);
    return fmod(azimuth_deg, 90) == 0 ? (Point){round(direction.x), round(direction.y)} : direction;
}
