/* The mixing desk that all web clients share: changes with one history, and saving. Any thread. */
#ifndef WFSMIX_CONTROL_DESK_H
#define WFSMIX_CONTROL_DESK_H

#include "control/history.h"
#include "engine/engine.h"

typedef struct Desk Desk;

/* `save_folder` may be NULL. Returns NULL if out of memory. */
Desk *desk_create(Engine *engine, const char *save_folder);
void desk_destroy(Desk *desk);

Engine *desk_engine(const Desk *desk);

/* A number that no other client has, for its gestures. */
uint64_t desk_new_client(Desk *desk);

/* False if the engine takes no commands at the moment. */
bool desk_apply(Desk *desk, Gesture gesture, const Change *change);

bool desk_can_undo(Desk *desk, const EngineState *state);
void desk_undo(Desk *desk);

/* Returns when the scene is stored. One save runs at a time; another is refused meanwhile. */
bool desk_save(Desk *desk, Error *error);

#endif
