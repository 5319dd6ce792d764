#include "analysis/pan_histogram.h"

#include "analysis/stereo/feed.h"
#include "analysis/stereo/frame_sizes.h"
#include "analysis/stereo/voter.h"
#include "base/denormals.h"

#include <math.h>

static void collect_votes(PanHistogram *histogram, Voter *voter, Feed *feed, int64_t chunk_frames) {
    for (int64_t chunk = 0; !feed_ends_by(feed, chunk * chunk_frames);) {
        feed_fill(feed, feed->mix.end + chunk_frames);
        voter_run(voter, feed);
        for (; chunk < voter_chunk_count(voter); chunk++)
            pan_histogram_add(histogram, 1, &voter_chunk(voter, chunk)->poll.sharp);
    }
}

bool pan_histogram_measure(PanHistogram *histogram, int rate_hz, StereoInput input, Error *error) {
    const size_t chunk_frames = frames_at_rate(CHUNK_FRAMES, rate_hz);
    Pool pool = {0};
    Feed feed = feed_make(&pool, input, 2 * chunk_frames, chunk_frames);
    Voter *voter = NULL;
    if (pool.failed)
        error_set(error, "out of memory");
    else
        voter = voter_create(rate_hz, chunk_frames, 2, error);
    const bool ready = voter != NULL;
    if (ready) {
        const FloatMode mode = denormals_flush();
        *histogram = (PanHistogram){0};
        collect_votes(histogram, voter, &feed, (int64_t)chunk_frames);
        pan_histogram_normalize(histogram);
        denormals_restore(mode);
    }
    voter_destroy(voter);
    pool_release(&pool);
    return ready;
}

static void average_neighbours(PanHistogram *histogram, int reach) {
    const PanHistogram before = *histogram;
    const double share = 1.0 / (2 * reach + 1);
    double sum = 0;
    for (int bin = -reach; bin <= reach; bin++)
        sum += before.weights[(bin + PAN_BINS) % PAN_BINS];
    for (int bin = 0; bin < PAN_BINS; bin++) {
        histogram->weights[bin] = sum > 0 ? (float)(sum * share) : 0;
        sum += (double)before.weights[(bin + reach + 1) % PAN_BINS] -
               before.weights[(bin - reach + PAN_BINS) % PAN_BINS];
    }
}

/* Three moving averages that reach r bins either way have a variance of r (r + 1). */
void pan_histogram_smooth(PanHistogram *histogram, double deviation_deg) {
    const int reach = (int)fmin(deviation_deg * PAN_BINS_PER_DEG, PAN_BINS / 4.0);
    for (int pass = 0; pass < 3; pass++)
        average_neighbours(histogram, reach);
}

bool pan_histogram_normalize(PanHistogram *histogram) {
    double sum = 0;
    for (size_t bin = 0; bin < PAN_BINS; bin++)
        sum += histogram->weights[bin];
    if (sum <= 0)
        return false;
    for (size_t bin = 0; bin < PAN_BINS; bin++)
        histogram->weights[bin] = (float)(histogram->weights[bin] / sum);
    return true;
}

void pan_histogram_add(PanHistogram *restrict sum, float keep, const PanHistogram *restrict more) {
    for (size_t bin = 0; bin < PAN_BINS; bin++)
        sum->weights[bin] = keep * sum->weights[bin] + more->weights[bin];
}
