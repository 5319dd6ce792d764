#include "analysis/microphones/alignment.h"

/* A tenth of a period at 20 kHz. In REACH_STEPS of them sound travels 8.6 cm: so far may a group be
 * from where the layout has it. */
#define STEP_S 5e-6
/* At the end of the reach, a fit counts this much less: of two alike, the layout's wins. */
#define REACH_PENALTY 0.3

enum { REACH_STEPS = 50, ROUNDS = 4 };

/* What a voter has in common with the steering vector, patch by patch. */
typedef struct Witness {
    double radians_per_step;
    double complex sums[MAX_MICROPHONES];
} Witness;

static Witness make_witness(const Voters *voters, const Voter *voter, const Arrival *arrival,
                            float claim) {
    const Antenna *antenna = voters->antenna;
    const double frequency_hz = (double)voter->bin * voters->bin_hz;
    float complex phases[MAX_MICROPHONES], steering[MAX_MICROPHONES];
    arrival_phases(arrival, antenna->count, frequency_hz, phases);
    whitener_steer(voter->whitener, arrival->compressed, phases, steering);
    Witness witness = {.radians_per_step = 2 * M_PI * frequency_hz * STEP_S};
    for (size_t patch = 0; patch < antenna->patch_count; patch++)
        for (size_t m = antenna->patch_starts[patch]; m < antenna->patch_starts[patch + 1]; m++)
            witness.sums[patch] += claim * voter->vector[m] * steering[m];
    return witness;
}

/* The delay, in steps, at which one patch agrees best with the others as they are delayed now. */
static int best_delay(const Witness *witnesses, size_t count, const int *delays, size_t patch_count,
                      size_t patch) {
    double fits[2 * REACH_STEPS + 1] = {0};
    for (const Witness *witness = witnesses; witness < witnesses + count; witness++) {
        const double angle = witness->radians_per_step;
        double complex others = 0;
        for (size_t other = 0; other < patch_count; other++)
            if (other != patch)
                others += witness->sums[other] * cexp(-I * angle * delays[other]);
        double complex term = conj(others) * witness->sums[patch] * cexp(I * angle * REACH_STEPS);
        const double complex turn = cexp(-I * angle);
        for (size_t i = 0; i <= 2 * REACH_STEPS; i++, term *= turn)
            fits[i] += creal(term);
    }
    int best = 0;
    double best_fit = 0;
    for (int delay = -REACH_STEPS; delay <= REACH_STEPS; delay++) {
        const double share = (double)delay / REACH_STEPS;
        const double fit = fits[delay + REACH_STEPS] * (1 - REACH_PENALTY * share * share);
        if (fit > best_fit) {
            best_fit = fit;
            best = delay;
        }
    }
    return best;
}

bool alignment_correct(Arrival *arrival, const Voters *voters, const float *claims, Error *error) {
    const Antenna *antenna = voters->antenna;
    Pool pool = {0};
    Witness *witnesses = POOL_TAKE(&pool, Witness, voters->count);
    if (!witnesses)
        return FAIL_MEMORY(error);
    size_t count = 0;
    for (size_t i = 0; i < voters->count; i++)
        if (claims[i] > 0)
            witnesses[count++] = make_witness(voters, &voters->voters[i], arrival, claims[i]);
    int delays[MAX_MICROPHONES] = {0};
    for (size_t round = 0; round < ROUNDS; round++)
        for (size_t patch = 0; patch < antenna->patch_count; patch++)
            delays[patch] = best_delay(witnesses, count, delays, antenna->patch_count, patch);
    pool_release(&pool);

    double mean = 0; /* a delay that all share would only shift the source in time */
    for (size_t patch = 0; patch < antenna->patch_count; patch++)
        mean += delays[patch] / (double)antenna->patch_count;
    for (size_t patch = 0; patch < antenna->patch_count; patch++)
        for (size_t m = antenna->patch_starts[patch]; m < antenna->patch_starts[patch + 1]; m++)
            arrival->delays_s[m] += (float)((delays[patch] - mean) * STEP_S);
    return true;
}
