/* Applies learnt filters to a stream of microphone signals, by weighted overlap and add. */
#ifndef WFSMIX_ANALYSIS_MICROPHONES_UNMIXER_H
#define WFSMIX_ANALYSIS_MICROPHONES_UNMIXER_H

#include "analysis/microphones/filters.h"

/* The output is this many hops behind the input. */
enum { UNMIXER_DELAY_HOPS = FRAME_OVERLAP - 1 };

typedef struct Unmixer Unmixer;

/* The filters outlive it. Every output is multiplied by `gain`. */
Unmixer *unmixer_create(const Filters *filters, double gain, Error *error);
void unmixer_destroy(Unmixer *unmixer);

size_t unmixer_hop_frames(const Unmixer *unmixer);

/* Takes a hop of each microphone, and returns one of each source, valid until the next call. */
const float *const *unmixer_process(Unmixer *unmixer, const float *const *microphones);

#endif
