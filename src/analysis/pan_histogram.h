/* How the sound of a stereo mix is spread over directions: what the separator finds objects in. */
#ifndef WFSMIX_ANALYSIS_PAN_HISTOGRAM_H
#define WFSMIX_ANALYSIS_PAN_HISTOGRAM_H

#include "analysis/separator.h"

#include <stdbool.h>

/* The bins form a circle. From -30 to 30 degrees they are azimuths by the tangent law. Beyond, the
 * channels have opposite signs: 60 - a has the levels of azimuth a, and 60 is L = -R. */
enum { PAN_BINS_PER_DEG = 10, PAN_BINS = 120 * PAN_BINS_PER_DEG };

/* Each time-frequency tile votes for its direction, the more the louder it is, the more it is the
 * start of a sound, and the more it comes from that direction alone. A dry instrument is a sharp
 * peak; reverberation is a pedestal all round. Heights span decades, so draw their logarithm. */
typedef struct PanHistogram {
    float weights[PAN_BINS];
} PanHistogram;

static inline double pan_bin_azimuth(double bin) {
    return bin / PAN_BINS_PER_DEG - 60;
}

static inline double pan_azimuth_bin(double azimuth_deg) {
    return (azimuth_deg + 60) * PAN_BINS_PER_DEG;
}

/* Reads `input` to its end, in constant memory. The weights sum to 1, or to 0 for silence. */
bool pan_histogram_measure(PanHistogram *histogram, int rate_hz, StereoInput input, Error *error);

/* Under a bell whose standard deviation is about `deviation_deg`; the sum stays. */
void pan_histogram_smooth(PanHistogram *histogram, double deviation_deg);

/* Scales the sum to 1. Returns false, and leaves it, if there is no weight. */
bool pan_histogram_normalize(PanHistogram *histogram);

/* sum = keep * sum + more */
void pan_histogram_add(PanHistogram *restrict sum, float keep, const PanHistogram *restrict more);

#endif
