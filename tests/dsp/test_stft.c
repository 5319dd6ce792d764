/* Windows and the short-time transform against their direct formulas, in each instruction set. */
#include "dsp/stft.h"

#include "support/sound.h"
#include "support/testing.h"

#include <complex.h>

enum { FRAMES = 960 };

static Stft *stft_for(Isa isa, size_t size, size_t hop, WindowShape shape) {
    Error error;
    setenv("WFSMIX_ISA", isa_name(isa), 1);
    Stft *stft = stft_create(size, hop, shape, &error);
    unsetenv("WFSMIX_ISA");
    assert_ok(stft, error);
    return stft;
}

static const float *noise(uint64_t seed) {
    return sound_noise((double)FRAMES / TEST_RATE, 1, seed).channels[0];
}

TEST(each_spectrum_is_the_direct_sum_under_the_window) {
    enum { SIZE = 96, BINS = SIZE / 2 + 1 };
    const float *frames[] = {noise(1) + 1, noise(2) + 3};
    for (Isa isa = ISA_PLAIN; isa <= isa_best(); isa++) {
        Pool pool = {0};
        const Spectrum *spectra = stft_take_spectra(&pool, 2, BINS);
        Stft *stft = stft_for(isa, SIZE, SIZE / 2, WINDOW_HANN);
        stft_analyze(stft, frames, spectra, BINS);
        for (size_t side = 0; side < 2; side++) {
            for (size_t k = 0; k < BINS; k++) {
                double complex sum = 0;
                for (size_t n = 0; n < SIZE; n++)
                    sum += (1 - cos(2 * M_PI * n / SIZE)) / 2 * frames[side][n] *
                           cexp(-2 * M_PI * I * (double)(k * n) / SIZE) / SIZE;
                assert_near(spectra[side].real[k], creal(sum), 1e-6);
                assert_near(spectra[side].imaginary[k], cimag(sum), 1e-6);
            }
        }
        stft_destroy(stft);
        pool_release(&pool);
    }
}

/* Analyses with `from`, adds up with `to`, which is `step` times shorter. */
static Sound pass_through(Stft *from, Stft *to, const float *in[2], size_t size, size_t hop,
                          size_t step) {
    Pool pool = {0};
    const size_t bins = size / step / 2 + 1;
    const Spectrum *spectra = stft_take_spectra(&pool, 2, bins);
    const Sound out = sound_silence(2, FRAMES / step, TEST_RATE);
    for (size_t n = 0; n + size <= FRAMES; n += hop) {
        stft_analyze(from, (const float *[]){in[0] + n, in[1] + n}, spectra, bins);
        stft_add(to, spectra, (float *[]){out.channels[0] + n / step, out.channels[1] + n / step});
    }
    pool_release(&pool);
    return out;
}

TEST(added_frames_restore_the_signal_for_any_window_and_hop) {
    enum { SIZE = 128 };
    const float *in[] = {noise(3), noise(4)};
    for (Isa isa = ISA_PLAIN; isa <= isa_best(); isa++) {
        for (size_t kind = 0; kind < 4; kind++) {
            const size_t hop = kind < 2 ? SIZE / 2 : SIZE / 4;
            Stft *stft = stft_for(isa, SIZE, hop, kind % 2 ? WINDOW_HANN : WINDOW_SINE);
            const Sound out = pass_through(stft, stft, in, SIZE, hop, 1);
            for (size_t n = SIZE; n < FRAMES - SIZE; n++) {
                assert_near(out.channels[0][n], in[0][n], 1e-5);
                assert_near(out.channels[1][n], in[1][n], 1e-5);
            }
            stft_destroy(stft);
        }
    }
}

TEST(low_bins_in_a_shorter_transform_are_the_decimated_signal) {
    enum { SIZE = 256, STEP = 4 };
    const float *in[] = {sound_tone(700, 0.02, 1).channels[0],
                         sound_tone(1900, 0.02, 1).channels[0]};
    Stft *full = stft_for(isa_best(), SIZE, SIZE / 2, WINDOW_SINE);
    Stft *low = stft_for(isa_best(), SIZE / STEP, SIZE / STEP / 2, WINDOW_SINE);
    const Sound out = pass_through(full, low, in, SIZE, SIZE / 2, STEP);
    for (size_t n = SIZE; n < FRAMES - SIZE; n += STEP) {
        assert_near(out.channels[0][n / STEP], in[0][n], 2e-3);
        assert_near(out.channels[1][n / STEP], in[1][n], 2e-3);
    }
    stft_destroy(full);
    stft_destroy(low);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_spectrum_is_the_direct_sum_under_the_window),
        cmocka_unit_test(added_frames_restore_the_signal_for_any_window_and_hop),
        cmocka_unit_test(low_bins_in_a_shorter_transform_are_the_decimated_signal),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
