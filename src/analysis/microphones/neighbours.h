/* Checks each microphone against those beside it, which hear long waves just as it does. That shows
 * a reversed cable, a gain that was set differently, and noise of its own. */
#ifndef WFSMIX_ANALYSIS_MICROPHONES_NEIGHBOURS_H
#define WFSMIX_ANALYSIS_MICROPHONES_NEIGHBOURS_H

#include "scene/microphones.h"

/* Starts as {0}. Its tables are in the layout's order. */
typedef struct Neighbours {
    double products[MAX_MICROPHONES][MAX_MICROPHONES]; /* of the long waves; close pairs only */
    double energies[MAX_MICROPHONES];                  /* with the shorter ones, in the same unit */
} Neighbours;

/* Takes a piece with all the recording's channels. */
void neighbours_examine(Neighbours *neighbours, const MicrophoneLayout *layout,
                        const float *const *channels, size_t frames, int rate_hz);

/* The factor that makes a microphone agree with its neighbours, of which those marked `faulty` are
 * not asked: negative if it is reversed, 0 if it hears something else than they do, and 1 if it
 * agrees or nobody can tell. */
double neighbours_trim(const Neighbours *neighbours, const MicrophoneLayout *layout,
                       const bool *faulty, size_t microphone);

#endif
