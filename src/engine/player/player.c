#include "base/clock.h"
#include "engine/player/realtime.h"
#include "engine/player/threads.h"

#include <stdlib.h>

/* A thread that has not come round its loop for so long is stuck in a driver. */
static const double STUCK_S = 3;
/* The longest that stopping waits, on top of the card's buffer; a wireless device adds seconds. */
static const double STOP_TIMEOUT_S = 3;

static void ask_for_real_time(const Player *player, int priority) {
    const bool raised = realtime_raise(player->audio.handle, priority);
    const bool locked = realtime_lock_memory();
    if (raised && locked)
        return;
    report_notice(player->reporter,
                  "playing without %s, so a busy machine may cause underruns; raise the %s",
                  raised   ? "locked memory"
                  : locked ? "real-time priority"
                           : "real-time priority and locked memory",
                  raised   ? "limit memlock"
                  : locked ? "limit rtprio"
                           : "limits rtprio and memlock");
}

static bool start_thread(Player *player, PlayerThread *thread, const char *name,
                         void *(*run)(void *), Error *error) {
    thread->seen_s = clock_now_s();
    thread->started = realtime_start_thread(&thread->handle, name, run, player);
    return thread->started || FAIL(error, "cannot start a thread");
}

static void destroy(Player *player) {
    player->audio.done = true;
    wake_signal(&player->keeper.wake);
    if (player->audio.started)
        pthread_join(player->audio.handle, NULL);
    if (player->keeper.started)
        pthread_join(player->keeper.handle, NULL);
    outlet_release(&player->outlet);
    wake_destroy(&player->audio.wake);
    wake_destroy(&player->keeper.wake);
    wake_destroy(&player->news);
    free(player);
}

static bool set_up(Player *player, const PlayerSettings *settings, Error *error) {
    player->outlet.request = (CardRequest){.device = settings->device,
                                           .direction = CARD_PLAYBACK,
                                           .channel_count = player->feed.channel_count,
                                           .rate_hz = player->feed.rate_hz,
                                           .period_frames = settings->period_frames,
                                           .period_adapts = settings->period_adapts,
                                           .period_count = settings->period_count};
    if (!outlet_open(&player->outlet, error))
        return false;
    player->first_card = player->outlet.info;
    if (!start_thread(player, &player->keeper, "wfsmix-keeper", keeper_run, error) ||
        !start_thread(player, &player->audio, "wfsmix-audio", audio_thread_run, error))
        return false;
    if (settings->priority > 0)
        ask_for_real_time(player, settings->priority);
    player->released = true;
    wake_signal(&player->audio.wake);
    return true;
}

Player *player_start(const PlayerSettings *settings, const Feed *feed, const Reporter *reporter,
                     Error *error) {
    Player *player = calloc(1, sizeof *player);
    if (!player) {
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    player->feed = *feed;
    player->reporter = reporter;
    wake_init(&player->audio.wake);
    wake_init(&player->keeper.wake);
    wake_init(&player->news);
    if (set_up(player, settings, error))
        return player;
    destroy(player);
    return NULL;
}

const CardInfo *player_card(const Player *player) {
    return &player->first_card;
}

PlayerStatus player_status(const Player *player) {
    const double seen_s = fmin(player->audio.seen_s, player->keeper.seen_s);
    const Health health = player_health(player);
    return (PlayerStatus){.health = health,
                          .dropouts = health.underruns + player->other_faults,
                          .heard_s = player->heard_s,
                          .responsive = clock_now_s() - seen_s < STUCK_S,
                          .finished = player->audio.done,
                          .feed_failed = player->feed_failed};
}

bool player_wait(Player *player, double timeout_s) {
    if (!player->audio.done)
        wake_wait(&player->news, timeout_s);
    return player->audio.done;
}

bool player_stop(Player *player) {
    if (!player)
        return true;
    player->stop_wanted = true;
    const CardInfo *card = &player->first_card;
    const double deadline_s =
        clock_now_s() + STOP_TIMEOUT_S + 2 * (double)card->fill_frames / card->rate_hz;
    while (!player->keeper.done) {
        const double left_s = deadline_s - clock_now_s();
        if (left_s <= 0)
            return false;
        wake_wait(&player->news, left_s);
    }
    destroy(player);
    return true;
}
