/* Decides which tracks sound when: the playlist's order, transitions, skips and seeks. Audio
 * thread.
 */
#ifndef WFSMIX_ENGINE_MIX_TRANSPORT_H
#define WFSMIX_ENGINE_MIX_TRANSPORT_H

#include "engine/mix/changer.h"

/* Two overlap in a transition; more only when someone keeps skipping. */
enum { MOST_SOUNDING_TRACKS = 6 };

typedef enum CueState {
    CUE_NONE,   /* nothing follows */
    CUE_WANTED, /* not yet ordered */
    CUE_ORDERED,
    CUE_READY,
    CUE_MISSING, /* nothing could be opened */
} CueState;

/* The track that comes next. */
typedef struct Cue {
    CueState state;
    TrackOrder order;
    Track *track; /* also one that is no longer wanted, until it can be retired */
    bool skip;    /* it starts as soon as it can, not at the current track's end */
    bool seek;
} Cue;

typedef struct Transport {
    Changer *changer;
    const Panel *panel;
    Bus *bus;
    Track *tracks[MOST_SOUNDING_TRACKS]; /* oldest first; the last is the current one */
    size_t track_count;
    Cue cue;
    int64_t frame; /* where the next block begins; it stands still in a pause */
    uint64_t serial;
    Transition transition;
    double transition_s, max_transition_s;
    Deck *awaited;        /* after ENGINE_STARVED: the deck that is behind, or NULL */
    const Error *failure; /* after ENGINE_FAILED */
} Transport;

/* Takes over the first track. The caller has set the fields up to `bus`, and those of the
 * transition. */
void transport_start(Transport *transport, Track *first);

/* Not on the audio thread, and after the changer is cleared. */
void transport_clear(Transport *transport);

static inline Track *transport_current(const Transport *transport) {
    return transport->tracks[transport->track_count - 1];
}

/* Ignores commands that are not its own. */
void transport_apply(Transport *transport, const Command *command);

/* Starts what is due in the next block, and tells whether that can be played: ENGINE_BLOCK,
 * ENGINE_STARVED or ENGINE_FAILED. Consumes nothing, so it may be called again. */
EngineStatus transport_prepare(Transport *transport);

void transport_play(Transport *transport);

/* The frame at which the last track ends, once that is known. */
bool transport_end(const Transport *transport, int64_t *frame);

void transport_describe(const Transport *transport, EngineState *state);

#endif
