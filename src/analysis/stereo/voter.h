/* Lets the tiles of a mix vote for their directions, and keeps the votes chunk by chunk. */
#ifndef WFSMIX_ANALYSIS_STEREO_VOTER_H
#define WFSMIX_ANALYSIS_STEREO_VOTER_H

#include "analysis/pan_histogram.h"
#include "analysis/stereo/feed.h"

enum {
    VOTER_FRAMES = 2048, /* longer frames blend more instruments, and show fewer peaks */
    VOTE_BANDS = 8,      /* octaves; the lowest ends near 100 Hz */
    BINS_PER_SECTOR = 5, /* half a degree */
    SECTORS = PAN_BINS / BINS_PER_SECTOR,
};

typedef struct Poll {
    PanHistogram sharp; /* shows instruments, by the few tiles that hold one alone */
    PanHistogram broad; /* shows all sound with a clear direction, by its amplitude */
} Poll;

/* sum = keep * sum + more */
static inline void poll_add(Poll *sum, float keep, const Poll *more) {
    pan_histogram_add(&sum->sharp, keep, &more->sharp);
    pan_histogram_add(&sum->broad, keep, &more->broad);
}

/* False for silence. */
static inline bool poll_normalize(Poll *poll) {
    pan_histogram_normalize(&poll->broad);
    return pan_histogram_normalize(&poll->sharp);
}

typedef struct Votes {
    Poll poll;
    /* The sharp votes more coarsely, and by band too, which tells one instrument from another. */
    float sectors[SECTORS];
    float bands[VOTE_BANDS][SECTORS];
    bool silent;
} Votes;

typedef struct Voter Voter;

/* It remembers the last `capacity` chunks. */
Voter *voter_create(int rate_hz, size_t chunk_frames, size_t capacity, Error *error);
void voter_destroy(Voter *voter);

/* Goes on as far as the mix has been read: a chunk is complete half a frame after its end. */
void voter_run(Voter *voter, const Feed *feed);

int64_t voter_chunk_count(const Voter *voter);
const Votes *voter_chunk(const Voter *voter, int64_t chunk);

#endif
