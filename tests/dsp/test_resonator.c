/* The crossover and the equaliser against analogue prototypes, and their kernels against both. */
#include "dsp/kernels/resonator.h"

#include "base/bounds.h"
#include "base/numbers.h"
#include "base/random.h"
#include "dsp/equaliser.h"
#include "support/testing.h"

#include <stdbool.h>

static double complex unit_delay(double frequency_hz, double rate_hz) {
    return cexp(-2 * M_PI * I * frequency_hz / rate_hz);
}

/* The Laplace variable of the bilinear transform, over a corner frequency. */
static double complex laplace(double frequency_hz, double corner_hz, double rate_hz) {
    return I * tan(M_PI * frequency_hz / rate_hz) / tan(M_PI * corner_hz / rate_hz);
}

TEST(the_crossover_is_linkwitz_and_rileys_even_far_below_the_rate) {
    const double corners_hz[][2] = {{2200, 48000}, {2400, 8000}, {40, 192000}};
    for (size_t i = 0; i < COUNT_OF(corners_hz); i++) {
        const double corner_hz = corners_hz[i][0], rate_hz = corners_hz[i][1];
        const Crossover crossover = crossover_design(corner_hz, rate_hz);
        for (int octave = -3; octave <= 3 && corner_hz * exp2(octave) < rate_hz / 2; octave++) {
            const double complex s = laplace(corner_hz * exp2(octave), corner_hz, rate_hz);
            const double complex butterworth = 1 / (s * s + M_SQRT2 * s + 1);
            double complex low, high;
            crossover_response(&crossover, unit_delay(corner_hz * exp2(octave), rate_hz), &low,
                               &high);
            assert_at_most(cabs(low - butterworth * butterworth), 2e-4);
            assert_at_most(cabs(high - cpow(s, 4) * butterworth * butterworth), 2e-4);
        }
        double complex low, high;
        crossover_response(&crossover, unit_delay(corner_hz / 50, rate_hz), &low, &high);
        const double delay_frames = -carg(low) / (2 * M_PI * corner_hz / 50 / rate_hz);
        assert_near(crossover_delay_frames(corner_hz, rate_hz) / delay_frames, 1, 0.01);
    }
}

/* A shelf of 12 dB and a bell of 5 dB, both of minimum phase. */
static double complex prototype(double frequency_hz, double rate_hz) {
    const double complex shelf = laplace(frequency_hz, 800, rate_hz);
    const double complex bell = laplace(frequency_hz, 2500, rate_hz);
    return (shelf + 0.25) / (shelf + 1) * (bell * bell + 1.2 * bell + 1) /
           (bell * bell + 0.67 * bell + 1);
}

static Equaliser *fit_prototype(double rate_hz, float *weights) {
    Equaliser *equaliser = TEST_TAKE(Equaliser, 1);
    equaliser_init(equaliser, rate_hz, 2200);
    float log_gains[EQUALISER_POINTS];
    for (int i = 0; i < EQUALISER_POINTS; i++)
        log_gains[i] = log(cabs(prototype(equaliser->frequencies_hz[i], rate_hz)));
    equaliser_fit(equaliser, log_gains, weights);
    return equaliser;
}

TEST(the_equaliser_finds_a_filters_phase_from_its_gain_at_any_rate) {
    const double rates_hz[] = {MIN_RATE_HZ, 44100, MAX_RATE_HZ};
    for (size_t i = 0; i < COUNT_OF(rates_hz); i++) {
        float weights[EQUALISER_WEIGHTS];
        const Equaliser *equaliser = fit_prototype(rates_hz[i], weights);
        for (int step = 0; step < 200; step++) {
            const double hz = 5 * pow(rates_hz[i] / 10, step / 200.0);
            const double complex got =
                equaliser_response(equaliser, weights, unit_delay(hz, rates_hz[i]));
            assert_at_most(cabs(got / prototype(hz, rates_hz[i]) - 1), 0.02);
        }
    }
}

static Lanes *random_lanes(Random *random, size_t count, double deviation) {
    Lanes *lanes = TEST_TAKE(Lanes, count);
    for (size_t i = 0; i < count; i++)
        for (int lane = 0; lane < LANES; lane++)
            lanes[i].lane[lane] = deviation * random_normal(random);
    return lanes;
}

static void check_bank(Isa isa, bool ramps, size_t used) {
    Random random = {3};
    float weights[EQUALISER_WEIGHTS];
    const Equaliser *equaliser = fit_prototype(48000, weights);
    const Lanes *from = random_lanes(&random, EQUALISER_WEIGHTS, 0.01);
    const Lanes *to = ramps ? random_lanes(&random, EQUALISER_WEIGHTS, 0.01) : from;
    ResonatorLanes states[EQUALISER_RESONATORS] = {0};
    EqualiserState singles[LANES] = {0};
    for (int block = 0; block < 2; block++) {
        const Lanes *in = random_lanes(&random, BLOCK_FRAMES, 1);
        Lanes out[BLOCK_FRAMES];
        resonator_kernels(isa)->bank(equaliser->resonators, EQUALISER_RESONATORS, states, from, to,
                                     in, out, used);
        for (size_t lane = 0; lane < used; lane++)
            for (int frame = 0; frame < BLOCK_FRAMES; frame++) {
                for (int i = 0; i < EQUALISER_WEIGHTS; i++)
                    weights[i] =
                        lerp(from[i].lane[lane], to[i].lane[lane], (frame + 1.0) / BLOCK_FRAMES);
                const float wanted =
                    equaliser_advance(equaliser, weights, &singles[lane], in[frame].lane[lane]);
                assert_near(out[frame].lane[lane], wanted, 2e-5);
            }
    }
}

TEST(every_bank_kernel_is_sixteen_single_equalisers) {
    for (Isa isa = ISA_PLAIN; isa <= isa_best(); isa++) {
        check_bank(isa, false, LANES);
        check_bank(isa, true, 9);
    }
}

TEST(every_split_kernel_is_sixteen_single_crossovers) {
    const Crossover crossover = crossover_design(2200, 48000);
    for (Isa isa = ISA_PLAIN; isa <= isa_best(); isa++) {
        Random random = {4};
        ResonatorLanes states[2] = {0};
        CrossoverState singles[LANES] = {0};
        for (int block = 0; block < 2; block++) {
            const Lanes *in = random_lanes(&random, BLOCK_FRAMES, 1);
            Lanes lows[BLOCK_FRAMES], highs[BLOCK_FRAMES];
            resonator_kernels(isa)->split(&crossover, states, in, lows, highs, LANES);
            for (int lane = 0; lane < LANES; lane++)
                for (int frame = 0; frame < BLOCK_FRAMES; frame++) {
                    float low, high;
                    crossover_advance(&crossover, &singles[lane], in[frame].lane[lane], &low,
                                      &high);
                    assert_near(lows[frame].lane[lane], low, 1e-5);
                    assert_near(highs[frame].lane[lane], high, 1e-5);
                }
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_crossover_is_linkwitz_and_rileys_even_far_below_the_rate),
        cmocka_unit_test(the_equaliser_finds_a_filters_phase_from_its_gain_at_any_rate),
        cmocka_unit_test(every_bank_kernel_is_sixteen_single_equalisers),
        cmocka_unit_test(every_split_kernel_is_sixteen_single_crossovers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
