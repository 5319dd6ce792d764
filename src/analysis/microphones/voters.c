#include "analysis/microphones/voters.h"

#include "analysis/microphones/components.h"
#include "base/numbers.h"

#include <float.h>

/* Shorter than the filters' frames, so that fewer echoes blur the direct sound. */
#define FRAME_S 0.128
#define LOWEST_HZ 45.0
#define HIGHEST_HZ 4000.0
/* Added to a component's power, of mean 1, to give its variance: a heavy-tailed source model. */
#define VARIANCE_FLOOR 0.1F
/* Per frame: about as fast as a dry room dies away. */
#define ENVELOPE_DECAY 0.75F

/* How often a random voter may cast a telling vote for a given place. */
#define FLUKE_CHANCE 0.003F
/* Echoes are not random, and reach this with any number of microphones. */
#define MIN_TELLING_VOTE 0.2F

/* Between the loudest microphone and the next, more than a source makes. */
#define LONE_POWER_RATIO 16.0F
/* The modulus of the microphones' sum, over the sum of their moduli. */
#define IN_PHASE_SHARE 0.65F
/* A steady tone has 1, Gaussian noise 2, and music and speech much more. */
#define STEADY_KURTOSIS 2.5F

/* More components than there are sources let a weak source have one beside the echoes of strong
 * ones. */
enum { COMPONENTS = 12, SWEEPS = 30 };

typedef struct Collector {
    Voters *voters;
    Spectra *spectra;
    size_t *bins;
    Whitener *whiteners;     /* for each of those */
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

static float power_of(float complex value) {
    return crealf(value) * crealf(value) + cimagf(value) * cimagf(value);
}

/* Whether a component is a fault of the equipment and no sound in the room: noise on one microphone
 * alone, or hum that is in phase on all. Long waves can be that too, but are not steady. `envelope`
 * is its power over time, of mean 1. */
static bool is_electrical(const float complex *mixing, size_t count, const float *envelope,
                          size_t length, bool long_wave) {
    float first = 0, second = 0, moduli = 0, squares = 0;
    float complex sum = 0;
    for (size_t m = 0; m < count; m++) {
        const float power = power_of(mixing[m]);
        second = fmaxf(second, fminf(first, power));
        first = fmaxf(first, power);
        moduli += sqrtf(power);
        sum += mixing[m];
    }
    for (size_t n = 0; n < length; n++)
        squares += envelope[n] * envelope[n];
    const bool in_phase = sqrtf(power_of(sum)) > IN_PHASE_SHARE * moduli;
    const bool steady = squares < STEADY_KURTOSIS * (float)length;
    return first > LONE_POWER_RATIO * second || (in_phase && (steady || !long_wave));
}

/* In n dimensions, the squared match of two random vectors exceeds x with a probability of
 * (1 - x)^(n - 1). So a few microphones must agree more closely than many. */
static float telling_vote(const Whitener *whitener) {
    const float match = sqrtf(1 - powf(FLUKE_CHANCE, 1 / fmaxf(whitener->freedom - 1, 1)));
    const float beyond = (match - whitener->chance_coherent) / (1 - whitener->chance_coherent);
    return fmaxf(beyond * beyond, MIN_TELLING_VOTE);
}

static void collect_bin(void *context, size_t index, size_t worker) {
    Collector *collector = context;
    Components *components = &collector->components[worker];
    const size_t count = components->count, length = components->length;
    const size_t bin = collector->bins[collector->first + index];
    float *rows = collector->rows[worker];
    components_whiten(components, spectra_rows(collector->spectra, index));
    make_independent(components, rows);

    const Antenna *antenna = collector->voters->antenna;
    Whitener *whitener = &collector->whiteners[collector->first + index];
    const double frequency_hz = (double)bin * collector->voters->bin_hz;
    whitener_init(whitener, antenna, frequency_hz);
    Voter *voters = collector->voters->voters + (collector->first + index) * count;
    float energies[MAX_COMPONENTS];
    bool electrical[MAX_COMPONENTS];
    for (size_t i = 0; i < count; i++) {
        energies[i] = components_vector(components, i, voters[i].vector) *
                      components_envelope(components, i, rows + i * length);
        electrical[i] = is_electrical(voters[i].vector, antenna->count, rows + i * length, length,
                                      frequency_hz <= COHERENT_HZ);
        smooth_envelope(rows + i * length, length);
    }
    for (size_t i = 0; i < count; i++) {
        voters[i].bin = bin;
        voters[i].whitener = whitener;
        voters[i].telling_vote = telling_vote(whitener);
        /* Short waves tell places apart better. */
        voters[i].weight =
            electrical[i]
                ? 0
                : sqrtf((float)bin) * (1 - echo_likeness(rows, energies, count, length, i));
        antenna_compress(antenna, voters[i].vector);
        whitener_apply(whitener, voters[i].vector);
        for (size_t m = 0; m < antenna->count; m++)
            voters[i].vector[m] = conjf(voters[i].vector[m]);
    }
}

/* Above COHERENT_HZ, microphones that mostly stand alone have nothing to compare phases with. */
static size_t choose_bins(size_t *bins, const Antenna *antenna, size_t frame_size, double bin_hz) {
    const double top_hz = 2 * antenna->patch_count > antenna->count + 1 ? COHERENT_HZ : HIGHEST_HZ;
    size_t count = 0, bin = (size_t)ceil(LOWEST_HZ / bin_hz);
    while (bin < frame_size / 2 && (double)bin * bin_hz <= top_hz) {
        bins[count++] = bin;
        bin += (double)bin * bin_hz < COHERENT_HZ ? 1 : SPARSE_BIN_STEP;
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

bool voters_collect(Voters *voters, Pool *pool, const Excerpts *excerpts, const Crew *crew,
                    Error *error) {
    const size_t frame_size = spectra_frame_size(FRAME_S, excerpts->rate_hz);
    const size_t microphone_count = excerpts->antenna->count;
    const size_t per_bin = min_size(COMPONENTS, microphone_count);
    *voters =
        (Voters){.antenna = excerpts->antenna, .bin_hz = excerpts->rate_hz / (double)frame_size};
    Collector collector = {.voters = voters, .bins = POOL_TAKE(pool, size_t, frame_size / 2)};
    if (pool->failed)
        return FAIL_MEMORY(error);
    collector.bin_count =
        choose_bins(collector.bins, excerpts->antenna, frame_size, voters->bin_hz);
    collector.spectra =
        spectra_create(excerpts, frame_size, collector.bin_count, 1, crew->worker_count, error);
    if (!collector.spectra)
        return false;
    voters->count = collector.bin_count * per_bin;
    voters->voters = POOL_TAKE(pool, Voter, voters->count);
    collector.whiteners = POOL_TAKE(pool, Whitener, collector.bin_count);
    const size_t length = spectra_row_length(collector.spectra);
    for (size_t worker = 0; worker < crew->worker_count; worker++) {
        components_init(&collector.components[worker], pool, per_bin, microphone_count, length);
        collector.rows[worker] = POOL_TAKE(pool, float, (per_bin * length));
    }
    const bool done = pool->failed ? FAIL_MEMORY(error) : collect_all(&collector, crew, error);
    spectra_destroy(collector.spectra);
    return done;
}
