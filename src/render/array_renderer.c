/* Per block: each voice is placed, sixteen at a time are filtered into bands, each band is read at
 * every speaker's delay, and the sums are trimmed. docs/rendering.md has the method. */
#include "render/array_renderer.h"

#include "base/numbers.h"
#include "render/wfs/outputs.h"
#include "render/wfs/voice_filters.h"
#include "render/wfs/voice_taps.h"

#include <string.h>

/* A moving voice gets a new equaliser once it has gone this share of its distance from the seat, or
 * a quarter of a degree around it, but no more often than the equaliser could follow. */
#define REDESIGN_SHARE 0.005
#define REDESIGN_S 0.01
/* This bounds a block's time however many voices move. Only those that start go beyond it. */
enum { DESIGNS_PER_BLOCK = 4 };

typedef struct VoiceState {
    VoiceTaps taps;
    bool on;
    float gain, level;    /* at the end of the last block: its own, and the distance law's */
    size_t silent_frames; /* since its last sample that was not zero, up to the tail */
    /* Of its equaliser. */
    Point designed_at;
    bool outdated;
    int blocks_to_wait;
} VoiceState;

typedef struct ArrayRenderer {
    Renderer renderer;
    Pool pool;
    Driver *driver;
    Outputs *outputs;
    FilterBench *bench;
    VoiceFilters *groups;
    VoiceState *voices;
    size_t voice_capacity, voice_count;
    size_t next_to_design;
    int redesign_blocks;
    TapLayout layout;
    size_t channel_of[MAX_SPEAKERS];
} ArrayRenderer;

static const float *design(ArrayRenderer *self, VoiceState *state) {
    drive_equalise(self->driver, state->taps.now);
    state->designed_at = state->taps.now->position;
    state->outdated = false;
    state->blocks_to_wait = self->redesign_blocks;
    return state->taps.now->equaliser;
}

static void place_voice(ArrayRenderer *self, size_t index, const Voice *voice) {
    VoiceState *state = &self->voices[index];
    if (state->on && !voice->fresh) {
        state->outdated |= voice_taps_follow(&state->taps, &self->layout, voice);
        state->blocks_to_wait -= state->blocks_to_wait > 0;
        return;
    }
    voice_taps_start(&state->taps, &self->layout, voice);
    voice_filters_start(&self->groups[index / LANES], index % LANES, design(self, state));
    state->on = true;
    state->gain = voice->gain;
    state->level = state->taps.now->level;
    state->silent_frames = 0;
}

static void place_voices(ArrayRenderer *self, const RenderInput *input) {
    const bool changed = driver_set_muted(self->driver, input->muted);
    const size_t count = min_size(input->voice_count, self->voice_capacity);
    for (size_t i = 0; i < max_size(count, self->voice_count); i++) {
        self->voices[i].taps.stale |= changed;
        if (i < count && input->voices[i].samples)
            place_voice(self, i, &input->voices[i]);
        else
            self->voices[i].on = false;
    }
    self->voice_count = count;
}

/* A voice that has come to rest gets the equaliser of exactly its place. */
static bool wants_design(const VoiceState *state) {
    if (!state->on || !state->outdated || state->blocks_to_wait)
        return false;
    const Point position = state->taps.now->position;
    return !state->taps.moving || state->taps.fade_blocks_left ||
           point_distance(position, state->designed_at) > REDESIGN_SHARE * point_length(position);
}

/* Voices take turns. */
static void redesign_equalisers(ArrayRenderer *self) {
    const size_t first = self->next_to_design;
    for (size_t i = 0, designs = 0; i < self->voice_count && designs < DESIGNS_PER_BLOCK; i++) {
        const size_t index = (first + i) % self->voice_count;
        if (!wants_design(&self->voices[index]))
            continue;
        voice_filters_aim(&self->groups[index / LANES], self->bench, index % LANES,
                          design(self, &self->voices[index]));
        self->next_to_design = index + 1;
        designs++;
    }
}

/* Puts a voice into its lane. Returns false if it is off, or silent and rung out. */
static bool load_voice(ArrayRenderer *self, VoiceState *state, const Voice *voice, float *lane) {
    if (!state->on) {
        memset(lane, 0, BLOCK_FRAMES * sizeof *lane);
        return false;
    }
    const float before = state->gain * state->level, wanted = state->taps.now->level;
    const int blocks = state->taps.fade_blocks_left; /* a leap in level takes as long as its fade */
    state->level = blocks > 1 ? state->level + (wanted - state->level) / (float)blocks : wanted;
    state->gain = voice->gain;
    self->bench->block->scale(lane, voice->samples, before, state->gain * state->level);
    if (lane[0] != 0 || self->bench->block->peak(lane) != 0)
        state->silent_frames = 0;
    else if (state->silent_frames < driver_tail_frames(self->driver))
        state->silent_frames += BLOCK_FRAMES;
    else if (!state->taps.fade_blocks_left)
        return false;
    return true;
}

static void play_group(ArrayRenderer *self, const Voice *voices, size_t first,
                       float *const *speakers) {
    FilterBench *bench = self->bench;
    const size_t count = min_size(LANES, self->voice_count - first);
    bool sounds[LANES], any_on = false;
    for (size_t lane = 0; lane < count; lane++) {
        VoiceState *state = &self->voices[first + lane];
        sounds[lane] = load_voice(self, state, &voices[first + lane], bench->inputs[lane]);
        any_on |= state->on;
    }
    if (!any_on)
        return;
    voice_filters_run(&self->groups[first / LANES], bench, count);
    for (size_t lane = 0; lane < count; lane++) {
        const float *const bands[BAND_COUNT] = {bench->bands[BAND_LOW][lane],
                                                bench->bands[BAND_HIGH][lane],
                                                bench->bands[BAND_SUB][lane]};
        if (sounds[lane])
            voice_taps_play(&self->voices[first + lane].taps, &self->layout, bands, speakers);
    }
}

static void process(Renderer *renderer, const RenderInput *input, float *const *channels) {
    ArrayRenderer *self = (ArrayRenderer *)renderer;
    float *speakers[MAX_SPEAKERS];
    for (size_t i = 0; i < self->layout.speaker_count; i++)
        speakers[i] = channels[self->channel_of[i]];
    for (size_t channel = 0; channel < renderer->channel_count; channel++)
        memset(channels[channel], 0, BLOCK_FRAMES * sizeof(float));

    place_voices(self, input);
    redesign_equalisers(self);
    for (size_t first = 0; first < self->voice_count; first += LANES)
        play_group(self, input->voices, first, speakers);
    outputs_process(self->outputs, input, speakers);
}

static Point reach(const Renderer *renderer, Point position, bool plane) {
    return driver_reach(((const ArrayRenderer *)renderer)->driver, position, plane);
}

static void destroy(Renderer *renderer) {
    ArrayRenderer *self = (ArrayRenderer *)renderer;
    driver_destroy(self->driver);
    pool_release(&self->pool);
}

static int blocks_in(double duration_s, int rate_hz) {
    return (int)ceil(duration_s * rate_hz / BLOCK_FRAMES);
}

static bool build(ArrayRenderer *self, const RendererSettings *settings, const Array *array) {
    const Isa isa = isa_best();
    const BandFilters *filters = driver_band_filters(self->driver);
    const size_t latency_frames = driver_latency_frames(self->driver);
    Pool *pool = &self->pool;
    self->outputs = outputs_create(array, settings->rate_hz, latency_frames, isa, pool);
    self->bench = POOL_TAKE(pool, FilterBench, 1);
    self->groups = POOL_TAKE(pool, VoiceFilters, (settings->voice_capacity + LANES - 1) / LANES);
    self->voices = POOL_TAKE(pool, VoiceState, settings->voice_capacity);
    if (pool->failed)
        return false;

    self->renderer = (Renderer){
        .channel_count = array_channel_count(array),
        .latency_frames = latency_frames + outputs_latency_frames(self->outputs),
        .tail_frames = driver_tail_frames(self->driver) + outputs_longest_frames(self->outputs),
        .process = process,
        .reach = reach,
        .destroy = destroy,
    };
    self->voice_capacity = settings->voice_capacity;
    self->redesign_blocks = blocks_in(REDESIGN_S, settings->rate_hz);
    self->layout =
        (TapLayout){self->driver, array->speaker_count, filters->band_count,
                    outputs_fractions(self->outputs), blocks_in(FADE_S, settings->rate_hz)};
    for (size_t i = 0; i < array->speaker_count; i++)
        self->channel_of[i] = (size_t)array->speakers[i].channel - 1;
    filter_bench_init(self->bench, filters, settings->rate_hz, isa);
    for (size_t i = 0; i < self->voice_capacity; i++)
        voice_taps_init(&self->voices[i].taps, &self->layout, isa, pool);
    return !pool->failed;
}

Renderer *array_renderer_create(const RendererSettings *settings, const Array *array,
                                Error *error) {
    Driver *driver = driver_create(settings, array, error);
    if (!driver)
        return NULL;
    Pool pool = {0};
    ArrayRenderer *self = POOL_TAKE(&pool, ArrayRenderer, 1);
    if (self) {
        self->pool = pool;
        self->driver = driver;
        if (build(self, settings, array))
            return &self->renderer;
        pool_release(&self->pool);
    }
    driver_destroy(driver);
    error_set(error, "out of memory");
    return NULL;
}
