/* Counts the voters' votes for places in the room: the steering-vector search's inner loop. */
#ifndef WFSMIX_ANALYSIS_MICROPHONES_POLL_H
#define WFSMIX_ANALYSIS_MICROPHONES_POLL_H

#include "analysis/microphones/voters.h"

/* Votes are counted for this many places at once. */
enum { POLL_PLACES = 64 };

/* votes[voter * POLL_PLACES + place], from 0 to 1: the square of how much better than by chance a
 * voter fits a source at that place. Phases are compared across the whole layout up to
 * `coherent_hz`. */
void poll_places(const Voters *voters, const Place *places, double coherent_hz, float *votes);

#endif
