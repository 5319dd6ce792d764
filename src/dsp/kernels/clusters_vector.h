/* The cluster kernels for one vector instruction set. */
#include "dsp/kernels/clusters.h"

#include "dsp/kernels/vector.h"

#include <float.h>

typedef struct Triple {
    Vector x, y, z;
} Triple;

static inline Triple load_points(const Points *points, size_t k) {
    return (Triple){vector_load(points->x + k), vector_load(points->y + k),
                    vector_load(points->z + k)};
}

static inline Vector product(Triple a, Triple b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static void assign(Labels *labels, const Points *tiles, size_t frames, const Points *centres,
                   size_t count) {
    for (size_t frame = 0; frame < frames; frame++) {
        for (size_t k = 0; k < CLUSTER_BINS; k += VECTOR_LANES) {
            const Triple tile = load_points(&tiles[frame], k);
            Vector best = vector_all(-FLT_MAX), nearest = vector_all(0), label = vector_all(0);
            for (size_t i = 0; i < count; i++, label += 1) {
                const Vector match = product(tile, load_points(&centres[i], k));
                nearest = vector_if_less(best, match, label, nearest);
                best = vector_max(best, match);
            }
            vector_store(labels[frame].of + k, nearest);
        }
    }
}

static inline Triple sum_members(float label, const Labels *labels, const Points *tiles,
                                 size_t frames, size_t k) {
    Triple sum = {vector_all(0), vector_all(0), vector_all(0)};
    for (size_t frame = 0; frame < frames; frame++) {
        const Vector off = vector_abs(vector_load(labels[frame].of + k) - label);
        const Vector member = vector_max(1 - off, vector_all(0));
        const Triple tile = load_points(&tiles[frame], k);
        sum = (Triple){sum.x + member * tile.x, sum.y + member * tile.y, sum.z + member * tile.z};
    }
    return sum;
}

static void update(Points *centres, size_t count, const Labels *labels, const Points *tiles,
                   size_t frames) {
    const Vector least = vector_all(FLT_MIN);
    for (size_t i = 0; i < count; i++) {
        for (size_t k = 0; k < CLUSTER_BINS; k += VECTOR_LANES) {
            const Triple sum = sum_members((float)i, labels, tiles, frames, k);
            const Triple old = load_points(&centres[i], k);
            /* Scaled first, since the squares of powers leave the range of a float. */
            const Vector size = vector_abs(sum.x) + vector_abs(sum.y) + vector_abs(sum.z);
            const Triple way = {sum.x / size, sum.y / size, sum.z / size};
            const Vector length = vector_sqrt(product(way, way));
            vector_store(centres[i].x + k, vector_if_less(least, size, way.x / length, old.x));
            vector_store(centres[i].y + k, vector_if_less(least, size, way.y / length, old.y));
            vector_store(centres[i].z + k, vector_if_less(least, size, way.z / length, old.z));
        }
    }
}

const ClusterKernels VECTOR_TABLE(clusters) = {assign, update};
