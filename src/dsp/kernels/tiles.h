/* Kernels on the time-frequency tiles of a stereo mix: their covariance, their votes for a
 * direction, and the multichannel Wiener filter. docs/separation.md explains the method. */
#ifndef WFSMIX_DSP_KERNELS_TILES_H
#define WFSMIX_DSP_KERNELS_TILES_H

#include "base/bounds.h"
#include "dsp/kernels/spectrum.h"

enum {
    TILE_GROUP = 16, /* every count and index of bins is a multiple of it */
    SPREAD_REACH = 3,
};

#define TINY_POWER 1e-30F /* keeps silence from dividing by zero */
/* The least floor, as a share of a tile's power. The fit squares what is left of it after a
 * cancellation, and so needs more than the filter. */
#define FIT_FLOOR 5e-3F
#define FILTER_FLOOR 2e-4F
#define LEAST_DIRECT_SHARE 0.05F /* of a tile, for the objects to start the fit with */
/* A tile that is less impure than this is mostly one direct sound, whose direction would suffer
 * from a floor; so its floor shrinks in proportion. */
#define CLEAR_IMPURITY 0.2F
/* Sources that overlap stray this far from between the outermost objects by chance. */
#define STRAY_MARGIN 0.1F
/* A vote goes with 1 / (this - purity), so it stops rising when the rest is 28 dB down. */
#define PURITY_LIMIT 1.003F

/* The real part of each tile's covariance, R = (power I + balance Z + cross X) / 2 with
 * Z = [1 0; 0 -1] and X = [0 1; 1 0]. */
typedef struct Covariance {
    float *power;   /* |L|^2 + |R|^2 */
    float *balance; /* |L|^2 - |R|^2 */
    float *cross;   /* 2 Re(L conj R) */
} Covariance;

/* An object's pan gains a, and a a^T in the terms of a Covariance of power 1. */
typedef struct Pan {
    float left, right, balance, cross;
} Pan;

typedef struct Pans {
    size_t count; /* at least 1 */
    Pan objects[MAX_OBJECTS];
    /* Halfway between the outermost two, and the least product of (balance, cross) with it that a
     * sum of the objects can have. */
    Pan middle;
    float reach;
} Pans;

/* One frame's model: R = sum over objects of variance a a^T, plus floor I. */
typedef struct Tiles {
    Covariance covariance; /* smoothed */
    float *floor;
    float *const *variances; /* a row per object */
} Tiles;

/* Reverberation as a share of the power of the recent past. */
typedef struct Diffusion {
    float *past; /* per bin; becomes keep * past + (1 - keep) * power */
    float keep;
    float quantile; /* a smaller eigenvalue under quantile * past is counted */
    float expected; /* the floor is expected * past, but at most twice that eigenvalue */
} Diffusion;

typedef struct Ballot {
    float *past; /* as in Diffusion */
    float keep;
    float mask;           /* onset = power / (power + past + mask) */
    float *azimuths_deg;  /* -30 to 30, and on to 90 for channels of opposite sign */
    float *weights;       /* sqrt(power) onset^4 / (PURITY_LIMIT - purity) */
    float *broad_weights; /* sqrt(power) purity^16 */
} Ballot;

typedef struct TileKernels {
    void (*covariance)(Covariance out, const Spectrum mix[2], size_t bins);
    void (*power)(float *out, Spectrum in, size_t bins);
    /* The weighted sum of three rows, each smoothed by 1/4, 1/2, 1/4; reads a bin past each end. */
    void (*blur)(float *out, const float *const rows[3], const float weights[3], size_t bins);
    /* The mean of each bin and SPREAD_REACH more on either side. The rows do not overlap. */
    void (*spread)(float *out, const float *in, size_t first, size_t end);
    void (*vote)(const Ballot *ballot, Covariance covariance, size_t bins);
    /* Sets the floor from reverberation and from what no sum of the objects explains. Returns how
     * many tiles were under the quantile. */
    float (*floor)(const Tiles *tiles, const Pans *pans, const Diffusion *diffusion, size_t first,
                   size_t end);
    /* Sets the variances in proportion to (a^T R a)^2. */
    void (*guess)(const Tiles *tiles, const Pans *pans, size_t first, size_t end);
    /* Scales the variances to the power that the floor leaves. Each round then makes the model more
     * likely: variance *= u^T R u / u^T a, with u = model^-1 a. */
    void (*fit)(const Tiles *tiles, const Pans *pans, size_t first, size_t end, int rounds);
    /* Multiplies each variance by 1 - amount + amount * (its share of their sum), and keeps the
     * sum. */
    void (*sharpen)(const Tiles *tiles, const Pans *pans, float amount, size_t first, size_t end);
    /* object = variance a^T model^-1 mix */
    void (*filter)(const Spectrum *objects, const Spectrum mix[2], const Tiles *tiles,
                   const Pans *pans, size_t bins);
} TileKernels;

extern const TileKernels tiles_plain, tiles_avx2, tiles_avx512;

static inline const TileKernels *tile_kernels(Isa isa) {
    return ISA_SELECT(tiles, isa);
}

/* Degrees of azimuth for a ratio r = (right - left) / (right + left), by the tangent law:
 * atan(r tan 30) as r times a cubic in r^2, good to 0.001. For floats and vectors alike. */
#define AZIMUTH_OF_RATIO(r)                                                                        \
    ((r) * (33.07894F + (r) * (r) * (-3.66396F + (r) * (r) * (0.68931F + (r) * (r) * -0.10429F))))

#endif
