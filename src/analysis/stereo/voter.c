#include "analysis/stereo/voter.h"

#include "analysis/stereo/frame_sizes.h"
#include "analysis/stereo/smoother.h"
#include "base/numbers.h"

#include <string.h>

#define HIGHEST_HZ 16000.0 /* above it, encoders keep little and dither is strong */
#define FIRST_BAND_END_HZ 100.0
#define ONSET_MEMORY_S 0.1
/* Tiles so far under the mean tile of the loudest recent frame hardly vote: hiss in a rest. */
#define MASK_SHARE 1e-5F
#define MASK_MEMORY_S 5.0
/* The cut at either end of a file is a click from no instrument's direction. It still decides in a
 * file that is too short to have anything else. */
#define EDGE_WEIGHT 1e-6F

/* The kernel's azimuths run on to 90 degrees: a quarter turn past the histogram's last bin. */
enum { TALLY_BINS = PAN_BINS + PAN_BINS / 4 + 2 };

struct Voter {
    Pool pool;
    Stft *stft;
    int64_t hop, chunk_frames;
    int64_t frame; /* the next to be analysed, which is centred on frame * hop */
    size_t bins, band_edges[VOTE_BANDS + 1];
    Spectrum *spectra;
    Smoother smoother;
    Covariance covariance;
    Ballot ballot;
    float mask_keep;
    float *emphasis; /* per bin: 1 / sqrt(frequency), so that a bass's few bins count */
    float tally[VOTE_BANDS][TALLY_BINS], broad_tally[TALLY_BINS];
    Votes *chunks; /* a ring */
    size_t capacity;
    int64_t chunk_count;
};

static void set_bands(Voter *voter, double bin_hz) {
    voter->band_edges[0] = 1;
    for (int band = 1; band < VOTE_BANDS; band++)
        voter->band_edges[band] =
            min_size((size_t)(ldexp(FIRST_BAND_END_HZ, band - 1) / bin_hz), voter->bins);
    voter->band_edges[VOTE_BANDS] = voter->bins;
    for (size_t bin = 1; bin < voter->bins; bin++)
        voter->emphasis[bin] = 1 / sqrtf((float)bin);
}

static void take_buffers(Voter *voter) {
    Pool *pool = &voter->pool;
    const size_t bins = voter->bins;
    voter->spectra = stft_take_spectra(pool, 2, bins);
    voter->smoother = smoother_make(pool, COVARIANCE_ROWS, bins, false);
    voter->covariance = covariance_make(pool, bins);
    voter->ballot.past = POOL_TAKE(pool, float, bins);
    voter->ballot.azimuths_deg = POOL_TAKE(pool, float, bins);
    voter->ballot.weights = POOL_TAKE(pool, float, bins);
    voter->ballot.broad_weights = POOL_TAKE(pool, float, bins);
    voter->emphasis = POOL_TAKE(pool, float, bins);
    voter->chunks = POOL_TAKE(pool, Votes, voter->capacity);
}

Voter *voter_create(int rate_hz, size_t chunk_frames, size_t capacity, Error *error) {
    Voter *voter = POOL_NEW_OWNER(Voter, error);
    if (!voter)
        return NULL;
    const size_t size = frames_at_rate(VOTER_FRAMES, rate_hz), hop = size / 2;
    const double bin_hz = rate_hz / (double)size;
    voter->hop = (int64_t)hop;
    voter->chunk_frames = (int64_t)chunk_frames;
    voter->capacity = capacity;
    voter->bins = min_size((size_t)(HIGHEST_HZ / bin_hz), hop) / TILE_GROUP * TILE_GROUP;
    voter->ballot.keep = (float)exp(-(double)hop / rate_hz / ONSET_MEMORY_S);
    voter->mask_keep = (float)exp(-(double)hop / rate_hz / MASK_MEMORY_S);
    take_buffers(voter);
    if (voter->pool.failed)
        error_set(error, "out of memory");
    else
        voter->stft = stft_create(size, hop, WINDOW_HANN, error);
    if (!voter->stft) {
        voter_destroy(voter);
        return NULL;
    }
    set_bands(voter, bin_hz);
    return voter;
}

void voter_destroy(Voter *voter) {
    if (!voter)
        return;
    stft_destroy(voter->stft);
    pool_release(&voter->pool);
}

/* A vote is shared between its two nearest bins, so that a peak's centre is exact. */
static void count_votes(Voter *voter, float gain) {
    const Ballot *ballot = &voter->ballot;
    for (size_t band = 0; band < VOTE_BANDS; band++) {
        float *tally = voter->tally[band];
        for (size_t k = voter->band_edges[band]; k < voter->band_edges[band + 1]; k++) {
            const float place = (ballot->azimuths_deg[k] + 60) * PAN_BINS_PER_DEG;
            if (!(place >= 0 && place < TALLY_BINS - 1))
                continue; /* a power beyond the range of a float */
            const int bin = (int)place;
            const float weight = gain * ballot->weights[k] * voter->emphasis[k];
            const float upper = weight * (place - (float)bin);
            tally[bin] += weight - upper;
            tally[bin + 1] += upper;
            voter->broad_tally[bin] += gain * ballot->broad_weights[k];
        }
    }
}

static void add_tally(PanHistogram *restrict histogram, float *restrict tally) {
    for (size_t bin = PAN_BINS; bin < TALLY_BINS; bin++)
        tally[bin - PAN_BINS] += tally[bin];
    for (size_t bin = 0; bin < PAN_BINS; bin++)
        histogram->weights[bin] += tally[bin];
}

static void collect_band(Votes *votes, size_t band, float *restrict tally) {
    add_tally(&votes->poll.sharp, tally);
    for (size_t sector = 0; sector < SECTORS; sector++) {
        float sum = 0;
        for (size_t bin = 0; bin < BINS_PER_SECTOR; bin++)
            sum += tally[sector * BINS_PER_SECTOR + bin];
        votes->bands[band][sector] = sum;
        votes->sectors[sector] += sum;
    }
}

/* A chunk weighs the square root of its votes, so that a loud bar does not hide a quiet one. */
static void compress(Votes *votes) {
    float total = 0;
    for (size_t sector = 0; sector < SECTORS; sector++)
        total += votes->sectors[sector];
    votes->silent = total <= 0;
    const float gain = votes->silent ? 0 : 1 / sqrtf(total);
    for (size_t bin = 0; bin < PAN_BINS; bin++)
        votes->poll.sharp.weights[bin] *= gain;
    for (size_t sector = 0; sector < SECTORS; sector++)
        votes->sectors[sector] *= gain;
    for (size_t band = 0; band < VOTE_BANDS; band++)
        for (size_t sector = 0; sector < SECTORS; sector++)
            votes->bands[band][sector] *= gain;
}

static void close_chunk(Voter *voter) {
    Votes *votes = &voter->chunks[(size_t)voter->chunk_count++ % voter->capacity];
    memset(votes, 0, sizeof *votes);
    for (size_t band = 0; band < VOTE_BANDS; band++)
        collect_band(votes, band, voter->tally[band]);
    add_tally(&votes->poll.broad, voter->broad_tally);
    memset(voter->tally, 0, sizeof voter->tally);
    memset(voter->broad_tally, 0, sizeof voter->broad_tally);
    compress(votes);
}

/* Under a Hann window a constant lies in bin 0, and half of it inverted in bin 1. */
static void drop_offset(Spectrum spectrum) {
    spectrum.real[1] += spectrum.real[0] / 2;
    spectrum.real[0] = 0;
}

static void update_mask(Voter *voter) {
    const float *powers = voter->covariance.power;
    float sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t k = 0; k < voter->bins; k++)
        sum += powers[k];
    const float mask = isfinite(sum) ? MASK_SHARE * sum / (float)voter->bins : 0;
    voter->ballot.mask = fmaxf(mask, voter->mask_keep * voter->ballot.mask);
}

void voter_run(Voter *voter, const Feed *feed) {
    const int64_t hop = voter->hop;
    for (; (voter->frame + 1) * hop <= feed->mix.end; voter->frame++) {
        const int64_t centre = voter->frame * hop;
        analyze_mix(voter->stft, &feed->mix, centre - hop, voter->spectra, voter->bins);
        drop_offset(voter->spectra[0]);
        drop_offset(voter->spectra[1]);
        /* The covariance is the previous frame's, and reaches from three hops back to one ahead. */
        smoother_covariance(&voter->smoother, voter->spectra, voter->covariance);
        update_mask(voter);
        voter->smoother.kernels->vote(&voter->ballot, voter->covariance, voter->bins);
        const bool at_edge = centre < 3 * hop || feed_ends_by(feed, centre + hop - 1);
        count_votes(voter, at_edge ? EDGE_WEIGHT : 1);
        if (centre > 0 && centre % voter->chunk_frames == 0)
            close_chunk(voter);
    }
}

int64_t voter_chunk_count(const Voter *voter) {
    return voter->chunk_count;
}

const Votes *voter_chunk(const Voter *voter, int64_t chunk) {
    return &voter->chunks[(size_t)chunk % voter->capacity];
}
