/* Shows how playing is going: a status line on a terminal, and plain log lines otherwise. */
#ifndef WFSMIX_CLI_PLAY_STATUS_H
#define WFSMIX_CLI_PLAY_STATUS_H

#include "engine/player/player.h"
#include "engine/player/recovery.h"

/* Starts as {.engine = ...}. */
typedef struct PlayStatus {
    Engine *engine;
    char line[512]; /* as last shown */
    bool track_named;
    size_t stuck_updates;
    size_t track;
    double logged_s, limited_s;
    Throttle limitings;
} PlayStatus;

/* Says how the card runs. */
void play_status_begin(PlayStatus *status, const char *device, const CardInfo *card);

/* Several times a second. */
void play_status_update(PlayStatus *status, const PlayerStatus *player);

#endif
