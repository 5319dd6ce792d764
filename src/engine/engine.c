/* Building an engine, and what other threads may ask of it. mix/loop.c has the audio thread's side.
 */
#include "engine/engine.h"

#include "engine/mix/parts.h"
#include "engine/playlist.h"

/* A controller may lengthen the transition this far; the decks must look ahead for all of it. */
static const double CONTROLLED_TRANSITION_S = 5;
/* Two of the largest tracks in a transition, or many ordinary ones. */
enum { MOST_VOICES = 2 * (MAX_OBJECTS + TRACK_EXTRA_VOICES) };

static bool list_tracks(Engine *engine, Error *error) {
    const EngineSetup *setup = &engine->setup;
    if (setup->live && !isnan(engine->settings.loudness_lufs))
        return FAIL_USAGE(error, "--loudness needs a whole track; use --gain for a live input");
    if (setup->live)
        return path_list_append(&engine->paths, setup->live->name, error);
    if (!playlist_expand(setup->inputs, setup->input_count, &engine->paths, error))
        return false;
    for (size_t i = 0; setup->loop && i < engine->paths.count; i++)
        if (!playlist_can_reopen(engine->paths.paths[i]))
            return FAIL_USAGE(error, "%s: a pipe can be read only once, so --loop cannot repeat it",
                              engine->paths.paths[i]);
    return true;
}

static bool changes_tracks(const Engine *engine) {
    return engine->paths.count > 1 || engine->setup.loop;
}

static void prepare_loader(Engine *engine) {
    const EngineSetup *setup = &engine->setup;
    const Settings *settings = &engine->settings;
    Transport *transport = &engine->transport;
    transport->transition = settings->transition;
    transport->transition_s = settings->transition_s;
    transport->max_transition_s =
        fmax(settings->transition_s, setup->controlled ? CONTROLLED_TRANSITION_S : 0);
    const bool overlaps = setup->controlled || settings->transition != TRANSITION_GAPLESS;
    engine->loader = (Loader){
        .setup = setup,
        .paths = &engine->paths,
        .rig = &engine->rig,
        /* A track's way in depends on whether it is long enough to leave again. */
        .lookahead_s = changes_tracks(engine)
                           ? 2 * fmax(overlaps ? transport->max_transition_s : 0, SEQUEL_S)
                           : 0,
        .threaded = setup->playing || setup->live || settings_threads(settings) > 1,
        .news = &engine->news,
    };
}

/* The first source that opens sets the rate. */
static bool start_rig(Engine *engine, const Source *source, Error *error) {
    const EngineSetup *setup = &engine->setup;
    const bool placed = !isnan(engine->settings.listener.position.x);
    const bool walks = !placed && source->scene.listener.count > 0;
    const size_t voice_count = source->scene.object_count + TRACK_EXTRA_VOICES;
    const size_t same_tracks = setup->loop || setup->controlled ? MOST_SOUNDING_TRACKS : 1;
    const RendererSettings rendering = {
        .rate_hz = source->rate_hz,
        .voice_capacity =
            changes_tracks(engine) ? MOST_VOICES : min_size(same_tracks * voice_count, MOST_VOICES),
        .low_latency = setup->live,
        .listener = walks ? path_at(&source->scene.listener, 0) : rig_listener(&engine->rig),
    };
    return rig_start(&engine->rig, &rendering, error);
}

static Track *open_first_track(Engine *engine, Error *error) {
    Loader *loader = &engine->loader;
    size_t index = 0, tries = 0;
    do {
        Source *source = loader_open_source(
            loader, index, 0, engine->settings.transition == TRANSITION_GAPLESS, error);
        if (source && !engine->rig.renderer && !start_rig(engine, source, error)) {
            source->close(source);
            return NULL;
        }
        Track *track = source ? loader_make_track(loader, source, index, 0, error) : NULL;
        if (track)
            return track;
    } while (loader_skip(loader, &index, 1, &tries, error));
    return NULL;
}

static bool build_engine(Engine *engine, Error *error) {
    const EngineSetup *setup = &engine->setup;
    const Settings *settings = &engine->settings;
    if (!settings_check(settings, error) || !list_tracks(engine, error) ||
        !rig_load(&engine->rig, settings, error))
        return false;
    prepare_loader(engine);
    Track *first = open_first_track(engine, error);
    if (!first)
        return false;
    Transport *transport = &engine->transport;
    transport->changer = &engine->changer;
    transport->panel = &engine->panel;
    transport->bus = &engine->bus;
    transport_start(transport, first);
    engine->live_deck = setup->live ? first->deck : NULL;

    const Rig *rig = &engine->rig;
    const bool nulls =
        !setup->playing && settings->target == TARGET_STEREO && settings->format == FORMAT_FLOAT;
    panel_init(&engine->panel, rig);
    bus_init(&engine->bus, &engine->pool, rig);
    master_init(&engine->master, &engine->pool, rig, !nulls);
    if (engine->pool.failed)
        return FAIL_MEMORY(error);
    if (engine->panel.knob >= 0 && !loader_plan_knob(&engine->loader, first, error))
        return false;
    engine->info = (EngineInfo){
        .rate_hz = rig->rendering.rate_hz,
        .channel_count = rig->renderer->channel_count,
        .latency_frames = rig->renderer->latency_frames + MASTER_LATENCY_FRAMES,
        .target = settings->target,
        .array = &rig->array,
        .track_count = engine->paths.count,
        .knob_stops = settings->knob_stops,
    };
    engine->frames_to_drop = setup->playing ? 0 : (int64_t)engine->info.latency_frames;
    placement_step(&first->placement, &engine->panel, NULL);
    engine_publish(engine);
    return !setup->playing || changer_start_thread(&engine->changer, error);
}

Engine *engine_create(const EngineSetup *setup, Error *error) {
    Engine *engine = POOL_NEW_OWNER(Engine, error);
    if (!engine)
        return NULL;
    engine->settings = *setup->settings;
    engine->settings.live = engine->settings.live || setup->live;
    engine->setup = *setup;
    engine->setup.settings = &engine->settings;
    engine->setup.loop = setup->loop && !setup->live;
    wake_init(&engine->news);
    mailbox_init(&engine->mailbox, &engine->pool);
    changer_init(&engine->changer, &engine->pool, &engine->loader);
    if (engine->pool.failed ? FAIL_MEMORY(error) : build_engine(engine, error))
        return engine;
    engine_destroy(engine);
    return NULL;
}

void engine_destroy(Engine *engine) {
    if (!engine)
        return;
    changer_clear(&engine->changer);
    transport_clear(&engine->transport);
    mailbox_clear(&engine->mailbox);
    wake_destroy(&engine->news);
    rig_clear(&engine->rig);
    path_list_clear(&engine->paths);
    pool_release(&engine->pool);
}

const EngineInfo *engine_info(const Engine *engine) {
    return &engine->info;
}

const Error *engine_failure(const Engine *engine) {
    return engine->transport.failure;
}

const char *engine_track_path(const Engine *engine, size_t track) {
    return engine->paths.paths[track];
}

void engine_track_name(const Engine *engine, size_t track, char name[NAME_BYTES]) {
    playlist_track_name(name, NAME_BYTES, engine->paths.paths[track]);
}

size_t engine_buffered_frames(const Engine *engine) {
    return engine->live_deck ? deck_buffered_frames(engine->live_deck) : 0;
}

int64_t engine_live_position(const Engine *engine) {
    return engine->live_deck ? deck_frames_taken(engine->live_deck) : 0;
}

bool engine_send(Engine *engine, const Command *commands, size_t count) {
    return mailbox_send(&engine->mailbox, commands, count);
}

void engine_state(Engine *engine, EngineState *state) {
    mailbox_read(&engine->mailbox, state);
    for (size_t i = 0; i < state->object_count; i++) {
        ObjectState *object = &state->objects[i];
        object->rendered = rig_reach(&engine->rig, object->position, object->plane);
    }
}

void engine_rename(Engine *engine, size_t object, const char *name) {
    mailbox_rename(&engine->mailbox, object, name);
}

Point engine_reach(const Engine *engine, Point position) {
    return rig_reach(&engine->rig, position, false);
}
