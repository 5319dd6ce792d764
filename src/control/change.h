/* One request of a user's, as it goes to the engine or comes back from the history. */
#ifndef WFSMIX_CONTROL_CHANGE_H
#define WFSMIX_CONTROL_CHANGE_H

#include "base/bounds.h"
#include "engine/command.h"

/* Room to undo a reset: each object's position, gain, mute and solo, and the scene's settings. */
enum { MAX_CHANGE_COMMANDS = 4 * MAX_OBJECTS + 8 };

typedef struct Change {
    Command commands[MAX_CHANGE_COMMANDS];
    size_t count;
    bool renames;
    size_t renamed_object;
    char name[NAME_BYTES];
} Change;

#endif
