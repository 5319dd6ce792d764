#include "base/queue.h"

#include <string.h>

void queue_init(Queue *queue, Pool *pool, size_t capacity, size_t record_bytes) {
    const size_t step = record_bytes < POOL_ALIGNMENT ? 1 : POOL_ALIGNMENT;
    queue->capacity = capacity;
    queue->record_bytes = record_bytes;
    queue->stride_bytes = (record_bytes + step - 1) / step * step;
    queue->records = pool_take(pool, capacity, queue->stride_bytes);
    atomic_init(&queue->written, 0);
    atomic_init(&queue->read, 0);
}

/* Counting to twice the capacity tells full from empty, and never wraps a machine word. */
static size_t wrapped(const Queue *queue, size_t count) {
    return count >= 2 * queue->capacity ? count - 2 * queue->capacity : count;
}

static void *record_at(const Queue *queue, size_t count) {
    const size_t index = count >= queue->capacity ? count - queue->capacity : count;
    return queue->records + index * queue->stride_bytes;
}

size_t queue_count(const Queue *queue) {
    const size_t read = atomic_load(&queue->read);
    return wrapped(queue, atomic_load(&queue->written) + 2 * queue->capacity - read);
}

void *queue_reserve(Queue *queue) {
    if (queue_count(queue) == queue->capacity)
        return NULL;
    return record_at(queue, atomic_load(&queue->written));
}

void queue_commit(Queue *queue) {
    atomic_store(&queue->written, wrapped(queue, atomic_load(&queue->written) + 1));
}

bool queue_push(Queue *queue, const void *record) {
    void *slot = queue_reserve(queue);
    if (!slot)
        return false;
    memcpy(slot, record, queue->record_bytes);
    queue_commit(queue);
    return true;
}

void *queue_peek(const Queue *queue, size_t index) {
    if (index >= queue_count(queue))
        return NULL;
    return record_at(queue, wrapped(queue, atomic_load(&queue->read) + index));
}

void queue_drop(Queue *queue) {
    atomic_store(&queue->read, wrapped(queue, atomic_load(&queue->read) + 1));
}

bool queue_pop(Queue *queue, void *record) {
    const void *oldest = queue_peek(queue, 0);
    if (!oldest)
        return false;
    memcpy(record, oldest, queue->record_bytes);
    queue_drop(queue);
    return true;
}
