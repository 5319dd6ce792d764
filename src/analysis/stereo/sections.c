#include "analysis/stereo/sections.h"

#include <math.h>

/* A direction has no counterpart where the other side's share is so many times smaller. */
#define ABSENCE_FACTOR 8.0F
#define LEAST_MOVED_SHARE 0.04

/* Each sector's share of the votes. Returns the number of chunks that had any. */
static int64_t sum_sectors(float *restrict shares, const Voter *voter, Span span) {
    int64_t sounding = 0;
    for (int64_t chunk = span.first; chunk < span.end; chunk++) {
        const Votes *votes = voter_chunk(voter, chunk);
        sounding += !votes->silent;
        for (size_t sector = 0; sector < SECTORS; sector++)
            shares[sector] += votes->sectors[sector];
    }
    float total = 0;
    for (size_t sector = 0; sector < SECTORS; sector++)
        total += shares[sector];
    for (size_t sector = 0; sector < SECTORS && total > 0; sector++)
        shares[sector] /= total;
    return sounding;
}

static double share_absent(const float *from, const float *in) {
    double absent = 0;
    for (size_t sector = 1; sector + 1 < SECTORS; sector++) {
        const float excess =
            from[sector] - ABSENCE_FACTOR * (in[sector - 1] + in[sector] + in[sector + 1]);
        absent += excess > 0 ? excess : 0;
    }
    return absent;
}

double section_change(const Voter *voter, Span before, Span after, int64_t least_chunks) {
    float old[SECTORS] = {0}, new[SECTORS] = {0};
    if (sum_sectors(old, voter, before) < least_chunks ||
        sum_sectors(new, voter, after) < least_chunks)
        return 0;
    const double gone = share_absent(old, new), come = share_absent(new, old);
    return fmin(gone, come) < LEAST_MOVED_SHARE ? 0 : gone + come;
}

Timbre timbre_measure(const Voter *voter, Span span, double azimuth_deg) {
    const size_t middle = (size_t)pan_azimuth_bin(azimuth_deg) / BINS_PER_SECTOR;
    double sums[VOTE_BANDS] = {0}, total = 0;
    for (int64_t chunk = span.first; chunk < span.end; chunk++) {
        for (size_t band = 0; band < VOTE_BANDS; band++) {
            const float *near = &voter_chunk(voter, chunk)->bands[band][middle - 1];
            sums[band] += sqrtf(near[0] + near[1] + near[2]); /* or one note would decide */
        }
    }
    for (size_t band = 0; band < VOTE_BANDS; band++)
        total += sums[band];
    Timbre timbre = {0};
    for (size_t band = 0; band < VOTE_BANDS && total > 0; band++)
        timbre.roots[band] = (float)sqrt(sums[band] / total);
    return timbre;
}

double timbre_difference(const Timbre *a, const Timbre *b) {
    double common = 0;
    for (size_t band = 0; band < VOTE_BANDS; band++)
        common += a->roots[band] * b->roots[band];
    return 1 - common;
}
