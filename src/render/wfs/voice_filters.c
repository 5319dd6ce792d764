#include "render/wfs/voice_filters.h"

#include <string.h>

/* Slow enough to keep the steps between designs under -80 dB, too quick to hear as a lag. */
#define LAG_S 0.012
/* After so many time constants, what is left of a step is under -100 dB. */
#define SETTLING_LAGS 15

_Static_assert(EQUALISER_RESONATORS % BANK_BATCH == 0, "the bank runs in whole batches");

void filter_bench_init(FilterBench *bench, const BandFilters *filters, int rate_hz, Isa isa) {
    const double lag_blocks = LAG_S * rate_hz / BLOCK_FRAMES;
    bench->filters = filters;
    bench->block = block_kernels(isa);
    bench->resonators = resonator_kernels(isa);
    bench->lag_share = (float)(1 - exp(-1 / lag_blocks));
    bench->settling_blocks = (int)ceil(SETTLING_LAGS * lag_blocks);
    for (int lane = 0; lane < LANES; lane++)
        bench->input_rows[lane] = bench->inputs[lane];
    for (int band = 0; band < BAND_COUNT; band++)
        for (int frame = 0; frame < BLOCK_FRAMES; frame++)
            bench->band_rows[band][frame] = bench->band_lanes[band][frame].lane;
}

static void clear_lane(ResonatorLanes *states, size_t count, size_t lane) {
    for (size_t i = 0; i < count; i++)
        states[i].band.lane[lane] = states[i].low.lane[lane] = 0;
}

static void settle_lane(VoiceFilters *group, size_t lane) {
    for (int i = 0; i < EQUALISER_WEIGHTS; i++)
        group->weights[i].lane[lane] = group->between[i].lane[lane] = group->target[i].lane[lane];
    group->settling_blocks[lane] = 0;
}

static void set_target(VoiceFilters *group, size_t lane, const float *equaliser) {
    for (int i = 0; i < EQUALISER_WEIGHTS; i++)
        group->target[i].lane[lane] = equaliser[i];
}

void voice_filters_start(VoiceFilters *group, size_t lane, const float *equaliser) {
    clear_lane(group->subwoofer, COUNT_OF(group->subwoofer), lane);
    clear_lane(group->equaliser, COUNT_OF(group->equaliser), lane);
    clear_lane(group->split, COUNT_OF(group->split), lane);
    set_target(group, lane, equaliser);
    settle_lane(group, lane);
}

void voice_filters_aim(VoiceFilters *group, const FilterBench *bench, size_t lane,
                       const float *equaliser) {
    set_target(group, lane, equaliser);
    group->settling_blocks[lane] = bench->settling_blocks;
}

static bool is_settling(const VoiceFilters *group) {
    int blocks = 0;
    for (int lane = 0; lane < LANES; lane++)
        blocks |= group->settling_blocks[lane];
    return blocks != 0;
}

static void follow_targets(VoiceFilters *group, float share) {
    for (int i = 0; i < EQUALISER_WEIGHTS; i++)
        for (int lane = 0; lane < LANES; lane++) {
            const float between = group->between[i].lane[lane];
            group->between[i].lane[lane] += share * (group->target[i].lane[lane] - between);
            group->weights[i].lane[lane] +=
                share * (group->between[i].lane[lane] - group->weights[i].lane[lane]);
        }
    for (size_t lane = 0; lane < LANES; lane++)
        if (group->settling_blocks[lane] && --group->settling_blocks[lane] == 0)
            settle_lane(group, lane);
}

static void equalise(VoiceFilters *group, const FilterBench *bench, const Lanes *in, Lanes *out,
                     size_t used) {
    Lanes before[EQUALISER_WEIGHTS];
    const Lanes *from = group->weights;
    if (is_settling(group)) {
        from = memcpy(before, group->weights, sizeof before);
        follow_targets(group, bench->lag_share);
    }
    bench->resonators->bank(bench->filters->equaliser.resonators, EQUALISER_RESONATORS,
                            group->equaliser, from, group->weights, in, out, used);
}

void voice_filters_run(VoiceFilters *group, FilterBench *bench, size_t used) {
    const BandFilters *filters = bench->filters;
    const bool subwoofers = filters->band_count > BAND_SUB;
    Lanes *mains = bench->stages[0], *spare = bench->stages[1];
    bench->block->interleave((float *)(subwoofers ? spare : mains), bench->input_rows, LANES,
                             BLOCK_FRAMES);
    if (subwoofers)
        bench->resonators->split(&filters->subwoofer, group->subwoofer, spare,
                                 bench->band_lanes[BAND_SUB], mains, used);
    equalise(group, bench, mains, spare, used);
    bench->resonators->split(&filters->split, group->split, spare, bench->band_lanes[BAND_LOW],
                             bench->band_lanes[BAND_HIGH], used);
    /* Interleaving with frames and lanes swapped undoes the interleaving, eight lanes at a time. */
    for (size_t band = 0; band < filters->band_count; band++)
        bench->block->interleave((float *)bench->bands[band], bench->band_rows[band], BLOCK_FRAMES,
                                 (used + 7) / 8 * 8);
}
