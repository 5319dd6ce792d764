/* Makes libsoxr's resamplers, which two threads must never do at once. */
#ifndef WFSMIX_IO_RESAMPLER_H
#define WFSMIX_IO_RESAMPLER_H

#include "base/error.h"

#include <soxr.h>

/* Without these, it takes interleaved floats at a fixed ratio. A variable one is made for the
 * highest ratio of input to output rate that soxr_set_io_ratio() will get. */
enum { RESAMPLER_PLANAR = 1, RESAMPLER_VARIABLE = 2 };

/* Linear phase and 20 bits, on the calling thread only. Free it with soxr_delete(). */
soxr_t resampler_create(double from_hz, double to_hz, size_t channel_count, unsigned flags,
                        Error *error);

#endif
