/* Times one round of k-means: 3 clusters in 16 bins of a section. */
#include "base/random.h"
#include "bench/kernel_timer.h"
#include "dsp/kernels/clusters.h"

enum { FRAMES = 128, COUNT = 3 };

static _Alignas(64) Points tiles[FRAMES], centres[COUNT];
static _Alignas(64) Labels labels[FRAMES];

static void assign(__attribute__((unused)) void *context, Isa isa) {
    cluster_kernels(isa)->assign(labels, tiles, FRAMES, centres, COUNT);
}

static void update(__attribute__((unused)) void *context, Isa isa) {
    cluster_kernels(isa)->update(centres, COUNT, labels, tiles, FRAMES);
}

int main(void) {
    Random random = {1};
    for (size_t frame = 0; frame < FRAMES; frame++) {
        for (size_t k = 0; k < CLUSTER_BINS; k++) {
            tiles[frame].x[k] = (float)random_normal(&random);
            tiles[frame].y[k] = (float)random_normal(&random);
            tiles[frame].z[k] = (float)random_normal(&random);
        }
        centres[frame % COUNT] = tiles[frame];
    }
    kernel_time("clusters: assign 2048 tiles to 3", assign, NULL);
    kernel_time("clusters: update 3 from 2048 tiles", update, NULL);
    return 0;
}
