/* Kernels for k-means on the complex directions of stereo tiles, one clustering per bin.
 *
 * A tile x = (L, R) is the point (|L|^2 - |R|^2, 2 Re(L conj R), 2 Im(L conj R)), whose length is
 * its power. A unit vector H is such a point h on the unit sphere, and |H^H x|^2 is half of the
 * power plus half of the two points' product. So the least sin distance is the largest product,
 * and the first singular vector of a cluster's tiles is the direction of their points' sum. */
#ifndef WFSMIX_DSP_KERNELS_CLUSTERS_H
#define WFSMIX_DSP_KERNELS_CLUSTERS_H

#include "dsp/kernels/isa.h"

#include <stddef.h>

enum { CLUSTER_BINS = 16 };

/* A point for each of CLUSTER_BINS neighbouring bins. */
typedef struct Points {
    float x[CLUSTER_BINS], y[CLUSTER_BINS], z[CLUSTER_BINS];
} Points;

/* Indices of clusters, as floats so that they share the points' vectors. */
typedef struct Labels {
    float of[CLUSTER_BINS];
} Labels;

typedef struct ClusterKernels {
    /* Gives each of `frames` tiles its nearest centre; the first one, of equals. */
    void (*assign)(Labels *labels, const Points *tiles, size_t frames, const Points *centres,
                   size_t count);
    /* Moves each centre to its tiles' direction. One whose cluster is empty or silent stays. */
    void (*update)(Points *centres, size_t count, const Labels *labels, const Points *tiles,
                   size_t frames);
} ClusterKernels;

extern const ClusterKernels clusters_plain, clusters_avx2, clusters_avx512;

static inline const ClusterKernels *cluster_kernels(Isa isa) {
    return ISA_SELECT(clusters, isa);
}

#endif
