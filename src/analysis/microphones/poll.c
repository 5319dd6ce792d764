#include "analysis/microphones/poll.h"

#include "dsp/kernels/rows.h"

#include <string.h>

/* Steering vectors at one bin, as a row over the places per microphone. */
typedef struct Steering {
    _Alignas(POOL_ALIGNMENT) float plain[MAX_MICROPHONES][2 * POLL_PLACES];
    float turns[MAX_MICROPHONES][2 * POLL_PLACES];        /* from one bin to the next */
    float sparse_turns[MAX_MICROPHONES][2 * POLL_PLACES]; /* and to the next sparse one */
    float whitened[MAX_MICROPHONES][2 * POLL_PLACES];
    float scales[POLL_PLACES]; /* that give those unit norm */
    size_t bin;
    const Antenna *antenna;
    const RowKernels *kernels;
} Steering;

static void steering_init(Steering *steering, const Voters *voters, const Place *places) {
    const Antenna *antenna = voters->antenna;
    steering->bin = 0;
    steering->antenna = antenna;
    steering->kernels = row_kernels(isa_best());
    for (size_t place = 0; place < POLL_PLACES; place++) {
        Arrival arrival;
        float complex turns[MAX_MICROPHONES];
        antenna_arrival(antenna, places[place], &arrival);
        arrival_phases(&arrival, antenna->count, voters->bin_hz, turns);
        for (size_t m = 0; m < antenna->count; m++) {
            row_set(steering->plain[m], POLL_PLACES, place, arrival.compressed[m]);
            row_set(steering->turns[m], POLL_PLACES, place, turns[m]);
        }
    }
    memcpy(steering->sparse_turns, steering->turns, antenna->count * sizeof *steering->turns);
    for (size_t m = 0; m < antenna->count; m++)
        for (size_t i = 1; i < SPARSE_BIN_STEP; i++)
            steering->kernels->multiply(steering->sparse_turns[m], steering->turns[m], POLL_PLACES);
}

static void steering_turn(Steering *steering, size_t bin) {
    while (steering->bin < bin) {
        const bool sparse = bin - steering->bin >= SPARSE_BIN_STEP;
        for (size_t m = 0; m < steering->antenna->count; m++)
            steering->kernels->multiply(steering->plain[m],
                                        sparse ? steering->sparse_turns[m] : steering->turns[m],
                                        POLL_PLACES);
        steering->bin += sparse ? SPARSE_BIN_STEP : 1;
    }
}

/* whitener_apply() for every place. */
static void steering_whiten(Steering *steering, const Whitener *whitener) {
    const Antenna *antenna = steering->antenna;
    float powers[POLL_PLACES] = {0};
    for (size_t patch = 0; patch < antenna->patch_count; patch++) {
        const size_t first = antenna->patch_starts[patch];
        for (size_t m = first; m < antenna->patch_starts[patch + 1]; m++) {
            float complex weights[MAX_MICROPHONES];
            for (size_t i = first; i <= m; i++)
                weights[i] = whitener->weights[m][i];
            steering->kernels->combine(steering->whitened[m], steering->plain[first], m - first + 1,
                                       weights + first, POLL_PLACES);
            steering->kernels->add_power(powers, steering->whitened[m], POLL_PLACES);
        }
    }
#pragma omp simd
    for (size_t place = 0; place < POLL_PLACES; place++)
        steering->scales[place] = 1 / sqrtf(powers[place]);
}

/* antenna_total() of a voter times the steering vector, for every place. */
static void match_places(const Steering *steering, const Voter *voter, bool coherent,
                         float *matches) {
    const Antenna *antenna = steering->antenna;
    const size_t whole[] = {0, antenna->count};
    const size_t *starts = coherent ? whole : antenna->patch_starts;
    memset(matches, 0, POLL_PLACES * sizeof *matches);
    for (size_t patch = 0; patch < (coherent ? 1 : antenna->patch_count); patch++) {
        _Alignas(POOL_ALIGNMENT) float sums[2 * POLL_PLACES];
        steering->kernels->combine(sums, steering->whitened[starts[patch]],
                                   starts[patch + 1] - starts[patch], voter->vector + starts[patch],
                                   POLL_PLACES);
        steering->kernels->add_modulus(matches, sums, POLL_PLACES);
    }
}

void poll_places(const Voters *voters, const Place *places, double coherent_hz, float *votes) {
    Steering steering;
    steering_init(&steering, voters, places);
    for (size_t i = 0; i < voters->count; i++, votes += POLL_PLACES) {
        const Voter *voter = &voters->voters[i];
        if (voter->bin != steering.bin) {
            steering_turn(&steering, voter->bin);
            steering_whiten(&steering, voter->whitener);
        }
        const bool coherent = (double)voter->bin * voters->bin_hz <= coherent_hz;
        const float chance =
            coherent ? voter->whitener->chance_coherent : voter->whitener->chance_by_patch;
        const float scale = 1 / (1 - chance);
        match_places(&steering, voter, coherent, votes);
#pragma omp simd
        for (size_t place = 0; place < POLL_PLACES; place++) {
            const float beyond = (votes[place] * steering.scales[place] - chance) * scale;
            votes[place] = beyond > 0 ? beyond * beyond : 0;
        }
    }
}
