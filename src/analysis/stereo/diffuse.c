#include "analysis/stereo/diffuse.h"

#include "base/numbers.h"

enum { BAND_BINS = 128 }; /* enough tiles for a steady count */

#define MEMORY_S 0.08
#define SHARE_UNDER 0.05F /* which quantile is followed */
#define FLOOR_OVER_QUANTILE 8.0F
#define RISE_DB_PER_S 20.0 /* while no tile is under it; it falls much faster */
#define START_DB (-30.0)
#define DRIEST_DB (-55.0)
#define WETTEST_DB (-12.0) /* where the floor becomes half of the past's power */

DiffuseTracker diffuse_make(Pool *pool, size_t bins, double hop_s) {
    const size_t band_count = max_size(bins / BAND_BINS, 1);
    return (DiffuseTracker){.kernels = tile_kernels(isa_best()),
                            .bins = bins,
                            .band_count = band_count,
                            .past = POOL_TAKE(pool, float, bins),
                            .keep = (float)exp(-hop_s / MEMORY_S),
                            .rise_db = (float)(RISE_DB_PER_S * hop_s),
                            .quantiles_db = POOL_TAKE(pool, float, band_count)};
}

void diffuse_set_floor(DiffuseTracker *tracker, const Tiles *tiles, const Pans *pans) {
    for (size_t band = 0; band < tracker->band_count; band++) {
        const size_t first = band * BAND_BINS;
        const size_t end = band + 1 < tracker->band_count ? first + BAND_BINS : tracker->bins;
        const float level_db = tracker->quantiles_db[band];
        const float quantile = exp10f((level_db + (float)START_DB) / 10);
        const Diffusion diffusion = {tracker->past, tracker->keep, quantile,
                                     FLOOR_OVER_QUANTILE * quantile};
        const float under = tracker->kernels->floor(tiles, pans, &diffusion, first, end);
        const float step_db = tracker->rise_db * (1 - under / (float)(end - first) / SHARE_UNDER);
        tracker->quantiles_db[band] =
            (float)clamp(level_db + step_db, DRIEST_DB - START_DB, WETTEST_DB - START_DB);
    }
}
