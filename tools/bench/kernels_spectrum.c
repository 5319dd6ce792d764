/* Times the kernels around a transform of 1024 points. */
#include "bench/kernel_timer.h"
#include "dsp/kernels/spectrum.h"

enum { SIZE = 1024 };

static _Alignas(64) float rows[4][SIZE], woven[2 * SIZE + 16];
static const Spectrum spectra[] = {{rows[0], rows[1]}, {rows[2], rows[3]}};

static void analyze(__attribute__((unused)) void *context, Isa isa) {
    spectrum_kernels(isa)->weave(woven, rows[0], rows[1], rows[2], SIZE);
    spectrum_kernels(isa)->split(spectra, woven, SIZE, SIZE / 2 + 1);
}

static void synthesize(__attribute__((unused)) void *context, Isa isa) {
    spectrum_kernels(isa)->join(woven, spectra, SIZE);
    spectrum_kernels(isa)->add_unwoven(rows[0], rows[1], woven, rows[2], SIZE);
}

int main(void) {
    kernel_time("spectrum: window and split a pair of 1024", analyze, NULL);
    kernel_time("spectrum: join and add a pair of 1024", synthesize, NULL);
    return 0;
}
