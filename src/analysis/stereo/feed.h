/* Reads a stereo input onto a tape, and goes on with silence after its end. */
#ifndef WFSMIX_ANALYSIS_STEREO_FEED_H
#define WFSMIX_ANALYSIS_STEREO_FEED_H

#include "analysis/separator.h"
#include "analysis/stereo/tape.h"
#include "dsp/stft.h"

typedef struct Feed {
    StereoInput input;
    Tape mix;
    int64_t length; /* INT64_MAX until the end has been read */
    float **piece;
    size_t piece_frames; /* of each read; it divides the tape's capacity */
} Feed;

/* Frames of up to `span` can be analysed. It reads in pieces of `span` unless told otherwise. */
Feed feed_make(Pool *pool, StereoInput input, size_t capacity, size_t span);

/* Reads whole pieces until the tape reaches `end`. */
void feed_fill(Feed *feed, int64_t end);

static inline bool feed_ends_by(const Feed *feed, int64_t position) {
    return feed->length <= position;
}

/* The spectra of both channels of a mix, for the frame that begins at `start`. */
static inline void analyze_mix(Stft *stft, const Tape *mix, int64_t start,
                               const Spectrum spectra[2], size_t bins) {
    const float *const frames[] = {tape_at(mix, 0, start), tape_at(mix, 1, start)};
    stft_analyze(stft, frames, spectra, bins);
}

#endif
