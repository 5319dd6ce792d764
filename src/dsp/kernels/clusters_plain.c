#include "dsp/kernels/clusters.h"

#include <float.h>
#include <math.h>

static void assign(Labels *labels, const Points *tiles, size_t frames, const Points *centres,
                   size_t count) {
    for (size_t frame = 0; frame < frames; frame++) {
        const Points *tile = &tiles[frame];
        Labels nearest = {0};
        float best[CLUSTER_BINS];
        for (size_t k = 0; k < CLUSTER_BINS; k++)
            best[k] = -FLT_MAX;
        for (size_t i = 0; i < count; i++) {
            const Points *centre = &centres[i];
            const float label = (float)i;
#pragma omp simd
            for (size_t k = 0; k < CLUSTER_BINS; k++) {
                const float product = tile->x[k] * centre->x[k] + tile->y[k] * centre->y[k] +
                                      tile->z[k] * centre->z[k];
                nearest.of[k] = best[k] < product ? label : nearest.of[k];
                best[k] = best[k] < product ? product : best[k];
            }
        }
        labels[frame] = nearest;
    }
}

static void update(Points *centres, size_t count, const Labels *labels, const Points *tiles,
                   size_t frames) {
    for (size_t i = 0; i < count; i++) {
        const float label = (float)i;
        Points sum = {0};
        for (size_t frame = 0; frame < frames; frame++) {
#pragma omp simd
            for (size_t k = 0; k < CLUSTER_BINS; k++) {
                const float member = labels[frame].of[k] == label ? 1.0F : 0.0F;
                sum.x[k] += member * tiles[frame].x[k];
                sum.y[k] += member * tiles[frame].y[k];
                sum.z[k] += member * tiles[frame].z[k];
            }
        }
        for (size_t k = 0; k < CLUSTER_BINS; k++) {
            /* Scaled first, since the squares of powers leave the range of a float. */
            const float size = fabsf(sum.x[k]) + fabsf(sum.y[k]) + fabsf(sum.z[k]);
            if (size <= FLT_MIN)
                continue;
            const float x = sum.x[k] / size, y = sum.y[k] / size, z = sum.z[k] / size;
            const float length = sqrtf(x * x + y * y + z * z);
            centres[i].x[k] = x / length;
            centres[i].y[k] = y / length;
            centres[i].z[k] = z / length;
        }
    }
}

const ClusterKernels clusters_plain = {assign, update};
