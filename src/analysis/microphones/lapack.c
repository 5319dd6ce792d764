#include "analysis/microphones/lapack.h"

#include <dlfcn.h>
#include <lapacke.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#define LIBRARY_NAME "liblapacke.so.3"

/* The least that cheevr accepts, and more than cgesvd needs. With so little, LAPACK takes its
 * unblocked code, which is the faster at these sizes. */
enum {
    COMPLEX_WORK = 4 * LAPACK_MAX_ORDER,
    REAL_WORK = 24 * LAPACK_MAX_ORDER,
    INTEGER_WORK = 10 * LAPACK_MAX_ORDER,
};

static struct {
    pthread_mutex_t lock;
    void *library; /* never unloaded, because a BLAS may have threads of its own */
    __typeof__(LAPACKE_cheevr_work) *cheevr;
    __typeof__(LAPACKE_cgesvd_work) *cgesvd;
    __typeof__(LAPACKE_spotrf_work) *spotrf;
    __typeof__(LAPACKE_strtri_work) *strtri;
    int (*get_threads)(void);
    void (*set_threads)(int);
    int users, threads_before;
} lapack = {.lock = PTHREAD_MUTEX_INITIALIZER};

/* Stops at the first that is missing, so that dlerror() names it. */
static bool find_functions(void *library) {
    return (lapack.cheevr = dlsym(library, "LAPACKE_cheevr_work")) &&
           (lapack.cgesvd = dlsym(library, "LAPACKE_cgesvd_work")) &&
           (lapack.spotrf = dlsym(library, "LAPACKE_spotrf_work")) &&
           (lapack.strtri = dlsym(library, "LAPACKE_strtri_work"));
}

static bool load(Error *error) {
    const char *name = secure_getenv("WFSMIX_LAPACKE");
    void *library = dlopen(name && *name ? name : LIBRARY_NAME, RTLD_NOW | RTLD_LOCAL);
    if (!library || !find_functions(library)) {
        error_set(error, "microphone recordings need LAPACKE (%s); install the package liblapacke",
                  dlerror());
        if (library)
            dlclose(library);
        return false;
    }
    lapack.get_threads = dlsym(library, "openblas_get_num_threads");
    lapack.set_threads = lapack.get_threads ? dlsym(library, "openblas_set_num_threads") : NULL;
    lapack.library = library;
    return true;
}

bool lapack_acquire(Error *error) {
    pthread_mutex_lock(&lapack.lock);
    const bool loaded = lapack.library || load(error);
    if (loaded && lapack.users++ == 0 && lapack.set_threads) {
        lapack.threads_before = lapack.get_threads();
        lapack.set_threads(1);
    }
    pthread_mutex_unlock(&lapack.lock);
    return loaded;
}

void lapack_release(void) {
    pthread_mutex_lock(&lapack.lock);
    if (--lapack.users == 0 && lapack.set_threads)
        lapack.set_threads(lapack.threads_before);
    pthread_mutex_unlock(&lapack.lock);
}

bool lapack_eigenvectors(float complex *matrix, size_t order, size_t count, float *values,
                         float complex *vectors) {
    float complex work[COMPLEX_WORK];
    float real_work[REAL_WORK], all_values[LAPACK_MAX_ORDER];
    lapack_int integer_work[INTEGER_WORK], support[2 * LAPACK_MAX_ORDER], found = 0;
    const lapack_int n = (lapack_int)order;
    if (lapack.cheevr(LAPACK_COL_MAJOR, 'V', 'I', 'U', n, matrix, n, 0, 0,
                      n - (lapack_int)count + 1, n, 0, &found, all_values, vectors, n, support,
                      work, COMPLEX_WORK, real_work, REAL_WORK, integer_work, INTEGER_WORK) != 0 ||
        found != (lapack_int)count)
        return false;
    memcpy(values, all_values, count * sizeof *values);
    return true;
}

/* With columns = U S V^H, the answer is U times V^H in its first `count` columns and U itself in
 * the others (the orthogonal Procrustes problem). */
bool lapack_nearest_rotation(float complex *columns, size_t order, size_t count,
                             float complex *rotation) {
    float complex work[COMPLEX_WORK], right[LAPACK_MAX_ORDER * LAPACK_MAX_ORDER];
    float real_work[REAL_WORK], values[LAPACK_MAX_ORDER];
    const lapack_int n = (lapack_int)order, k = (lapack_int)count;
    if (lapack.cgesvd(LAPACK_COL_MAJOR, 'A', 'A', n, k, columns, n, values, rotation, n, right, k,
                      work, COMPLEX_WORK, real_work) != 0)
        return false;
    for (size_t column = 0; column < count; column++)
        for (size_t row = 0; row < order; row++) {
            float complex sum = 0;
            for (size_t i = 0; i < count; i++)
                sum += rotation[i * order + row] * right[column * count + i];
            columns[column * order + row] = sum;
        }
    memcpy(rotation, columns, order * count * sizeof *rotation);
    return true;
}

bool lapack_inverse_root(float *matrix, size_t order) {
    const lapack_int n = (lapack_int)order;
    return lapack.spotrf(LAPACK_COL_MAJOR, 'L', n, matrix, n) == 0 &&
           lapack.strtri(LAPACK_COL_MAJOR, 'L', 'N', n, matrix, n) == 0;
}
