#include "analysis/stereo/stage.h"

#include "analysis/stereo/diffuse.h"
#include "analysis/stereo/feed.h"
#include "analysis/stereo/overlap.h"
#include "analysis/stereo/pans.h"
#include "analysis/stereo/smoother.h"
#include "base/numbers.h"

#include <string.h>

/* Of the fit. More gain less than 0.1 dB, and undo what a guide knows. */
enum { GUIDED_ROUNDS = 1, UNGUIDED_ROUNDS = 4 };

/* From here up the ear and most instruments are broader than a tile, and lone tiles are specks. */
#define TREBLE_HZ 1500.0

struct Stage {
    Pool pool;
    StageSettings settings;
    const TileKernels *kernels;
    Stft *mix_stft, *guide_stft, *object_stft;
    int64_t hop;
    int64_t frame; /* the next to be analysed, which is centred on frame * hop */
    size_t bins, guided_bins, treble_bin;
    float *half_smoothed;
    Spectrum *mix[2]; /* pairs of spectra, for even and odd frames */
    Spectrum *objects;
    Smoother mix_powers, guide_powers;
    DiffuseTracker diffuse;
    Tiles tiles;
    const Layout *layout; /* that `cast` stands for */
    PannedSlots cast;
    Overlap overlap;
};

static void count_bins(Stage *stage) {
    const StageSettings *settings = &stage->settings;
    const size_t top = settings->size / settings->object_step / 2;
    stage->bins = settings->object_step == 1 ? top + TILE_GROUP : top;
    const double group_hz = (double)settings->rate_hz * TILE_GROUP / (double)settings->size;
    stage->treble_bin = TILE_GROUP * max_size((size_t)lround(TREBLE_HZ / group_hz), 1);
    if (!settings->guide)
        return;
    /* The top of a guide's band is blurred by its edge, so the last stage leaves an eighth. */
    const size_t guide_top = settings->size / settings->guide_step / 2;
    stage->guided_bins = settings->guide_step == settings->object_step
                             ? stage->bins
                             : guide_top * 7 / 8 / TILE_GROUP * TILE_GROUP;
}

static void take_buffers(Stage *stage) {
    const StageSettings *settings = &stage->settings;
    Pool *pool = &stage->pool;
    const size_t bins = stage->bins, slot_count = settings->objects->channel_count;
    for (size_t parity = 0; parity < 2; parity++)
        stage->mix[parity] = stft_take_spectra(pool, 2, bins);
    /* At least two, since they also take the guide's spectra, a pair at a time. */
    stage->objects = stft_take_spectra(pool, max_size(slot_count, 2), bins + 1);
    stage->mix_powers = smoother_make(pool, COVARIANCE_ROWS, bins, settings->causal);
    stage->guide_powers = smoother_make(pool, slot_count, stage->guided_bins, settings->causal);
    stage->diffuse = diffuse_make(pool, bins, (double)stage->hop / settings->rate_hz);
    stage->tiles = (Tiles){covariance_make(pool, bins), POOL_TAKE(pool, float, bins),
                           pool_take_rows(pool, slot_count, bins + SPREAD_REACH)};
    stage->half_smoothed = POOL_TAKE(pool, float, bins + SPREAD_REACH);
    stage->overlap =
        overlap_make(pool, settings->objects, (size_t)stage->hop / settings->object_step);
}

static Stft *transform_for(const Stage *stage, size_t step, Error *error) {
    const size_t size = stage->settings.size / step;
    return stft_create(size, size / 2, WINDOW_SINE, error);
}

static bool prepare(Stage *stage, Error *error) {
    count_bins(stage);
    take_buffers(stage);
    if (stage->pool.failed)
        return FAIL_MEMORY(error);
    stage->mix_stft = transform_for(stage, 1, error);
    stage->object_stft = transform_for(stage, stage->settings.object_step, error);
    if (stage->settings.guide)
        stage->guide_stft = transform_for(stage, stage->settings.guide_step, error);
    return stage->mix_stft && stage->object_stft && (stage->guide_stft || !stage->settings.guide);
}

Stage *stage_create(const StageSettings *settings, Error *error) {
    Stage *stage = POOL_NEW_OWNER(Stage, error);
    if (!stage)
        return NULL;
    stage->settings = *settings;
    stage->kernels = tile_kernels(isa_best());
    stage->hop = (int64_t)settings->size / 2;
    if (prepare(stage, error))
        return stage;
    stage_destroy(stage);
    return NULL;
}

void stage_destroy(Stage *stage) {
    if (!stage)
        return;
    stft_destroy(stage->mix_stft);
    stft_destroy(stage->guide_stft);
    stft_destroy(stage->object_stft);
    pool_release(&stage->pool);
}

/* Takes in the guide's powers for the slots that are present in a frame; the others have none. */
static void analyze_guide(Stage *stage, int64_t centre) {
    const StageSettings *settings = &stage->settings;
    const Layout *layout = timeline_at(settings->timeline, centre);
    const int64_t start = (centre - stage->hop) / (int64_t)settings->guide_step;
    size_t slots[MAX_OBJECTS], count = 0;
    smoother_turn(&stage->guide_powers);
    for (size_t slot = 0; slot < settings->guide->channel_count; slot++) {
        if (layout->present[slot])
            slots[count++] = slot;
        else
            memset(smoother_newest(&stage->guide_powers, slot), 0,
                   stage->guided_bins * sizeof(float));
    }
    for (size_t i = 0; i < count; i += 2) {
        const size_t pair[] = {slots[i], slots[min_size(i + 1, count - 1)]};
        const float *const frames[] = {tape_at(settings->guide, pair[0], start),
                                       tape_at(settings->guide, pair[1], start)};
        stft_analyze(stage->guide_stft, frames, stage->objects, stage->guided_bins);
        for (size_t side = 0; side < 2; side++)
            stage->kernels->power(smoother_newest(&stage->guide_powers, pair[side]),
                                  stage->objects[side], stage->guided_bins);
    }
}

static void smooth_treble(const Stage *stage, float *variances) {
    const size_t first = stage->treble_bin;
    stage->kernels->spread(stage->half_smoothed, variances, first - TILE_GROUP, stage->bins);
    stage->kernels->spread(variances, stage->half_smoothed, first, stage->bins);
}

static void filter_frame(Stage *stage, int64_t frame) {
    const Layout *layout = timeline_at(stage->settings.timeline, frame * stage->hop);
    if (layout != stage->layout)
        panned_slots_set(&stage->cast, layout);
    stage->layout = layout;
    const Pans *pans = &stage->cast.pans;
    diffuse_set_floor(&stage->diffuse, &stage->tiles, pans);
    for (size_t i = 0; i < pans->count; i++)
        smoother_average(&stage->guide_powers, stage->cast.slots[i], stage->tiles.variances[i]);
    stage->kernels->fit(&stage->tiles, pans, 0, stage->guided_bins, GUIDED_ROUNDS);
    stage->kernels->guess(&stage->tiles, pans, stage->guided_bins, stage->bins);
    stage->kernels->fit(&stage->tiles, pans, stage->guided_bins, stage->bins, UNGUIDED_ROUNDS);
    for (size_t i = 0; i < pans->count; i++)
        smooth_treble(stage, stage->tiles.variances[i]);
    /* Treble that close neighbours share reaches the seats out of phase, and so loses level. */
    if (stage->cast.crowding > 0)
        stage->kernels->sharpen(&stage->tiles, pans, stage->cast.crowding, stage->treble_bin,
                                stage->bins);
    stage->kernels->filter(stage->objects, stage->mix[frame % 2], &stage->tiles, pans, stage->bins);
    overlap_add(&stage->overlap, stage->object_stft, stage->objects, stage->cast.slots,
                pans->count);
}

int64_t stage_reach(const Stage *stage) {
    const StageSettings *settings = &stage->settings;
    int64_t reach = settings->mix->end;
    /* A frame takes the layout at its centre. */
    const int64_t planned = timeline_end(settings->timeline) - 1 + stage->hop;
    reach = planned < reach ? planned : reach;
    if (!settings->guide)
        return reach;
    const int64_t guided = settings->guide->end * (int64_t)settings->guide_step;
    return guided < reach ? guided : reach;
}

void stage_run(Stage *stage, int64_t reach) {
    for (; (stage->frame + 1) * stage->hop <= reach; stage->frame++) {
        const int64_t centre = stage->frame * stage->hop;
        const Spectrum *mix = stage->mix[stage->frame % 2];
        analyze_mix(stage->mix_stft, stage->settings.mix, centre - stage->hop, mix, stage->bins);
        smoother_covariance(&stage->mix_powers, mix, stage->tiles.covariance);
        if (stage->settings.guide)
            analyze_guide(stage, centre);
        const int64_t smoothed = stage->settings.causal ? stage->frame : stage->frame - 1;
        if (smoothed >= 0)
            filter_frame(stage, smoothed);
    }
}
