/* The delay kernels for one vector instruction set. */
#include "dsp/kernels/delay.h"

#include "dsp/kernels/vector.h"

/* Inlined for each constant number of terms, so that the loops over terms unroll. */
#define UNROLLED static inline __attribute__((always_inline))

UNROLLED void expand_terms(const DelayRows *rows, const DelayExpansion *expansion, const float *in,
                           size_t terms, int reach) {
    float *const out = rows->samples + rows->head;
    const size_t row_stride = rows->row_stride;
    for (int i = 0; i < BLOCK_FRAMES; i += VECTOR_LANES) {
        const float *centre = in + DELAY_REACH + i;
        Vector sums[DELAY_FINE_TERMS] = {vector_load(centre)};
        for (size_t term = 1; term < terms; term++)
            sums[term] = sums[0] * expansion->weights[term - 1][0];
        for (int k = 1; k <= reach; k++) {
            const Vector before = vector_load(centre - k), after = vector_load(centre + k);
            for (size_t term = 1; term < terms; term++)
                sums[term] +=
                    (term % 2 ? before - after : before + after) * expansion->weights[term - 1][k];
        }
        for (size_t term = 0; term < terms; term++)
            vector_store(out + term * row_stride + i, sums[term]);
    }
}

static void expand(const DelayRows *rows, const DelayExpansion *expansion, const float *in) {
    if (expansion->terms == DELAY_FINE_TERMS)
        expand_terms(rows, expansion, in, DELAY_FINE_TERMS, DELAY_REACH);
    else
        expand_terms(rows, expansion, in, DELAY_COARSE_TERMS, DELAY_COARSE_REACH);
}

UNROLLED Vector evaluate(const float *at, size_t row_stride, size_t terms, Vector fraction) {
    Vector sum = vector_load(at + (terms - 1) * row_stride);
    for (size_t term = terms - 1; term-- > 0;)
        sum = sum * fraction + vector_load(at + term * row_stride);
    return sum;
}

UNROLLED void read_still(const DelayRows *rows, size_t terms, const DelayRamp *ramp, float *out) {
    const int whole = delay_whole(ramp->delay_frames);
    const float *at = rows->samples + delay_index(rows, 0, whole);
    const Vector fraction = vector_all(ramp->delay_frames - (float)whole);
    for (int i = 0; i < BLOCK_FRAMES; i += VECTOR_LANES)
        vector_store(out + i, vector_load(out + i) +
                                  evaluate(at + i, rows->row_stride, terms, fraction) * ramp->gain);
}

UNROLLED void read_moving(const DelayRows *rows, size_t terms, const DelayRamp *ramp, float *out) {
    for (int frame = 0; frame < BLOCK_FRAMES; frame += DELAY_STRIDE) {
        const int whole = delay_stride_whole(ramp, frame);
        const float *at = rows->samples + delay_index(rows, frame, whole);
        const float rest = ramp->delay_frames - (float)whole;
        for (int i = 0; i < DELAY_STRIDE; i += VECTOR_LANES) {
            const Vector count = vector_count() + (float)(frame + i + 1);
            const Vector value =
                evaluate(at + i, rows->row_stride, terms, count * ramp->delay_step + rest);
            vector_store(out + frame + i, vector_load(out + frame + i) +
                                              value * (count * ramp->gain_step + ramp->gain));
        }
    }
}

UNROLLED void read_terms(DelayRows rows, size_t terms, DelayTaps from, DelayTaps to,
                         float *const *outputs, size_t count) {
    for (size_t tap = 0; tap < count; tap++) {
        DelayRamp ramp;
        if (!delay_ramp(&from, &to, tap, &ramp))
            continue;
        if (ramp.gain_step == 0 && ramp.delay_step == 0)
            read_still(&rows, terms, &ramp, outputs[tap]);
        else
            read_moving(&rows, terms, &ramp, outputs[tap]);
    }
}

/* Passes copies on, which vector stores cannot alias. */
static void read_taps(const DelayRows *rows, const DelayTaps *from, const DelayTaps *to,
                      float *const *outputs, size_t count) {
    if (rows->terms == DELAY_FINE_TERMS)
        read_terms(*rows, DELAY_FINE_TERMS, *from, *to, outputs, count);
    else
        read_terms(*rows, DELAY_COARSE_TERMS, *from, *to, outputs, count);
}

const DelayKernels VECTOR_TABLE(delay) = {expand, read_taps};
