/* Lengths of time for the stereo analysis, which are given in frames at 48 kHz. */
#ifndef WFSMIX_ANALYSIS_STEREO_FRAME_SIZES_H
#define WFSMIX_ANALYSIS_STEREO_FRAME_SIZES_H

#include <math.h>
#include <stddef.h>

enum { CHUNK_FRAMES = 8192 }; /* 0.17 s: the step in which votes are kept and objects can move */

/* About as long at another rate; a power of two stays one. */
static inline size_t frames_at_rate(size_t frames, int rate_hz) {
    return (size_t)ldexp((double)frames, (int)lround(log2(rate_hz / 48000.0)));
}

#endif
