/* The transforms against their direct formulas. */
#include "dsp/fft.h"

#include "support/sound.h"
#include "support/testing.h"

static double complex direct_bin(const float *real, const float *imaginary, size_t size,
                                 size_t bin) {
    double complex sum = 0;
    for (size_t n = 0; n < size; n++)
        sum += (real[n] + I * (imaginary ? imaginary[n] : 0)) *
               cexp(-2 * M_PI * I * (double)(bin * n) / (double)size);
    return sum;
}

TEST(a_real_transform_is_the_direct_sum_and_inverts) {
    const size_t sizes[] = {2, 96, 256};
    for (size_t i = 0; i < 3; i++) {
        const size_t size = sizes[i];
        Error error;
        Fft *fft = fft_create(size, &error);
        assert_ok(fft, error);
        const float *samples = sound_noise(0.01, 1, size).channels[0];
        float complex *bins = TEST_TAKE(float complex, size / 2 + 1);
        float *back = TEST_TAKE(float, size);
        fft_forward(fft, samples, bins);
        for (size_t bin = 0; bin <= size / 2; bin++)
            assert_at_most(cabs(bins[bin] - direct_bin(samples, NULL, size, bin)), 1e-4);
        fft_inverse(fft, bins, back);
        for (size_t n = 0; n < size; n++)
            assert_near(back[n] / size, samples[n], 1e-5);
        fft_destroy(fft);
    }
}

TEST(a_complex_transform_is_the_direct_sum_and_inverts) {
    enum { SIZE = 128 };
    Error error;
    ComplexFft *fft = complex_fft_create(SIZE, &error);
    assert_ok(fft, error);
    const float *real = sound_noise(0.01, 1, 1).channels[0];
    const float *imaginary = sound_noise(0.01, 1, 2).channels[0];
    float complex *in = TEST_TAKE(float complex, SIZE), *bins = TEST_TAKE(float complex, SIZE);
    float complex *back = TEST_TAKE(float complex, SIZE);
    for (size_t n = 0; n < SIZE; n++)
        in[n] = real[n] + I * imaginary[n];
    complex_fft_forward(fft, in, bins);
    complex_fft_inverse(fft, bins, back);
    for (size_t n = 0; n < SIZE; n++) {
        assert_at_most(cabs(bins[n] - direct_bin(real, imaginary, SIZE, n)), 1e-4);
        assert_at_most(cabsf(back[n] / SIZE - in[n]), 1e-5);
    }
    complex_fft_destroy(fft);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_real_transform_is_the_direct_sum_and_inverts),
        cmocka_unit_test(a_complex_transform_is_the_direct_sum_and_inverts),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
