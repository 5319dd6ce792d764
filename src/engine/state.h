/* A snapshot of a running engine, for controllers and status lines. */
#ifndef WFSMIX_ENGINE_STATE_H
#define WFSMIX_ENGINE_STATE_H

#include "engine/settings.h"
#include "scene/reshape.h"

#include <stdint.h>

typedef enum CardState { CARD_STARTING, CARD_RUNNING, CARD_LOST } CardState;

/* What only the player knows. */
typedef struct Health {
    CardState card;
    double load; /* share of real time spent rendering */
    uint64_t underruns;
} Health;

enum { SHOWN_FILE_BYTES = 256 };

typedef struct ObjectState {
    char name[NAME_BYTES];
    char file[SHOWN_FILE_BYTES]; /* relative to a stored scene's folder; otherwise empty */
    Point position; /* where it was asked to be; the sound follows within milliseconds */
    Point rendered; /* the nearest position in reach */
    double gain_db;
    bool mute, solo, plane;
    bool moved;   /* by a controller */
    bool present; /* an up-mixed object may be absent from a section */
    float level;  /* recent peak after its gain, linear */
} ObjectState;

typedef struct EngineState {
    ObjectState objects[MAX_OBJECTS];
    size_t object_count;
    bool has_ambience;
    char ambience_file[SHOWN_FILE_BYTES];
    double ambience_gain_db;
    float ambience_level;
    double width_deg, distance_m;
    double knob;         /* negative while off */
    double knob_sweep_s; /* 0 while off */
    double knob_gain_db; /* that keeps its arrangement as loud as the scene */
    Fit fit;             /* which the positions already have */
    bool plain_stereo;

    double master_gain_db;
    bool panic;
    Pose listener;
    bool speakers_muted[MAX_SPEAKERS];  /* indexed like Array.speakers */
    float channel_levels[MAX_CHANNELS]; /* recent peak per output channel, linear */
    double limiting_db;                 /* recent gain reduction; 0 or more */

    size_t track;          /* index into the playlist */
    uint64_t track_serial; /* changes whenever the objects become those of another track */
    char title[256];
    double time_s, duration_s; /* the duration is negative if unknown */
    bool paused, seekable;
    Transition transition;
    double transition_s, max_transition_s;

    Health health;
} EngineState;

#endif
