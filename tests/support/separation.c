#include "support/separation.h"

#include "base/numbers.h"
#include "scene/laws.h"
#include "support/testing.h"

static size_t read_sound(void *context, float *left, float *right, size_t frames) {
    SoundReader *reader = context;
    reader->largest_read = max_size(reader->largest_read, frames);
    frames = min_size(frames, reader->sound.frames - reader->position);
    memcpy(left, reader->sound.channels[0] + reader->position, frames * sizeof *left);
    memcpy(right, reader->sound.channels[1] + reader->position, frames * sizeof *right);
    reader->position += frames;
    return frames;
}

StereoInput sound_input(SoundReader *reader) {
    return (StereoInput){read_sound, reader};
}

static void keep_samples(float *to, const float *block, size_t frames) {
    memcpy(to, block, frames * sizeof *to);
    for (size_t n = frames; n < BLOCK_FRAMES; n++)
        assert_true(block[n] == 0);
}

static void keep_block(Separation *result, const SeparatedBlock *block, size_t index) {
    const size_t start = index * BLOCK_FRAMES;
    for (size_t slot = 0; slot < result->objects.channel_count; slot++) {
        result->azimuths_deg[slot][index] = block->objects[slot] ? block->azimuths_deg[slot] : NAN;
        if (!block->objects[slot])
            continue;
        if (!result->objects.channels[slot])
            result->objects.channels[slot] = TEST_TAKE(float, result->objects.frames);
        keep_samples(result->objects.channels[slot] + start, block->objects[slot], block->frames);
    }
    for (size_t side = 0; side < 2; side++)
        keep_samples(result->ambience.channels[side] + start, block->ambience[side], block->frames);
}

static void drop_unused_slots(Separation *result) {
    size_t count = 0;
    for (size_t slot = 0; slot < result->objects.channel_count; slot++) {
        result->azimuths_deg[count] = result->azimuths_deg[slot];
        result->objects.channels[count] = result->objects.channels[slot];
        count += result->objects.channels[slot] != NULL;
    }
    result->objects.channel_count = count;
}

static Separation empty_separation(Sound mix, size_t slot_count) {
    Separation result = {
        .objects = {TEST_TAKE(float *, slot_count), slot_count, mix.frames, mix.rate_hz},
        .azimuths_deg = TEST_TAKE(double *, slot_count),
        .block_count = (mix.frames + BLOCK_FRAMES - 1) / BLOCK_FRAMES,
        .ambience = sound_silence(2, mix.frames, mix.rate_hz),
    };
    for (size_t slot = 0; slot < slot_count; slot++)
        result.azimuths_deg[slot] = TEST_TAKE(double, result.block_count);
    return result;
}

Separation separate(Sound mix, SeparatorSettings settings) {
    settings.rate_hz = mix.rate_hz;
    settings.thread_count += settings.thread_count == 0;
    SoundReader reader = {.sound = mix};
    Error error;
    Separator *separator = separator_create(&settings, sound_input(&reader), &error);
    assert_ok(separator, error);
    assert_int_equal(reader.position, 0);
    Separation result = empty_separation(mix, separator_slot_count(separator));
    for (size_t index = 0; index < result.block_count; index++) {
        const size_t start = index * BLOCK_FRAMES;
        const SeparatedBlock *block = separator_next(separator);
        assert_int_equal(block->frames, min_size(BLOCK_FRAMES, mix.frames - start));
        result.most_ahead_frames = max_size(result.most_ahead_frames, reader.position - start);
        keep_block(&result, block, index);
    }
    for (int again = 0; again < 2; again++)
        assert_int_equal(separator_next(separator)->frames, 0);
    separator_destroy(separator);
    result.largest_read = reader.largest_read;
    drop_unused_slots(&result);
    return result;
}

double separation_azimuth_deg(const Separation *separation, size_t object, double time_s) {
    const size_t block = (size_t)(time_s * separation->objects.rate_hz) / BLOCK_FRAMES;
    assert_true(object < separation->objects.channel_count && block < separation->block_count);
    return separation->azimuths_deg[object][block];
}

size_t separation_nearest(const Separation *separation, double azimuth_deg, double time_s) {
    size_t nearest = 0;
    double least_deg = INFINITY;
    for (size_t i = 0; i < separation->objects.channel_count; i++) {
        const double off_deg = fabs(separation_azimuth_deg(separation, i, time_s) - azimuth_deg);
        if (off_deg < least_deg) {
            least_deg = off_deg;
            nearest = i;
        }
    }
    return nearest;
}

double separation_miss_deg(const Separation *separation, double azimuth_deg, double time_s) {
    const size_t nearest = separation_nearest(separation, azimuth_deg, time_s);
    return fabs(separation_azimuth_deg(separation, nearest, time_s) - azimuth_deg);
}

static void add_panned_block(Sound remix, const float *samples, const double *track, size_t block) {
    const PanGains to = pan_gains(track[block], 30);
    const PanGains from =
        block > 0 && !isnan(track[block - 1]) ? pan_gains(track[block - 1], 30) : to;
    const size_t start = block * BLOCK_FRAMES;
    for (size_t n = start; n < min_size(start + BLOCK_FRAMES, remix.frames); n++) {
        const double share = (double)(n - start + 1) / BLOCK_FRAMES;
        remix.channels[0][n] += (float)(lerp(from.left, to.left, share) * samples[n]);
        remix.channels[1][n] += (float)(lerp(from.right, to.right, share) * samples[n]);
    }
}

Sound separation_remix(const Separation *separation) {
    const Sound objects = separation->objects;
    const Sound remix = sound_silence(2, objects.frames, objects.rate_hz);
    for (size_t side = 0; side < 2; side++)
        memcpy(remix.channels[side], separation->ambience.channels[side],
               remix.frames * sizeof(float));
    for (size_t i = 0; i < objects.channel_count; i++)
        for (size_t block = 0; block < separation->block_count; block++)
            if (!isnan(separation->azimuths_deg[i][block]))
                add_panned_block(remix, objects.channels[i], separation->azimuths_deg[i], block);
    return remix;
}

static Sound channel_of(Sound sound, size_t channel) {
    return (Sound){sound.channels + channel, 1, sound.frames, sound.rate_hz};
}

double sdr_db(Sound objects, Sound stems) {
    double sum_db = 0;
    for (size_t stem = 0; stem < stems.channel_count; stem++) {
        double best_db = -INFINITY;
        for (size_t i = 0; i < objects.channel_count; i++)
            best_db =
                fmax(best_db, -sound_residual_db(channel_of(objects, i), channel_of(stems, stem)));
        sum_db += best_db;
    }
    return sum_db / (double)stems.channel_count;
}
