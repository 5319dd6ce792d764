/* Tells dead and clipping microphones from working ones, by pieces of their recording. */
#ifndef WFSMIX_ANALYSIS_MICROPHONES_HEALTH_H
#define WFSMIX_ANALYSIS_MICROPHONES_HEALTH_H

#include "scene/microphones.h"

typedef enum MicrophoneState {
    MICROPHONE_WORKING,
    MICROPHONE_DEAD,
    MICROPHONE_CLIPPING,
} MicrophoneState;

/* Starts as {0}. Its tables are in the layout's order. */
typedef struct Health {
    size_t frames, sounding_pieces;
    size_t dead_pieces[MAX_MICROPHONES], clipped_samples[MAX_MICROPHONES];
} Health;

/* Takes a piece of a second or two, with all the recording's channels as they are stored. */
void health_examine(Health *health, const MicrophoneLayout *layout, const float *const *channels,
                    size_t frames);

MicrophoneState health_state(const Health *health, size_t microphone);

#endif
