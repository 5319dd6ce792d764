/* Finds where a mix's pans change: some directions fall silent for good while others begin. */
#ifndef WFSMIX_ANALYSIS_STEREO_SECTIONS_H
#define WFSMIX_ANALYSIS_STEREO_SECTIONS_H

#include "analysis/stereo/voter.h"

/* The chunks from `first` to before `end`. */
typedef struct Span {
    int64_t first, end;
} Span;

/* From 0 to 2: the shares of the votes, before and after, that have no counterpart on the other
 * side. It is 0 unless both are notable, for an instrument that enters or rests is no new section;
 * and unless each side has `least_chunks` that are not silent. */
double section_change(const Voter *voter, Span before, Span after, int64_t least_chunks);

/* How the votes for one direction divide among the bands. */
typedef struct Timbre {
    float roots[VOTE_BANDS]; /* of the shares */
} Timbre;

Timbre timbre_measure(const Voter *voter, Span span, double azimuth_deg);

/* From 0 for the same to 1 for no band in common (the square of Hellinger's distance). */
double timbre_difference(const Timbre *a, const Timbre *b);

#endif
