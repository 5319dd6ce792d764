/* What a microphone recording shows of its room, for drawing: the microphones, a map of the
 * evidence for a source, and the sources found. */
#ifndef WFSMIX_ENGINE_ROOM_MAP_H
#define WFSMIX_ENGINE_ROOM_MAP_H

#include "analysis/microphones/checkup.h"
#include "analysis/microphones/locate.h"
#include "base/reporter.h"
#include "engine/settings.h"

typedef struct RoomMap {
    MicrophoneLayout layout;                 /* with the region that was searched */
    MicrophoneState states[MAX_MICROPHONES]; /* in the layout's order; faulty ones were left out */
    /* `sources` are the objects of the recording's scene, in their order. `map` has no values if
     * the recording is silent. */
    Findings findings;
} RoomMap;

/* Locates the sources of a recording as source_open_recording() does, with the same notices and
 * progress, but separates nothing. Uses the settings' microphone file, object count and threads.
 * Clear the map whether or not this succeeds. */
bool room_map_make(const char *path, const Settings *settings, const Reporter *reporter,
                   RoomMap *map, Error *error);
void room_map_clear(RoomMap *map);

#endif
