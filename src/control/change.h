/* One request of a user's, as it goes to the engine or comes back from the history. */
#ifndef WFSMIX_CONTROL_CHANGE_H
#define WFSMIX_CONTROL_CHANGE_H

#include "engine/engine.h"

/* Room to undo a reset: each object's position, gain, mute and solo, and the scene's settings. */
enum { MAX_CHANGE_COMMANDS = 4 * MAX_OBJECTS + 8 };

typedef struct Change {
    Command commands[MAX_CHANGE_COMMANDS];
    size_t count;
    bool renames;
    size_t renamed_object;
    char name[NAME_BYTES];
} Change;

/* It waits a little if the engine's queue is full, so that a flood from one controller does not
 * cost another its panic mute. False if there is still no room. */
bool change_send(const Change *change, Engine *engine);

#endif
