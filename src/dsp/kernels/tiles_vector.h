/* The tile kernels for one vector instruction set. */
#include "dsp/kernels/tiles.h"

#include "dsp/kernels/vector.h"

/* The fit takes so many bins through all its rounds at a time: enough to hide the latency of each
 * round, and few enough to stay in the first-level cache. */
enum { FIT_STRIPE = 128 };

/* A vector of tiles, in the terms of a Covariance. */
typedef struct Terms {
    Vector power, balance, cross;
} Terms;

/* Covariances at unit power, and the factors that brought them there. */
typedef struct Shapes {
    Vector scale, x, y;
} Shapes;

static inline Shapes load_shapes(Covariance in, size_t k) {
    const Vector scale = 1 / (vector_load(in.power + k) + TINY_POWER);
    return (Shapes){scale, vector_load(in.balance + k) * scale, vector_load(in.cross + k) * scale};
}

static inline Vector at_least(Vector value, float bound) {
    return vector_max(value, vector_all(bound));
}

static inline Vector load_product(Spectrum a, Spectrum b, size_t k) {
    return vector_load(a.real + k) * vector_load(b.real + k) +
           vector_load(a.imaginary + k) * vector_load(b.imaginary + k);
}

static void covariance(Covariance out, const Spectrum mix[2], size_t bins) {
    const Spectrum l = mix[0], r = mix[1];
    for (size_t k = 0; k < bins; k += VECTOR_LANES) {
        const Vector left = load_product(l, l, k), right = load_product(r, r, k);
        const Vector cross = 2 * load_product(l, r, k);
        vector_store(out.power + k, left + right);
        vector_store(out.balance + k, left - right);
        vector_store(out.cross + k, cross);
    }
}

static void power(float *out, Spectrum in, size_t bins) {
    for (size_t k = 0; k < bins; k += VECTOR_LANES)
        vector_store(out + k, load_product(in, in, k));
}

static inline Vector across_bins(const float *at) {
    return vector_load(at - 1) + vector_load(at + 1) + 2 * vector_load(at);
}

static void blur(float *out, const float *const rows[3], const float weights[3], size_t bins) {
    const float *a = rows[0], *b = rows[1], *c = rows[2];
    const float of_a = weights[0] / 4, of_b = weights[1] / 4, of_c = weights[2] / 4;
    for (size_t k = 0; k < bins; k += VECTOR_LANES)
        vector_store(out + k, of_a * across_bins(a + k) + of_b * across_bins(b + k) +
                                  of_c * across_bins(c + k));
}

static void spread(float *out, const float *in, size_t first, size_t end) {
    for (size_t k = first; k < end; k += VECTOR_LANES) {
        Vector sum = vector_load(in + k);
        for (size_t step = 1; step <= SPREAD_REACH; step++)
            sum += vector_load(in + k - step) + vector_load(in + k + step);
        vector_store(out + k, sum * (1.0F / (2 * SPREAD_REACH + 1)));
    }
}

static void vote(const Ballot *ballot, Covariance in, size_t bins) {
    const Ballot out = *ballot;
    for (size_t k = 0; k < bins; k += VECTOR_LANES) {
        const Shapes shapes = load_shapes(in, k);
        const Vector total = vector_load(in.power + k), past = vector_load(out.past + k);
        const Vector purity = vector_sqrt(shapes.x * shapes.x + shapes.y * shapes.y);
        const Vector ratio = -shapes.x / (purity + vector_abs(shapes.y) + 1e-9F);
        const Vector azimuth_deg = AZIMUTH_OF_RATIO(ratio);
        const Vector onset =
            total * vector_rough_reciprocal(total + past + (out.mask + TINY_POWER));
        vector_store(out.azimuths_deg + k,
                     vector_if_less(shapes.y, vector_all(0), 60 - azimuth_deg, azimuth_deg));
        vector_store(out.weights + k, vector_sqrt(total) * (onset * onset) * (onset * onset) *
                                          vector_rough_reciprocal(PURITY_LIMIT - purity));
        const Vector fourth = (purity * purity) * (purity * purity);
        vector_store(out.broad_weights + k,
                     vector_sqrt(total) * (fourth * fourth) * (fourth * fourth));
        vector_store(out.past + k, total + out.keep * (past - total));
    }
}

static float set_floor(const Tiles *tiles, const Pans *pans, const Diffusion *diffusion,
                       size_t first, size_t end) {
    const Covariance in = tiles->covariance;
    const Diffusion room = *diffusion;
    const Pan middle = pans->middle;
    const float reach = pans->reach - STRAY_MARGIN;
    Vector under = vector_all(0);
    for (size_t k = first; k < end; k += VECTOR_LANES) {
        const Shapes shapes = load_shapes(in, k);
        const Vector total = vector_load(in.power + k), past = vector_load(room.past + k);
        const Vector purity = vector_sqrt(shapes.x * shapes.x + shapes.y * shapes.y);
        const Vector impurity = at_least(1 - purity, 0), impure = total * impurity;
        const Vector most = impure * vector_min(impurity * (1 / CLEAR_IMPURITY), vector_all(1));
        const Vector stray =
            at_least(reach - shapes.x * middle.balance - shapes.y * middle.cross, 0);
        under = vector_if_less(impure, 2 * room.quantile * past, under + 1, under);
        vector_store(tiles->floor + k,
                     vector_min(room.expected * past, most) + stray * stray * total * 0.25F);
        vector_store(room.past + k, total + room.keep * (past - total));
    }
    return vector_sum(under);
}

static inline Terms sum_models(const Tiles *tiles, const Pans *pans, size_t k) {
    Terms sum = {2 * vector_load(tiles->floor + k), vector_all(0), vector_all(0)};
    for (size_t i = 0; i < pans->count; i++) {
        const Vector variance = vector_load(tiles->variances[i] + k);
        sum.power += variance;
        sum.balance += variance * pans->objects[i].balance;
        sum.cross += variance * pans->objects[i].cross;
    }
    return sum;
}

static void guess(const Tiles *tiles, const Pans *pans, size_t first, size_t end) {
    const Tiles rows = *tiles;
    for (size_t k = first; k < end; k += VECTOR_LANES) {
        const Shapes shapes = load_shapes(rows.covariance, k);
        const Vector total = vector_load(rows.covariance.power + k);
        for (size_t i = 0; i < pans->count; i++) {
            const Pan *pan = &pans->objects[i];
            const Vector along = 1 + shapes.x * pan->balance + shapes.y * pan->cross;
            vector_store(rows.variances[i] + k, total * (along * along + FIT_FLOOR));
        }
    }
}

static inline void start_fit(const Tiles *tiles, const Pans *pans, size_t k) {
    const Vector total = vector_load(tiles->covariance.power + k);
    Vector sum = FIT_FLOOR * total + TINY_POWER;
    for (size_t i = 0; i < pans->count; i++)
        sum += vector_load(tiles->variances[i] + k);
    const Vector direct = total - 2 * vector_load(tiles->floor + k);
    const Vector gain =
        vector_max(direct, LEAST_DIRECT_SHARE * total) * vector_rough_reciprocal(sum);
    for (size_t i = 0; i < pans->count; i++)
        vector_store(tiles->variances[i] + k, vector_load(tiles->variances[i] + k) * gain);
}

static inline void improve_fit(const Tiles *tiles, const Pans *pans, Shapes shapes, size_t k) {
    const Terms model = sum_models(tiles, pans, k);
    const Vector p0 = model.power * shapes.scale + 2 * FIT_FLOOR;
    const Vector p1 = model.balance * shapes.scale, p2 = model.cross * shapes.scale;
    const Vector length = p1 * p1 + p2 * p2, along = p1 * shapes.x + p2 * shapes.y;
    /* Exact, since the terms of m cancel for the strongest object. */
    const Vector inverse = 1 / vector_max(p0 * p0 - length, FIT_FLOOR * p0);
    const Vector pull = 2 * (along - p0) * inverse;
    const Terms m = {(p0 * p0 + length - 2 * p0 * along) * inverse, shapes.x + pull * p1,
                     shapes.y + pull * p2};
    for (size_t i = 0; i < pans->count; i++) {
        const Pan *pan = &pans->objects[i];
        const Vector found = m.power + m.balance * pan->balance + m.cross * pan->cross;
        const Vector held = p0 - p1 * pan->balance - p2 * pan->cross;
        float *variance = tiles->variances[i] + k;
        vector_store(variance, vector_load(variance) * at_least(found, 0) *
                                   vector_rough_reciprocal(at_least(held, FIT_FLOOR)));
    }
}

static void fit(const Tiles *tiles, const Pans *pans, size_t first, size_t end, int rounds) {
    const Tiles rows = *tiles;
    for (; first < end; first += FIT_STRIPE) {
        const size_t vectors = (end - first < FIT_STRIPE ? end - first : FIT_STRIPE) / VECTOR_LANES;
        Shapes shapes[FIT_STRIPE / VECTOR_LANES];
        for (size_t v = 0; v < vectors; v++) {
            shapes[v] = load_shapes(rows.covariance, first + v * VECTOR_LANES);
            start_fit(&rows, pans, first + v * VECTOR_LANES);
        }
        for (int round = 0; round < rounds; round++)
            for (size_t v = 0; v < vectors; v++)
                improve_fit(&rows, pans, shapes[v], first + v * VECTOR_LANES);
    }
}

static void sharpen(const Tiles *tiles, const Pans *pans, float amount, size_t first, size_t end) {
    float *const *rows = tiles->variances;
    for (size_t k = first; k < end; k += VECTOR_LANES) {
        Vector sum = vector_all(TINY_POWER), squares = vector_all(TINY_POWER);
        for (size_t i = 0; i < pans->count; i++)
            sum += vector_load(rows[i] + k);
        const Vector scale = 1 / sum;
        for (size_t i = 0; i < pans->count; i++) {
            const Vector share = vector_load(rows[i] + k) * scale;
            squares += share * share;
        }
        const Vector gain = 1 / (1 - amount + amount * squares);
        for (size_t i = 0; i < pans->count; i++) {
            const Vector variance = vector_load(rows[i] + k);
            vector_store(rows[i] + k, variance * (1 - amount + amount * variance * scale) * gain);
        }
    }
}

static void filter(const Spectrum *objects, const Spectrum mix[2], const Tiles *tiles,
                   const Pans *pans, size_t bins) {
    const Spectrum l = mix[0], r = mix[1];
    for (size_t k = 0; k < bins; k += VECTOR_LANES) {
        const Terms model = sum_models(tiles, pans, k);
        const Vector scale = 1 / (model.power + TINY_POWER), p0 = vector_all(1 + 2 * FILTER_FLOOR);
        const Vector p1 = model.balance * scale, p2 = model.cross * scale;
        const Vector gain = 2 / (p0 * p0 - p1 * p1 - p2 * p2);
        const Vector l0 = vector_load(l.real + k), l1 = vector_load(l.imaginary + k);
        const Vector r0 = vector_load(r.real + k), r1 = vector_load(r.imaginary + k);
        const Vector left[] = {gain * ((p0 - p1) * l0 - p2 * r0),
                               gain * ((p0 - p1) * l1 - p2 * r1)};
        const Vector right[] = {gain * ((p0 + p1) * r0 - p2 * l0),
                                gain * ((p0 + p1) * r1 - p2 * l1)};
        for (size_t i = 0; i < pans->count; i++) {
            const Pan pan = pans->objects[i];
            const Vector share = vector_load(tiles->variances[i] + k) * scale;
            vector_store(objects[i].real + k, share * (pan.left * left[0] + pan.right * right[0]));
            vector_store(objects[i].imaginary + k,
                         share * (pan.left * left[1] + pan.right * right[1]));
        }
    }
}

const TileKernels VECTOR_TABLE(tiles) = {covariance, power, blur, spread,  vote,
                                         set_floor,  guess, fit,  sharpen, filter};
