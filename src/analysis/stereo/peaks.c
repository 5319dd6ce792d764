#include "analysis/stereo/peaks.h"

#include "analysis/stereo/timeline.h"
#include "base/numbers.h"

/* In bins. */
enum {
    OVERHANG = 2 * PAN_BINS_PER_DEG,     /* a hard-panned peak may lean so far past the edge */
    VALLEY_REACH = 8 * PAN_BINS_PER_DEG, /* what falls more slowly is a hump, not a peak */
    WIDEST_CORE = 3 * PAN_BINS_PER_DEG,
    CENTRING_ROUNDS = 6,
};

#define SMOOTHING_DEG 0.7
#define LEAST_CONTRAST 1.3
#define NARROWEST_CORE 2.5 /* bins: it holds both that share one exact vote */

/* The lowest point on one side, before the histogram rises above the peak. */
static float valley(const float *heights, int top, int way) {
    float lowest = heights[top];
    for (int step = 1; step <= VALLEY_REACH && heights[top + way * step] <= heights[top]; step++)
        lowest = fminf(lowest, heights[top + way * step]);
    return lowest;
}

static double share_above(const float *heights, int top, float level) {
    double share = heights[top] - level;
    for (int way = -1; way <= 1; way += 2)
        for (int bin = top + way; heights[bin] > level; bin += way)
            share += heights[bin] - level;
    return share;
}

/* The distance in bins within which half of the votes near `centre` lie. */
static double spread_around(const float *weights, int centre) {
    double total = 0;
    for (int bin = centre - WIDEST_CORE; bin <= centre + WIDEST_CORE; bin++)
        total += weights[bin];
    int reach = 0;
    for (double near = weights[centre]; near < total / 2 && reach < WIDEST_CORE;) {
        reach++;
        near += weights[centre - reach] + weights[centre + reach];
    }
    return reach;
}

/* One step of mean shift, under a window with soft edges. */
static double centroid(const float *weights, double centre, double radius) {
    double sum = 0, moment = 0;
    for (int bin = (int)(centre - radius); bin <= (int)(centre + radius) + 1; bin++) {
        const double weight = weights[bin] * clamp(radius + 0.5 - fabs(bin - centre), 0, 1);
        sum += weight;
        moment += weight * bin;
    }
    return sum > 0 ? moment / sum : centre;
}

/* The window shrinks to the peak's own width, so that a dry one is not pulled by its skirts. */
static void centre_peak(Peak *peak, const float *weights, int top) {
    double centre = top, spread = 0;
    for (int round = 0; round < CENTRING_ROUNDS; round++) {
        spread = spread_around(weights, (int)lround(centre));
        centre = centroid(weights, centre, clamp(2 * spread, NARROWEST_CORE, WIDEST_CORE));
    }
    peak->azimuth_deg = clamp(pan_bin_azimuth(centre), -STEREO_WIDTH_DEG, STEREO_WIDTH_DEG);
    peak->spread_deg = spread / PAN_BINS_PER_DEG;
}

size_t peaks_find(Peak peaks[MAX_PEAKS], const PanHistogram *histogram) {
    PanHistogram smooth = *histogram;
    pan_histogram_smooth(&smooth, SMOOTHING_DEG);
    const float *heights = smooth.weights;
    const int last = (int)pan_azimuth_bin(STEREO_WIDTH_DEG) + OVERHANG;
    size_t count = 0;
    for (int top = PAN_BINS - last; top <= last && count < MAX_PEAKS; top++) {
        if (heights[top] <= heights[top - 1] || heights[top] < heights[top + 1])
            continue;
        const float level = fmaxf(valley(heights, top, -1), valley(heights, top, 1));
        if (heights[top] < LEAST_CONTRAST * level)
            continue;
        Peak *peak = &peaks[count++];
        peak->contrast = heights[top] / fmax(level, 1e-12);
        peak->share = share_above(heights, top, level);
        centre_peak(peak, histogram->weights, top);
    }
    return count;
}
