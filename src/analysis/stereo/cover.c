#include "analysis/stereo/cover.h"

#include "analysis/stereo/timeline.h"
#include "base/numbers.h"

#include <stdlib.h>
#include <string.h>

enum {
    FIRST_BIN = PAN_BINS / 4,
    FAR_AWAY = 4 * COVER_BINS,
    CLOSE_BINS = 5 * PAN_BINS_PER_DEG / 2, /* distances count from here on: no peak is a line */
};

/* Spread evenly, so that objects which no vote asks for still find distinct places. */
#define PRIOR_SHARE 1e-3
/* These keep the chance differences among diffuse votes from counting. */
#define SMOOTHING_DEG 0.7
#define DIFFUSE_MARGIN 1.3
#define LEAST_DIRECT_SHARE 0.1

static int bin_of(double azimuth_deg) {
    return (int)lround(pan_azimuth_bin(azimuth_deg)) - FIRST_BIN;
}

/* Diffuse sound votes as often for a direction as for its image with one channel inverted. */
static void keep_direct_votes(double direct[COVER_BINS], const PanHistogram *histogram) {
    PanHistogram smooth = *histogram;
    pan_histogram_smooth(&smooth, SMOOTHING_DEG);
    double total = 0;
    for (int bin = 0; bin < COVER_BINS; bin++) {
        const double image = smooth.weights[(PAN_BINS + FIRST_BIN - bin) % PAN_BINS];
        direct[bin] = fmax(smooth.weights[FIRST_BIN + bin] - DIFFUSE_MARGIN * image, 0);
        total += direct[bin];
    }
    if (total < LEAST_DIRECT_SHARE)
        memset(direct, 0, COVER_BINS * sizeof *direct);
}

void cover_start(Cover *cover, const PanHistogram *histogram) {
    double direct[COVER_BINS];
    keep_direct_votes(direct, histogram);
    cover->weight[0] = cover->moment[0] = 0;
    for (int bin = 0; bin < COVER_BINS; bin++) {
        const double weight = direct[bin] + PRIOR_SHARE / COVER_BINS;
        cover->weight[bin + 1] = cover->weight[bin] + weight;
        cover->moment[bin + 1] = cover->moment[bin] + weight * bin;
        cover->left[bin] = -FAR_AWAY;
        cover->right[bin] = COVER_BINS - 1 + FAR_AWAY;
    }
}

void cover_add(Cover *cover, double azimuth_deg) {
    const int added = bin_of(azimuth_deg);
    for (int bin = added; bin < COVER_BINS && cover->left[bin] < added; bin++)
        cover->left[bin] = added;
    for (int bin = added; bin >= 0 && cover->right[bin] > added; bin--)
        cover->right[bin] = added;
}

static int within_sums(int bin) {
    return bin < 0 ? 0 : bin > COVER_BINS ? COVER_BINS : bin;
}

/* The sum of weight times (bin - origin), over the bins from `first` to before `end`. */
static double moment_about(const Cover *cover, int origin, int first, int end) {
    first = within_sums(first);
    end = within_sums(end);
    return cover->moment[end] - cover->moment[first] -
           origin * (cover->weight[end] - cover->weight[first]);
}

/* The weighted distance of the bins between two objects from the nearer one. */
static double gap_cost(const Cover *cover, int left, int right) {
    const int middle = left + (right - left + 1) / 2;
    const int from = left + CLOSE_BINS, to = right - CLOSE_BINS;
    return from < to ? moment_about(cover, from, from, middle) - moment_about(cover, to, middle, to)
                     : 0;
}

/* Before the first object, the whole width counts as every vote's distance. */
static double gain_at(const Cover *cover, int bin) {
    const int left = cover->left[bin], right = cover->right[bin];
    const double before = left < 0 && right >= COVER_BINS ? COVER_BINS * cover->weight[COVER_BINS]
                                                          : gap_cost(cover, left, right);
    return before - gap_cost(cover, left, bin) - gap_cost(cover, bin, right);
}

double cover_gain_deg(const Cover *cover, double azimuth_deg) {
    return gain_at(cover, bin_of(azimuth_deg)) / PAN_BINS_PER_DEG;
}

static int distance_at(const Cover *cover, int bin) {
    const int left = bin - cover->left[bin], right = cover->right[bin] - bin;
    return left < right ? left : right;
}

double cover_best_deg(const Cover *cover, double gap_deg) {
    int best = -1, loneliest = 0;
    double best_gain = -1;
    for (int bin = 0; bin < COVER_BINS; bin++) {
        if (distance_at(cover, bin) > distance_at(cover, loneliest))
            loneliest = bin;
        const double gain =
            distance_at(cover, bin) < gap_deg * PAN_BINS_PER_DEG ? -1 : gain_at(cover, bin);
        if (gain > best_gain) {
            best = bin;
            best_gain = gain;
        }
    }
    return pan_bin_azimuth(FIRST_BIN + (best < 0 ? loneliest : best));
}

double cover_close_share(const Cover *cover, const PanHistogram *histogram) {
    double share = 0;
    for (int bin = -CLOSE_BINS; bin < COVER_BINS + CLOSE_BINS; bin++) {
        const int inside = (int)clamp(bin, 0, COVER_BINS - 1);
        if (abs(bin - cover->left[inside]) <= CLOSE_BINS ||
            abs(cover->right[inside] - bin) <= CLOSE_BINS)
            share += histogram->weights[FIRST_BIN + bin];
    }
    return share;
}

double cover_distance_deg(const Cover *cover, double azimuth_deg) {
    return (double)distance_at(cover, bin_of(azimuth_deg)) / PAN_BINS_PER_DEG;
}
