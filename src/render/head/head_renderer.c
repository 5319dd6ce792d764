/* Voices straight on the head, by any of the seven head models. */
#include "render/headphones.h"

#include "render/head/bare_ears.h"
#include "render/head/head.h"
#include "render/head/hrtf_equaliser.h"
#include "render/head/room.h"
#include "scene/laws.h"

#include <string.h>

typedef struct Cues {
    bool level, time, hrtfs, doppler;
    double reverberation_s;
} Cues;

static const Cues MODELS[] = {
    [HEAD_PAN] = {.level = true},
    [HEAD_PAN_DOPPLER] = {.level = true, .doppler = true},
    [HEAD_ITD] = {.time = true, .doppler = true},
    [HEAD_ITD_PAN] = {.level = true, .time = true, .doppler = true},
    [HEAD_HRTF] = {.hrtfs = true},
    [HEAD_HRTF_DOPPLER] = {.hrtfs = true, .doppler = true},
    [HEAD_HRTF_ROOM] = {.hrtfs = true, .doppler = true, .reverberation_s = 1},
};

typedef struct VoiceState {
    float direct_gain, send_gain; /* at the end of the last block */
    EarPaths paths;
} VoiceState;

typedef struct HeadRenderer {
    Renderer renderer;
    Pool pool;
    const BlockKernels *blocks;
    VoiceState *voices;
    HrtfTable *table; /* these two for the models with HRTFs */
    Head *head;
    BareEars bare_ears; /* for the others */
    Room *room;
} HeadRenderer;

static void add_through_hrtfs(HeadRenderer *self, size_t index, const Voice *voice, Pose listener) {
    VoiceState *state = &self->voices[index];
    const double distance_m = point_distance(voice->position, listener.position);
    const double level =
        voice->plane ? 1 : head_distance_gain(distance_m, voice->reference_distance_m);
    const float gain = (float)(level * voice->gain);
    if (voice->fresh)
        head_forget(self->head, index);
    float scaled[BLOCK_FRAMES];
    self->blocks->scale(scaled, voice->samples, voice->fresh ? gain : state->direct_gain, gain);
    state->direct_gain = gain;
    head_add(self->head, index, scaled, bearing_of_voice(voice, listener));
}

/* The room gets the same from any distance, which is how a listener hears distance in it. */
static void add_to_send(HeadRenderer *self, VoiceState *state, const Voice *voice, float *send) {
    const float gain = (float)(M_SQRT2 * EAR_GAIN) * voice->gain;
    self->blocks->mix(send, voice->samples, voice->fresh ? gain : state->send_gain, gain);
    state->send_gain = gain;
}

static void process(Renderer *renderer, const RenderInput *input, float *const *ears) {
    HeadRenderer *self = (HeadRenderer *)renderer;
    float send[BLOCK_FRAMES] = {0};
    for (Ear ear = EAR_LEFT; ear < EAR_COUNT; ear++)
        memset(ears[ear], 0, sizeof send);
    for (size_t i = 0; i < input->voice_count; i++) {
        const Voice *voice = &input->voices[i];
        if (!voice->samples)
            continue;
        if (self->head)
            add_through_hrtfs(self, i, voice, input->listener);
        else
            bare_ears_add(&self->bare_ears, &self->voices[i].paths, voice, input->listener, ears);
        if (self->room)
            add_to_send(self, &self->voices[i], voice, send);
    }
    if (self->head)
        head_mix_into(self->head, ears);
    if (self->room)
        room_process(self->room, (const float *const[]){send}, ears);
}

static void destroy(Renderer *renderer) {
    HeadRenderer *self = (HeadRenderer *)renderer;
    room_destroy(self->room);
    head_destroy(self->head);
    hrtf_table_destroy(self->table);
    pool_release(&self->pool);
}

static bool take_hrtfs(HeadRenderer *self, const RendererSettings *settings, const HrtfSet *set,
                       Error *error) {
    self->table = hrtf_table_create(set, settings->rate_hz, error);
    self->head = self->table ? head_create(self->table, settings->voice_capacity, error) : NULL;
    if (!self->head)
        return false;
    self->renderer.latency_frames = hrtf_table_latency_frames(self->table);
    self->renderer.tail_frames = hrtf_table_blocks(self->table) * BLOCK_FRAMES;
    return true;
}

static bool take_bare_ears(HeadRenderer *self, const RendererSettings *settings, Cues cues,
                           Error *error) {
    self->bare_ears = bare_ears_make(cues.level, cues.time, settings->rate_hz);
    for (size_t i = 0; i < settings->voice_capacity; i++)
        ear_paths_init(&self->voices[i].paths, &self->bare_ears, &self->pool);
    self->renderer.latency_frames = self->bare_ears.latency_frames;
    self->renderer.tail_frames = 2 * self->bare_ears.latency_frames;
    return !self->pool.failed || FAIL_MEMORY(error);
}

static bool take_parts(HeadRenderer *self, const RendererSettings *settings,
                       const HeadphoneSettings *headphones, Error *error) {
    const Cues cues = MODELS[headphones->model];
    self->renderer.doppler = cues.doppler;
    self->voices = POOL_TAKE(&self->pool, VoiceState, settings->voice_capacity);
    if (!self->voices)
        return FAIL_MEMORY(error);
    if (cues.hrtfs ? !take_hrtfs(self, settings, headphones->hrtfs, error)
                   : !take_bare_ears(self, settings, cues, error))
        return false;
    const double reverberation_s =
        headphones->reverberation_s != 0 ? headphones->reverberation_s : cues.reverberation_s;
    if (reverberation_s == 0)
        return true;
    self->room = room_create(reverberation_s, settings->rate_hz, 1, error);
    if (self->room)
        self->renderer.tail_frames += room_tail_frames(self->room);
    return self->room;
}

bool head_model_needs_hrtfs(HeadModel model) {
    return MODELS[model].hrtfs;
}

Renderer *head_renderer_create(const RendererSettings *settings,
                               const HeadphoneSettings *headphones, Error *error) {
    Pool pool = {0};
    HeadRenderer *self = POOL_TAKE(&pool, HeadRenderer, 1);
    if (!self) {
        error_set(error, "out of memory");
        return NULL;
    }
    *self = (HeadRenderer){
        .renderer = {.channel_count = EAR_COUNT, .process = process, .destroy = destroy},
        .pool = pool,
        .blocks = block_kernels(isa_best())};
    if (take_parts(self, settings, headphones, error))
        return &self->renderer;
    destroy(&self->renderer);
    return NULL;
}
