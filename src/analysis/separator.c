/* Cuts what a method makes into blocks, and takes the objects off the mix to leave the ambience. */
#include "analysis/separator.h"

#include "analysis/stereo/method.h"
#include "base/denormals.h"
#include "dsp/kernels/block.h"
#include "scene/laws.h"

#include <stdalign.h>
#include <string.h>

/* Where a slot stood at the end of the last block. */
typedef struct Place {
    double azimuth_deg;
    float gains[2];
} Place;

struct Separator {
    alignas(POOL_ALIGNMENT) float ambience[2][BLOCK_FRAMES];
    Pool pool;
    Method *method;
    const BlockKernels *kernels;
    int64_t position;
    Place places[MAX_OBJECTS];
    SeparatedBlock block;
};

static bool check_settings(const SeparatorSettings *settings, Error *error) {
    if (settings->rate_hz < MIN_RATE_HZ || settings->rate_hz > MAX_RATE_HZ)
        return FAIL(error, "cannot separate at %d Hz; resample to between %d and %d Hz",
                    settings->rate_hz, MIN_RATE_HZ, MAX_RATE_HZ);
    if (settings->object_count > MAX_OBJECTS)
        return FAIL_USAGE(error, "cannot separate %zu objects; ask for at most %d",
                          settings->object_count, MAX_OBJECTS);
    if (settings->live && settings->method == METHOD_SRV)
        return FAIL_USAGE(error, "the method srv needs whole sections, so it cannot run live; "
                                 "use srv-wiener");
    return true;
}

Separator *separator_create(const SeparatorSettings *settings, StereoInput input, Error *error) {
    if (!check_settings(settings, error))
        return NULL;
    Separator *separator = POOL_NEW_OWNER(Separator, error);
    if (!separator)
        return NULL;
    separator->kernels = block_kernels(isa_best());
    separator->block.ambience[0] = separator->ambience[0];
    separator->block.ambience[1] = separator->ambience[1];
    separator->method = settings->method == METHOD_SRV ? srv_create(settings, input, error)
                                                       : wiener_create(settings, input, error);
    if (separator->method)
        return separator;
    separator_destroy(separator);
    return NULL;
}

void separator_destroy(Separator *separator) {
    if (!separator)
        return;
    if (separator->method)
        separator->method->destroy(separator->method);
    pool_release(&separator->pool);
}

size_t separator_slot_count(const Separator *separator) {
    return separator->method->objects.channel_count;
}

static Place place_at(double azimuth_deg) {
    const PanGains gains = pan_gains(azimuth_deg, STEREO_WIDTH_DEG);
    return (Place){azimuth_deg, {(float)gains.left, (float)gains.right}};
}

static void take_object(Separator *separator, size_t slot, double azimuth_deg) {
    SeparatedBlock *block = &separator->block;
    float *samples = tape_at(&separator->method->objects, slot, separator->position);
    memset(samples + block->frames, 0, (BLOCK_FRAMES - block->frames) * sizeof *samples);
    const Place from = block->objects[slot] ? separator->places[slot] : place_at(azimuth_deg);
    const Place to = azimuth_deg == from.azimuth_deg ? from : place_at(azimuth_deg);
    for (size_t side = 0; side < 2; side++)
        separator->kernels->mix(separator->ambience[side], samples, -from.gains[side],
                                -to.gains[side]);
    separator->places[slot] = to;
    block->objects[slot] = samples;
    block->azimuths_deg[slot] = azimuth_deg;
}

static void fill_block(Separator *separator) {
    const Method *method = separator->method;
    for (size_t side = 0; side < 2; side++)
        memcpy(separator->ambience[side], tape_at(&method->feed.mix, side, separator->position),
               sizeof separator->ambience[side]);
    const Glide glide = timeline_glide(&method->timeline, separator->position + BLOCK_FRAMES);
    for (size_t slot = 0; slot < method->objects.channel_count; slot++) {
        double azimuth_deg = 0;
        if (glide_azimuth(glide, slot, &azimuth_deg))
            take_object(separator, slot, azimuth_deg);
        else
            separator->block.objects[slot] = NULL;
    }
}

const SeparatedBlock *separator_next(Separator *separator) {
    Method *method = separator->method;
    const int64_t start = separator->position, end = start + BLOCK_FRAMES;
    const FloatMode mode = denormals_flush();
    while (method->objects.end < end && !feed_ends_by(&method->feed, start))
        method->advance(method);
    if (feed_ends_by(&method->feed, start)) {
        memset(separator->ambience, 0, sizeof separator->ambience);
        memset(separator->block.objects, 0, sizeof separator->block.objects);
        separator->block.frames = 0;
    } else {
        separator->block.frames =
            (size_t)((feed_ends_by(&method->feed, end) ? method->feed.length : end) - start);
        fill_block(separator);
        separator->position = end;
    }
    denormals_restore(mode);
    return &separator->block;
}
