#include "engine/mix/transport.h"

#include <string.h>

/* A seek, or a skip between gapless tracks, crosses over this long so as not to click. */
static const double SPLICE_S = 0.03;
/* A seek stops this short of the end, so that there is something left to play. */
static const double SEEK_MARGIN_S = 0.1;

static const Loader *loader_of(const Transport *transport) {
    return transport->changer->loader;
}

static int64_t frames_of(const Transport *transport, double duration_s) {
    return llround(duration_s * transport->panel->rig->rendering.rate_hz);
}

static int64_t transition_frames(const Transport *transport) {
    return transport->transition == TRANSITION_GAPLESS
               ? (int64_t)deck_source(transport_current(transport)->deck)->borrowed_frames
               : frames_of(transport, transport->transition_s);
}

static void cue_track(Transport *transport, size_t index, int direction, double start_s) {
    Cue *cue = &transport->cue;
    *cue = (Cue){CUE_WANTED, {index, direction, start_s, false, false}, cue->track, false, false};
}

static void cue_successor(Transport *transport) {
    size_t next;
    const bool exists =
        loader_neighbour(loader_of(transport), transport_current(transport)->index, 1, &next);
    cue_track(transport, next, 1, 0);
    if (!exists)
        transport->cue.state = CUE_NONE;
}

void transport_start(Transport *transport, Track *first) {
    transport->tracks[transport->track_count++] = first;
    transport->serial = 1;
    cue_successor(transport);
}

void transport_clear(Transport *transport) {
    while (transport->track_count > 0)
        track_destroy(transport->tracks[--transport->track_count]);
    if (transport->cue.track)
        track_destroy(transport->cue.track);
}

/* Skipping again before the first skip has begun counts from where that would have gone. */
static void skip(Transport *transport, int direction) {
    Cue *cue = &transport->cue;
    const Track *current = transport_current(transport);
    const size_t from = cue->skip ? cue->order.index : current->index;
    size_t to;
    if (direction > 0 && !cue->skip) {
        cue->skip = cue->state != CUE_NONE;
    } else if (loader_neighbour(loader_of(transport), from, direction, &to)) {
        cue_track(transport, to, direction, 0);
        cue->skip = true;
    } else if (direction < 0 && !cue->skip && current->seekable) {
        cue_track(transport, from, direction, 0);
        cue->skip = true;
    }
}

static void seek(Transport *transport, double time_s) {
    const Track *current = transport_current(transport);
    const Source *source = deck_source(current->deck);
    if (!current->seekable || source->frame_count == UNKNOWN_LENGTH)
        return;
    const double last_s = (double)source->frame_count / source->rate_hz - SEEK_MARGIN_S;
    cue_track(transport, current->index, 1, fmax(0, fmin(time_s, last_s)));
    transport->cue.skip = transport->cue.seek = true;
}

void transport_apply(Transport *transport, const Command *command) {
    const Track *current = transport_current(transport);
    switch (command->type) {
    case COMMAND_NEXT:
    case COMMAND_PREVIOUS:
        skip(transport, command->type == COMMAND_NEXT ? 1 : -1);
        break;
    case COMMAND_TRACK:
        if (command->index >= loader_of(transport)->paths->count ||
            (command->index == current->index && !current->seekable))
            break;
        cue_track(transport, command->index, command->index < current->index ? -1 : 1, 0);
        transport->cue.skip = true;
        break;
    case COMMAND_SEEK:
        seek(transport, command->value);
        break;
    case COMMAND_TRANSITION:
        if (command->index <= TRANSITION_SLIDE)
            transport->transition = (Transition)command->index;
        break;
    case COMMAND_TRANSITION_TIME:
        transport->transition_s = clamp(command->value, 0, transport->max_transition_s);
        break;
    default:
        break;
    }
}

static void ask_for_knob(Changer *changer, Track *track) {
    track->knob_asked = track->knob_asked || changer_plan_knob(changer, track);
}

/* Keeps the orders and deliveries moving. */
static void tend_cue(Transport *transport) {
    Cue *cue = &transport->cue;
    Changer *changer = transport->changer;
    if (cue->state != CUE_READY && cue->track && changer_retire(changer, cue->track))
        cue->track = NULL;
    cue->order.with_knob = transport->panel->knob >= 0;
    cue->order.gapless = transport->transition == TRANSITION_GAPLESS;
    if (cue->state == CUE_WANTED && !cue->track && changer_order(changer, &cue->order))
        cue->state = CUE_ORDERED;
    if (cue->state == CUE_ORDERED && changer_collect(changer, &cue->track))
        cue->state = cue->track ? CUE_READY : CUE_MISSING;
    if (cue->state == CUE_MISSING && cue->skip)
        cue_successor(transport);

    /* With a controller, the knob is ready before anyone touches it. */
    if (!loader_of(transport)->setup->controlled && !cue->order.with_knob)
        return;
    ask_for_knob(changer, transport_current(transport));
    if (cue->state == CUE_READY && cue->order.with_knob)
        ask_for_knob(changer, cue->track);
}

static bool retire(Transport *transport, size_t place) {
    Track *track = transport->tracks[place];
    track_leave(track, transport->bus);
    if (!changer_retire(transport->changer, track))
        return false;
    transport->track_count--;
    memmove(&transport->tracks[place], &transport->tracks[place + 1],
            (transport->track_count - place) * sizeof(Track *));
    return true;
}

static bool has_room(const Transport *transport) {
    size_t voice_count = track_voice_count(transport->cue.track);
    for (size_t i = 0; i < transport->track_count; i++)
        voice_count += track_voice_count(transport->tracks[i]);
    return transport->track_count < MOST_SOUNDING_TRACKS &&
           voice_count <= transport->bus->voices.capacity;
}

/* If need be, the tails of tracks that are over give way to the cued one. */
static bool make_room(Transport *transport) {
    for (size_t i = transport->track_count - 1; i-- > 0 && !has_room(transport);)
        if (panel_is_still(transport->panel) ||
            track_is_over(transport->tracks[i], transport->frame))
            retire(transport, i);
    return has_room(transport);
}

static void begin_cued_track(Transport *transport, Passage passage) {
    Track *old = transport_current(transport), *new = transport->cue.track;
    old->departure = new->arrival = passage;
    old->departing = true;
    if (new->index == old->index)
        placement_inherit(&new->placement, &old->placement);
    else
        transport->serial++;
    transport->tracks[transport->track_count++] = new;
    transport->cue.track = NULL;
    cue_successor(transport);
}

static bool await(Transport *transport, Deck *deck, int64_t frames) {
    transport->awaited = deck_has(deck, frames) ? NULL : deck;
    return !transport->awaited;
}

/* The cued track spends at most half its length arriving, if it has to leave again. */
static bool find_overlap(Transport *transport, int64_t *frames) {
    const Track *track = transport->cue.track;
    if (transport->cue.state != CUE_READY ||
        (transport->cue.skip && track->knob_asked && !atomic_load(&track->knob_tried)) ||
        !await(transport, track->deck, 2 * *frames + BLOCK_FRAMES))
        return false;
    size_t next;
    const int64_t length = deck_remaining(track->deck);
    const int64_t most =
        loader_neighbour(loader_of(transport), track->index, 1, &next) ? length / 2 : length;
    if (length != DECK_PLENTY && most < *frames)
        *frames = most;
    return true;
}

static void begin_skip(Transport *transport) {
    const Cue *cue = &transport->cue;
    const bool splice = cue->seek || transport->transition == TRANSITION_GAPLESS ||
                        transport->transition_s < SPLICE_S;
    Passage passage = {splice ? TRANSITION_FADE : transport->transition, cue->order.direction,
                       transport->frame,
                       splice ? frames_of(transport, SPLICE_S) : transition_frames(transport)};
    if (!find_overlap(transport, &passage.frames) || !make_room(transport))
        return;
    /* In a pause, nothing is left of the old tracks when the music goes on. */
    const bool still = panel_is_still(transport->panel);
    passage.frames = still ? 0 : passage.frames;
    begin_cued_track(transport, passage);
    for (size_t i = transport->track_count - 1; still && i-- > 0;)
        retire(transport, i);
}

static int64_t later(int64_t a, int64_t b) {
    return a > b ? a : b;
}

/* Where the current track ends, if its deck can tell. */
static bool current_end(const Transport *transport, int64_t *frame) {
    const Track *current = transport_current(transport);
    const int64_t remaining = deck_remaining(current->deck);
    *frame = current->arrival.first_frame + deck_frames_taken(current->deck) + remaining;
    return remaining != DECK_PLENTY;
}

/* Begins every track whose turn comes in the next block. False if that takes waiting. */
static bool begin_due_tracks(Transport *transport) {
    const int64_t block_end = transport->frame + BLOCK_FRAMES;
    while (transport->cue.state != CUE_NONE && transport->cue.state != CUE_MISSING) {
        const Track *current = transport_current(transport);
        int64_t overlap = transition_frames(transport), end;
        if (!await(transport, current->deck, overlap + BLOCK_FRAMES + 1))
            return false;
        /* While a skip is on its way, the current track plays for as long as it can. */
        if (!current_end(transport, &end) || end - (transport->cue.skip ? 0 : overlap) >= block_end)
            break;
        if (!find_overlap(transport, &overlap))
            return false;
        const int64_t first =
            later(end - overlap, later(transport->frame, passage_end(&current->arrival)));
        if (first >= block_end || !make_room(transport))
            break;
        begin_cued_track(transport, (Passage){transport->transition, transport->cue.order.direction,
                                              first, later(end - first, 0)});
        tend_cue(transport);
    }
    return true;
}

/* A playlist that has lost its remaining tracks simply ends; a loop or a file has failed. */
static const Error *find_failure(const Transport *transport) {
    const EngineSetup *setup = loader_of(transport)->setup;
    const bool silent = track_is_over(transport_current(transport), transport->frame);
    if (transport->cue.state == CUE_MISSING && (!setup->playing || (setup->loop && silent)))
        return &transport->changer->failure;
    for (size_t i = 0; i < transport->track_count; i++)
        if (deck_failure(transport->tracks[i]->deck))
            return deck_failure(transport->tracks[i]->deck);
    return NULL;
}

EngineStatus transport_prepare(Transport *transport) {
    tend_cue(transport);
    if (transport->cue.skip)
        begin_skip(transport);
    transport->awaited = NULL;
    bool ready = panel_is_still(transport->panel) || begin_due_tracks(transport);
    for (size_t i = 0; ready && !panel_is_still(transport->panel) && i < transport->track_count;
         i++)
        ready = track_is_over(transport->tracks[i], transport->frame) ||
                await(transport, transport->tracks[i]->deck, BLOCK_FRAMES);
    transport->failure = find_failure(transport);
    return transport->failure ? ENGINE_FAILED : ready ? ENGINE_BLOCK : ENGINE_STARVED;
}

void transport_play(Transport *transport) {
    /* A track's samples are in use until the block is rendered, so it goes a block later. */
    for (size_t i = transport->track_count - 1; i-- > 0;)
        if (transport->tracks[i]->frames_over >= track_tail_frames(transport->tracks[i]))
            retire(transport, i);
    for (size_t i = 0; i < transport->track_count; i++)
        track_play(transport->tracks[i], transport->panel, transport->frame, transport->bus);
    if (!panel_is_still(transport->panel))
        transport->frame += BLOCK_FRAMES;
}

bool transport_end(const Transport *transport, int64_t *frame) {
    const CueState state = transport->cue.state;
    const bool is_last =
        state == CUE_NONE || (state == CUE_MISSING && !loader_of(transport)->setup->loop);
    return is_last && deck_remaining(transport_current(transport)->deck) == 0 &&
           current_end(transport, frame);
}

void transport_describe(const Transport *transport, EngineState *state) {
    track_describe(transport_current(transport), transport->panel, state);
    state->track_serial = transport->serial;
    state->transition = transport->transition;
    state->transition_s = transport->transition_s;
    state->max_transition_s = transport->max_transition_s;
}
