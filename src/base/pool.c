#include "base/pool.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

struct PoolChunk {
    struct PoolChunk *next;
};

static size_t round_up(size_t bytes) {
    return (bytes + POOL_ALIGNMENT - 1) / POOL_ALIGNMENT * POOL_ALIGNMENT;
}

void *pool_take(Pool *pool, size_t count, size_t item_bytes) {
    size_t bytes = 0;
    struct PoolChunk *chunk = NULL;
    /* calloc rather than aligned_alloc: pages that are never used are then never touched. */
    if (!__builtin_mul_overflow(count, item_bytes, &bytes) && bytes < PTRDIFF_MAX / 2)
        chunk = calloc(1, round_up(bytes) + POOL_ALIGNMENT + sizeof *chunk);
    if (!chunk) {
        pool->failed = true;
        return NULL;
    }
    chunk->next = pool->chunks;
    pool->chunks = chunk;
    char *start = (char *)(chunk + 1);
    return start + (round_up((uintptr_t)start) - (uintptr_t)start);
}

void *pool_new_owner(size_t bytes, size_t pool_offset, Error *error) {
    Pool pool = {0};
    char *owner = pool_take(&pool, 1, bytes);
    if (owner)
        memcpy(owner + pool_offset, &pool, sizeof pool);
    else
        error_set(error, "out of memory");
    return owner;
}

float **pool_take_rows(Pool *pool, size_t rows, size_t length) {
    const size_t row_bytes = round_up(length * sizeof(float));
    float **table = POOL_TAKE(pool, float *, rows);
    float *samples = pool_take(pool, rows, row_bytes);
    if (!table || !samples)
        return NULL;
    for (size_t row = 0; row < rows; row++)
        table[row] = samples + row * (row_bytes / sizeof(float));
    return table;
}

char *pool_copy_text(Pool *pool, const char *text) {
    const size_t bytes = strlen(text) + 1;
    char *copy = pool_take(pool, bytes, 1);
    return copy ? memcpy(copy, text, bytes) : NULL;
}

void pool_release(Pool *pool) {
    struct PoolChunk *chunk = pool->chunks;
    *pool = (Pool){0};
    while (chunk) {
        struct PoolChunk *next = chunk->next;
        free(chunk);
        chunk = next;
    }
}
