/* Turns a feed's blocks into a card's periods, at the card's rate. It remembers what the card has
 * been given, so that what a fault swallowed can be played again. */
#ifndef WFSMIX_ENGINE_PLAYER_REEL_H
#define WFSMIX_ENGINE_PLAYER_REEL_H

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

typedef struct ReelSettings {
    size_t channel_count;
    int feed_rate_hz, card_rate_hz;
    size_t period_frames;  /* the most that is taken at once */
    size_t history_frames; /* the furthest that it is rewound */
} ReelSettings;

/* Counts are in the card's frames. All but the first two functions are fit for the audio thread. */
typedef struct Reel Reel;

Reel *reel_create(const ReelSettings *settings, Error *error);
void reel_destroy(Reel *reel);

/* How many frames can be taken, up to a period. */
size_t reel_ready(Reel *reel);

/* Up to BLOCK_FRAMES of the feed's, while less than a period is ready. NULL is silence. */
void reel_append(Reel *reel, const float *const *channels, size_t frames);

void reel_take(Reel *reel, float *const *channels, size_t frames);
void reel_rewind(Reel *reel, size_t frames);

/* Frames taken so far, less those rewound. */
uint64_t reel_position(const Reel *reel);

/* Frames appended and not yet taken, ready or not. */
double reel_backlog(const Reel *reel);

/* The most by which the backlog can exceed what is ready. */
size_t reel_latency(const Reel *reel);

#endif
