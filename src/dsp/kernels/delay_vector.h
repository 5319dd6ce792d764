/* The delay kernels for one vector instruction set. */
#include "dsp/kernels/delay.h"

#include "dsp/kernels/vector.h"

/* Inlined for each constant number of terms, so that the loops over terms unroll. */
#define UNROLLED static inline __attribute__((always_inline))

/* Delays fall anywhere, and every unaligned vector of AVX-512 straddles two cache lines. So there,
 * sums are formed on aligned loads and then slid into place. AVX2 is faster without. */
#if VECTOR_LANES == 16
enum { LOAD_ALIGNMENT = VECTOR_LANES };

/* The lanes from `skipped` on of two vectors laid end to end. */
static inline Vector slide(Vector first, Vector second, int skipped) {
    const __m512i lanes = _mm512_set_epi32(15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0);
    return _mm512_permutex2var_ps(first, _mm512_add_epi32(lanes, _mm512_set1_epi32(skipped)),
                                  second);
}

/* From up to 2 DELAY_REACH frames after `in`. */
static inline Vector frames_at(const float *in, int frame) {
    return slide(vector_load(in), vector_load(in + VECTOR_LANES), frame);
}
#else
enum { LOAD_ALIGNMENT = 1 };

static inline Vector slide(Vector first, Vector second, int skipped) {
    (void)second, (void)skipped;
    return first;
}

static inline Vector frames_at(const float *in, int frame) {
    return vector_load(in + frame);
}
#endif

UNROLLED void expand_terms(const DelayRows *rows, const DelayExpansion *expansion, const float *in,
                           size_t terms, int reach) {
    float *const out = rows->samples + rows->head;
    const size_t row_stride = rows->row_stride;
    for (int i = 0; i < BLOCK_FRAMES; i += VECTOR_LANES) {
        Vector sums[DELAY_FINE_TERMS] = {frames_at(in + i, DELAY_REACH)};
        for (size_t term = 1; term < terms; term++)
            sums[term] = sums[0] * expansion->weights[term - 1][0];
        for (int k = 1; k <= reach; k++) {
            const Vector before = frames_at(in + i, DELAY_REACH - k);
            const Vector after = frames_at(in + i, DELAY_REACH + k);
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

/* For a tap whose whole delay is the same throughout the block. */
UNROLLED void read_aligned(const DelayRows *rows, size_t terms, const DelayRamp *ramp, bool ramps,
                           float *out) {
    const int whole = delay_stride_whole(ramp, 0);
    const size_t index = delay_index(rows, 0, whole);
    const int skipped = (int)(index % LOAD_ALIGNMENT);
    const float *at = rows->samples + index - skipped;
    Vector fraction = vector_all(ramp->delay_frames - (float)whole), gain = vector_all(ramp->gain);
    if (ramps) {
        fraction += (vector_count() + (float)(1 - skipped)) * ramp->delay_step;
        gain += (vector_count() + 1) * ramp->gain_step;
    }
    Vector earlier = evaluate(at, rows->row_stride, terms, fraction);
    for (int i = 0; i < BLOCK_FRAMES; i += VECTOR_LANES) {
        if (ramps)
            fraction += VECTOR_LANES * ramp->delay_step;
        const Vector later = evaluate(at + i + VECTOR_LANES, rows->row_stride, terms, fraction);
        vector_store(out + i, vector_load(out + i) + slide(earlier, later, skipped) * gain);
        earlier = later;
        if (ramps)
            gain += VECTOR_LANES * ramp->gain_step;
    }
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

typedef struct StillTap {
    float *out;
    float fraction, gain;
    int skipped;
} StillTap;

enum { RUN_TAPS = 8, RUN_VECTORS = 4 /* of all terms, they just fit the registers */ };

/* Taps at rest that read the same aligned frames, as those of neighbouring speakers mostly do. They
 * share their loads. */
typedef struct Run {
    size_t index, count;
    StillTap taps[RUN_TAPS];
} Run;

UNROLLED void add_held(Vector held[RUN_VECTORS + 1][DELAY_FINE_TERMS], size_t terms, StillTap tap,
                       int frame) {
    Vector sums[RUN_VECTORS + 1];
    for (int i = 0; i <= RUN_VECTORS; i++) {
        sums[i] = held[i][terms - 1];
        for (size_t term = terms - 1; term-- > 0;)
            sums[i] = sums[i] * tap.fraction + held[i][term];
    }
    for (int i = 0; i < RUN_VECTORS; i++) {
        float *out = tap.out + frame + i * VECTOR_LANES;
        vector_store(out, vector_load(out) + slide(sums[i], sums[i + 1], tap.skipped) * tap.gain);
    }
}

UNROLLED void finish_run(const DelayRows *rows, size_t terms, Run *run) {
    for (int frame = 0; run->count && frame < BLOCK_FRAMES; frame += RUN_VECTORS * VECTOR_LANES) {
        const float *at = rows->samples + run->index + frame;
        Vector held[RUN_VECTORS + 1][DELAY_FINE_TERMS];
        for (int i = 0; i <= RUN_VECTORS; i++)
            for (size_t term = 0; term < terms; term++)
                held[i][term] = vector_load(at + term * rows->row_stride + i * VECTOR_LANES);
        for (size_t tap = 0; tap < run->count; tap++)
            add_held(held, terms, run->taps[tap], frame);
    }
    run->count = 0;
}

UNROLLED void join_run(const DelayRows *rows, size_t terms, const DelayRamp *ramp, float *out,
                       Run *run) {
    const int whole = delay_whole(ramp->delay_frames);
    const size_t index = delay_index(rows, 0, whole), skipped = index % LOAD_ALIGNMENT;
    if (index - skipped != run->index || run->count == RUN_TAPS)
        finish_run(rows, terms, run);
    run->index = index - skipped;
    run->taps[run->count++] =
        (StillTap){out, ramp->delay_frames - (float)whole, ramp->gain, (int)skipped};
}

UNROLLED void read_terms(DelayRows rows, size_t terms, DelayTaps from, DelayTaps to,
                         float *const *outputs, size_t count) {
    Run run;
    run.index = run.count = 0;
    for (size_t tap = 0; tap < count; tap++) {
        DelayRamp ramp;
        if (!delay_ramp(&from, &to, tap, &ramp))
            continue;
        const bool still = ramp.gain_step == 0 && ramp.delay_step == 0;
        if (still && LOAD_ALIGNMENT > 1)
            join_run(&rows, terms, &ramp, outputs[tap], &run);
        else if (still)
            read_aligned(&rows, terms, &ramp, false, outputs[tap]);
        else if (delay_stride_whole(&ramp, 0) ==
                 delay_stride_whole(&ramp, BLOCK_FRAMES - DELAY_STRIDE))
            read_aligned(&rows, terms, &ramp, true, outputs[tap]);
        else
            read_moving(&rows, terms, &ramp, outputs[tap]);
    }
    finish_run(&rows, terms, &run);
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
