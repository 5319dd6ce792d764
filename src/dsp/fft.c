#include "dsp/fft.h"

#include "base/pool.h"

#include <fftw3.h>
#include <pthread.h>
#include <stdlib.h>

typedef struct Plans {
    fftwf_plan forward, inverse;
} Plans;

struct Fft {
    Plans plans;
};

struct ComplexFft {
    Plans plans;
};

/* FFTW's planner is not thread-safe. */
static pthread_mutex_t planner_lock = PTHREAD_MUTEX_INITIALIZER;

static void plans_destroy(Plans *plans) {
    if (!plans)
        return;
    pthread_mutex_lock(&planner_lock);
    fftwf_destroy_plan(plans->forward);
    fftwf_destroy_plan(plans->inverse);
    pthread_mutex_unlock(&planner_lock);
    free(plans);
}

/* FFTW_ESTIMATE, because measured plans, and with them the last bits, differ from run to run. */
static Plans *plans_create(size_t size, bool real, Error *error) {
    Pool pool = {0};
    float complex *in = POOL_TAKE(&pool, float complex, size);
    float complex *out = POOL_TAKE(&pool, float complex, size);
    Plans *plans = pool.failed ? NULL : calloc(1, sizeof *plans);
    if (plans) {
        const int points = (int)size;
        pthread_mutex_lock(&planner_lock);
        if (real) {
            plans->forward = fftwf_plan_dft_r2c_1d(points, (float *)in, out, FFTW_ESTIMATE);
            plans->inverse = fftwf_plan_dft_c2r_1d(points, in, (float *)out, FFTW_ESTIMATE);
        } else {
            plans->forward = fftwf_plan_dft_1d(points, in, out, FFTW_FORWARD, FFTW_ESTIMATE);
            plans->inverse = fftwf_plan_dft_1d(points, in, out, FFTW_BACKWARD, FFTW_ESTIMATE);
        }
        pthread_mutex_unlock(&planner_lock);
    }
    pool_release(&pool);
    if (plans && plans->forward && plans->inverse)
        return plans;
    plans_destroy(plans);
    error_set(error, "out of memory for a transform of %zu points", size);
    return NULL;
}

Fft *fft_create(size_t size, Error *error) {
    return (Fft *)plans_create(size, true, error);
}

void fft_destroy(Fft *fft) {
    plans_destroy((Plans *)fft);
}

void fft_forward(const Fft *fft, const float *samples, float complex *bins) {
    fftwf_execute_dft_r2c(fft->plans.forward, (float *)samples, bins);
}

void fft_inverse(const Fft *fft, float complex *bins, float *samples) {
    fftwf_execute_dft_c2r(fft->plans.inverse, bins, samples);
}

ComplexFft *complex_fft_create(size_t size, Error *error) {
    return (ComplexFft *)plans_create(size, false, error);
}

void complex_fft_destroy(ComplexFft *fft) {
    plans_destroy((Plans *)fft);
}

void complex_fft_forward(const ComplexFft *fft, const float complex *input, float complex *output) {
    fftwf_execute_dft(fft->plans.forward, (float complex *)input, output);
}

void complex_fft_inverse(const ComplexFft *fft, const float complex *input, float complex *output) {
    fftwf_execute_dft(fft->plans.inverse, (float complex *)input, output);
}
