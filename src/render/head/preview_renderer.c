/* The array heard at a seat.
 *
 * A voice has two lanes, which sound the same. The live one is the virtual array, and follows any
 * movement. The folded one is a single filter pair, for a voice at rest before a listener at rest.
 * The voice's signal is faded from one lane to the other, and each rings out what it has had. */
#include "render/headphones.h"

#include "dsp/kernels/block.h"
#include "render/head/folder.h"
#include "render/head/room.h"
#include "render/head/virtual_array.h"

#include <string.h>

/* Longer than the pauses between a controller's messages. */
static const double REST_BEFORE_FOLDING_S = 0.1;
static const double LANE_FADE_S = 0.008;

typedef struct Lanes {
    Voice place;  /* the voice in the last block */
    size_t epoch; /* and the conditions then */
    size_t rested_blocks;
    bool folded;        /* the filter is that of this place and epoch */
    size_t fade_blocks; /* 0: all of the signal is live; Preview.fade_blocks: none is */
    size_t live_blocks; /* until the live lane has rung out */
    ConvolverInput input;
    ConvolverFilter filter;
} Lanes;

typedef struct Preview {
    Renderer renderer;
    Pool pool;
    Array array; /* with the speakers muted as they are now */
    bool built_muted[MAX_SPEAKERS];
    const BlockKernels *blocks;
    HrtfTable *table;
    size_t rest_blocks, fade_blocks, tail_blocks;

    Pose listener;
    size_t epoch; /* counts changes of the listener and of the muted speakers */
    Lanes *lanes;
    size_t voice_count; /* in the last block */

    Renderer *live;
    Voice *live_voices;
    float **live_samples;
    size_t awake_blocks; /* until the virtual array has nothing left to do */

    Convolver *convolver;
    Folder *folder;
    Lanes *folding; /* the folder's job, or NULL */
    size_t folder_epoch;

    Room *room;
    double reference_level;
    float send_gain;
} Preview;

static void notice_conditions(Preview *self, const RenderInput *input) {
    bool changed = !pose_equal(input->listener, self->listener);
    self->listener = input->listener;
    const bool *muted = input->muted ? input->muted : self->built_muted;
    for (size_t i = 0; i < self->array.speaker_count; i++) {
        changed |= self->array.speakers[i].mute != muted[i];
        self->array.speakers[i].mute = muted[i];
    }
    self->epoch += changed;
    if (changed || input->feeds)
        self->awake_blocks = self->tail_blocks;
}

static bool same_place(const Voice *a, const Voice *b) {
    return point_equal(a->position, b->position) && a->plane == b->plane &&
           a->reference_distance_m == b->reference_distance_m &&
           a->reference_width_deg == b->reference_width_deg;
}

static void drop_job(Preview *self, const Lanes *lanes) {
    if (self->folding == lanes)
        self->folding = NULL;
}

static void notice_place(Preview *self, Lanes *lanes, const Voice *voice) {
    if (same_place(voice, &lanes->place) && lanes->epoch == self->epoch) {
        lanes->rested_blocks++;
    } else {
        lanes->rested_blocks = 0;
        lanes->folded = false;
        drop_job(self, lanes);
    }
    if (voice->fresh) {
        convolver_input_clear(&lanes->input);
        lanes->live_blocks = 0;
        lanes->fade_blocks = lanes->folded ? self->fade_blocks : 0;
    }
    lanes->place = *voice;
    lanes->epoch = self->epoch;
}

static float folded_share(const Preview *self, const Lanes *lanes) {
    return (float)smoothstep((double)lanes->fade_blocks / (double)self->fade_blocks);
}

/* Feeds the folded lane, and returns the voice for the live one. */
static Voice split_voice(Preview *self, Lanes *lanes, const Voice *voice, float *live_samples) {
    const float gain_before = voice->fresh ? voice->gain : lanes->place.gain;
    notice_place(self, lanes, voice);
    const float share_before = folded_share(self, lanes);
    if (lanes->folded)
        lanes->fade_blocks += lanes->fade_blocks < self->fade_blocks;
    else
        lanes->fade_blocks -= lanes->fade_blocks > 0;
    const float share = folded_share(self, lanes);

    float folded_samples[BLOCK_FRAMES];
    self->blocks->scale(folded_samples, voice->samples, gain_before * share_before,
                        voice->gain * share);
    if (convolver_push(self->convolver, &lanes->input, folded_samples))
        convolver_add(self->convolver, &lanes->input, &lanes->filter);

    Voice live = *voice;
    live.fresh = lanes->live_blocks == 0;
    if (share_before < 1 || share < 1)
        lanes->live_blocks = self->tail_blocks;
    else if (lanes->live_blocks == 0 || --lanes->live_blocks == 0)
        return (Voice){0};
    self->blocks->scale(live_samples, voice->samples, gain_before * (1 - share_before),
                        voice->gain * (1 - share));
    live.samples = live_samples;
    live.gain = 1;
    self->awake_blocks = max_size(self->awake_blocks, lanes->live_blocks);
    return live;
}

static bool wants_folding(const Preview *self, const Lanes *lanes) {
    /* The old filter is in use until its lane is empty. */
    return !lanes->folded && lanes->rested_blocks >= self->rest_blocks && lanes->fade_blocks == 0 &&
           lanes->input.filled == 0;
}

static void fold_a_little(Preview *self, const RenderInput *input) {
    for (size_t i = 0; !self->folding && i < input->voice_count; i++) {
        if (!input->voices[i].samples || !wants_folding(self, &self->lanes[i]))
            continue;
        self->folding = &self->lanes[i];
        folder_start(self->folder, &input->voices[i], &self->folding->filter,
                     self->folder_epoch != self->epoch);
        self->folder_epoch = self->epoch;
    }
    if (self->folding && folder_work(self->folder, input)) {
        convolver_input_fit(&self->folding->input, &self->folding->filter);
        self->folding->folded = true;
        self->folding = NULL;
    }
}

/* A room is as loud at every seat, so the send makes up for the seat's distance. */
static float send_gain_at(const Preview *self, Point seat) {
    return (float)(self->reference_level / virtual_array_level(&self->array, seat));
}

static void add_room(Preview *self, bool moved, float *const *ears) {
    const float gain = moved ? send_gain_at(self, self->listener.position) : self->send_gain;
    float sends[EAR_COUNT][BLOCK_FRAMES];
    for (Ear ear = EAR_LEFT; ear < EAR_COUNT; ear++)
        self->blocks->scale(sends[ear], ears[ear], self->send_gain, gain);
    self->send_gain = gain;
    room_process(self->room, (const float *const[]){sends[EAR_LEFT], sends[EAR_RIGHT]}, ears);
}

static void process(Renderer *renderer, const RenderInput *input, float *const *ears) {
    Preview *self = (Preview *)renderer;
    const size_t epoch_before = self->epoch;
    notice_conditions(self, input);
    for (size_t i = 0; i < max_size(input->voice_count, self->voice_count); i++) {
        if (i < input->voice_count && input->voices[i].samples) {
            self->live_voices[i] =
                split_voice(self, &self->lanes[i], &input->voices[i], self->live_samples[i]);
        } else {
            self->live_voices[i] = (Voice){0};
            drop_job(self, &self->lanes[i]);
        }
    }
    self->voice_count = input->voice_count;
    if (self->awake_blocks > 0) {
        self->awake_blocks--;
        RenderInput live = *input;
        live.voices = self->live_voices;
        self->live->process(self->live, &live, ears);
    } else {
        for (Ear ear = EAR_LEFT; ear < EAR_COUNT; ear++)
            memset(ears[ear], 0, BLOCK_FRAMES * sizeof *ears[ear]);
    }
    convolver_mix_into(self->convolver, ears);
    if (self->room)
        add_room(self, self->epoch != epoch_before, ears);
    fold_a_little(self, input);
}

static Point reach(const Renderer *renderer, Point position, bool plane) {
    const Renderer *live = ((const Preview *)renderer)->live;
    return live->reach(live, position, plane);
}

static void destroy(Renderer *renderer) {
    Preview *self = (Preview *)renderer;
    room_destroy(self->room);
    folder_destroy(self->folder);
    convolver_destroy(self->convolver);
    if (self->live)
        self->live->destroy(self->live);
    hrtf_table_destroy(self->table);
    pool_release(&self->pool);
}

static bool take_lanes(Preview *self, size_t count, Error *error) {
    self->lanes = POOL_TAKE(&self->pool, Lanes, count);
    for (size_t i = 0; self->lanes && i < count; i++) {
        const size_t blocks = folder_filter_blocks(self->folder);
        self->lanes[i].input = convolver_input_take(&self->pool, blocks);
        self->lanes[i].filter = convolver_filter_take(&self->pool, blocks);
    }
    self->live_voices = POOL_TAKE(&self->pool, Voice, count);
    self->live_samples = pool_take_rows(&self->pool, count, BLOCK_FRAMES);
    return !self->pool.failed || FAIL_MEMORY(error);
}

static bool take_room(Preview *self, double reverberation_s, int rate_hz, Error *error) {
    self->room = room_create(reverberation_s, rate_hz, EAR_COUNT, error);
    if (!self->room)
        return false;
    self->renderer.tail_frames += room_tail_frames(self->room);
    self->reference_level = virtual_array_level(&self->array, (Point){0, 0});
    self->send_gain = send_gain_at(self, self->listener.position);
    return true;
}

static bool take_parts(Preview *self, const RendererSettings *settings,
                       const HeadphoneSettings *headphones, Error *error) {
    const Array *array = &self->array;
    self->table = hrtf_table_create(headphones->hrtfs, settings->rate_hz, error);
    self->live = self->table ? virtual_array_create(settings, array, self->table, error) : NULL;
    self->convolver = self->live ? convolver_create(error) : NULL;
    if (self->convolver)
        self->folder = folder_create(settings, array, self->table, self->convolver, error);
    if (!self->folder || !take_lanes(self, settings->voice_capacity, error))
        return false;
    self->renderer.latency_frames = self->live->latency_frames;
    self->renderer.tail_frames = self->live->tail_frames;
    self->tail_blocks = self->live->tail_frames / BLOCK_FRAMES + 2;
    return headphones->reverberation_s == 0 ||
           take_room(self, headphones->reverberation_s, settings->rate_hz, error);
}

Renderer *preview_renderer_create(const RendererSettings *settings, const Array *array,
                                  const HeadphoneSettings *headphones, Error *error) {
    Preview *self = POOL_NEW_OWNER(Preview, error);
    if (!self)
        return NULL;
    self->renderer = (Renderer){
        .channel_count = EAR_COUNT, .process = process, .reach = reach, .destroy = destroy};
    self->array = *array;
    for (size_t i = 0; i < array->speaker_count; i++)
        self->built_muted[i] = array->speakers[i].mute;
    self->blocks = block_kernels(isa_best());
    self->listener = settings->listener;
    self->rest_blocks = (size_t)ceil(REST_BEFORE_FOLDING_S * settings->rate_hz / BLOCK_FRAMES);
    self->fade_blocks = (size_t)ceil(LANE_FADE_S * settings->rate_hz / BLOCK_FRAMES);
    if (take_parts(self, settings, headphones, error))
        return &self->renderer;
    destroy(&self->renderer);
    return NULL;
}
