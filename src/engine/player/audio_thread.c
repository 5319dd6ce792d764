/* The audio thread. Nothing here allocates, locks, logs or touches a file. */
#include "base/clock.h"
#include "base/denormals.h"
#include "base/numbers.h"
#include "engine/player/threads.h"

/* The longest that it sleeps, so that it notices commands and a request to stop. */
static const double TURN_S = 0.01;
/* Between two requests to a starved feed: while the card is counting down, and while it is not. */
static const double RETRY_S = 0.0002, UNHURRIED_RETRY_S = 0.002;
/* A starved feed is waited for until the card has only this much left. */
static const double LAST_MOMENT_S = 0.0015;
/* How long a request to stop waits for a card that takes nothing. */
static const double STOP_PATIENCE_S = 0.4;
static const double LOAD_SMOOTHING_S = 0.5;

typedef enum FeedState { FEED_FLOWING, FEED_ENDED, FEED_BROKEN_OFF } FeedState;

typedef struct Playout {
    Player *player;
    Outlet *outlet;
    CardLevel level;
    double measured_s; /* when the level was taken */
    double ready_s;    /* when the card was last ready */
    double slept_s;    /* in this period, waiting for the feed */
    uint64_t fed_frames;
    bool in_gap, after_gap;
    bool stopping, finished;
    FeedState feed_state;
    uint64_t end_position;  /* known once it is stopping or the feed is over */
    uint64_t padded_frames; /* since the feed broke off */
} Playout;

static double card_seconds(const Playout *playout, double frames) {
    return frames / playout->outlet->info.rate_hz;
}

static void publish_health(const Player *player) {
    if (player->feed.set_health)
        player->feed.set_health(player->feed.context, player_health(player));
}

static void let_feed_idle(const Player *player) {
    if (player->feed.idle)
        player->feed.idle(player->feed.context);
}

/* From the moment of the last level until the next frame of the feed is heard. */
static double pipeline_s(const Playout *playout) {
    return card_seconds(playout,
                        (double)playout->level.queued_frames + reel_backlog(playout->outlet->reel));
}

static uint64_t position_of(const Playout *playout) {
    return reel_position(playout->outlet->reel) + playout->padded_frames;
}

static void end_after(Playout *playout, size_t frames) {
    if (position_of(playout) + frames < playout->end_position)
        playout->end_position = position_of(playout) + frames;
}

/* False if the feed has nothing now. Past its end it gives silence, which pushes the rest out. */
static bool pull_block(Playout *playout) {
    const Feed *feed = &playout->player->feed;
    const Outlet *outlet = playout->outlet;
    if (playout->feed_state == FEED_ENDED)
        reel_append(outlet->reel, NULL, BLOCK_FRAMES);
    if (playout->feed_state != FEED_FLOWING)
        return playout->feed_state == FEED_ENDED;
    const size_t lead_frames = outlet->info.fill_frames + reel_latency(outlet->reel);
    const Cue cue = {.heard_s = playout->measured_s + pipeline_s(playout),
                     .lead_s = card_seconds(playout, (double)lead_frames),
                     .after_gap = playout->after_gap};
    EngineBlock block = {0};
    const EngineStatus status = feed->process(feed->context, &cue, &block);
    if (status == ENGINE_STARVED && !playout->stopping)
        return false;
    if (status == ENGINE_BLOCK) {
        reel_append(outlet->reel, block.channels, block.frames);
        playout->fed_frames += block.frames;
        playout->after_gap = false;
        return true;
    }
    playout->player->feed_failed = status == ENGINE_FAILED;
    playout->feed_state = status == ENGINE_ENDED ? FEED_ENDED : FEED_BROKEN_OFF;
    const size_t tail_frames = status == ENGINE_ENDED ? 0 : fader_tail_frames(&outlet->fader);
    end_after(playout, (size_t)ceil(reel_backlog(outlet->reel)) + tail_frames);
    return true;
}

/* A card that has yet to start, or a device with no clock, can wait for the feed for ever. */
static bool card_is_counting_down(const Playout *playout) {
    return playout->level.running && playout->level.queued_frames > 0;
}

/* The frames that are ready: a period, unless the feed stays starved for as long as it can be
 * waited for. */
static size_t gather_period(Playout *playout) {
    const Outlet *outlet = playout->outlet;
    const double deadline_s = playout->measured_s - LAST_MOMENT_S +
                              card_seconds(playout, (double)playout->level.queued_frames);
    for (;;) {
        const size_t ready = reel_ready(outlet->reel);
        if (ready == outlet->info.period_frames)
            return ready;
        if (pull_block(playout))
            continue;
        const double now_s = clock_now_s();
        if (!card_is_counting_down(playout) || playout->in_gap || now_s >= deadline_s ||
            playout->feed_state == FEED_BROKEN_OFF)
            return ready;
        clock_sleep(RETRY_S);
        playout->slept_s += clock_now_s() - now_s;
    }
}

static void fill_gap(Playout *playout) {
    Player *player = playout->player;
    Outlet *outlet = playout->outlet;
    if (!playout->in_gap) {
        player->starvations++;
        wake_signal(&player->keeper.wake);
    }
    playout->in_gap = playout->after_gap = true;
    fader_fill_gap(&outlet->fader, outlet->period, outlet->info.period_frames);
    let_feed_idle(player);
}

static void account_for(Playout *playout, size_t frames) {
    Player *player = playout->player;
    const double duration_s = card_seconds(playout, (double)frames);
    const double busy_s = clock_now_s() - playout->measured_s - playout->slept_s;
    playout->level.queued_frames += frames;
    player->load = lerp(player->load, busy_s / duration_s, fmin(duration_s / LOAD_SMOOTHING_S, 1));
    player->heard_s =
        fmax((double)playout->fed_frames / player->feed.rate_hz - pipeline_s(playout), 0);
    if (playout->level.running) {
        player->worked_s += duration_s;
        player->card_state = CARD_RUNNING;
    }
    publish_health(player);
}

static bool end_was_heard(const Playout *playout) {
    const uint64_t position = position_of(playout);
    if (position < playout->end_position)
        return false;
    const size_t unheard =
        max_size(playout->level.queued_frames, card_delay_frames(playout->outlet->card));
    return position - playout->end_position >= unheard;
}

static CardFault play_period(Playout *playout) {
    Outlet *outlet = playout->outlet;
    playout->slept_s = 0;
    size_t frames = gather_period(playout);
    if (frames > 0) {
        reel_take(outlet->reel, outlet->period, frames);
        fader_apply(&outlet->fader, outlet->period, frames);
        playout->in_gap = false;
    } else if (playout->feed_state == FEED_BROKEN_OFF) {
        frames = outlet->info.period_frames;
        fader_fill_gap(&outlet->fader, outlet->period, frames);
        playout->padded_frames += frames;
    } else if (card_is_counting_down(playout)) {
        fill_gap(playout);
        frames = outlet->info.period_frames;
    } else {
        let_feed_idle(playout->player);
        clock_sleep(UNHURRIED_RETRY_S);
        return FAULT_NONE;
    }
    const CardFault fault = card_write(outlet->card, (const float *const *)outlet->period, frames);
    if (fault == FAULT_NONE)
        account_for(playout, frames);
    else if (!playout->player->feed.live)
        reel_rewind(outlet->reel, frames);
    return fault;
}

static void hand_over(Playout *playout, CardFault fault) {
    Player *player = playout->player;
    if (fault == FAULT_XRUN) {
        player->xruns++;
    } else {
        player->other_faults++;
        player->card_state = CARD_LOST;
        if (!player->feed.live)
            reel_rewind(playout->outlet->reel, playout->level.queued_frames);
    }
    fader_restart(&playout->outlet->fader);
    playout->level = (CardLevel){0};
    playout->after_gap = true;
    player->fault = fault;
    player->in_repair = true;
    wake_signal(&player->keeper.wake);
}

static void serve_card(Playout *playout) {
    Player *player = playout->player;
    if (player->stop_wanted && !playout->stopping) {
        playout->stopping = true;
        end_after(playout, fader_close(&playout->outlet->fader));
    }
    CardFault fault = card_wait(playout->outlet->card, TURN_S, &playout->level);
    playout->measured_s = clock_now_s();
    if (fault == FAULT_NONE && playout->level.ready) {
        playout->ready_s = playout->measured_s;
        playout->finished = end_was_heard(playout);
        if (!playout->finished)
            fault = play_period(playout);
    } else if (playout->stopping) {
        const double period_s = card_seconds(playout, (double)playout->outlet->info.period_frames);
        playout->finished = playout->measured_s - playout->ready_s > STOP_PATIENCE_S + period_s;
    }
    if (fault == FAULT_NONE)
        return;
    if (playout->stopping || playout->feed_state != FEED_FLOWING)
        playout->finished = true;
    else
        hand_over(playout, fault);
}

static void wait_for_repair(Playout *playout) {
    Player *player = playout->player;
    player->load = 0;
    publish_health(player);
    let_feed_idle(player);
    playout->finished = player->stop_wanted;
    wake_wait(&player->audio.wake, TURN_S);
    playout->ready_s = clock_now_s();
}

void *audio_thread_run(void *context) {
    Player *player = context;
    while (!player->released)
        wake_wait(&player->audio.wake, TURN_S);
    Playout playout = {.player = player,
                       .outlet = &player->outlet,
                       .ready_s = clock_now_s(),
                       .end_position = UINT64_MAX};
    denormals_flush();
    card_hush_thread();
    while (!playout.finished) {
        player->audio.seen_s = clock_now_s();
        if (player->in_repair)
            wait_for_repair(&playout);
        else
            serve_card(&playout);
    }
    player->audio.done = true;
    wake_signal(&player->keeper.wake);
    wake_signal(&player->news);
    return NULL;
}
