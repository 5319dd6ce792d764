/* What a controller can ask of a running engine. */
#ifndef WFSMIX_ENGINE_COMMAND_H
#define WFSMIX_ENGINE_COMMAND_H

#include "base/geometry.h"

#include <stddef.h>

/* A switch is on when `value` is not 0. Values out of range are clamped. */
typedef enum CommandType {
    /* Object `index` of the current track, from 0. Moving takes it off its path and the knob. */
    COMMAND_OBJECT_POSITION, /* point */
    COMMAND_OBJECT_X,
    COMMAND_OBJECT_Y,
    COMMAND_OBJECT_AZIMUTH,
    COMMAND_OBJECT_DISTANCE,
    COMMAND_OBJECT_RELEASE, /* back to where the scene or the knob has it */
    COMMAND_OBJECT_GAIN,    /* dB */
    COMMAND_OBJECT_MUTE,
    COMMAND_OBJECT_SOLO,
    /* The scene. */
    COMMAND_AMBIENCE_GAIN, /* dB */
    COMMAND_WIDTH,         /* degrees */
    COMMAND_KNOB,          /* 0 to 1, or negative for off; ends a sweep and releases all objects */
    COMMAND_KNOB_SWEEP,    /* seconds from end to end; 0 stops it */
    COMMAND_PLAIN_STEREO,
    COMMAND_RESET, /* objects, ambience, width and knob as the scene and the settings have them */
    /* The output. */
    COMMAND_MASTER_GAIN, /* dB */
    COMMAND_PANIC,
    COMMAND_LISTENER_POSITION, /* point */
    COMMAND_LISTENER_YAW,
    COMMAND_SPEAKER_MUTE, /* `index` into Array.speakers */
    COMMAND_SPEAKER_TEST, /* a second of noise from speaker `index` */
    /* Transport. */
    COMMAND_PAUSE,
    COMMAND_NEXT,
    COMMAND_PREVIOUS,
    COMMAND_TRACK,           /* `index` into the playlist */
    COMMAND_SEEK,            /* seconds */
    COMMAND_TRANSITION,      /* `index` is a Transition */
    COMMAND_TRANSITION_TIME, /* seconds, up to EngineState.max_transition_s */
} CommandType;

typedef struct Command {
    CommandType type;
    size_t index;
    double value;
    Point point;
} Command;

#endif
