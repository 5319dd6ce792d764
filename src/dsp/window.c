#include "dsp/window.h"

#include <math.h>

void window_fill(float *window, size_t size, WindowShape shape) {
    for (size_t n = 0; n < size; n++) {
        const double sine = sin(M_PI * (double)n / (double)size);
        window[n] = (float)(shape == WINDOW_HANN ? sine * sine : sine);
    }
}

void window_fill_dual(float *dual, const float *window, size_t size, size_t hop) {
    for (size_t phase = 0; phase < hop; phase++) {
        double power = 0;
        for (size_t n = phase; n < size; n += hop)
            power += (double)window[n] * window[n];
        for (size_t n = phase; n < size; n += hop)
            dual[n] = (float)(window[n] / power);
    }
}
