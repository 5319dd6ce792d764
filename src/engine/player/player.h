/* Plays a feed on a sound card, and keeps playing whatever happens to the card. */
#ifndef WFSMIX_ENGINE_PLAYER_PLAYER_H
#define WFSMIX_ENGINE_PLAYER_PLAYER_H

#include "engine/player/feed.h"
#include "io/card/card.h"

typedef struct PlayerSettings {
    const char *device;
    size_t period_frames, period_count;
    bool period_adapts; /* as in CardRequest */
    int priority;       /* real-time, from 1 to 99; 0 asks for neither that nor locked memory */
} PlayerSettings;

typedef struct PlayerStatus {
    Health health;
    uint64_t dropouts; /* underruns and all other faults */
    double heard_s;    /* how much of the feed has left the card's buffer */
    bool responsive;   /* no thread is stuck in a driver; true also while the card is away */
    bool finished;
    bool feed_failed;
} PlayerStatus;

typedef struct Player Player;

/* Opens the card and starts. The device's name, the feed's context and the reporter outlive it. */
Player *player_start(const PlayerSettings *settings, const Feed *feed, const Reporter *reporter,
                     Error *error);

/* As the card was at the start. */
const CardInfo *player_card(const Player *player);

PlayerStatus player_status(const Player *player);

/* Returns whether it has finished, at the latest after `timeout_s`. One thread at a time. */
bool player_wait(Player *player, double timeout_s);

/* Fades out if it is still playing, and frees it. False if a driver has not let go of one of its
 * threads: then the player stays, and so must everything that it uses. */
bool player_stop(Player *player);

#endif
