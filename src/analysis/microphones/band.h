/* Learns, for a band of bins, the weights that pick each source from the microphones. */
#ifndef WFSMIX_ANALYSIS_MICROPHONES_BAND_H
#define WFSMIX_ANALYSIS_MICROPHONES_BAND_H

#include "analysis/microphones/ilrma.h"
#include "analysis/microphones/locate.h"

enum { BAND_BINS = 64 };

/* One worker's buffers. */
typedef struct BandLearner {
    const Antenna *antenna;
    const Findings *findings;
    Components principal[BAND_BINS], independent[BAND_BINS];
    float powers[BAND_BINS]; /* the microphones' mean */
    double first_hz, bin_hz;
    Ilrma ilrma;
    float *estimates;     /* a row per source */
    float *masks, *total; /* a real row per source, and their sum */
} BandLearner;

/* What one bin turned out to need and to hold. */
typedef struct BinFilter {
    float complex weights[MAX_FOUND_SOURCES][MAX_MICROPHONES];
    float source_powers[MAX_FOUND_SOURCES], microphone_power;
} BinFilter;

/* For spectra with rows of `length`, and at least one source. Failure shows in the pool. */
void band_init(BandLearner *band, Pool *pool, const Antenna *antenna, const Findings *findings,
               size_t length, double bin_hz);

/* Separates up to BAND_BINS bins, which the spectra hold from `first_index` on. */
void band_separate(BandLearner *band, const Spectra *spectra, size_t first_index, size_t bin_count,
                   double first_hz);

/* Then, for each of those bins: weights that give each source as it would be heard 1 m away, but
 * without the delay. */
void band_filter(BandLearner *band, size_t bin, BinFilter *filter);

#endif
