/* Requests in JSON, turned into changes. A request with any fault is refused as a whole. */
#ifndef WFSMIX_CONTROL_WEB_PATCH_H
#define WFSMIX_CONTROL_WEB_PATCH_H

#include "base/error.h"
#include "control/change.h"

#include <stdint.h>

enum { MAX_PATCH_BYTES = 4096 };

/* The body of PATCH /api/objects/N: published fields only. */
bool patch_read_object(const char *text, size_t bytes, size_t object, Change *change, Error *error);

/* What the page sends: {"gesture": N, "scope": "player", "objects" or "speakers", "index": N,
 * "set": {PARAMETER: VALUE}}, or {"undo": true}. */
typedef struct PageMessage {
    bool undo;
    uint64_t gesture;
    Change change;
} PageMessage;

bool patch_read_message(const char *text, size_t bytes, PageMessage *message, Error *error);

#endif
