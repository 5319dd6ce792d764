#include "control/history.h"

#include "control/parameters.h"

#include <string.h>

/* The commands that overwrite one another have one type in common. */
static CommandType aspect_of(CommandType type) {
    switch (type) {
    case COMMAND_OBJECT_X:
    case COMMAND_OBJECT_Y:
    case COMMAND_OBJECT_AZIMUTH:
    case COMMAND_OBJECT_DISTANCE:
    case COMMAND_OBJECT_RELEASE:
        return COMMAND_OBJECT_POSITION;
    default:
        return type;
    }
}

static bool concerns_object(CommandType type) {
    return aspect_of(type) == COMMAND_OBJECT_POSITION || type == COMMAND_OBJECT_GAIN ||
           type == COMMAND_OBJECT_MUTE || type == COMMAND_OBJECT_SOLO;
}

static bool is_undoable(CommandType type) {
    return concerns_object(type) || type == COMMAND_AMBIENCE_GAIN || type == COMMAND_WIDTH ||
           type == COMMAND_KNOB || type == COMMAND_KNOB_SWEEP || type == COMMAND_PLAIN_STEREO ||
           type == COMMAND_RESET || type == COMMAND_LISTENER_POSITION ||
           type == COMMAND_LISTENER_YAW;
}

static bool restores(const Change *inverse, CommandType type, size_t index) {
    for (size_t i = 0; i < inverse->count; i++)
        if (aspect_of(inverse->commands[i].type) == aspect_of(type) &&
            inverse->commands[i].index == index)
            return true;
    return false;
}

static Command restoring_command(const EngineState *state, CommandType aspect, size_t index) {
    Command command = {.type = aspect, .index = index};
    if (aspect == COMMAND_LISTENER_POSITION)
        command.point = state->listener.position;
    else if (aspect != COMMAND_OBJECT_POSITION)
        command.value = command_reading(state, aspect, index);
    else if (state->objects[index].moved)
        command.point = state->objects[index].position;
    else
        command.type = COMMAND_OBJECT_RELEASE;
    return command;
}

/* The scene's commands go before the objects', since the knob and the width move objects. */
static void remember(Change *inverse, const EngineState *state, CommandType type, size_t index) {
    if (restores(inverse, type, index) || inverse->count == MAX_CHANGE_COMMANDS ||
        (concerns_object(type) && index >= state->object_count))
        return;
    size_t place = inverse->count++;
    for (;
         !concerns_object(type) && place > 0 && concerns_object(inverse->commands[place - 1].type);
         place--)
        inverse->commands[place] = inverse->commands[place - 1];
    inverse->commands[place] = restoring_command(state, aspect_of(type), index);
}

static void remember_arrangement(Change *inverse, const EngineState *state) {
    remember(inverse, state, COMMAND_KNOB, 0);
    remember(inverse, state, COMMAND_KNOB_SWEEP, 0);
    for (size_t object = 0; object < state->object_count; object++)
        remember(inverse, state, COMMAND_OBJECT_POSITION, object);
}

static void remember_scene(Change *inverse, const EngineState *state) {
    remember_arrangement(inverse, state);
    remember(inverse, state, COMMAND_AMBIENCE_GAIN, 0);
    remember(inverse, state, COMMAND_WIDTH, 0);
    for (size_t object = 0; object < state->object_count; object++) {
        remember(inverse, state, COMMAND_OBJECT_GAIN, object);
        remember(inverse, state, COMMAND_OBJECT_MUTE, object);
        remember(inverse, state, COMMAND_OBJECT_SOLO, object);
    }
}

static size_t slot_of(const History *history, size_t step) {
    return (history->first + step) % HISTORY_STEPS;
}

/* Not only the last step: the gestures of several clients interleave. HISTORY_STEPS if none. */
static size_t find_slot(const History *history, Gesture gesture) {
    for (size_t step = history->count; step-- > 0;) {
        const Gesture other = history->steps[slot_of(history, step)].gesture;
        if (other.client == gesture.client && other.number == gesture.number)
            return slot_of(history, step);
    }
    return HISTORY_STEPS;
}

static Change *inverse_of(History *history, Gesture gesture) {
    size_t slot = find_slot(history, gesture);
    if (slot == HISTORY_STEPS) {
        slot = slot_of(history, history->count);
        if (history->count < HISTORY_STEPS)
            history->count++;
        else
            history->first = slot_of(history, 1);
        history->steps[slot].gesture = gesture;
        history->steps[slot].inverse.count = 0;
        history->steps[slot].inverse.renames = false;
    }
    return &history->steps[slot].inverse;
}

bool history_wants(const History *history, Gesture gesture, const Change *change) {
    const size_t slot = find_slot(history, gesture);
    const Change *inverse = slot < HISTORY_STEPS ? &history->steps[slot].inverse : NULL;
    for (size_t i = 0; i < change->count; i++) {
        const Command *command = &change->commands[i];
        if (is_undoable(command->type) &&
            !(inverse && restores(inverse, command->type, command->index)))
            return true;
    }
    return change->renames;
}

void history_record(History *history, Gesture gesture, const Change *change,
                    const EngineState *before) {
    if (before->track_serial != history->track_serial) {
        history->track_serial = before->track_serial;
        history->count = 0;
    }
    if (!history_wants(history, gesture, change))
        return;
    Change *inverse = inverse_of(history, gesture);
    for (size_t i = 0; i < change->count; i++) {
        const Command *command = &change->commands[i];
        if (command->type == COMMAND_RESET)
            remember_scene(inverse, before);
        else if (command->type == COMMAND_KNOB || command->type == COMMAND_KNOB_SWEEP)
            remember_arrangement(inverse, before);
        else if (is_undoable(command->type))
            remember(inverse, before, command->type, command->index);
    }
    if (change->renames && !inverse->renames && change->renamed_object < before->object_count) {
        inverse->renames = true;
        inverse->renamed_object = change->renamed_object;
        memcpy(inverse->name, before->objects[change->renamed_object].name, NAME_BYTES);
    }
}

bool history_can_undo(const History *history, const EngineState *state) {
    return history->count > 0 && history->track_serial == state->track_serial;
}

const Change *history_undo(History *history, const EngineState *state) {
    if (!history_can_undo(history, state))
        return NULL;
    return &history->steps[slot_of(history, --history->count)].inverse;
}
