/* A track's way in or out: its gain and its shift to the side, as time goes by. */
#ifndef WFSMIX_ENGINE_MIX_PASSAGE_H
#define WFSMIX_ENGINE_MIX_PASSAGE_H

#include "engine/settings.h"

#include <stdint.h>

/* Frames count on the transport's clock. {0} is a passage that is always over. */
typedef struct Passage {
    Transition kind;
    int direction; /* of a slide: 1 to the left, as to the next track; -1 to the right */
    int64_t first_frame, frames;
} Passage;

static inline int64_t passage_end(const Passage *passage) {
    return passage->first_frame + passage->frames;
}

/* How far it has got at a frame, from 0 to 1. */
double passage_share(const Passage *passage, int64_t frame);

/* The gain and the shift along x of a track that is `away` (0 to 1) from having fully arrived. */
double passage_gain(const Passage *passage, double away);
double passage_shift_m(const Passage *passage, double away);

#endif
