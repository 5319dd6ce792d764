/* The sound devices that ALSA knows, and what each can do. */
#ifndef WFSMIX_IO_CARD_CARD_LIST_H
#define WFSMIX_IO_CARD_CARD_LIST_H

#include "io/card/card.h"

typedef struct CardAbilities {
    bool present;     /* the device has this direction */
    char problem[96]; /* why it cannot be opened now, and the rest is unknown; or empty */
    size_t min_channels, max_channels;
    int min_rate_hz, max_rate_hz;
    bool sound_server;
} CardAbilities;

typedef struct CardEntry {
    char device[128]; /* the name to open it by */
    char description[160];
    CardAbilities abilities[2]; /* by CardDirection */
} CardEntry;

/* Starts as {0}. */
typedef struct CardList {
    CardEntry *entries;
    size_t count;
} CardList;

/* Every hardware device, then those of ALSA's configuration that belong to no one card. Each is
 * opened for a moment. */
bool card_list_read(CardList *list, Error *error);

/* Appends one device by its name, whether or not it exists. */
bool card_list_add(CardList *list, const char *device, Error *error);

void card_list_clear(CardList *list);

#endif
