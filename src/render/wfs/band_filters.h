/* The filters that turn a voice into its bands:
 *
 *     voice -> subwoofer crossover -> equaliser -> split -> low and high band
 *                       \-> subwoofer band
 *
 * and the interpolator that each band's delays need. */
#ifndef WFSMIX_RENDER_WFS_BAND_FILTERS_H
#define WFSMIX_RENDER_WFS_BAND_FILTERS_H

#include "dsp/equaliser.h"
#include "dsp/fractional_delay.h"
#include "render/drive.h"

typedef struct BandFilters {
    size_t band_count; /* BAND_SUB is the last, and only counted if there are subwoofers */
    Crossover subwoofer, split;
    Equaliser equaliser;
    DelayExpansion expansions[BAND_COUNT];
} BandFilters;

/* Valid for as long as the driver. */
const BandFilters *driver_band_filters(const Driver *driver);

#endif
