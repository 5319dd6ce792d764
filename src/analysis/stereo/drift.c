#include "analysis/stereo/drift.h"

#include "analysis/stereo/peaks.h"
#include "base/numbers.h"

#include <stdlib.h>
#include <string.h>

/* Only peaks as clear as a dry instrument's: the notes of an orchestra come from everywhere. */
#define LEAST_CONTRAST 10.0
#define LEAST_SHARE 0.02
/* A peak that is off by less than this, plus so many of its spreads, has not moved. */
#define STILL_DEG 0.25
#define STILL_SPREADS 1.5

enum {
    REACH_BINS = 5 * PAN_BINS_PER_DEG, /* how far a peak is followed, and its skirts moved */
    STEP_BINS = PAN_BINS_PER_DEG / 2,  /* per call, so that one stray note cannot carry it off */
};

static size_t find_clear_peaks(Peak peaks[MAX_PEAKS], PanHistogram histogram) {
    pan_histogram_normalize(&histogram);
    const size_t found = peaks_find(peaks, &histogram);
    size_t count = 0;
    for (size_t i = 0; i < found; i++)
        if (peaks[i].contrast >= LEAST_CONTRAST && peaks[i].share >= LEAST_SHARE)
            peaks[count++] = peaks[i];
    return count;
}

/* Turns the bins from `first` to before `end` round, which keeps their sum. */
static void rotate(PanHistogram *histogram, int first, int end, int steps) {
    float before[2 * REACH_BINS];
    const int length = end - first;
    memcpy(before, histogram->weights + first, (size_t)length * sizeof *before);
    for (int i = 0; i < length; i++)
        histogram->weights[first + (i + steps + length) % length] = before[i];
}

static int bin_of(const Peak *peak) {
    return (int)lround(pan_azimuth_bin(peak->azimuth_deg));
}

/* The strongest peak in those bins, or NULL. */
static const Peak *strongest(const Peak *peaks, size_t count, int first, int end) {
    const Peak *best = NULL;
    for (size_t i = 0; i < count; i++)
        if (bin_of(&peaks[i]) >= first && bin_of(&peaks[i]) < end &&
            (!best || peaks[i].share > best->share))
            best = &peaks[i];
    return best;
}

/* Half of the way to a neighbour, at most. */
static int reach_towards(const Peak *peak, const Peak *neighbour) {
    const int half = neighbour ? abs(bin_of(neighbour) - bin_of(peak)) / 2 : REACH_BINS;
    return half < REACH_BINS ? half : REACH_BINS;
}

void drift_follow(Poll *lasting, const PanHistogram *recent) {
    Peak old[MAX_PEAKS], new[MAX_PEAKS];
    const size_t old_count = find_clear_peaks(old, lasting->sharp);
    const size_t new_count = find_clear_peaks(new, *recent);
    for (size_t i = 0; i < old_count; i++) {
        const Peak *from = &old[i];
        const int first = bin_of(from) - reach_towards(from, i > 0 ? from - 1 : NULL);
        const int end = bin_of(from) + reach_towards(from, i + 1 < old_count ? from + 1 : NULL);
        const Peak *to = strongest(new, new_count, first, end);
        if (!to ||
            fabs(to->azimuth_deg - from->azimuth_deg) < STILL_DEG + STILL_SPREADS * to->spread_deg)
            continue;
        const int steps = (int)clamp(bin_of(to) - bin_of(from), -STEP_BINS, STEP_BINS);
        rotate(&lasting->sharp, first, end, steps);
        rotate(&lasting->broad, first, end, steps);
    }
}
