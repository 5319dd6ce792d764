/* The keeper: the thread that does for the card what the audio thread may not. */
#include "base/clock.h"
#include "engine/player/recovery.h"
#include "engine/player/threads.h"

#include <inttypes.h>

static const double TURN_S = 0.5;

typedef struct Keeper {
    Player *player;
    Recovery recovery;
    Throttle starvations;
} Keeper;

/* False if the player finished meanwhile. */
static bool pause_for(void *owner, double duration_s) {
    Player *player = owner;
    const double until_s = clock_now_s() + duration_s;
    while (!player->audio.done) {
        const double now_s = clock_now_s();
        player->keeper.seen_s = now_s;
        if (now_s >= until_s)
            return true;
        wake_wait(&player->keeper.wake, until_s - now_s);
    }
    return false;
}

static bool restart_card(void *owner) {
    const Player *player = owner;
    return card_restart(player->outlet.card);
}

static void close_card(void *owner) {
    Player *player = owner;
    player->card_state = CARD_LOST;
    outlet_close_card(&player->outlet);
}

static bool open_card(void *owner, Error *error) {
    Player *player = owner;
    return outlet_open(&player->outlet, error);
}

static const RecoverySteps STEPS = {pause_for, restart_card, close_card, open_card};

static void repair(Keeper *keeper) {
    Player *player = keeper->player;
    if (!recovery_run(&keeper->recovery, player->fault, player->worked_s))
        return;
    player->worked_s = 0;
    player->in_repair = false;
    wake_signal(&player->audio.wake);
}

static void report_starvations(Keeper *keeper) {
    const Player *player = keeper->player;
    while (keeper->starvations.count < player->starvations)
        if (throttle_admit(&keeper->starvations, clock_now_s()))
            report_notice(player->reporter,
                          "a gap in the sound (%" PRIu64
                          " so far): the input or its analysis did not keep up",
                          keeper->starvations.count);
}

void *keeper_run(void *context) {
    Player *player = context;
    Keeper keeper = {.player = player,
                     .recovery = {.steps = &STEPS,
                                  .owner = player,
                                  .request = &player->outlet.request,
                                  .reporter = player->reporter}};
    while (!player->audio.done) {
        player->keeper.seen_s = clock_now_s();
        if (player->in_repair)
            repair(&keeper);
        else
            wake_wait(&player->keeper.wake, TURN_S);
        report_starvations(&keeper);
    }
    outlet_release(&player->outlet); /* here, since closing a device can hang too */
    player->keeper.done = true;
    wake_signal(&player->news);
    return NULL;
}
