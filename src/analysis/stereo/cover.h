/* How far the votes of a mix lie from their nearest object, and where another would help most. */
#ifndef WFSMIX_ANALYSIS_STEREO_COVER_H
#define WFSMIX_ANALYSIS_STEREO_COVER_H

#include "analysis/pan_histogram.h"

enum { COVER_BINS = 60 * PAN_BINS_PER_DEG + 1 }; /* from hard left to hard right */

typedef struct Cover {
    /* Running sums of the weight before each bin, and of the weight times its bin. */
    double weight[COVER_BINS + 1], moment[COVER_BINS + 1];
    /* The nearest object on either side of each bin; far outside if there is none. */
    int left[COVER_BINS], right[COVER_BINS];
} Cover;

/* With no objects. Diffuse sound is left out of the normalised histogram. */
void cover_start(Cover *cover, const PanHistogram *histogram);

void cover_add(Cover *cover, double azimuth_deg);

/* By how many degrees an object there would bring the mean vote nearer to one. */
double cover_gain_deg(const Cover *cover, double azimuth_deg);

/* The azimuth with the greatest gain that keeps `gap_deg` from every object; failing that, the one
 * furthest from them. */
double cover_best_deg(const Cover *cover, double gap_deg);

/* The weight of a histogram that is close to an object. */
double cover_close_share(const Cover *cover, const PanHistogram *histogram);

/* To the nearest object. */
double cover_distance_deg(const Cover *cover, double azimuth_deg);

#endif
