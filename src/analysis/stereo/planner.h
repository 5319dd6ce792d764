/* Turns the votes around each chunk into that chunk's layout. */
#ifndef WFSMIX_ANALYSIS_STEREO_PLANNER_H
#define WFSMIX_ANALYSIS_STEREO_PLANNER_H

#include "analysis/stereo/timeline.h"
#include "analysis/stereo/voter.h"

typedef struct PlannerSettings {
    int rate_hz;
    size_t chunk_frames;
    size_t slot_count;
    bool fill_slots; /* the count is given, rather than found */
    bool live;       /* from past votes only; the timeline then runs ahead of them */
} PlannerSettings;

typedef struct Planner Planner;

/* How many chunks the timeline lags the votes by, and how many of them it must be able to read. */
size_t planner_horizon_chunks(const PlannerSettings *settings);
size_t planner_memory_chunks(const PlannerSettings *settings);

Planner *planner_create(const PlannerSettings *settings, Error *error);
void planner_destroy(Planner *planner);

/* Extends the timeline as far as the votes allow. When it is called makes no difference. */
void planner_run(Planner *planner, const Voter *voter, Timeline *timeline);

#endif
