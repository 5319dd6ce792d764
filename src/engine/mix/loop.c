/* The audio thread's side of engine.h: one turn of the block loop. */
#include "engine/mix/parts.h"

/* Meters need no more; a command is shown at once. */
static const double SNAPSHOT_INTERVAL_S = 0.015;

void engine_publish(Engine *engine) {
    EngineState *state = mailbox_draft(&engine->mailbox);
    panel_describe(&engine->panel, state);
    transport_describe(&engine->transport, state);
    master_describe(&engine->master, state);
    state->health = engine->health;
    mailbox_publish(&engine->mailbox);
    engine->blocks_since_snapshot = 0;
}

static bool take_commands(Engine *engine) {
    bool any = false;
    for (Command command; mailbox_take(&engine->mailbox, &command); any = true) {
        panel_apply(&engine->panel, &command);
        bus_apply(&engine->bus, &command);
        placement_apply(&transport_current(&engine->transport)->placement, &engine->panel,
                        &command);
        transport_apply(&engine->transport, &command);
    }
    return any;
}

/* A live input goes on while nobody listens, and must not come back late. */
static void drop_live_input(Engine *engine, size_t most_blocks) {
    while (most_blocks-- > 0 && engine_buffered_frames(engine) >= BLOCK_FRAMES) {
        deck_take(engine->live_deck, 0);
        engine->transport.frame += BLOCK_FRAMES;
    }
}

static float *const *render_block(Engine *engine) {
    bus_begin_block(&engine->bus);
    transport_play(&engine->transport);
    bus_render(&engine->bus, &engine->panel, engine->master.incoming);
    return master_process(&engine->master, &engine->bus, engine->panel.master);
}

static void step_panel(Engine *engine) {
    const Track *current = transport_current(&engine->transport);
    const Path *walk = &deck_source(current->deck)->scene.listener;
    const Pose walker = walk->count ? path_at(walk, track_time_s(current)) : (Pose){{0, 0}, 0};
    panel_step(&engine->panel, walk->count ? &walker : NULL);
}

/* How much of the block at `frame` comes before the end of the output. */
static int64_t frames_before_end(const Engine *engine, int64_t frame) {
    int64_t end;
    if (!transport_end(&engine->transport, &end))
        return BLOCK_FRAMES;
    if (engine->setup.playing)
        end += track_tail_frames(transport_current(&engine->transport)) + MASTER_LATENCY_FRAMES +
               (int64_t)engine->rig.renderer->tail_frames;
    else
        end += (int64_t)engine->info.latency_frames;
    return end - frame < BLOCK_FRAMES ? end - frame : BLOCK_FRAMES;
}

EngineStatus engine_process(Engine *engine, EngineBlock *block) {
    const bool commanded = take_commands(engine);
    const EngineStatus status = transport_prepare(&engine->transport);
    const int64_t frame = engine->transport.frame;
    if (status != ENGINE_BLOCK || frames_before_end(engine, frame) <= 0) {
        if (commanded)
            engine_publish(engine);
        return status == ENGINE_BLOCK ? ENGINE_ENDED : status;
    }
    step_panel(engine);
    if (panel_is_still(&engine->panel))
        drop_live_input(engine, 1); /* as in playing, so that a pause does not change the delay */
    float *const *channels = render_block(engine);

    const int64_t frames = frames_before_end(engine, frame);
    const int64_t dropped = engine->frames_to_drop < frames ? engine->frames_to_drop : frames;
    engine->frames_to_drop -= dropped;
    for (size_t channel = 0; channel < engine->info.channel_count; channel++)
        engine->channels[channel] = channels[channel] + dropped;
    *block = (EngineBlock){engine->channels, (size_t)(frames - dropped)};

    const double stale_s =
        (double)(++engine->blocks_since_snapshot * BLOCK_FRAMES) / engine->info.rate_hz;
    if (commanded || (engine->setup.playing && stale_s >= SNAPSHOT_INTERVAL_S))
        engine_publish(engine);
    return ENGINE_BLOCK;
}

EngineStatus engine_process_waiting(Engine *engine, EngineBlock *block) {
    for (;;) {
        const EngineStatus status = engine_process(engine, block);
        const bool served = !engine->changer.has_thread && changer_serve(&engine->changer);
        if (status != ENGINE_STARVED)
            return status;
        if (engine->transport.awaited && !engine->loader.threaded)
            deck_fill(engine->transport.awaited);
        else if (!served && engine->loader.threaded)
            wake_wait(&engine->news, 0.1);
    }
}

void engine_idle(Engine *engine) {
    take_commands(engine);
    drop_live_input(engine, SIZE_MAX);
    engine_publish(engine);
}

void engine_set_health(Engine *engine, Health health) {
    engine->health = health;
}

double engine_progress(const Engine *engine) {
    const Track *current = transport_current(&engine->transport);
    const int64_t length = deck_source(current->deck)->frame_count;
    if (length <= 0 && engine->paths.count == 1)
        return -1;
    const double share = length > 0 ? (double)deck_frames_taken(current->deck) / (double)length : 0;
    return ((double)current->index + fmin(share, 1)) / (double)engine->paths.count;
}

void engine_summarise(const Engine *engine, RenderSummary *summary) {
    const Master *master = &engine->master;
    summary->track_count = engine->paths.count;
    summary->rate_hz = engine->info.rate_hz;
    summary->channel_count = engine->info.channel_count;
    summary->peak = master->limited ? fmin(master->peak, master->limiter.ceiling) : master->peak;
    summary->limiting_db = fabs(db_from_gain(master->least_gain));
    summary->limited_s = (double)master->limited_frames / engine->info.rate_hz;
}

const Tags *engine_tags(const Engine *engine) {
    return &deck_source(transport_current(&engine->transport)->deck)->tags;
}
