/* Makes the components of a band of neighbouring bins independent, by independent low-rank matrix
 * analysis (Kitamura, Ono, Sawada, Kameoka and Saruwatari): the power of each component, over the
 * band and over time, is modelled as a sum of a few spectra times envelopes. */
#ifndef WFSMIX_ANALYSIS_MICROPHONES_ILRMA_H
#define WFSMIX_ANALYSIS_MICROPHONES_ILRMA_H

#include "analysis/microphones/components.h"

typedef struct Ilrma {
    float *levels;           /* [bin][component][MODEL_RANK] */
    float *envelopes;        /* [component][MODEL_RANK] real rows */
    float *rising, *falling; /* like the envelopes: the two parts of their gradient */
    float *precisions;       /* a real row per component */
    float *power, *excess;   /* real rows */
} Ilrma;

/* For up to `bin_count` bins that are shaped like `like`. Failure shows in the pool. */
void ilrma_init(Ilrma *ilrma, Pool *pool, const Components *like, size_t bin_count);

/* Starts from the components as they are, and tends to keep their order. */
void ilrma_separate(Ilrma *ilrma, Components *bins, size_t bin_count);

#endif
