/* Reads a source ahead of the audio thread, and hands it over from any frame on. */
#ifndef WFSMIX_ENGINE_MIX_DECK_H
#define WFSMIX_ENGINE_MIX_DECK_H

#include "base/wake.h"
#include "engine/jobs.h"
#include "engine/source.h"

typedef struct DeckSetup {
    double lookahead_s;  /* how early the end must be known */
    int64_t start_frame; /* where in the track the source begins */
    bool threaded;       /* otherwise someone calls deck_fill() */
    bool live;           /* the source blocks until its time has come, so nothing is read at once */
    bool forgiving;      /* a read error is reported and ends the track, rather than failing */
    const char *name;
    const Reporter *reporter;
    Wake *news;            /* signalled when there is more to take; or NULL */
    TrackSummary *summary; /* filled in when the source ends; or NULL */
} DeckSetup;

/* A block of a track. The signals are the source's, then the two of the ambience. */
typedef struct DeckBlock {
    float **signals; /* may be changed in place; undefined where not present */
    bool *present;
    Point *positions;
} DeckBlock;

typedef struct Deck Deck;

/* Takes over the source, also on failure, and reads its first block unless it is live. */
Deck *deck_create(Source *source, const DeckSetup *setup, Error *error);
void deck_destroy(Deck *deck);

/* Without a thread: reads a little further. */
void deck_fill(Deck *deck);

/* Any thread. */
const Source *deck_source(const Deck *deck);
const Error *deck_failure(const Deck *deck); /* NULL unless reading failed */
size_t deck_buffered_frames(const Deck *deck);

/* --- The audio thread. */

/* Whether so many frames can be taken, or else all that is left. */
bool deck_has(const Deck *deck, int64_t frames);

enum { DECK_PLENTY = -1 };

/* The frames that are left, or DECK_PLENTY for more than deck_has() has promised. */
int64_t deck_remaining(const Deck *deck);

int64_t deck_frames_taken(const Deck *deck);

/* A block that begins with `lead_frames` of silence, and is silent after the source's end. It stays
 * valid until the next call. */
const DeckBlock *deck_take(Deck *deck, size_t lead_frames);

/* The block that was taken last. */
const DeckBlock *deck_block(const Deck *deck);

#endif
