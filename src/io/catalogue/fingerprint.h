/* Tells whether a file has changed. The hash guards against accident, not against design. It is
 * stored in batch state, so it can never change. */
#ifndef WFSMIX_IO_CATALOGUE_FINGERPRINT_H
#define WFSMIX_IO_CATALOGUE_FINGERPRINT_H

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

uint64_t fingerprint_bytes(const void *bytes, size_t count);

/* Of the contents. */
bool fingerprint_file(const char *path, uint64_t *fingerprint, Error *error);

/* Of a file's size and times: while that stays the same, the contents need not be read. */
bool fingerprint_status(const char *path, uint64_t *fingerprint, Error *error);

#endif
