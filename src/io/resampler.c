#include "io/resampler.h"

#include <pthread.h>

soxr_t resampler_create(double from_hz, double to_hz, size_t channel_count, unsigned flags,
                        Error *error) {
    /* libsoxr sets up tables that all resamplers share, without a lock. */
    static pthread_mutex_t creation = PTHREAD_MUTEX_INITIALIZER;
    const soxr_datatype_t layout = flags & RESAMPLER_PLANAR ? SOXR_FLOAT32_S : SOXR_FLOAT32_I;
    const soxr_io_spec_t samples = soxr_io_spec(layout, layout);
    const soxr_quality_spec_t quality =
        soxr_quality_spec(SOXR_HQ, flags & RESAMPLER_VARIABLE ? SOXR_VR : 0);
    const soxr_runtime_spec_t one_thread = soxr_runtime_spec(1);
    soxr_error_t failure = NULL;
    pthread_mutex_lock(&creation);
    soxr_t resampler = soxr_create(from_hz, to_hz, (unsigned)channel_count, &failure, &samples,
                                   &quality, &one_thread);
    pthread_mutex_unlock(&creation);
    if (!resampler)
        error_set(error, "cannot resample to %.0f Hz: %s", to_hz, soxr_strerror(failure));
    return resampler;
}
