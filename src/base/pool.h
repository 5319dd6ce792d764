/* Aligned, zeroed buffers that are checked once and freed together. */
#ifndef WFSMIX_BASE_POOL_H
#define WFSMIX_BASE_POOL_H

#include "base/error.h"

#include <stddef.h>

enum { POOL_ALIGNMENT = 64 };

/* Starts as {0}. A constructor takes all its buffers, then tests `failed`. One thread at a time. */
typedef struct Pool {
    struct PoolChunk *chunks;
    bool failed;
} Pool;

/* `count` zeroed items, or NULL with `failed` set. The size is rounded up to the alignment, so a
 * vector kernel may run to the end of its last vector. */
void *pool_take(Pool *pool, size_t count, size_t item_bytes);
#define POOL_TAKE(pool, type, count) ((type *)pool_take(pool, count, sizeof(type)))

/* A zeroed struct that lives in its own member `pool`, and goes with pool_release() of that. */
void *pool_new_owner(size_t bytes, size_t pool_offset, Error *error);
#define POOL_NEW_OWNER(type, error)                                                                \
    ((type *)pool_new_owner(sizeof(type), offsetof(type, pool), error))

/* A table of `rows` pointers to aligned rows of `length` floats. */
float **pool_take_rows(Pool *pool, size_t rows, size_t length);

char *pool_copy_text(Pool *pool, const char *text);

/* Frees everything and leaves the pool empty. The pool may live in one of its own buffers. */
void pool_release(Pool *pool);

#endif
