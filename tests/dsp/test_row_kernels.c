/* Each instruction set's row kernels against their definitions, in double precision. */
#include "dsp/kernels/rows.h"

#include "support/sound.h"
#include "support/testing.h"

/* Both leave a remainder after the kernels' unrolled loops. */
enum { LENGTH = 5 * ROW_STEP, COUNT = 7, ROW = 2 * LENGTH };

static float *noise(uint64_t seed) {
    return sound_noise(0.05, 1, seed).channels[0];
}

static float *positive_noise(uint64_t seed) {
    float *values = noise(seed);
    for (size_t n = 0; n < (size_t)COUNT * ROW; n++)
        values[n] = fabsf(values[n]);
    return values;
}

static double complex at(const float *rows, size_t row, size_t n) {
    return rows[row * ROW + n] + I * (double)rows[row * ROW + LENGTH + n];
}

TEST(rows_are_correlated_and_combined) {
    const float *rows = noise(1), *other = noise(2);
    for (Isa isa = ISA_PLAIN; isa <= isa_best(); isa++) {
        float complex sums[COUNT];
        float combined[ROW];
        row_kernels(isa)->correlate(sums, rows, COUNT, other, LENGTH);
        for (size_t i = 0; i < COUNT; i++) {
            double complex sum = 0;
            for (size_t n = 0; n < LENGTH; n++)
                sum += at(rows, i, n) * conj(at(other, 0, n));
            assert_at_most(cabs(sums[i] - sum), 1e-4);
        }
        row_kernels(isa)->combine(combined, rows, COUNT, sums, LENGTH);
        for (size_t n = 0; n < LENGTH; n++) {
            double complex sum = 0;
            for (size_t i = 0; i < COUNT; i++)
                sum += sums[i] * at(rows, i, n);
            assert_at_most(cabs(at(combined, 0, n) - sum), 1e-4);
        }
    }
}

TEST(cancelling_leaves_a_row_orthogonal_under_the_weights) {
    const float *before = noise(1), *other = noise(2), *weights = positive_noise(3);
    const float silent[ROW] = {0};
    for (Isa isa = ISA_PLAIN; isa <= isa_best(); isa++) {
        float *row = noise(1);
        assert_near(cabsf(row_kernels(isa)->cancel(row, silent, weights, LENGTH)), 0, 0);
        const double complex factor = row_kernels(isa)->cancel(row, other, weights, LENGTH);
        double complex shared = 0;
        for (size_t n = 0; n < LENGTH; n++) {
            assert_at_most(cabs(at(row, 0, n) + factor * at(other, 0, n) - at(before, 0, n)), 1e-5);
            shared += weights[n] * at(row, 0, n) * conj(at(other, 0, n));
        }
        assert_at_most(cabs(shared), 1e-4);
    }
}

TEST(products_powers_and_moduli_go_element_by_element) {
    const float *a = noise(1), *b = noise(2), *start = noise(3);
    for (Isa isa = ISA_PLAIN; isa <= isa_best(); isa++) {
        float *product = noise(1), *sum = noise(3), *moduli = noise(3), powers[LENGTH];
        row_kernels(isa)->multiply(product, b, LENGTH);
        row_kernels(isa)->multiply_add(sum, a, b, LENGTH);
        row_kernels(isa)->add_modulus(moduli, a, LENGTH);
        float *squares = noise(3);
        row_kernels(isa)->add_power(squares, a, LENGTH);
        double total = row_kernels(isa)->power(powers, a, LENGTH);
        for (size_t n = 0; n < LENGTH; n++) {
            const double complex wanted = at(a, 0, n) * at(b, 0, n);
            assert_at_most(cabs(at(product, 0, n) - wanted), 1e-5);
            assert_at_most(cabs(at(sum, 0, n) - at(start, 0, n) - wanted), 1e-5);
            assert_near(moduli[n], start[n] + cabs(at(a, 0, n)), 1e-5);
            assert_near(powers[n], pow(cabs(at(a, 0, n)), 2), 1e-5);
            assert_near(squares[n], start[n] + powers[n], 1e-5);
            total -= powers[n];
        }
        assert_near(total, 0, 1e-3);
    }
}

TEST(a_low_rank_model_is_evaluated_and_differentiated) {
    const float *envelopes = positive_noise(1), *levels = positive_noise(2);
    const float *power = positive_noise(3);
    for (Isa isa = ISA_PLAIN; isa <= isa_best(); isa++) {
        float inverse[LENGTH], excess[LENGTH], sums[MODEL_RANK], *scattered = positive_noise(1);
        row_kernels(isa)->model(inverse, excess, power, envelopes, levels, 0.5F, LENGTH);
        row_kernels(isa)->gather(sums, envelopes, power, LENGTH);
        row_kernels(isa)->scatter(scattered, levels, power, LENGTH);
        for (size_t n = 0; n < LENGTH; n++) {
            double variance = 0.5;
            for (size_t i = 0; i < MODEL_RANK; i++) {
                const float envelope = envelopes[i * LENGTH + n];
                variance += levels[i] * envelope;
                sums[i] -= envelope * power[n];
                assert_near(scattered[i * LENGTH + n], envelope + levels[i] * power[n], 1e-5);
            }
            assert_near(inverse[n], 1 / variance, 1e-5);
            assert_near(excess[n], power[n] / (variance * variance), 1e-5);
        }
        for (size_t i = 0; i < MODEL_RANK; i++)
            assert_near(sums[i], 0, 1e-3);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rows_are_correlated_and_combined),
        cmocka_unit_test(cancelling_leaves_a_row_orthogonal_under_the_weights),
        cmocka_unit_test(products_powers_and_moduli_go_element_by_element),
        cmocka_unit_test(a_low_rank_model_is_evaluated_and_differentiated),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
