/* The records of an output folder. Each is a file of its own, replaced atomically, so any number of
 * processes and machines can share the folder, and copying folders together merges them. */
#ifndef WFSMIX_IO_CATALOGUE_STATE_H
#define WFSMIX_IO_CATALOGUE_STATE_H

#include "base/reporter.h"
#include "io/catalogue/record.h"

#define STATE_FOLDER_NAME ".wfsmix"

/* Starts as {0}. Sorted by output. */
typedef struct BatchState {
    TrackRecord *records;
    size_t count, capacity;
    Pool pool;
} BatchState;

/* Whether a batch has written to the folder. */
bool batch_state_exists(const char *folder);

/* Makes the folder, if need be, and the place for its records. */
bool batch_state_create(const char *folder, Error *error);

/* Adds a folder's records, if it has any. Damaged ones are left out, with a notice. */
bool batch_state_load(BatchState *state, const char *folder, const Reporter *reporter,
                      Error *error);
void batch_state_clear(BatchState *state);

/* NULL if there is none. */
const TrackRecord *batch_state_find(const BatchState *state, const char *output);

/* Any thread. */
bool batch_state_store(const char *folder, const TrackRecord *record, Error *error);
void batch_state_forget(const char *folder, const char *output);

/* Waits until no other process holds the folder's lock. Returns a descriptor to close, or -1 where
 * the file system has no locks. */
int batch_state_lock(const char *folder);

#endif
