/* Matrix decompositions through LAPACKE, which is loaded on first use: with its BLAS and Fortran
 * run time it would slow the start of every command that does not need it. */
#ifndef WFSMIX_ANALYSIS_MICROPHONES_LAPACK_H
#define WFSMIX_ANALYSIS_MICROPHONES_LAPACK_H

#include "base/error.h"

#include <complex.h>
#include <stddef.h>

enum { LAPACK_MAX_ORDER = 64 };

/* Any thread. From a successful acquire to its release the functions below may be called, from
 * several threads at once, and a threaded OpenBLAS is held to one thread per call. The environment
 * variable WFSMIX_LAPACKE names another library to load. */
bool lapack_acquire(Error *error);
void lapack_release(void);

/* Matrices are packed column after column, and inputs are destroyed. False: it did not converge. */

/* The `count` largest eigenvalues, rising, and their vectors, of the Hermitian matrix whose upper
 * triangle is given. */
bool lapack_eigenvectors(float complex *matrix, size_t order, size_t count, float *values,
                         float complex *vectors);

/* The unitary matrix of `order` whose first `count` columns are nearest to those given. */
bool lapack_nearest_rotation(float complex *columns, size_t order, size_t count,
                             float complex *rotation);

/* Replaces the lower triangle of a real, positive definite matrix by the inverse of its Cholesky
 * factor, which whitens data of that covariance. */
bool lapack_inverse_root(float *matrix, size_t order);

#endif
