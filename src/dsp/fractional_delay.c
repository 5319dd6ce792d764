/* An expansion is the polynomial through ideal delays at the Chebyshev-Lobatto points of the
 * fraction. Those include 0, and 1/2 either way, where neighbouring frames' polynomials meet: so a
 * moving tap hears no step when the whole part of its delay changes. */
#include "dsp/fractional_delay.h"

#include <math.h>
#include <string.h>

#define KAISER_BETA 7.0 /* 70 dB of rejection, flat to 0.36 of the rate */

static double bessel_i0(double x) {
    double sum = 1, term = 1;
    for (int k = 1; term > 1e-12; k++) {
        term *= x * x / (4.0 * k * k);
        sum += term;
    }
    return sum;
}

/* `frames` is not 0. */
static double windowed_sinc(double frames) {
    const double share = frames / DELAY_REACH;
    if (fabs(share) >= 1)
        return 0;
    return sin(M_PI * frames) / (M_PI * frames) * bessel_i0(KAISER_BETA * sqrt(1 - share * share)) /
           bessel_i0(KAISER_BETA);
}

DelayExpansion delay_expansion_fine(void) {
    DelayExpansion expansion = {.terms = DELAY_FINE_TERMS};
    const double nodes[2] = {M_SQRT1_2 / 2, 0.5};
    const double inner = nodes[0] * nodes[0], outer = nodes[1] * nodes[1];
    for (int k = 0; k <= DELAY_REACH; k++) {
        /* Over the fraction and its square, the odd and the even part are lines in the square. */
        double parts[2][2];
        for (int node = 0; node < 2; node++) {
            const double later = windowed_sinc(k - nodes[node]);
            const double earlier = windowed_sinc(k + nodes[node]);
            parts[0][node] = (later - earlier) / 2 / nodes[node];
            parts[1][node] = ((later + earlier) / 2 - (k == 0)) / (nodes[node] * nodes[node]);
        }
        for (int part = 0; part < 2; part++) {
            const double slope = (parts[part][1] - parts[part][0]) / (outer - inner);
            expansion.weights[part][k] = (float)(parts[part][0] - slope * inner);
            expansion.weights[part + 2][k] = (float)slope;
        }
    }
    return expansion;
}

/* Half-way between frames it is the cubic of Lagrange, (-1, 9, 9, -1) / 16. */
DelayExpansion delay_expansion_coarse(void) {
    return (DelayExpansion){.terms = DELAY_COARSE_TERMS,
                            .weights = {{0, 0.625F, -0.0625F}, {-1.75F, 1, -0.125F}}};
}

size_t delay_expansion_filter(const DelayExpansion *expansion, float delay_frames,
                              float filter[FRACTIONAL_TAPS]) {
    const int whole = delay_whole(delay_frames);
    const float fraction = delay_frames - (float)whole;
    for (int k = 0; k <= DELAY_REACH; k++) {
        float before = 0, after = 0;
        for (size_t term = expansion->terms - 1; term > 0; term--) {
            before = (before + expansion->weights[term - 1][k]) * fraction;
            after = (after + expansion->weights[term - 1][k]) * -fraction;
        }
        filter[DELAY_REACH - k] = after;
        filter[DELAY_REACH + k] = before;
    }
    filter[DELAY_REACH] += 1;
    return (size_t)(whole - DELAY_REACH);
}

void fractional_delay_init(FractionalDelay *line, const DelayExpansion *expansion,
                           size_t longest_frames, Isa isa, Pool *pool) {
    const size_t length = (longest_frames / BLOCK_FRAMES + 2) * BLOCK_FRAMES;
    const size_t row_stride = length + BLOCK_FRAMES + DELAY_STRIDE;
    *line = (FractionalDelay){
        .kernels = delay_kernels(isa),
        .expansion = expansion,
        .rows = {POOL_TAKE(pool, float, expansion->terms *row_stride), expansion->terms, length,
                 row_stride, 0},
    };
}

void fractional_delay_clear(FractionalDelay *line) {
    memset(line->rows.samples, 0, line->rows.terms * line->rows.row_stride * sizeof(float));
    memset(line->recent, 0, sizeof line->recent);
}

void fractional_delay_write(FractionalDelay *line, const float *block) {
    _Alignas(POOL_ALIGNMENT) float signal[2 * DELAY_REACH + BLOCK_FRAMES];
    memcpy(signal, line->recent, sizeof line->recent);
    memcpy(signal + 2 * DELAY_REACH, block, BLOCK_FRAMES * sizeof *block);
    memcpy(line->recent, block + BLOCK_FRAMES - 2 * DELAY_REACH, sizeof line->recent);

    DelayRows *rows = &line->rows;
    rows->head = rows->head + BLOCK_FRAMES < rows->length ? rows->head + BLOCK_FRAMES : 0;
    line->kernels->expand(rows, line->expansion, signal);
    for (size_t term = 0; rows->head == 0 && term < rows->terms; term++) {
        float *row = rows->samples + term * rows->row_stride;
        memcpy(row + rows->length, row, BLOCK_FRAMES * sizeof *row);
    }
}
