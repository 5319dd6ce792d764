#include "dsp/kernels/delay.h"

#include <string.h>

/* Inlined for each constant number of terms, so that the loops over terms unroll. */
#define UNROLLED static inline __attribute__((always_inline))

static void expand(const DelayRows *rows, const DelayExpansion *expansion, const float *in) {
    const float *restrict centre = in + DELAY_REACH;
    const int reach = expansion->terms == DELAY_FINE_TERMS ? DELAY_REACH : DELAY_COARSE_REACH;
    memcpy(rows->samples + rows->head, centre, BLOCK_FRAMES * sizeof *centre);
    for (size_t term = 1; term < expansion->terms; term++) {
        float *restrict row = rows->samples + term * rows->row_stride + rows->head;
        const float *weights = expansion->weights[term - 1];
        for (int i = 0; i < BLOCK_FRAMES; i++)
            row[i] = weights[0] * centre[i];
        for (int k = 1; k <= reach; k++) {
            const float before = weights[k], after = term % 2 ? -before : before;
            for (int i = 0; i < BLOCK_FRAMES; i++)
                row[i] += before * centre[i - k] + after * centre[i + k];
        }
    }
}

UNROLLED float evaluate(const float *at, size_t row_stride, size_t terms, float fraction) {
    float sum = at[(terms - 1) * row_stride];
    for (size_t term = terms - 1; term-- > 0;)
        sum = sum * fraction + at[term * row_stride];
    return sum;
}

UNROLLED void read_still(const DelayRows *rows, size_t terms, const DelayRamp *ramp,
                         float *restrict out) {
    const int whole = delay_whole(ramp->delay_frames);
    const float *restrict at = rows->samples + delay_index(rows, 0, whole);
    const float fraction = ramp->delay_frames - (float)whole;
    for (int i = 0; i < BLOCK_FRAMES; i++)
        out[i] += ramp->gain * evaluate(at + i, rows->row_stride, terms, fraction);
}

UNROLLED void read_moving(const DelayRows *rows, size_t terms, const DelayRamp *ramp,
                          float *restrict out) {
    for (int frame = 0; frame < BLOCK_FRAMES; frame += DELAY_STRIDE) {
        const int whole = delay_stride_whole(ramp, frame);
        const float *restrict at = rows->samples + delay_index(rows, frame, whole);
        const float rest = ramp->delay_frames - (float)whole;
#pragma GCC unroll 1
        for (int i = 0; i < DELAY_STRIDE; i++) {
            const float count = (float)(frame + i + 1);
            out[frame + i] +=
                (ramp->gain + ramp->gain_step * count) *
                evaluate(at + i, rows->row_stride, terms, rest + ramp->delay_step * count);
        }
    }
}

UNROLLED void read_terms(const DelayRows *rows, size_t terms, const DelayTaps *from,
                         const DelayTaps *to, float *const *outputs, size_t count) {
    for (size_t tap = 0; tap < count; tap++) {
        DelayRamp ramp;
        if (!delay_ramp(from, to, tap, &ramp))
            continue;
        if (ramp.gain_step == 0 && ramp.delay_step == 0)
            read_still(rows, terms, &ramp, outputs[tap]);
        else
            read_moving(rows, terms, &ramp, outputs[tap]);
    }
}

static void read_taps(const DelayRows *rows, const DelayTaps *from, const DelayTaps *to,
                      float *const *outputs, size_t count) {
    if (rows->terms == DELAY_FINE_TERMS)
        read_terms(rows, DELAY_FINE_TERMS, from, to, outputs, count);
    else
        read_terms(rows, DELAY_COARSE_TERMS, from, to, outputs, count);
}

const DelayKernels delay_plain = {expand, read_taps};
