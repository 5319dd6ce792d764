#include "analysis/stereo/directions.h"

#include "analysis/stereo/cover.h"
#include "analysis/stereo/peaks.h"
#include "analysis/stereo/timeline.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>

/* A peak is an instrument if it stands so many times above its valleys: the outermost two and those
 * with a large share of the votes less, those with a small share more. */
#define LEAST_CONTRAST 4.0
#define OUTER_CONTRAST 2.5
#define LARGE_SHARE 0.03
#define LARGE_CONTRAST 2.0
#define SMALL_SHARE 0.002
#define SMALL_CONTRAST 8.0
#define LEAST_SHARE 0.0005
/* Another object is worth having if it brings the mean vote so much nearer to one. A mix with most
 * votes close to its peaks has its instruments already; one with few is a hump to be tiled. */
#define PEAKS_SHARE 0.8
#define PEAKS_GAIN_DEG 0.25
#define HUMP_SHARE 0.65
#define HUMP_GAIN_DEG 0.1
/* So that no object flickers, the evidence for a direction that is held counts so many times: its
 * share and its claim to a place, its peak's contrast, and its gain. */
#define HELD_BONUS 2.5
#define HELD_CONTRAST_BONUS 1.5
#define HELD_GAIN_BONUS 1.4
#define HELD_REACH_DEG 2.0
/* A held direction follows its peak once that is off by this, plus a part of its spread. */
#define STILL_DEG 0.06
#define STILL_SPREADS 0.5
/* The filter cannot tell nearer ones apart, and would give them large signals that cancel. */
#define LEAST_GAP_DEG 2.0
#define COVER_GAP_DEG 4.0 /* an object nearer to a peak would split its instrument */
#define STEPS_PER_DEG 100 /* azimuths are rounded, so that the middle is 0 and an edge is 30 */

typedef struct Choice {
    Directions chosen;
    const Directions *held;
    DirectionRules rules;
    Cover cover;
} Choice;

static double rounded(double azimuth_deg) {
    return round(azimuth_deg * STEPS_PER_DEG) / STEPS_PER_DEG + 0.0; /* never -0 */
}

static void choose(Choice *choice, double azimuth_deg) {
    choice->chosen.azimuths_deg[choice->chosen.count++] = rounded(azimuth_deg);
    cover_add(&choice->cover, azimuth_deg);
}

/* Infinite if none is held. */
static double nearest_held_deg(const Directions *held, double azimuth_deg) {
    double nearest_deg = INFINITY;
    for (size_t i = 0; i < held->count; i++)
        if (fabs(held->azimuths_deg[i] - azimuth_deg) < fabs(nearest_deg - azimuth_deg))
            nearest_deg = held->azimuths_deg[i];
    return nearest_deg;
}

static bool is_instrument(const Peak *peak, double usual_contrast) {
    if (peak->share >= LARGE_SHARE)
        return peak->contrast >= LARGE_CONTRAST;
    if (peak->share >= SMALL_SHARE)
        return peak->contrast >= usual_contrast;
    return peak->share >= LEAST_SHARE && peak->contrast >= SMALL_CONTRAST;
}

static void favour_held(Peak *peak, const Choice *choice) {
    const double held_deg = nearest_held_deg(choice->held, peak->azimuth_deg);
    const double off_deg = fabs(held_deg - peak->azimuth_deg);
    if (off_deg < HELD_REACH_DEG) {
        peak->share *= HELD_BONUS;
        peak->contrast *= HELD_CONTRAST_BONUS;
    } else {
        peak->share /= choice->rules.caution;
        peak->contrast /= choice->rules.caution;
    }
    if (off_deg < STILL_DEG + STILL_SPREADS * peak->spread_deg)
        peak->azimuth_deg = held_deg;
}

/* Takes the share of every peak that is no instrument. Two that hold one note make a low peak
 * between them, so the outermost peaks are believed sooner. */
static void drop_false_peaks(Peak *peaks, size_t count) {
    size_t first = count, last = 0;
    for (size_t i = 0; i < count; i++) {
        if (is_instrument(&peaks[i], OUTER_CONTRAST)) {
            first = min_size(first, i);
            last = i;
        }
    }
    for (size_t i = 0; i < count; i++)
        if (!is_instrument(&peaks[i], i == first || i == last ? OUTER_CONTRAST : LEAST_CONTRAST))
            peaks[i].share = 0;
}

static void choose_peaks(Choice *choice, Peak *peaks, size_t peak_count) {
    for (size_t i = 0; i < peak_count; i++)
        favour_held(&peaks[i], choice);
    drop_false_peaks(peaks, peak_count);
    while (choice->chosen.count < choice->rules.most) {
        Peak *best = NULL;
        for (size_t i = 0; i < peak_count; i++)
            if (peaks[i].share > (best ? best->share : 0))
                best = &peaks[i];
        if (!best)
            return;
        best->share = 0;
        if (cover_distance_deg(&choice->cover, best->azimuth_deg) >= LEAST_GAP_DEG)
            choose(choice, best->azimuth_deg);
    }
}

/* The best place for one more object, and its gain. */
static double propose(const Choice *choice, double *azimuth_deg) {
    const Cover *cover = &choice->cover;
    *azimuth_deg = cover_best_deg(cover, COVER_GAP_DEG);
    const double gap_deg = fmin(COVER_GAP_DEG, cover_distance_deg(cover, *azimuth_deg));
    double gain_deg = cover_gain_deg(cover, *azimuth_deg) / choice->rules.caution;
    double to_beat_deg = gain_deg / HELD_BONUS;
    for (size_t i = 0; i < choice->held->count; i++) {
        const double held_deg = choice->held->azimuths_deg[i];
        const double held_gain_deg = cover_gain_deg(cover, held_deg);
        if (held_gain_deg > to_beat_deg && cover_distance_deg(cover, held_deg) >= gap_deg) {
            to_beat_deg = held_gain_deg;
            gain_deg = HELD_GAIN_BONUS * held_gain_deg;
            *azimuth_deg = held_deg;
        }
    }
    return gain_deg;
}

static double least_gain_deg(const PanHistogram *sharp, const Cover *peaks) {
    const double share = cover_close_share(peaks, sharp);
    return lerp(HUMP_GAIN_DEG, PEAKS_GAIN_DEG,
                smoothstep((share - HUMP_SHARE) / (PEAKS_SHARE - HUMP_SHARE)));
}

static void choose_cover(Choice *choice, double least_deg) {
    while (choice->chosen.count < choice->rules.most) {
        double azimuth_deg = 0;
        if (propose(choice, &azimuth_deg) >= least_deg ||
            (choice->rules.fill && choice->chosen.count > 0))
            choose(choice, azimuth_deg);
        else if (choice->chosen.count == 0)
            choose(choice, 0);
        else
            return;
    }
}

static int compare_azimuths(const void *first, const void *second) {
    const double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

Directions directions_choose(const Poll *poll, const Directions *held, DirectionRules rules) {
    Choice choice = {.held = held, .rules = rules};
    cover_start(&choice.cover, &poll->broad);
    Peak peaks[MAX_PEAKS];
    choose_peaks(&choice, peaks, peaks_find(peaks, &poll->sharp));
    choose_cover(&choice, least_gain_deg(&poll->sharp, &choice.cover));
    qsort(choice.chosen.azimuths_deg, choice.chosen.count, sizeof(double), compare_azimuths);
    return choice.chosen;
}
