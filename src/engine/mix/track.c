#include "engine/mix/track.h"

#include "render/stereo_renderer.h"

#include <stdlib.h>
#include <string.h>

/* The travel time from MAX_DISTANCE_M, and a slide beyond that. */
static const double MOST_TRAVEL_S = 1;
/* A delay that changed faster would fold the treble over or stop time. */
static const double MOST_TRAVEL_SLOPE = 0.5;
/* 240 dB down: where a filter's tail is taken to have ended. */
static const float SILENT_PEAK = 1e-12F;
/* The outermost waves of the ambience, in widths of the scene and at most. */
static const double AMBIENCE_SPAN = 3.6, MOST_AMBIENCE_SPAN_DEG = 110;
/* Two speakers add up coherently in the bass, which makes music this much louder than objects do.
 */
static const double PLAIN_STEREO_EXCESS_DB = 1.4;

static const Source *source_of(const Track *track) {
    return track->placement.source;
}

static bool equip_track(Track *track, const Rig *rig, Error *error) {
    const Source *source = source_of(track);
    const size_t object_count = source->scene.object_count;
    Pool *pool = &track->pool;
    track->outlets = POOL_TAKE(pool, Outlet, track_voice_count(track));
    track->unmixed = POOL_TAKE(pool, Voice, object_count);
    track->extras = pool_take_rows(pool, TRACK_EXTRA_VOICES, BLOCK_FRAMES);
    track->envelope = POOL_TAKE(pool, float, BLOCK_FRAMES);
    if (source->has_ambience && rig->settings->target != TARGET_STEREO)
        track->ambience = ambience_create(pool, source->rate_hz);
    for (size_t i = 0; track->outlets && i < track_voice_count(track); i++)
        if (rig->renderer->doppler || (i < object_count && source->scene.objects[i].doppler))
            gliding_delay_init(&track->outlets[i].travel, pool, MOST_TRAVEL_S * source->rate_hz);
    if (pool->failed)
        return FAIL_MEMORY(error);
    track->remixer =
        stereo_renderer_create(&(RendererSettings){.voice_capacity = object_count}, error);
    return track->remixer;
}

Track *track_create(Deck *deck, const Rig *rig, Fit fit, Error *error) {
    Track *track = POOL_NEW_OWNER(Track, error);
    if (!track) {
        deck_destroy(deck);
        return NULL;
    }
    track->deck = deck;
    track->gain = 1;
    placement_init(&track->placement, deck_source(deck), fit);
    if (!equip_track(track, rig, error)) {
        track_destroy(track);
        return NULL;
    }
    return track;
}

void track_destroy(Track *track) {
    deck_destroy(track->deck);
    free(atomic_load(&track->placement.knob));
    if (track->remixer)
        track->remixer->destroy(track->remixer);
    pool_release(&track->pool);
}

/* What all outlets share in one block. */
typedef struct Playing {
    Track *track;
    const Panel *panel;
    Bus *bus;
    const DeckBlock *block; /* NULL while there is nothing to take */
    double shift_m;
    Ramp upmixed, plain;
} Playing;

static float *signal_of(const Playing *playing, size_t index) {
    return playing->block && playing->block->present[index] ? playing->block->signals[index] : NULL;
}

static double away_in(const Track *track, int64_t frame) {
    return 1 - passage_share(&track->arrival, frame);
}

static double away_out(const Track *track, int64_t frame) {
    return track->departing ? passage_share(&track->departure, frame) : 0;
}

static void apply_passages(Playing *playing, int64_t frame) {
    Track *track = playing->track;
    const int64_t last = frame + BLOCK_FRAMES - 1;
    playing->shift_m = passage_shift_m(&track->arrival, away_in(track, last)) -
                       passage_shift_m(&track->departure, away_out(track, last));
    if (!playing->block || (away_in(track, frame) == 0 && away_out(track, last) == 0))
        return;
    for (int i = 0; i < BLOCK_FRAMES; i++)
        track->envelope[i] = (float)(passage_gain(&track->arrival, away_in(track, frame + i)) *
                                     passage_gain(&track->departure, away_out(track, frame + i)));
    const Source *source = source_of(track);
    for (size_t i = 0; i < source->scene.object_count + source->feed_count + 2; i++) {
        float *samples = signal_of(playing, i);
        if (samples)
            playing->bus->kernels->multiply(samples, samples, track->envelope);
    }
}

/* `room` takes the result, and holds the signal if there is one. */
static void apply_travel(const Playing *playing, Outlet *outlet, Voice *voice, float *room) {
    outlet->frames_to_empty =
        voice->samples ? (int64_t)outlet->travel.length : outlet->frames_to_empty - BLOCK_FRAMES;
    if (outlet->frames_to_empty < 0) {
        outlet->travel_frames = 0;
        return;
    }
    const Rig *rig = playing->panel->rig;
    const Point seat = panel_listener_now(playing->panel).position;
    const double wanted =
        point_distance(voice->position, seat) / rig->array.sound_speed_m_s * rig->rendering.rate_hz;
    const double from = outlet->travel_frames > 0 ? outlet->travel_frames : wanted;
    const double most_step = MOST_TRAVEL_SLOPE * BLOCK_FRAMES;
    outlet->travel_frames = clamp(wanted, from - most_step, from + most_step);
    gliding_delay_process(&outlet->travel, room,
                          voice->samples ? room : playing->bus->voices.silence, from,
                          outlet->travel_frames);
    voice->samples = room;
}

/* Sends a signal on its way. `room` is where its samples are, or would be. */
static void emit(const Playing *playing, Outlet *outlet, Voice voice, float *room, Ramp ramp) {
    Bus *bus = playing->bus;
    const Track *track = playing->track;
    if (playing->shift_m != 0) {
        const double distance_m = point_length(voice.position);
        voice.position.x += playing->shift_m;
        /* A plane wave has no distance law of its own to recede by. */
        if (voice.plane)
            voice.gain *= (float)fmin(1, distance_m / fmax(point_length(voice.position), 1e-3));
    }
    if (outlet->travel.ring && !panel_is_still(playing->panel))
        apply_travel(playing, outlet, &voice, room);
    const float peak = voice.samples ? bus->kernels->peak(room) : 0;
    outlet->level = bus_meter(bus, outlet->level, peak * voice.gain);
    if (peak < SILENT_PEAK || (ramp.from == 0 && ramp.to == 0))
        voice.samples = NULL;
    else if (ramp.from != 1 || ramp.to != 1)
        bus->kernels->scale(room, room, ramp.from, ramp.to);
    voice.gain *= (float)track->gain;
    voices_feed(&bus->voices, &outlet->claim, &voice);
}

/* The stereo remix pans over the scene's own width, so that a narrower one can be heard. */
static Voice scene_voice(const Playing *playing, const float *samples, Point position,
                         double gain) {
    const Scene *scene = &source_of(playing->track)->scene;
    return (Voice){.samples = samples,
                   .position = position,
                   .gain = (float)gain,
                   .reference_width_deg = scene->width_deg,
                   .reference_distance_m = scene->distance_m};
}

static Voice object_voice(const Playing *playing, size_t index) {
    const Placed *object = &playing->track->placement.objects[index];
    Voice voice = scene_voice(playing, signal_of(playing, index), object->position, object->gain);
    voice.plane = source_of(playing->track)->scene.objects[index].plane;
    return voice;
}

/* Scales the ambience by its gain; false if there is none. */
static bool level_ambience(const Playing *playing, Ramp gain, float *sides[2]) {
    Track *track = playing->track;
    const Source *source = source_of(track);
    float peak = 0;
    for (size_t side = 0; side < 2; side++) {
        sides[side] = signal_of(playing, source->scene.object_count + source->feed_count + side);
        if (!sides[side])
            continue;
        if (gain.from != 1 || gain.to != 1)
            playing->bus->kernels->scale(sides[side], sides[side], gain.from, gain.to);
        peak = fmaxf(peak, playing->bus->kernels->peak(sides[side]));
    }
    track->ambience_level = bus_meter(playing->bus, track->ambience_level, peak);
    return sides[0] && sides[1];
}

/* Two virtual speakers: for plain stereo, and for the ambience of a stereo remix. */
static void play_pair(const Playing *playing, float *const *ambience) {
    Track *track = playing->track;
    const Scene *scene = &source_of(track)->scene;
    const bool remixing = playing->panel->rig->settings->target == TARGET_STEREO;
    const bool plain = playing->plain.from > 0 || playing->plain.to > 0;
    float *const *pair = track->extras + AMBIENCE_WAVES;
    const double width_deg = track->placement.width_deg.value;
    for (size_t i = 0; plain && i < track->placement.shown_count; i++) {
        const bool fresh = !track->unmixed[i].samples || playing->plain.from == 0;
        track->unmixed[i] = object_voice(playing, i);
        track->unmixed[i].fresh = fresh;
        track->unmixed[i].reference_width_deg = width_deg;
    }
    if (plain)
        track->remixer->process(
            track->remixer,
            &(RenderInput){.voices = track->unmixed, .voice_count = track->placement.shown_count},
            pair);
    for (size_t side = 0; side < 2; side++) {
        float *room = remixing && ambience ? ambience[side] : pair[side];
        if (plain && ambience)
            playing->bus->kernels->mix(room, ambience[side], 1, 1);
        const Point place = point_from_polar(side ? width_deg : -width_deg, scene->distance_m);
        const Voice voice =
            scene_voice(playing, plain || (remixing && ambience) ? room : NULL, place,
                        remixing ? 1 : gain_from_db(-PLAIN_STEREO_EXCESS_DB));
        emit(playing, &track->outlets[scene->object_count + AMBIENCE_WAVES + side], voice, room,
             remixing ? playing->upmixed : playing->plain);
    }
}

static void play_waves(const Playing *playing, float *const *ambience) {
    Track *track = playing->track;
    const Scene *scene = &source_of(track)->scene;
    const float *silence = playing->bus->voices.silence;
    const bool still = panel_is_still(playing->panel);
    if (!still)
        ambience_process(track->ambience, ambience ? ambience[0] : silence,
                         ambience ? ambience[1] : silence, track->extras);
    const double span_deg = fmin(fmin(playing->panel->rig->plane_reach_deg, MOST_AMBIENCE_SPAN_DEG),
                                 AMBIENCE_SPAN * track->placement.width_deg.value);
    for (size_t wave = 0; wave < AMBIENCE_WAVES; wave++) {
        const Point place = point_from_polar(ambience_azimuth(wave, span_deg), scene->distance_m);
        Voice voice = scene_voice(playing, still ? NULL : track->extras[wave], place, 1);
        voice.plane = true;
        emit(playing, &track->outlets[scene->object_count + wave], voice, track->extras[wave],
             playing->upmixed);
    }
}

static void play_feeds(const Playing *playing) {
    const Ramp running = playing->panel->running;
    const float gain = (float)playing->track->gain;
    for (size_t i = 0; i < source_of(playing->track)->feed_count; i++)
        if (signal_of(playing, i))
            bus_feed(playing->bus, i, signal_of(playing, i),
                     (Ramp){gain * running.from, gain * running.to});
}

void track_play(Track *track, const Panel *panel, int64_t frame, Bus *bus) {
    const bool remixing = panel->rig->settings->target == TARGET_STEREO;
    const Ramp plain = remixing ? (Ramp){0, 0} : panel->plain, running = panel->running;
    Playing playing = {
        .track = track,
        .panel = panel,
        .bus = bus,
        .upmixed = {running.from * (1 - plain.from), running.to * (1 - plain.to)},
        .plain = {running.from * plain.from, running.to * plain.to},
    };
    const bool still = panel_is_still(panel), over = track_is_over(track, frame);
    const int64_t lead_frames = track->arrival.first_frame - frame;
    if (!still && !over)
        playing.block = deck_take(track->deck, lead_frames > 0 ? (size_t)lead_frames : 0);
    if (!still && over)
        track->frames_over += BLOCK_FRAMES;
    apply_passages(&playing, frame);

    Placement *placement = &track->placement;
    const bool started = placement->started;
    const float gain_before = (float)placement->ambience_gain.value;
    placement_step(placement, panel, playing.block);
    const float gain = (float)placement->ambience_gain.value;
    float *sides[2];
    float *const *ambience =
        level_ambience(&playing, (Ramp){started ? gain_before : gain, gain}, sides) ? sides : NULL;

    play_pair(&playing, ambience);
    for (size_t i = 0; i < placement->shown_count; i++)
        emit(&playing, &track->outlets[i], object_voice(&playing, i),
             deck_block(track->deck)->signals[i], playing.upmixed);
    if (track->ambience)
        play_waves(&playing, ambience);
    play_feeds(&playing);
}

bool track_is_over(const Track *track, int64_t frame) {
    return deck_remaining(track->deck) == 0 ||
           (track->departing && frame >= passage_end(&track->departure));
}

int64_t track_tail_frames(const Track *track) {
    double travel_frames = 0;
    for (size_t i = 0; i < track_voice_count(track); i++)
        travel_frames = fmax(travel_frames, track->outlets[i].travel_frames);
    const double ambience_frames =
        track->ambience ? AMBIENCE_TAIL_S * source_of(track)->rate_hz : 0;
    return (int64_t)ceil(ambience_frames + travel_frames) + GLIDING_DELAY_LEAST_FRAMES;
}

void track_leave(Track *track, Bus *bus) {
    for (size_t i = 0; i < track_voice_count(track); i++)
        voices_give_up(&bus->voices, &track->outlets[i].claim);
}

double track_time_s(const Track *track) {
    return track->start_s + (double)deck_frames_taken(track->deck) / source_of(track)->rate_hz;
}

void track_describe(const Track *track, const Panel *panel, EngineState *state) {
    const Source *source = source_of(track);
    placement_describe(&track->placement, panel, state);
    for (size_t i = 0; i < state->object_count; i++) {
        state->objects[i].level = track->outlets[i].level;
        memcpy(state->objects[i].file, track->files[i], SHOWN_FILE_BYTES);
    }
    memcpy(state->ambience_file, track->ambience_file, SHOWN_FILE_BYTES);
    state->ambience_level = track->ambience_level;
    state->track = track->index;
    memcpy(state->title, track->title, sizeof state->title);
    state->time_s = track_time_s(track);
    state->duration_s =
        source->frame_count == UNKNOWN_LENGTH ? -1 : (double)source->frame_count / source->rate_hz;
    state->seekable = track->seekable;
}
