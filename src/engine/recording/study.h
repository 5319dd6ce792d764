/* Learns from a microphone recording where its sources are and how to separate them, and tells the
 * user what stood in the way. */
#ifndef WFSMIX_ENGINE_RECORDING_STUDY_H
#define WFSMIX_ENGINE_RECORDING_STUDY_H

#include "analysis/microphones/filters.h"
#include "base/bounds.h"
#include "engine/room_map.h"

/* The caller sets the first four fields and zeroes the rest. */
typedef struct Study {
    const char *path;
    const Settings *settings;
    const Reporter *reporter;
    int rate_hz; /* for the filters; 0 becomes the recording's own */

    RoomMap room;
    MicrophoneLayout working;          /* without the faulty microphones */
    Antenna antenna;                   /* of those */
    float channel_trims[MAX_CHANNELS]; /* for their gain and polarity */
} Study;

/* `filters` may be NULL, and stays empty if there are no sources. Clear it and the room whether or
 * not this succeeds. */
bool study_run(Study *study, Filters *filters, Error *error);

#endif
