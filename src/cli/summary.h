/* What render and analyze say when they are done. */
#ifndef WFSMIX_CLI_SUMMARY_H
#define WFSMIX_CLI_SUMMARY_H

#include "engine/jobs.h"

#include <jansson.h>

/* A line for each object, and one for the ambience. */
void summary_say_track(const TrackSummary *track);

/* An object's name, place and share of the energy. */
json_t *summary_object_json(const ObjectSummary *object);

#endif
