#include "io/audio/fold.h"

#include "base/bounds.h"

#include <sndfile.h>
#include <stdio.h>
#include <string.h>

#define HALF_POWER 0.70710678F
#define AT(name) SF_CHANNEL_MAP_##name

typedef struct Speaker {
    const char *name;
    float left, right;
} Speaker;

/* Front at full level, centre and surround at -3 dB, and no LFE, as BS.775 has it. Height folds
 * like the speaker below it, 3 dB lower in front. B-format becomes two cardioids to the sides. */
static const Speaker SPEAKERS[SF_CHANNEL_MAP_MAX] = {
    [AT(INVALID)] = {"?", 0.5F, 0.5F},
    [AT(MONO)] = {"C", HALF_POWER, HALF_POWER},
    [AT(LEFT)] = {"L", 1, 0},
    [AT(RIGHT)] = {"R", 0, 1},
    [AT(CENTER)] = {"C", HALF_POWER, HALF_POWER},
    [AT(FRONT_LEFT)] = {"L", 1, 0},
    [AT(FRONT_RIGHT)] = {"R", 0, 1},
    [AT(FRONT_CENTER)] = {"C", HALF_POWER, HALF_POWER},
    [AT(REAR_CENTER)] = {"Cs", 0.5F, 0.5F},
    [AT(REAR_LEFT)] = {"Ls", HALF_POWER, 0},
    [AT(REAR_RIGHT)] = {"Rs", 0, HALF_POWER},
    [AT(LFE)] = {"LFE", 0, 0},
    [AT(FRONT_LEFT_OF_CENTER)] = {"Lc", 0.9238795F, 0.3826834F},
    [AT(FRONT_RIGHT_OF_CENTER)] = {"Rc", 0.3826834F, 0.9238795F},
    [AT(SIDE_LEFT)] = {"Lss", HALF_POWER, 0},
    [AT(SIDE_RIGHT)] = {"Rss", 0, HALF_POWER},
    [AT(TOP_CENTER)] = {"T", 0.5F, 0.5F},
    [AT(TOP_FRONT_LEFT)] = {"Ltf", HALF_POWER, 0},
    [AT(TOP_FRONT_RIGHT)] = {"Rtf", 0, HALF_POWER},
    [AT(TOP_FRONT_CENTER)] = {"Ctf", 0.5F, 0.5F},
    [AT(TOP_REAR_LEFT)] = {"Ltr", HALF_POWER, 0},
    [AT(TOP_REAR_RIGHT)] = {"Rtr", 0, HALF_POWER},
    [AT(TOP_REAR_CENTER)] = {"Ctr", 0.5F, 0.5F},
    [AT(AMBISONIC_B_W)] = {"W", HALF_POWER, HALF_POWER},
    [AT(AMBISONIC_B_X)] = {"X", 0, 0},
    [AT(AMBISONIC_B_Y)] = {"Y", 0.5F, -0.5F},
    [AT(AMBISONIC_B_Z)] = {"Z", 0, 0},
};

SpeakerLayout speaker_layout_from_mask(uint32_t mask) {
    /* clang-format off */
    static const int BY_BIT[MAX_SURROUND_CHANNELS] = {
        AT(LEFT), AT(RIGHT), AT(CENTER), AT(LFE), AT(REAR_LEFT), AT(REAR_RIGHT),
        AT(FRONT_LEFT_OF_CENTER), AT(FRONT_RIGHT_OF_CENTER), AT(REAR_CENTER),
        AT(SIDE_LEFT), AT(SIDE_RIGHT), AT(TOP_CENTER),
        AT(TOP_FRONT_LEFT), AT(TOP_FRONT_CENTER), AT(TOP_FRONT_RIGHT),
        AT(TOP_REAR_LEFT), AT(TOP_REAR_CENTER), AT(TOP_REAR_RIGHT),
    };
    /* clang-format on */
    SpeakerLayout layout = {0};
    for (size_t bit = 0, channel = 0; bit < COUNT_OF(BY_BIT); bit++)
        if (mask >> bit & 1)
            layout.speakers[channel++] = BY_BIT[bit];
    return layout;
}

SpeakerLayout speaker_layout_usual(size_t channel_count, bool vorbis_order) {
    static const uint32_t MASKS[] = {0, 0x4, 0x3, 0x7, 0x33, 0x37, 0x3f, 0x70f, 0x63f};
    /* For each channel in Vorbis, its place in WAV. */
    static const char *const PLACES[] = {"",      "0",      "01",      "021",     "0123",
                                         "02134", "021453", "0215643", "02167453"};
    if (channel_count >= COUNT_OF(MASKS))
        return (SpeakerLayout){0};
    const SpeakerLayout wave = speaker_layout_from_mask(MASKS[channel_count]);
    SpeakerLayout layout = wave;
    for (size_t channel = 0; vorbis_order && channel < channel_count; channel++)
        layout.speakers[channel] = wave.speakers[PLACES[channel_count][channel] - '0'];
    return layout;
}

bool fold_init(Fold *fold, const SpeakerLayout *layout, size_t channel_count) {
    if (channel_count > MAX_SURROUND_CHANNELS || !layout->speakers[0])
        return false;
    *fold = (Fold){.channel_count = channel_count};
    for (size_t channel = 0; channel < channel_count; channel++) {
        const size_t index = (size_t)layout->speakers[channel];
        const Speaker *speaker = &SPEAKERS[index < COUNT_OF(SPEAKERS) ? index : AT(INVALID)];
        fold->left[channel] = speaker->left;
        fold->right[channel] = speaker->right;
        const size_t used = strlen(fold->description);
        snprintf(fold->description + used, sizeof fold->description - used, "%s%s",
                 channel ? " " : "", speaker->name);
    }
    return true;
}

void fold_frames(const Fold *fold, float *samples, size_t frames) {
    for (size_t frame = 0; frame < frames; frame++) {
        const float *in = samples + frame * fold->channel_count;
        float left = 0, right = 0;
        for (size_t channel = 0; channel < fold->channel_count; channel++) {
            left += fold->left[channel] * in[channel];
            right += fold->right[channel] * in[channel];
        }
        samples[2 * frame] = left;
        samples[2 * frame + 1] = right;
    }
}
