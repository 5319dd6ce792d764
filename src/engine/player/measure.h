/* The two ways to a recording of the sweeps: through cards, or through files. */
#ifndef WFSMIX_ENGINE_PLAYER_MEASURE_H
#define WFSMIX_ENGINE_PLAYER_MEASURE_H

#include "analysis/calibration/calibration.h"
#include "engine/player/player.h"
#include "engine/player/solos.h"

/* One microphone's samples. Starts as {0}; clear it whether or not it was filled. */
typedef struct Take {
    float *samples;
    size_t frames, capacity;
    int rate_hz;
} Take;

void take_clear(Take *take);

/* Channels count from 0. */
Card *measure_open_microphone(const char *device, size_t channel, Error *error);

/* Records a player that has just started on `duration_s` of sweeps. A fault of either card spoils
 * the timing, and is a failure. */
bool measure_record(Card *microphone, Player *player, double duration_s, const Reporter *reporter,
                    Take *take, Error *error);

bool measure_write_sweeps(Solos *sweeps, const char *path, const Reporter *reporter, Error *error);
bool measure_read(const char *path, size_t channel, const Reporter *reporter, Take *take,
                  Error *error);

#endif
