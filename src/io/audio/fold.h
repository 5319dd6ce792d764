/* Folds surround down to stereo by its layout (ITU-R BS.775). */
#ifndef WFSMIX_IO_AUDIO_FOLD_H
#define WFSMIX_IO_AUDIO_FOLD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { MAX_SURROUND_CHANNELS = 18 }; /* as many as a WAV speaker mask names */

/* Where each channel belongs, as libsndfile's SF_CHANNEL_MAP_ values. Empty: all zero. */
typedef struct SpeakerLayout {
    int speakers[MAX_SURROUND_CHANNELS];
    bool guessed; /* from the number of channels alone */
} SpeakerLayout;

SpeakerLayout speaker_layout_from_mask(uint32_t mask);

/* The order that WAV and FLAC, or Vorbis and Opus, have for up to eight channels. */
SpeakerLayout speaker_layout_usual(size_t channel_count, bool vorbis_order);

typedef struct Fold {
    float left[MAX_SURROUND_CHANNELS], right[MAX_SURROUND_CHANNELS];
    size_t channel_count;
    char description[5 * MAX_SURROUND_CHANNELS]; /* "L R C LFE Ls Rs" */
} Fold;

/* False if the layout is empty. */
bool fold_init(Fold *fold, const SpeakerLayout *layout, size_t channel_count);

/* Interleaved, in place. */
void fold_frames(const Fold *fold, float *samples, size_t frames);

#endif
