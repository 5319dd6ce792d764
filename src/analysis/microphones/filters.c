#include "analysis/microphones/filters.h"

#include "analysis/microphones/band.h"
#include "base/numbers.h"

/* A filter undoes only those echoes that arrive within a frame. */
#define FRAME_S 0.17
/* Below this are only offsets and draughts, which are left out. */
#define LOWEST_HZ 16.0
#define RUMBLE_HZ 38.0
/* Above this, plain beams serve. */
#define HIGHEST_HZ 20000.0

enum { MAX_LEARNING_RATE_HZ = 50000 };

typedef struct Learner {
    Filters *filters;
    Spectra *spectra;
    BandLearner *bands[MAX_WORKERS];
    double bin_hz;
    size_t *bins;
    size_t bin_count;
    size_t first, held; /* the spectra hold so many from bins[first] on */
    float **powers;     /* per source and then for the microphones, over `bins` */
} Learner;

int filters_decimation(int rate_hz) {
    return (int)next_power_of_two((size_t)(rate_hz - 1) / MAX_LEARNING_RATE_HZ + 1);
}

static void learn_band(void *context, size_t task, size_t worker) {
    const Learner *learner = context;
    const Filters *filters = learner->filters;
    BandLearner *band = learner->bands[worker];
    const size_t offset = task * BAND_BINS, first = learner->first + offset;
    const size_t count = min_size(BAND_BINS, learner->held - offset);
    band_separate(band, learner->spectra, offset, count,
                  (double)learner->bins[first] * learner->bin_hz);
    for (size_t i = 0; i < count; i++) {
        BinFilter filter;
        band_filter(band, i, &filter);
        learner->powers[filters->source_count][first + i] = filter.microphone_power;
        for (size_t source = 0; source < filters->source_count; source++) {
            learner->powers[source][first + i] = filter.source_powers[source];
            for (size_t m = 0; m < filters->microphone_count; m++)
                row_set(filters_row(filters, m, source), filters->length, learner->bins[first + i],
                        filter.weights[source][m]);
        }
    }
}

static bool learn_bands(Learner *learner, const Crew *crew, Error *error) {
    const size_t total = learner->bin_count;
    for (; learner->first < total; learner->first += learner->held) {
        learner->held = min_size(spectra_capacity(learner->spectra), total - learner->first);
        const Crew part = crew_part(crew, (double)learner->first / (double)total,
                                    (double)(learner->first + learner->held) / (double)total);
        const Crew transforming = crew_part(&part, 0, 0.2), learning = crew_part(&part, 0.2, 1);
        if (!spectra_compute(learner->spectra, learner->bins + learner->first, learner->held,
                             &transforming, error) ||
            !crew_run(&learning, (learner->held + BAND_BINS - 1) / BAND_BINS, learn_band, learner,
                      error))
            return false;
    }
    return true;
}

/* Through a high-pass like that of a loudness meter, so that rumble does not set the level. */
static void sum_powers(const Learner *learner) {
    Filters *filters = learner->filters;
    for (size_t i = 0; i < learner->bin_count; i++) {
        const double ratio = RUMBLE_HZ / ((double)learner->bins[i] * learner->bin_hz);
        const double weight = 1 / pow(1 + ratio * ratio, 2);
        filters->microphone_power += weight * learner->powers[filters->source_count][i];
        for (size_t source = 0; source < filters->source_count; source++)
            filters->source_powers[source] += weight * learner->powers[source][i];
    }
}

/* Delay and sum, from `first_bin` up. */
static void fill_with_beams(Filters *filters, const Findings *findings, size_t first_bin,
                            double bin_hz) {
    const size_t count = filters->microphone_count;
    for (size_t source = 0; source < filters->source_count; source++) {
        const Arrival *arrival = &findings->sources[source].arrival;
        float norm = 0;
        for (size_t m = 0; m < count; m++)
            norm += arrival->gains[m] * arrival->gains[m];
        for (size_t bin = first_bin; bin < filters->frame_size / 2; bin++) {
            float complex phases[MAX_MICROPHONES];
            arrival_phases(arrival, count, (double)bin * bin_hz, phases);
            for (size_t m = 0; m < count; m++)
                row_set(filters_row(filters, m, source), filters->length, bin,
                        conjf(phases[m]) * (arrival->gains[m] / norm));
        }
    }
}

/* So that the filters fit the recording as it is stored. */
static void include_trims(Filters *filters, const float *trims) {
    const size_t values = 2 * filters->length * filters->source_count;
    for (size_t m = 0; m < filters->microphone_count; m++)
        for (size_t i = 0; i < values; i++)
            filters_row(filters, m, 0)[i] *= trims[m];
}

static bool prepare(Learner *learner, Pool *pool, const Excerpts *excerpts,
                    const Findings *findings, size_t first_bin, size_t worker_count) {
    learner->bins = POOL_TAKE(pool, size_t, learner->bin_count);
    learner->powers = pool_take_rows(pool, findings->count + 1, learner->bin_count);
    for (size_t worker = 0; worker < worker_count; worker++) {
        learner->bands[worker] = POOL_TAKE(pool, BandLearner, 1);
        if (learner->bands[worker])
            band_init(learner->bands[worker], pool, excerpts->antenna, findings,
                      spectra_row_length(learner->spectra), learner->bin_hz);
    }
    for (size_t i = 0; learner->bins && i < learner->bin_count; i++)
        learner->bins[i] = first_bin + i;
    return !pool->failed;
}

bool filters_learn(Filters *filters, const Excerpts *excerpts, int decimation,
                   const Findings *findings, const Crew *crew, Error *error) {
    const size_t frame_size = spectra_frame_size(FRAME_S, excerpts->rate_hz);
    *filters = (Filters){.source_count = findings->count,
                         .microphone_count = excerpts->antenna->count,
                         .frame_size = frame_size * (size_t)decimation};
    filters->length = row_length(filters->frame_size / 2 + 1);
    filters->rows = POOL_TAKE(&filters->pool, float,
                              2 * filters->length * filters->microphone_count * findings->count);
    if (!filters->rows)
        return FAIL_MEMORY(error);

    Learner learner = {.filters = filters, .bin_hz = excerpts->rate_hz / (double)frame_size};
    const size_t first_bin = (size_t)ceil(LOWEST_HZ / learner.bin_hz);
    const size_t end_bin = min_size(frame_size / 2, (size_t)(HIGHEST_HZ / learner.bin_hz));
    learner.bin_count = end_bin - first_bin;
    learner.spectra = spectra_create(excerpts, frame_size, learner.bin_count, BAND_BINS,
                                     crew->worker_count, error);
    if (!learner.spectra)
        return false;
    Pool pool = {0};
    const bool done = prepare(&learner, &pool, excerpts, findings, first_bin, crew->worker_count)
                          ? learn_bands(&learner, crew, error)
                          : FAIL_MEMORY(error);
    if (done) {
        sum_powers(&learner);
        fill_with_beams(filters, findings, end_bin, learner.bin_hz);
        include_trims(filters, excerpts->trims);
    }
    pool_release(&pool);
    spectra_destroy(learner.spectra);
    return done;
}

void filters_clear(Filters *filters) {
    pool_release(&filters->pool);
    *filters = (Filters){0};
}
