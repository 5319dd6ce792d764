/* What controllers can set, by name. OSC, HTTP and the page all go by these tables. */
#ifndef WFSMIX_CONTROL_PARAMETERS_H
#define WFSMIX_CONTROL_PARAMETERS_H

#include "engine/command.h"
#include "engine/state.h"

typedef enum ValueKind {
    VALUE_NUMBER,
    VALUE_SWITCH,
    VALUE_TRIGGER,    /* an action without a value */
    VALUE_TRACK,      /* a place in the playlist, from 1 */
    VALUE_TRANSITION, /* a Transition, by name */
    VALUE_POINT,
} ValueKind;

/* A table of parameters ends with one that has no name. */
typedef struct Parameter {
    const char *name;
    ValueKind kind;
    CommandType command;
    double low, high; /* the range of a number */
    bool published;   /* part of the OSC or HTTP interface for good; the rest is the page's own */
} Parameter;

extern const Parameter player_parameters[], object_parameters[], speaker_parameters[];

/* Indexed by Transition, and ended by NULL. */
extern const char *const transition_names[];

/* False if no transition has that name. */
bool transition_from_name(const char *name, double *value);

/* The command that gives a parameter of an object, a speaker or the player a value in range. */
Command parameter_command(const Parameter *parameter, size_t index, double value);

/* The value that a command of this type would need to leave things as they are; NaN for commands
 * that hold no value. */
double command_reading(const EngineState *state, CommandType type, size_t index);

#endif
