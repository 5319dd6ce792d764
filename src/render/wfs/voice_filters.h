/* Runs the band filters for up to LANES voices at once, one in each lane of a vector. */
#ifndef WFSMIX_RENDER_WFS_VOICE_FILTERS_H
#define WFSMIX_RENDER_WFS_VOICE_FILTERS_H

#include "dsp/kernels/block.h"
#include "dsp/kernels/resonator.h"
#include "render/wfs/band_filters.h"

/* What LANES voices keep between blocks. Starts as {0}. */
typedef struct VoiceFilters {
    _Alignas(POOL_ALIGNMENT) ResonatorLanes subwoofer[2];
    ResonatorLanes equaliser[EQUALISER_RESONATORS], split[2];
    /* Weights follow their target through two equal lags, so that neither they nor their slopes
     * step. */
    Lanes target[EQUALISER_WEIGHTS], between[EQUALISER_WEIGHTS], weights[EQUALISER_WEIGHTS];
    int settling_blocks[LANES]; /* until a lane's weights are its target, exactly */
} VoiceFilters;

/* What all groups of voices share. */
typedef struct FilterBench {
    _Alignas(POOL_ALIGNMENT) float inputs[LANES][BLOCK_FRAMES];
    float bands[BAND_COUNT][LANES][BLOCK_FRAMES]; /* the result */
    Lanes stages[2][BLOCK_FRAMES], band_lanes[BAND_COUNT][BLOCK_FRAMES];
    const float *input_rows[LANES], *band_rows[BAND_COUNT][BLOCK_FRAMES];
    const BandFilters *filters;
    const BlockKernels *block;
    const ResonatorKernels *resonators;
    float lag_share; /* of the way to its input that a lag goes in one block */
    int settling_blocks;
} FilterBench;

/* The bench must stay where it is. */
void filter_bench_init(FilterBench *bench, const BandFilters *filters, int rate_hz, Isa isa);

/* Forgets a lane's past, and gives it an equaliser at once. */
void voice_filters_start(VoiceFilters *group, size_t lane, const float *equaliser);

/* Glides to another equaliser. */
void voice_filters_aim(VoiceFilters *group, const FilterBench *bench, size_t lane,
                       const float *equaliser);

/* From the bench's inputs to its bands. Lanes from `used` on come out undefined, and must be
 * started before they are used again. */
void voice_filters_run(VoiceFilters *group, FilterBench *bench, size_t used);

#endif
