#include "dsp/kernels/tiles.h"

#include <math.h>

/* Unlike fmaxf() and fminf(), these vectorise. */
static inline float larger(float a, float b) {
    return a > b ? a : b;
}

static inline float smaller(float a, float b) {
    return a < b ? a : b;
}

static void covariance(Covariance out, const Spectrum mix[2], size_t bins) {
    const Spectrum l = mix[0], r = mix[1];
#pragma omp simd
    for (size_t k = 0; k < bins; k++) {
        const float left = l.real[k] * l.real[k] + l.imaginary[k] * l.imaginary[k];
        const float right = r.real[k] * r.real[k] + r.imaginary[k] * r.imaginary[k];
        out.power[k] = left + right;
        out.balance[k] = left - right;
        out.cross[k] = 2 * (l.real[k] * r.real[k] + l.imaginary[k] * r.imaginary[k]);
    }
}

static void power(float *out, Spectrum in, size_t bins) {
#pragma omp simd
    for (size_t k = 0; k < bins; k++)
        out[k] = in.real[k] * in.real[k] + in.imaginary[k] * in.imaginary[k];
}

static inline float across_bins(const float *at) {
    return 0.25F * (at[-1] + at[1]) + 0.5F * at[0];
}

static void blur(float *out, const float *const rows[3], const float weights[3], size_t bins) {
    const float *a = rows[0], *b = rows[1], *c = rows[2];
    const float of_a = weights[0], of_b = weights[1], of_c = weights[2];
#pragma omp simd
    for (size_t k = 0; k < bins; k++)
        out[k] = of_a * across_bins(a + k) + of_b * across_bins(b + k) + of_c * across_bins(c + k);
}

static void spread(float *out, const float *in, size_t first, size_t end) {
#pragma omp simd
    for (size_t k = first; k < end; k++) {
        float sum = in[k];
        for (size_t step = 1; step <= SPREAD_REACH; step++)
            sum += in[k - step] + in[k + step];
        out[k] = sum * (1.0F / (2 * SPREAD_REACH + 1));
    }
}

static void vote(const Ballot *ballot, Covariance in, size_t bins) {
    const Ballot out = *ballot;
#pragma omp simd
    for (size_t k = 0; k < bins; k++) {
        const float scale = 1 / (in.power[k] + TINY_POWER);
        const float x = in.balance[k] * scale, y = in.cross[k] * scale;
        const float purity = sqrtf(x * x + y * y);
        const float ratio = -x / (purity + fabsf(y) + 1e-9F);
        const float azimuth_deg = AZIMUTH_OF_RATIO(ratio);
        const float onset = in.power[k] / (in.power[k] + out.past[k] + (out.mask + TINY_POWER));
        out.azimuths_deg[k] = y < 0 ? 60 - azimuth_deg : azimuth_deg;
        out.weights[k] =
            sqrtf(in.power[k]) * (onset * onset) * (onset * onset) / (PURITY_LIMIT - purity);
        const float fourth = (purity * purity) * (purity * purity);
        out.broad_weights[k] = sqrtf(in.power[k]) * (fourth * fourth) * (fourth * fourth);
        out.past[k] = in.power[k] + out.keep * (out.past[k] - in.power[k]);
    }
}

static float set_floor(const Tiles *tiles, const Pans *pans, const Diffusion *diffusion,
                       size_t first, size_t end) {
    const Covariance in = tiles->covariance;
    const Diffusion room = *diffusion;
    const Pan middle = pans->middle;
    const float reach = pans->reach - STRAY_MARGIN;
    float *floors = tiles->floor, under = 0;
#pragma omp simd reduction(+ : under)
    for (size_t k = first; k < end; k++) {
        const float scale = 1 / (in.power[k] + TINY_POWER);
        const float x = in.balance[k] * scale, y = in.cross[k] * scale;
        const float impurity = larger(1 - sqrtf(x * x + y * y), 0), impure = in.power[k] * impurity;
        const float most = impure * smaller(impurity * (1 / CLEAR_IMPURITY), 1);
        const float stray = larger(reach - x * middle.balance - y * middle.cross, 0);
        under += impure < 2 * room.quantile * room.past[k] ? 1.0F : 0.0F;
        floors[k] = smaller(room.expected * room.past[k], most) + stray * stray * in.power[k] / 4;
        room.past[k] = in.power[k] + room.keep * (room.past[k] - in.power[k]);
    }
    return under;
}

/* The models of a group of tiles, in the terms of a Covariance. */
typedef struct Models {
    float power[TILE_GROUP], balance[TILE_GROUP], cross[TILE_GROUP];
} Models;

static inline Models sum_models(const Tiles *tiles, const Pans *pans, size_t first) {
    Models models = {0};
    for (size_t i = 0; i < pans->count; i++) {
        const Pan pan = pans->objects[i];
        const float *variance = tiles->variances[i] + first;
#pragma omp simd
        for (size_t k = 0; k < TILE_GROUP; k++) {
            models.power[k] += variance[k];
            models.balance[k] += variance[k] * pan.balance;
            models.cross[k] += variance[k] * pan.cross;
        }
    }
    for (size_t k = 0; k < TILE_GROUP; k++)
        models.power[k] += 2 * tiles->floor[first + k];
    return models;
}

/* A group's covariances at unit power, and the factors that brought them there. */
typedef struct Shapes {
    float scale[TILE_GROUP], x[TILE_GROUP], y[TILE_GROUP];
} Shapes;

static void guess(const Tiles *tiles, const Pans *pans, size_t first, size_t end) {
    const Covariance in = tiles->covariance;
    for (size_t i = 0; i < pans->count; i++) {
        const Pan pan = pans->objects[i];
        float *variance = tiles->variances[i];
#pragma omp simd
        for (size_t k = first; k < end; k++) {
            const float product = in.balance[k] * pan.balance + in.cross[k] * pan.cross;
            const float along = 1 + product / (in.power[k] + TINY_POWER);
            variance[k] = in.power[k] * (along * along + FIT_FLOOR);
        }
    }
}

static void start_fit(const Tiles *tiles, const Pans *pans, size_t first) {
    float gain[TILE_GROUP] = {0};
    for (size_t i = 0; i < pans->count; i++)
        for (size_t k = 0; k < TILE_GROUP; k++)
            gain[k] += tiles->variances[i][first + k];
    for (size_t k = 0; k < TILE_GROUP; k++) {
        const float total = tiles->covariance.power[first + k];
        gain[k] = larger(total - 2 * tiles->floor[first + k], LEAST_DIRECT_SHARE * total) /
                  (gain[k] + FIT_FLOOR * total + TINY_POWER);
    }
    for (size_t i = 0; i < pans->count; i++)
        for (size_t k = 0; k < TILE_GROUP; k++)
            tiles->variances[i][first + k] *= gain[k];
}

static void improve_fit(const Tiles *tiles, const Pans *pans, const Shapes *shapes, size_t first) {
    Models p = sum_models(tiles, pans, first), m;
    for (size_t k = 0; k < TILE_GROUP; k++) {
        const float p0 = p.power[k] * shapes->scale[k] + 2 * FIT_FLOOR;
        const float p1 = p.balance[k] * shapes->scale[k], p2 = p.cross[k] * shapes->scale[k];
        const float length = p1 * p1 + p2 * p2, along = p1 * shapes->x[k] + p2 * shapes->y[k];
        const float inverse = 1 / larger(p0 * p0 - length, FIT_FLOOR * p0);
        m.power[k] = (p0 * p0 + length - 2 * p0 * along) * inverse;
        m.balance[k] = shapes->x[k] + 2 * (along - p0) * inverse * p1;
        m.cross[k] = shapes->y[k] + 2 * (along - p0) * inverse * p2;
        p.power[k] = p0;
        p.balance[k] = p1;
        p.cross[k] = p2;
    }
    for (size_t i = 0; i < pans->count; i++) {
        const Pan pan = pans->objects[i];
        float *variance = tiles->variances[i] + first;
#pragma omp simd
        for (size_t k = 0; k < TILE_GROUP; k++) {
            const float found = m.power[k] + m.balance[k] * pan.balance + m.cross[k] * pan.cross;
            const float held = p.power[k] - p.balance[k] * pan.balance - p.cross[k] * pan.cross;
            variance[k] *= larger(found, 0) / larger(held, FIT_FLOOR);
        }
    }
}

static void fit(const Tiles *tiles, const Pans *pans, size_t first, size_t end, int rounds) {
    const Covariance in = tiles->covariance;
    for (; first < end; first += TILE_GROUP) {
        Shapes shapes;
        for (size_t k = 0; k < TILE_GROUP; k++) {
            shapes.scale[k] = 1 / (in.power[first + k] + TINY_POWER);
            shapes.x[k] = in.balance[first + k] * shapes.scale[k];
            shapes.y[k] = in.cross[first + k] * shapes.scale[k];
        }
        start_fit(tiles, pans, first);
        for (int round = 0; round < rounds; round++)
            improve_fit(tiles, pans, &shapes, first);
    }
}

static void sharpen(const Tiles *tiles, const Pans *pans, float amount, size_t first, size_t end) {
    for (; first < end; first += TILE_GROUP) {
        float scale[TILE_GROUP] = {0}, squares[TILE_GROUP] = {0};
        for (size_t i = 0; i < pans->count; i++)
            for (size_t k = 0; k < TILE_GROUP; k++)
                scale[k] += tiles->variances[i][first + k];
        for (size_t k = 0; k < TILE_GROUP; k++)
            scale[k] = 1 / (scale[k] + TINY_POWER);
        for (size_t i = 0; i < pans->count; i++) {
            for (size_t k = 0; k < TILE_GROUP; k++) {
                const float share = tiles->variances[i][first + k] * scale[k];
                squares[k] += share * share;
            }
        }
        for (size_t i = 0; i < pans->count; i++) {
            float *variance = tiles->variances[i] + first;
            for (size_t k = 0; k < TILE_GROUP; k++)
                variance[k] *= (1 - amount + amount * variance[k] * scale[k]) /
                               (1 - amount + amount * (squares[k] + TINY_POWER));
        }
    }
}

static void filter(const Spectrum *objects, const Spectrum mix[2], const Tiles *tiles,
                   const Pans *pans, size_t bins) {
    const Spectrum l = mix[0], r = mix[1];
    for (size_t first = 0; first < bins; first += TILE_GROUP) {
        const Models p = sum_models(tiles, pans, first);
        float scale[TILE_GROUP], left[2][TILE_GROUP], right[2][TILE_GROUP];
        for (size_t k = 0, bin = first; k < TILE_GROUP; k++, bin++) {
            scale[k] = 1 / (p.power[k] + TINY_POWER);
            const float p0 = 1 + 2 * FILTER_FLOOR;
            const float p1 = p.balance[k] * scale[k], p2 = p.cross[k] * scale[k];
            const float gain = 2 / (p0 * p0 - p1 * p1 - p2 * p2);
            left[0][k] = gain * ((p0 - p1) * l.real[bin] - p2 * r.real[bin]);
            left[1][k] = gain * ((p0 - p1) * l.imaginary[bin] - p2 * r.imaginary[bin]);
            right[0][k] = gain * ((p0 + p1) * r.real[bin] - p2 * l.real[bin]);
            right[1][k] = gain * ((p0 + p1) * r.imaginary[bin] - p2 * l.imaginary[bin]);
        }
        for (size_t i = 0; i < pans->count; i++) {
            const Pan pan = pans->objects[i];
            const float *variance = tiles->variances[i] + first;
            float *real = objects[i].real + first, *imaginary = objects[i].imaginary + first;
#pragma omp simd
            for (size_t k = 0; k < TILE_GROUP; k++) {
                const float share = variance[k] * scale[k];
                real[k] = share * (pan.left * left[0][k] + pan.right * right[0][k]);
                imaginary[k] = share * (pan.left * left[1][k] + pan.right * right[1][k]);
            }
        }
    }
}

const TileKernels tiles_plain = {covariance, power, blur, spread,  vote,
                                 set_floor,  guess, fit,  sharpen, filter};
