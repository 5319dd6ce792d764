/* The peaks of a pan histogram: directions at which an instrument may stand. */
#ifndef WFSMIX_ANALYSIS_STEREO_PEAKS_H
#define WFSMIX_ANALYSIS_STEREO_PEAKS_H

#include "analysis/pan_histogram.h"

enum { MAX_PEAKS = 32 }; /* more than fit side by side after smoothing */

typedef struct Peak {
    double azimuth_deg;
    double spread_deg; /* half of its votes lie this near */
    double contrast;   /* its height over the higher of the valleys on its two sides */
    double share;      /* of all votes, above that valley */
} Peak;

/* From left to right. The histogram is normalised. */
size_t peaks_find(Peak peaks[MAX_PEAKS], const PanHistogram *histogram);

#endif
