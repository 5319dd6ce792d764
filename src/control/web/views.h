/* The player as JSON. Each function returns a new reference, or NULL if out of memory. */
#ifndef WFSMIX_CONTROL_WEB_VIEWS_H
#define WFSMIX_CONTROL_WEB_VIEWS_H

#include "engine/engine.h"

#include <jansson.h>

/* Published: keys may be added, and never taken away. */
json_t *view_state(const Engine *engine, const EngineState *state);
json_t *view_object(const EngineState *state, size_t object);

/* The page's own, as page/types.js describes them: what never changes, and what does. */
json_t *view_room(const Engine *engine);
json_t *view_frame(const Engine *engine, const EngineState *state, bool can_undo);

/* The page's own: the part of the playlist around a track, since it may hold a million. */
json_t *view_tracks(const Engine *engine, size_t around);

/* Takes the reference. A string to free(), or NULL. */
char *view_text(json_t *view);

#endif
