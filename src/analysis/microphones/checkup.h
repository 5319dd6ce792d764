/* Tells faulty microphones from working ones, by pieces of their recording. */
#ifndef WFSMIX_ANALYSIS_MICROPHONES_CHECKUP_H
#define WFSMIX_ANALYSIS_MICROPHONES_CHECKUP_H

#include "analysis/microphones/neighbours.h"

typedef enum MicrophoneState {
    MICROPHONE_WORKING,
    MICROPHONE_DEAD,
    MICROPHONE_CLIPPING,
    MICROPHONE_NOISY, /* it hears something else than those beside it */
} MicrophoneState;

/* Starts as {0}. Its tables are in the layout's order. */
typedef struct Checkup {
    size_t frames, sounding_pieces;
    size_t dead_pieces[MAX_MICROPHONES], clipped_samples[MAX_MICROPHONES];
    Neighbours neighbours;
} Checkup;

/* Takes a piece of a second or two, with all the recording's channels as they are stored. */
void checkup_examine(Checkup *checkup, const MicrophoneLayout *layout, const float *const *channels,
                     size_t frames, int rate_hz);

/* For each microphone, its state and the factor that makes it agree with those beside it. */
void checkup_conclude(const Checkup *checkup, const MicrophoneLayout *layout,
                      MicrophoneState *states, double *trims);

#endif
