/* Makes tracks from the entries of a playlist. One thread at a time, never the audio thread. */
#ifndef WFSMIX_ENGINE_MIX_LOADER_H
#define WFSMIX_ENGINE_MIX_LOADER_H

#include "engine/engine.h"
#include "engine/mix/track.h"
#include "io/playlist_file.h"

/* Filled in by its owner; the rig need not be started before loader_make_track(). */
typedef struct Loader {
    const EngineSetup *setup;
    const PathList *paths;
    const Rig *rig;
    double lookahead_s;
    bool threaded;
    Wake *news; /* for the decks to signal, or NULL */

    /* Its own, starting at zero. */
    bool has_loaded, told_of_reach, knows_loudness;
    size_t loudness_index;
    double loudness_db;
} Loader;

/* At the rig's rate, once that is started. `gapless` prepares its end for such a join. */
Source *loader_open_source(Loader *loader, size_t index, double start_s, bool gapless,
                           Error *error);

/* Takes over the source, also on failure. */
Track *loader_make_track(Loader *loader, Source *source, size_t index, double start_s,
                         Error *error);

/* Gives a track its knob, which it may already be playing without. Only running out of memory, an
 * unreadable HRTF set or an interruption make it fail. */
bool loader_plan_knob(const Loader *loader, Track *track, Error *error);

/* After an entry has failed. When playing, reports that and moves on to another in a direction of 1
 * or -1, until each has had its try; `*tries` starts at 0. False if the search is over. */
bool loader_skip(const Loader *loader, size_t *index, int direction, size_t *tries, Error *error);

/* Any thread. The entry after or before another, if there is one. */
bool loader_neighbour(const Loader *loader, size_t index, int direction, size_t *neighbour);

#endif
