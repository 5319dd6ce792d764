/* The probe kernels against the sum of waves written out. */
#include "dsp/kernels/probe.h"

#include "base/random.h"
#include "support/testing.h"

#include <complex.h>

enum { WAVES = 5 };

static double direct_power(double phases[WAVES][PROBE_SEATS], const float *weights, int multiple) {
    double power = 0;
    for (int seat = 0; seat < PROBE_SEATS; seat++) {
        double complex sum = 0;
        for (int n = 0; n < WAVES; n++)
            sum += weights[n] * cexp(I * phases[n][seat] * multiple);
        power += pow(cabs(sum), 2);
    }
    return power;
}

TEST(stepping_through_ten_octaves_stays_on_the_direct_sum) {
    const float weights[WAVES] = {1, -0.5F, 0.25F, 2, 0.7F};
    for (Isa isa = ISA_PLAIN; isa <= isa_best(); isa++) {
        Random random = {5};
        ProbeWave waves[WAVES] = {0};
        double phases[WAVES][PROBE_SEATS];
        for (int n = 0; n < WAVES; n++)
            for (int seat = 0; seat < PROBE_SEATS; seat++) {
                phases[n][seat] = random_between(&random, -M_PI, M_PI);
                waves[n].pressure.real[seat] = 1;
                waves[n].step.real[seat] = cos(phases[n][seat]);
                waves[n].step.imaginary[seat] = sin(phases[n][seat]);
            }
        for (int step = 1, multiple = 1; multiple < 2000; multiple += step) {
            const float power = probe_kernels(isa)->advance(waves, weights, WAVES);
            assert_near(power / direct_power(phases, weights, multiple), 1, 1e-3);
            if (multiple >= 8 * step) {
                probe_kernels(isa)->widen(waves, WAVES);
                step *= 2;
            }
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(stepping_through_ten_octaves_stays_on_the_direct_sum),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
