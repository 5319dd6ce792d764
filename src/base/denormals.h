/* Flushes denormal floats to zero on the calling thread, so that decaying filters cost nothing.
 * It changes the last bits of results: every thread that computes samples must do it alike. */
#ifndef WFSMIX_BASE_DENORMALS_H
#define WFSMIX_BASE_DENORMALS_H

typedef unsigned long FloatMode;

/* Returns the mode to restore before control goes back to the library's user. */
FloatMode denormals_flush(void);
void denormals_restore(FloatMode mode);

#endif
