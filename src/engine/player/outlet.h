/* A playback card, with the buffers that are cut to its rate and period. */
#ifndef WFSMIX_ENGINE_PLAYER_OUTLET_H
#define WFSMIX_ENGINE_PLAYER_OUTLET_H

#include "engine/player/fader.h"
#include "engine/player/reel.h"
#include "io/card/card.h"

/* Starts as {.request = ...}, with the feed's channels and rate. */
typedef struct Outlet {
    CardRequest request;
    Card *card; /* NULL while it is closed */
    CardInfo info;
    Pool pool;
    Reel *reel;
    Fader fader;
    float **period; /* a period for each of the feed's channels */
} Outlet;

/* The reel outlasts a card that comes back as it was. */
bool outlet_open(Outlet *outlet, Error *error);
void outlet_close_card(Outlet *outlet);
void outlet_release(Outlet *outlet);

#endif
