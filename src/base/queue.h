/* A lock-free ring of fixed-size records, from one writing thread to one reading thread. */
#ifndef WFSMIX_BASE_QUEUE_H
#define WFSMIX_BASE_QUEUE_H

#include "base/pool.h"

#include <stdatomic.h>

typedef struct Queue {
    char *records;
    size_t capacity, stride_bytes, record_bytes;
    atomic_size_t written, read; /* counts since creation, modulo 2 * capacity */
} Queue;

/* Records of at least POOL_ALIGNMENT bytes are aligned. Failure shows in the pool. */
void queue_init(Queue *queue, Pool *pool, size_t capacity, size_t record_bytes);

/* Any thread. */
size_t queue_count(const Queue *queue);

/* Writer: the next free record to fill in place, or NULL if the queue is full; then commit it. */
void *queue_reserve(Queue *queue);
void queue_commit(Queue *queue);
bool queue_push(Queue *queue, const void *record);

/* Reader: the record `index` places after the oldest, or NULL; then drop the oldest. */
void *queue_peek(const Queue *queue, size_t index);
void queue_drop(Queue *queue);
bool queue_pop(Queue *queue, void *record);

#endif
