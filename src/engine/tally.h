/* Adds up what a source delivers: how much of it each object is, and where that mostly stands. */
#ifndef WFSMIX_ENGINE_TALLY_H
#define WFSMIX_ENGINE_TALLY_H

#include "base/pool.h"
#include "engine/jobs.h"
#include "engine/source.h"

typedef struct Tally Tally;

/* The source outlives it. Failure shows in the pool. */
Tally *tally_create(Pool *pool, const Source *source);

void tally_add(Tally *tally, const SourceBlock *block);

/* `slots`, unless NULL, gets the source's index of each object of the summary. An up-mix's slots
 * that never sounded are left out, and the rest are named by their order. */
void tally_summarise(const Tally *tally, TrackSummary *summary, size_t slots[MAX_OBJECTS]);

#endif
