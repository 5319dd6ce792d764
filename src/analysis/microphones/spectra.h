/* Short-time spectra of all microphones, laid out bin by bin, for as many bins as fit in memory. */
#ifndef WFSMIX_ANALYSIS_MICROPHONES_SPECTRA_H
#define WFSMIX_ANALYSIS_MICROPHONES_SPECTRA_H

#include "analysis/microphones/antenna.h"
#include "analysis/microphones/crew.h"

/* Hann windows overlap so that each sample is in this many frames. */
enum { FRAME_OVERLAP = 4 };

/* The sound to learn from: a recording, or pieces of one that are joined with fades. */
typedef struct Excerpts {
    const Antenna *antenna;
    const float *signals[MAX_MICROPHONES]; /* in the antenna's order; not all silent */
    float trims[MAX_MICROPHONES];          /* the factors that they have been multiplied by */
    size_t frames;
    int rate_hz;
} Excerpts;

/* The frame size nearest to a duration, among those of the form 2^n or 3 * 2^n. */
size_t spectra_frame_size(double duration_s, int rate_hz);

typedef struct Spectra Spectra;

/* It will hold `wanted_bins` at a time if they fit, and otherwise a multiple of `granule_bins`. */
Spectra *spectra_create(const Excerpts *excerpts, size_t frame_size, size_t wanted_bins,
                        size_t granule_bins, size_t worker_count, Error *error);
void spectra_destroy(Spectra *spectra);

size_t spectra_capacity(const Spectra *spectra);

/* Of each row: the number of frames, padded with silent ones. */
size_t spectra_row_length(const Spectra *spectra);

/* Replaces what it holds by the bins listed, in an arbitrary but constant unit. */
bool spectra_compute(Spectra *spectra, const size_t *bins, size_t count, const Crew *crew,
                     Error *error);

/* A row per microphone, for the bin at `index` in the list. */
const float *spectra_rows(const Spectra *spectra, size_t index);

#endif
