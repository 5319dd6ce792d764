#include "control/parameters.h"

#include "scene/scene.h"

#include <strings.h>

enum { MAX_SWEEP_S = 3600, MAX_TRACKS = 1 << 30 };

const Parameter player_parameters[] = {
    {"pause", VALUE_SWITCH, COMMAND_PAUSE, 0, 1, true},
    {"next", VALUE_TRIGGER, COMMAND_NEXT, 0, 1, true},
    {"previous", VALUE_TRIGGER, COMMAND_PREVIOUS, 0, 1, true},
    {"track", VALUE_TRACK, COMMAND_TRACK, 1, MAX_TRACKS, true},
    {"time", VALUE_NUMBER, COMMAND_SEEK, 0, 1e9, true},
    {"transition", VALUE_TRANSITION, COMMAND_TRANSITION, 0, TRANSITION_SLIDE, true},
    {"transition_time", VALUE_NUMBER, COMMAND_TRANSITION_TIME, 0, 3600, true},
    {"master", VALUE_NUMBER, COMMAND_MASTER_GAIN, MIN_GAIN_DB, MAX_GAIN_DB, true},
    {"panic", VALUE_SWITCH, COMMAND_PANIC, 0, 1, true},
    {"knob", VALUE_NUMBER, COMMAND_KNOB, -1, 1, true},
    {"sweep", VALUE_NUMBER, COMMAND_KNOB_SWEEP, 0, MAX_SWEEP_S, true},
    {"ambience", VALUE_NUMBER, COMMAND_AMBIENCE_GAIN, MIN_GAIN_DB, MAX_GAIN_DB, true},
    {"width", VALUE_NUMBER, COMMAND_WIDTH, MIN_WIDTH_DEG, MAX_WIDTH_DEG, true},
    {"stereo", VALUE_SWITCH, COMMAND_PLAIN_STEREO, 0, 1, true},
    {"reset", VALUE_TRIGGER, COMMAND_RESET, 0, 1, true},
    {"listener", VALUE_POINT, COMMAND_LISTENER_POSITION, -MAX_DISTANCE_M, MAX_DISTANCE_M, false},
    {"yaw", VALUE_NUMBER, COMMAND_LISTENER_YAW, -180, 180, false},
    {0},
};

const Parameter object_parameters[] = {
    {"x", VALUE_NUMBER, COMMAND_OBJECT_X, -MAX_DISTANCE_M, MAX_DISTANCE_M, true},
    {"y", VALUE_NUMBER, COMMAND_OBJECT_Y, -MAX_DISTANCE_M, MAX_DISTANCE_M, true},
    {"distance", VALUE_NUMBER, COMMAND_OBJECT_DISTANCE, 0, MAX_DISTANCE_M, true},
    {"azimuth", VALUE_NUMBER, COMMAND_OBJECT_AZIMUTH, -360, 360, true},
    {"gain_db", VALUE_NUMBER, COMMAND_OBJECT_GAIN, MIN_GAIN_DB, MAX_GAIN_DB, true},
    {"mute", VALUE_SWITCH, COMMAND_OBJECT_MUTE, 0, 1, true},
    {"solo", VALUE_SWITCH, COMMAND_OBJECT_SOLO, 0, 1, false},
    {"position", VALUE_POINT, COMMAND_OBJECT_POSITION, -MAX_DISTANCE_M, MAX_DISTANCE_M, false},
    {"release", VALUE_TRIGGER, COMMAND_OBJECT_RELEASE, 0, 1, false},
    {0},
};

const Parameter speaker_parameters[] = {
    {"mute", VALUE_SWITCH, COMMAND_SPEAKER_MUTE, 0, 1, false},
    {"test", VALUE_TRIGGER, COMMAND_SPEAKER_TEST, 0, 1, false},
    {0},
};

const char *const transition_names[] = {[TRANSITION_GAPLESS] = "gapless",
                                        [TRANSITION_FADE] = "fade",
                                        [TRANSITION_SLIDE] = "slide",
                                        NULL};

bool transition_from_name(const char *name, double *value) {
    for (size_t i = 0; transition_names[i]; i++) {
        if (strcasecmp(name, transition_names[i]) == 0) {
            *value = (double)i;
            return true;
        }
    }
    return false;
}

Command parameter_command(const Parameter *parameter, size_t index, double value) {
    if (parameter->kind == VALUE_TRACK)
        return (Command){.type = parameter->command, .index = (size_t)lround(value) - 1};
    if (parameter->kind == VALUE_TRANSITION)
        return (Command){.type = parameter->command, .index = (size_t)lround(value)};
    return (Command){.type = parameter->command, .index = index, .value = value};
}

double command_reading(const EngineState *state, CommandType type, size_t index) {
    switch (type) {
    case COMMAND_OBJECT_X:
        return state->objects[index].position.x;
    case COMMAND_OBJECT_Y:
        return state->objects[index].position.y;
    case COMMAND_OBJECT_AZIMUTH:
        return point_azimuth(state->objects[index].position);
    case COMMAND_OBJECT_DISTANCE:
        return point_length(state->objects[index].position);
    case COMMAND_OBJECT_GAIN:
        return state->objects[index].gain_db;
    case COMMAND_OBJECT_MUTE:
        return state->objects[index].mute;
    case COMMAND_OBJECT_SOLO:
        return state->objects[index].solo;
    case COMMAND_AMBIENCE_GAIN:
        return state->ambience_gain_db;
    case COMMAND_WIDTH:
        return state->width_deg;
    case COMMAND_KNOB:
        return state->knob < 0 ? -1 : state->knob;
    case COMMAND_KNOB_SWEEP:
        return state->knob_sweep_s;
    case COMMAND_PLAIN_STEREO:
        return state->plain_stereo;
    case COMMAND_MASTER_GAIN:
        return state->master_gain_db;
    case COMMAND_PANIC:
        return state->panic;
    case COMMAND_LISTENER_YAW:
        return state->listener.yaw_deg;
    case COMMAND_SPEAKER_MUTE:
        return state->speakers_muted[index];
    case COMMAND_PAUSE:
        return state->paused;
    case COMMAND_TRACK:
        return (double)state->track + 1;
    case COMMAND_SEEK:
        return state->time_s;
    case COMMAND_TRANSITION:
        return state->transition;
    case COMMAND_TRANSITION_TIME:
        return state->transition_s;
    default:
        return NAN;
    }
}
