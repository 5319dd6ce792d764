/* Chooses, among pieces of a long recording, those that between them show every source. */
#ifndef WFSMIX_ANALYSIS_MICROPHONES_CHOOSER_H
#define WFSMIX_ANALYSIS_MICROPHONES_CHOOSER_H

#include "analysis/microphones/antenna.h"
#include "base/error.h"

enum { MAX_PIECES = 160 };

typedef struct Chooser Chooser;

Chooser *chooser_create(const MicrophoneLayout *layout, int rate_hz, Error *error);
void chooser_destroy(Chooser *chooser);

/* Takes the next of up to MAX_PIECES pieces, with all the recording's channels. */
void chooser_offer(Chooser *chooser, const float *const *channels, size_t frames);

/* Once: sets `chosen` for up to `wanted` of the pieces. Half are spread over the time in which
 * anything sounds; each of the others is the one whose sound comes from the newest directions. */
void chooser_choose(Chooser *chooser, size_t wanted, bool *chosen);

#endif
