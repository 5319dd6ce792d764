#include "analysis/microphones/ballots.h"

#include "analysis/microphones/components.h"
#include "base/numbers.h"

#include <float.h>
#include <string.h>

#define FRAME_S 0.085
#define LOWEST_HZ 45.0
#define HIGHEST_HZ 4000.0
/* Added to a component's power, of mean 1, to give its variance: a heavy-tailed source model. */
#define VARIANCE_FLOOR 0.1F
/* Per frame: about as fast as a dry room dies away. */
#define ENVELOPE_DECAY 0.75F

#define COMPONENTS 8
#define SWEEPS 30
#define SPARSE_STRIDE 4

typedef struct Collector {
    Ballots *ballots;
    Spectra *spectra;
    size_t *bins;
    size_t bin_count, first; /* the spectra start at bins[first] */
    Components components[MAX_WORKERS];
    float *rows[MAX_WORKERS]; /* a real row per component */
} Collector;

static void make_independent(Components *components, float *precisions) {
    for (size_t sweep = 0; sweep < SWEEPS; sweep++) {
        for (size_t i = 0; i < components->count; i++)
            components_envelope(components, i, precisions + i * components->length);
        const size_t values = components->count * components->length;
#pragma omp simd
        for (size_t n = 0; n < values; n++)
            precisions[n] = 1 / (precisions[n] + VARIANCE_FLOOR);
        components_steer(components, precisions);
    }
}

/* Turns power over time into a slowly decaying amplitude, of mean 0 and norm 1. */
static void smooth_envelope(float *envelope, size_t length) {
    float held = 0, sum = 0, squares = FLT_MIN;
    for (size_t n = 0; n < length; n++) {
        held = envelope[n] > held * ENVELOPE_DECAY ? envelope[n] : held * ENVELOPE_DECAY;
        envelope[n] = sqrtf(held);
        sum += envelope[n];
    }
    for (size_t n = 0; n < length; n++) {
        envelope[n] -= sum / (float)length;
        squares += envelope[n] * envelope[n];
    }
    for (size_t n = 0; n < length; n++)
        envelope[n] /= sqrtf(squares);
}

/* ICA also makes components of a source's echoes, which point anywhere. They give themselves away
 * by swelling and fading with a stronger component. */
static float echo_likeness(const float *envelopes, const float *energies, size_t count,
                           size_t length, size_t index) {
    float likeness = 0;
    for (size_t other = 0; other < count; other++) {
        if (energies[other] <= energies[index])
            continue;
        float correlation = 0;
        for (size_t n = 0; n < length; n++)
            correlation += envelopes[index * length + n] * envelopes[other * length + n];
        likeness = fmaxf(likeness, correlation);
    }
    return fminf(likeness, 1);
}

static void collect_bin(void *context, size_t index, size_t worker) {
    Collector *collector = context;
    Components *components = &collector->components[worker];
    const size_t count = components->count, length = components->length;
    const size_t bin = collector->bins[collector->first + index];
    float *rows = collector->rows[worker];
    components_whiten(components, spectra_rows(collector->spectra, index));
    make_independent(components, rows);

    Ballot *ballots = collector->ballots->ballots + (collector->first + index) * count;
    float energies[MAX_COMPONENTS];
    for (size_t i = 0; i < count; i++) {
        energies[i] = components_vector(components, i, ballots[i].vector) *
                      components_envelope(components, i, rows + i * length);
        smooth_envelope(rows + i * length, length);
    }
    for (size_t i = 0; i < count; i++) {
        ballots[i].bin = bin;
        ballots[i].weight =
            sqrtf((float)bin) * (1 - echo_likeness(rows, energies, count, length, i));
        aperture_compress(collector->ballots->aperture, ballots[i].vector);
        for (size_t m = 0; m < components->microphone_count; m++)
            ballots[i].vector[m] = conjf(ballots[i].vector[m]);
    }
}

static size_t choose_bins(size_t *bins, size_t frame_size, double bin_hz) {
    size_t count = 0, bin = (size_t)ceil(LOWEST_HZ / bin_hz);
    while (bin < frame_size / 2 && (double)bin * bin_hz <= HIGHEST_HZ) {
        bins[count++] = bin;
        bin += (double)bin * bin_hz < COHERENT_HZ ? 1 : SPARSE_STRIDE;
    }
    return count;
}

static bool collect_all(Collector *collector, const Crew *crew, Error *error) {
    const size_t total = collector->bin_count, capacity = spectra_capacity(collector->spectra);
    for (; collector->first < total; collector->first += capacity) {
        const size_t first = collector->first, count = min_size(capacity, total - first);
        const Crew part =
            crew_part(crew, (double)first / (double)total, (double)(first + count) / (double)total);
        const Crew transforming = crew_part(&part, 0, 0.5), separating = crew_part(&part, 0.5, 1);
        if (!spectra_compute(collector->spectra, collector->bins + first, count, &transforming,
                             error) ||
            !crew_run(&separating, count, collect_bin, collector, error))
            return false;
    }
    return true;
}

bool ballots_collect(Ballots *ballots, Pool *pool, const Excerpts *excerpts, const Crew *crew,
                     Error *error) {
    const size_t frame_size = spectra_frame_size(FRAME_S, excerpts->rate_hz);
    const size_t microphone_count = excerpts->aperture->count;
    const size_t per_bin = min_size(COMPONENTS, microphone_count);
    *ballots =
        (Ballots){.aperture = excerpts->aperture, .bin_hz = excerpts->rate_hz / (double)frame_size};
    Collector collector = {.ballots = ballots, .bins = POOL_TAKE(pool, size_t, frame_size / 2)};
    if (pool->failed)
        return FAIL_MEMORY(error);
    collector.bin_count = choose_bins(collector.bins, frame_size, ballots->bin_hz);
    collector.spectra =
        spectra_create(excerpts, frame_size, collector.bin_count, 1, crew->worker_count, error);
    if (!collector.spectra)
        return false;
    ballots->count = collector.bin_count * per_bin;
    ballots->ballots = POOL_TAKE(pool, Ballot, ballots->count);
    const size_t length = spectra_row_length(collector.spectra);
    for (size_t worker = 0; worker < crew->worker_count; worker++) {
        components_init(&collector.components[worker], pool, per_bin, microphone_count, length);
        collector.rows[worker] = POOL_TAKE(pool, float, (per_bin * length));
    }
    const bool done = pool->failed ? FAIL_MEMORY(error) : collect_all(&collector, crew, error);
    spectra_destroy(collector.spectra);
    return done;
}

/* A row over the places per microphone: compressed steering vectors at `bin`, and what turns them
 * into those of the next bin. */
typedef struct Steering {
    _Alignas(POOL_ALIGNMENT) float rows[MAX_MICROPHONES][2 * POLL_PLACES];
    float turns[MAX_MICROPHONES][2 * POLL_PLACES];
    size_t bin;
} Steering;

static void steering_init(Steering *steering, const Ballots *ballots, const Place *places) {
    const Aperture *aperture = ballots->aperture;
    steering->bin = 0;
    for (size_t place = 0; place < POLL_PLACES; place++) {
        Arrival arrival;
        float complex turns[MAX_MICROPHONES];
        aperture_arrival(aperture, places[place], &arrival);
        arrival_phases(&arrival, aperture->count, ballots->bin_hz, turns);
        for (size_t m = 0; m < aperture->count; m++) {
            row_set(steering->rows[m], POLL_PLACES, place, arrival.compressed[m]);
            row_set(steering->turns[m], POLL_PLACES, place, turns[m]);
        }
    }
}

/* aperture_total() of a ballot times the steering vector, for every place. */
static void match_places(const RowKernels *kernels, const Aperture *aperture,
                         const Steering *steering, const Ballot *ballot, bool coherent,
                         float *matches) {
    const size_t whole[] = {0, aperture->count};
    const size_t *starts = coherent ? whole : aperture->patch_starts;
    memset(matches, 0, POLL_PLACES * sizeof *matches);
    for (size_t patch = 0; patch < (coherent ? 1 : aperture->patch_count); patch++) {
        _Alignas(POOL_ALIGNMENT) float sums[2 * POLL_PLACES];
        kernels->combine(sums, steering->rows[starts[patch]], starts[patch + 1] - starts[patch],
                         ballot->vector + starts[patch], POLL_PLACES);
        kernels->add_modulus(matches, sums, POLL_PLACES);
    }
}

void ballots_poll(const Ballots *ballots, const Place *places, double coherent_hz, float *votes) {
    const RowKernels *kernels = row_kernels(isa_best());
    const Aperture *aperture = ballots->aperture;
    const float chances[] = {aperture_chance(aperture, false), aperture_chance(aperture, true)};
    Steering steering;
    steering_init(&steering, ballots, places);
    for (size_t i = 0; i < ballots->count; i++, votes += POLL_PLACES) {
        const Ballot *ballot = &ballots->ballots[i];
        for (; steering.bin < ballot->bin; steering.bin++)
            for (size_t m = 0; m < aperture->count; m++)
                kernels->multiply(steering.rows[m], steering.turns[m], POLL_PLACES);
        const bool coherent = (double)ballot->bin * ballots->bin_hz <= coherent_hz;
        match_places(kernels, aperture, &steering, ballot, coherent, votes);
        const float chance = chances[coherent], scale = 1 / (1 - chance);
#pragma omp simd
        for (size_t place = 0; place < POLL_PLACES; place++) {
            const float beyond = votes[place] > chance ? (votes[place] - chance) * scale : 0;
            votes[place] = beyond * beyond * beyond * beyond;
        }
    }
}
