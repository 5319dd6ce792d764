#include "analysis/stereo/directions.h"

#include "analysis/stereo/cover.h"
#include "analysis/stereo/peaks.h"
#include "analysis/stereo/timeline.h"

#include <math.h>
#include <stdlib.h>

/* A peak is an instrument if it stands so far above its valleys, with such a share of the votes. */
#define LEAST_CONTRAST 2.5
#define LEAST_SHARE 0.002
/* Another object is worth having if it brings the mean vote so much nearer to one. */
#define LEAST_GAIN_DEG 0.4
/* Shares and gains count so many times for a direction that is held, so that none flickers. */
#define HELD_BONUS 2.5
#define HELD_LEAST_CONTRAST 1.7
#define HELD_REACH_DEG 2.0
/* A held direction follows its peak once that is off by this, plus a part of its spread. */
#define STILL_DEG 0.06
#define STILL_SPREADS 0.5
/* The filter cannot tell nearer ones apart, and would give them large signals that cancel. */
#define LEAST_GAP_DEG 2.0
#define STEPS_PER_DEG 100 /* azimuths are rounded, so that the middle is 0 and an edge is 30 */

typedef struct Choice {
    Directions chosen;
    const Directions *held;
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

/* Leaves an instrument's share as its claim to an object, and any other peak's as 0. */
static void judge_peak(Peak *peak, const Directions *held) {
    const double held_deg = nearest_held_deg(held, peak->azimuth_deg);
    const double off_deg = fabs(held_deg - peak->azimuth_deg);
    const bool is_held = off_deg < HELD_REACH_DEG;
    peak->share *= is_held ? HELD_BONUS : 1;
    if (peak->share < LEAST_SHARE ||
        peak->contrast < (is_held ? HELD_LEAST_CONTRAST : LEAST_CONTRAST))
        peak->share = 0;
    if (off_deg < STILL_DEG + STILL_SPREADS * peak->spread_deg)
        peak->azimuth_deg = held_deg;
}

static void choose_peaks(Choice *choice, Peak *peaks, size_t peak_count, size_t most) {
    for (size_t i = 0; i < peak_count; i++)
        judge_peak(&peaks[i], choice->held);
    while (choice->chosen.count < most) {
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
    *azimuth_deg = cover_best_deg(&choice->cover);
    double best_deg = cover_gain_deg(&choice->cover, *azimuth_deg);
    for (size_t i = 0; i < choice->held->count; i++) {
        const double held_deg = choice->held->azimuths_deg[i];
        const double gain_deg = HELD_BONUS * cover_gain_deg(&choice->cover, held_deg);
        if (gain_deg > best_deg && cover_distance_deg(&choice->cover, held_deg) > 0) {
            best_deg = gain_deg;
            *azimuth_deg = held_deg;
        }
    }
    return best_deg;
}

static void choose_cover(Choice *choice, size_t most, bool fill) {
    while (choice->chosen.count < most) {
        double azimuth_deg = 0;
        if (propose(choice, &azimuth_deg) >= LEAST_GAIN_DEG || (fill && choice->chosen.count > 0))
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

Directions directions_choose(const PanHistogram *histogram, const Directions *held, size_t most,
                             bool fill) {
    PanHistogram smooth = *histogram;
    pan_histogram_smooth(&smooth, PEAK_SMOOTHING_DEG);
    Choice choice = {.held = held};
    cover_start(&choice.cover, &smooth);
    Peak peaks[MAX_PEAKS];
    choose_peaks(&choice, peaks, peaks_find(peaks, histogram, &smooth), most);
    choose_cover(&choice, most, fill);
    qsort(choice.chosen.azimuths_deg, choice.chosen.count, sizeof(double), compare_azimuths);
    return choice.chosen;
}
