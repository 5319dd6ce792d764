#include "engine/mix/deck.h"

#include "base/denormals.h"
#include "base/numbers.h"
#include "base/queue.h"
#include "engine/tally.h"

#include <pthread.h>
#include <string.h>

/* What is read ahead to ride out a slow disk, or the analysis of a section. */
static const double RESERVE_S = 2;
static const double LIVE_RESERVE_S = 0.25;
/* For the reserve, and for the lookahead of a source that states its length. */
static const double BUDGET_BYTES = 12 << 20;
enum { LEAST_RESERVE_BLOCKS = 8, BLOCKS_PER_NEWS = 16 };

struct Deck {
    Pool pool;
    Source *source;
    DeckSetup setup;
    Tally *tally;
    size_t signal_count, source_signals;
    /* A record is each signal's samples, each object's position, then each signal's presence. */
    Queue records;
    size_t refill_below; /* the reader is woken when fewer records than this are left */
    int64_t lookahead_frames;

    _Atomic int64_t frames_written, frames_taken;
    atomic_bool ended, failed, stopping;
    Error failure;
    SourceBlock incoming;
    DeckBlock outgoing;

    pthread_t thread;
    bool has_thread;
    Wake room;
};

static float *record_samples(void *record, size_t signal) {
    return (float *)record + signal * BLOCK_FRAMES;
}

static Point *record_positions(const Deck *deck, void *record) {
    return (Point *)record_samples(record, deck->signal_count);
}

static bool *record_presence(const Deck *deck, void *record) {
    return (bool *)(record_positions(deck, record) + deck->source->scene.object_count);
}

static void store_block(Deck *deck, void *record) {
    const SourceBlock *block = &deck->incoming;
    for (size_t i = 0; i < deck->signal_count; i++) {
        const float *samples = i < deck->source_signals ? block->signals[i]
                                                        : block->ambience[i - deck->source_signals];
        record_presence(deck, record)[i] = samples;
        if (samples)
            memcpy(record_samples(record, i), samples, BLOCK_FRAMES * sizeof *samples);
    }
    memcpy(record_positions(deck, record), block->positions,
           deck->source->scene.object_count * sizeof(Point));
    queue_commit(&deck->records);
    atomic_fetch_add(&deck->frames_written, (int64_t)block->frames);
    if (deck->tally)
        tally_add(deck->tally, block);
}

/* False if the queue is full or the source has ended. */
static bool read_block(Deck *deck) {
    void *record = atomic_load(&deck->ended) ? NULL : queue_reserve(&deck->records);
    if (!record)
        return false;
    const bool read = deck->source->read(deck->source, &deck->incoming, &deck->failure);
    if (read && deck->incoming.frames > 0)
        store_block(deck, record);
    if (read && deck->incoming.frames == BLOCK_FRAMES)
        return true;
    if (!read && deck->setup.forgiving && atomic_load(&deck->frames_written) > 0)
        report_notice(deck->setup.reporter, "%s; the rest is skipped", deck->failure.message);
    else if (!read)
        atomic_store(&deck->failed, true);
    if (deck->tally)
        tally_summarise(deck->tally, deck->setup.summary, NULL);
    atomic_store(&deck->ended, true);
    return false;
}

static bool read_blocks(Deck *deck, size_t count) {
    const FloatMode mode = denormals_flush();
    while (count > 0 && read_block(deck))
        count--;
    denormals_restore(mode);
    return count == 0;
}

void deck_fill(Deck *deck) {
    read_blocks(deck, BLOCKS_PER_NEWS);
}

static void *read_ahead(void *context) {
    Deck *deck = context;
    while (!atomic_load(&deck->stopping) && !atomic_load(&deck->ended)) {
        const bool more_room = read_blocks(deck, deck->setup.live ? 1 : BLOCKS_PER_NEWS);
        if (deck->setup.news)
            wake_signal(deck->setup.news);
        if (!more_room && !atomic_load(&deck->ended))
            wake_wait(&deck->room, 1);
    }
    return NULL;
}

static void make_queue(Deck *deck) {
    const Source *source = deck->source;
    const size_t record_bytes = deck->signal_count * (BLOCK_FRAMES * sizeof(float) + sizeof(bool)) +
                                source->scene.object_count * sizeof(Point);
    const double blocks_per_s = (double)source->rate_hz / BLOCK_FRAMES;
    const double affordable = BUDGET_BYTES / (double)record_bytes;
    const double reserve_s = deck->setup.live ? LIVE_RESERVE_S : deck->setup.threaded * RESERVE_S;
    const size_t reserve =
        (size_t)fmax(fmin(reserve_s * blocks_per_s, affordable), LEAST_RESERVE_BLOCKS);
    double lookahead = deck->setup.lookahead_s * blocks_per_s;
    if (source->frame_count != UNKNOWN_LENGTH)
        lookahead = fmin(lookahead, affordable);
    /* The block that is being taken straddles two records, and the end shows only beyond it. */
    const size_t needed = (size_t)ceil(lookahead) + 3;
    deck->lookahead_frames = (int64_t)(needed - 1) * BLOCK_FRAMES;
    deck->refill_below = needed + reserve * 3 / 4;
    queue_init(&deck->records, &deck->pool, needed + reserve, record_bytes);
}

static bool start_deck(Deck *deck, Error *error) {
    const Source *source = deck->source;
    deck->source_signals = source->scene.object_count + source->feed_count;
    deck->signal_count = deck->source_signals + 2;
    deck->outgoing = (DeckBlock){pool_take_rows(&deck->pool, deck->signal_count, BLOCK_FRAMES),
                                 POOL_TAKE(&deck->pool, bool, deck->signal_count),
                                 POOL_TAKE(&deck->pool, Point, source->scene.object_count)};
    make_queue(deck);
    if (deck->setup.summary)
        deck->tally = tally_create(&deck->pool, source);
    if (deck->pool.failed)
        return FAIL_MEMORY(error);
    if (!deck->setup.live)
        read_blocks(deck, 1);
    if (deck_failure(deck)) {
        *error = deck->failure;
        return false;
    }
    if (deck_remaining(deck) == 0 && atomic_load(&deck->ended))
        return FAIL(error, "%s: holds no sound", deck->setup.name);
    if (deck->setup.threaded) {
        const int status = pthread_create(&deck->thread, NULL, read_ahead, deck);
        if (status != 0)
            return FAIL(error, "cannot start a thread: %s", strerror(status));
        deck->has_thread = true;
    }
    return true;
}

Deck *deck_create(Source *source, const DeckSetup *setup, Error *error) {
    Deck *deck = POOL_NEW_OWNER(Deck, error);
    if (!deck) {
        source->close(source);
        return NULL;
    }
    deck->source = source;
    deck->setup = *setup;
    wake_init(&deck->room);
    if (!start_deck(deck, error)) {
        deck_destroy(deck);
        return NULL;
    }
    return deck;
}

void deck_destroy(Deck *deck) {
    atomic_store(&deck->stopping, true);
    wake_signal(&deck->room);
    if (deck->has_thread)
        pthread_join(deck->thread, NULL);
    wake_destroy(&deck->room);
    deck->source->close(deck->source);
    pool_release(&deck->pool);
}

const Source *deck_source(const Deck *deck) {
    return deck->source;
}

const Error *deck_failure(const Deck *deck) {
    return atomic_load(&deck->failed) ? &deck->failure : NULL;
}

size_t deck_buffered_frames(const Deck *deck) {
    const int64_t taken = atomic_load(&deck->frames_taken);
    return (size_t)(atomic_load(&deck->frames_written) - taken);
}

int64_t deck_frames_taken(const Deck *deck) {
    return atomic_load(&deck->frames_taken);
}

bool deck_has(const Deck *deck, int64_t frames) {
    const int64_t wanted = frames < deck->lookahead_frames ? frames : deck->lookahead_frames;
    return atomic_load(&deck->ended) || (int64_t)deck_buffered_frames(deck) >= wanted;
}

int64_t deck_remaining(const Deck *deck) {
    if (atomic_load(&deck->ended))
        return (int64_t)deck_buffered_frames(deck);
    const Source *source = deck->source;
    const bool sees_too_little =
        (double)deck->lookahead_frames < deck->setup.lookahead_s * source->rate_hz;
    const int64_t claimed = source->frame_count - deck->setup.start_frame - deck_frames_taken(deck);
    return sees_too_little && claimed > (int64_t)deck_buffered_frames(deck) ? claimed : DECK_PLENTY;
}

/* Copies a run of frames from the oldest record into the outgoing block. */
static void copy_run(Deck *deck, size_t from, size_t to, size_t frames) {
    void *record = queue_peek(&deck->records, 0);
    DeckBlock *block = &deck->outgoing;
    for (size_t i = 0; i < deck->signal_count; i++) {
        if (!record_presence(deck, record)[i])
            continue;
        if (!block->present[i] && frames < BLOCK_FRAMES)
            memset(block->signals[i], 0, BLOCK_FRAMES * sizeof(float));
        block->present[i] = true;
        memcpy(block->signals[i] + to, record_samples(record, i) + from, frames * sizeof(float));
    }
    memcpy(block->positions, record_positions(deck, record),
           deck->source->scene.object_count * sizeof(Point));
}

const DeckBlock *deck_take(Deck *deck, size_t lead_frames) {
    memset(deck->outgoing.present, 0, deck->signal_count * sizeof(bool));
    size_t available = deck_buffered_frames(deck);
    for (size_t to = lead_frames; to < BLOCK_FRAMES && available > 0;) {
        const size_t from = (size_t)(deck_frames_taken(deck) % BLOCK_FRAMES);
        const size_t frames = min_size(available, BLOCK_FRAMES - max_size(from, to));
        copy_run(deck, from, to, frames);
        if (from + frames == BLOCK_FRAMES)
            queue_drop(&deck->records);
        atomic_fetch_add(&deck->frames_taken, (int64_t)frames);
        available -= frames;
        to += frames;
    }
    if (deck->has_thread && queue_count(&deck->records) < deck->refill_below)
        wake_signal(&deck->room);
    return &deck->outgoing;
}

const DeckBlock *deck_block(const Deck *deck) {
    return &deck->outgoing;
}
