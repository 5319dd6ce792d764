/* Periodic windows for short-time transforms: sample 0 is zero, and the peak is at size / 2. */
#ifndef WFSMIX_DSP_WINDOW_H
#define WFSMIX_DSP_WINDOW_H

#include <stddef.h>

typedef enum WindowShape {
    WINDOW_SINE, /* sin(pi n / size) */
    WINDOW_HANN, /* its square: lower skirts, a wider main lobe */
} WindowShape;

void window_fill(float *window, size_t size, WindowShape shape);

/* The synthesis window of least energy that undoes `window` when frames are added `hop` apart
 * (Griffin and Lim). `hop` divides `size`, and is at most half of it. */
void window_fill_dual(float *dual, const float *window, size_t size, size_t hop);

#endif
