/* A first look at a recording: which microphones work, and which pieces to learn from. */
#ifndef WFSMIX_ENGINE_RECORDING_OVERVIEW_H
#define WFSMIX_ENGINE_RECORDING_OVERVIEW_H

#include "analysis/microphones/checkup.h"
#include "analysis/microphones/spectra.h"
#include "base/pool.h"

/* Long enough for a few notes or words, and the echoes of each. */
#define PIECE_S 1.5

/* So 24 s are learnt from, which bounds the memory. */
enum { LEARNING_PIECES = 16 };

typedef struct Overview {
    int rate_hz;
    double duration_s;
    bool sampled; /* it is so long that the pieces examined have gaps between them */
    Checkup checkup;
    double starts_s[LEARNING_PIECES]; /* of the pieces chosen; none if the whole is short enough */
    size_t piece_count;
} Overview;

/* Refuses a recording whose channels do not fit the layout. The crew only reports progress. */
bool overview_make(Overview *overview, const char *path, const MicrophoneLayout *layout,
                   const char *layout_name, const Crew *crew, Error *error);

/* Reads the chosen pieces into the pool, with the antenna, trims and rate that `excerpts` has. */
bool overview_read_excerpts(const Overview *overview, const char *path, Excerpts *excerpts,
                            Pool *pool, const Crew *crew, Error *error);

#endif
