#include "io/card/card.h"

#include "base/clock.h"
#include "base/numbers.h"
#include "base/pool.h"
#include "io/card/negotiate.h"

#include <poll.h>

enum {
    MAX_DESCRIPTORS = 16,
    MAX_IDLE_WAKINGS = 8, /* a plug-in's timer may tick several times in a period */
};

/* How long past its buffer's length a device may stay silent. A sound server may first have to wake
 * its own device, and a wireless one takes seconds. */
static const double CARD_PATIENCE_S = 1, SERVER_PATIENCE_S = 5;

struct Card {
    Pool pool;
    snd_pcm_t *pcm;
    CardInfo info;
    CardDirection direction;
    Packer packer;
    void **planes; /* of a transfer that is not interleaved */
    double patience_s, waiting_since_s;
};

static void ignore_message(const char *file, int line, const char *function, int code,
                           const char *format, va_list arguments) {
    (void)file, (void)line, (void)function, (void)code, (void)format, (void)arguments;
}

void card_hush_thread(void) {
    snd_lib_error_set_local(ignore_message);
}

/* For a prepared device. */
static bool begin(Card *card) {
    card->waiting_since_s = clock_now_s();
    return card->direction == CARD_PLAYBACK || snd_pcm_start(card->pcm) == 0;
}

static bool set_up(Card *card, const CardRequest *request, Error *error) {
    const CardInfo *info = &card->info;
    Encoding encoding = ENCODING_FLOAT;
    card->direction = request->direction;
    card->pcm = negotiate(request, &card->info, &encoding, error);
    if (!card->pcm)
        return false;
    card->patience_s = (double)info->fill_frames / info->rate_hz +
                       (info->sound_server ? SERVER_PATIENCE_S : CARD_PATIENCE_S);
    const PackerLayout layout = {.encoding = encoding,
                                 .interleaved = info->interleaved,
                                 .card_channel_count = info->channel_count,
                                 .first_channel = request->first_channel,
                                 .channel_count = request->channel_count,
                                 .max_frames = info->period_frames};
    packer_init(&card->packer, &card->pool, &layout);
    card->planes = POOL_TAKE(&card->pool, void *, info->channel_count);
    if (card->pool.failed)
        return FAIL_MEMORY(error);
    return begin(card) || FAIL(error, "%s: the device does not start", request->device);
}

Card *card_open(const CardRequest *request, Error *error) {
    Card *card = calloc(1, sizeof *card);
    if (!card) {
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    if (set_up(card, request, error))
        return card;
    card_close(card);
    return NULL;
}

void card_close(Card *card) {
    if (!card)
        return;
    card_hush_thread();
    if (card->pcm)
        snd_pcm_close(card->pcm);
    pool_release(&card->pool);
    free(card);
}

/* Preparing also ends a suspension. Resuming would play on from the middle of a wave. */
bool card_restart(Card *card) {
    card_hush_thread();
    snd_pcm_drop(card->pcm);
    return snd_pcm_prepare(card->pcm) == 0 && begin(card);
}

const CardInfo *card_info(const Card *card) {
    return &card->info;
}

const char *card_fault_text(CardFault fault, CardDirection direction) {
    switch (fault) {
    case FAULT_NONE:
        return "works";
    case FAULT_XRUN:
        return direction == CARD_PLAYBACK ? "had an underrun" : "had an overrun";
    case FAULT_SUSPENDED:
        return "was suspended";
    case FAULT_UNPLUGGED:
        return "was unplugged";
    case FAULT_STALLED:
        return "stopped answering";
    case FAULT_IO:
        break;
    }
    return "had an I/O error";
}

/* Plug-ins differ in whether the code or the state tells what happened. */
static CardFault fault_of(const Card *card, snd_pcm_sframes_t code) {
    const snd_pcm_state_t state = snd_pcm_state(card->pcm);
    if (code == -ENODEV || state == SND_PCM_STATE_DISCONNECTED)
        return FAULT_UNPLUGGED;
    if (code == -ESTRPIPE || state == SND_PCM_STATE_SUSPENDED)
        return FAULT_SUSPENDED;
    return code == -EPIPE ? FAULT_XRUN : FAULT_IO;
}

static CardFault measure(Card *card, CardLevel *level) {
    const CardInfo *info = &card->info;
    const snd_pcm_sframes_t available = snd_pcm_avail(card->pcm);
    if (available < 0)
        return fault_of(card, available);
    const snd_pcm_state_t state = snd_pcm_state(card->pcm);
    if (state != SND_PCM_STATE_RUNNING && state != SND_PCM_STATE_PREPARED)
        return fault_of(card, state == SND_PCM_STATE_XRUN ? -EPIPE : -EIO);
    const size_t frames = min_size((size_t)available, info->buffer_frames);
    level->running = state == SND_PCM_STATE_RUNNING;
    if (card->direction == CARD_PLAYBACK) {
        level->queued_frames = info->buffer_frames - frames;
        level->ready = level->queued_frames + info->period_frames <= info->fill_frames;
    } else {
        level->queued_frames = frames;
        level->ready = frames >= info->period_frames;
    }
    return FAULT_NONE;
}

/* Whether the device claims to be ready or broken. snd_pcm_wait() is no use: it starts its time-out
 * afresh at every tick of a plug-in's timer, and so never returns from a device that has stalled.
 */
static bool poll_device(Card *card, double timeout_s) {
    /* Asked for every time, since that is when PipeWire's plug-in brings them up to date. */
    struct pollfd descriptors[MAX_DESCRIPTORS];
    const int count = snd_pcm_poll_descriptors(card->pcm, descriptors, MAX_DESCRIPTORS);
    if (count <= 0)
        return true;
    const struct timespec timeout = clock_timespec(timeout_s);
    if (ppoll(descriptors, (nfds_t)count, &timeout, NULL) <= 0)
        return false;
    unsigned short events = 0;
    return snd_pcm_poll_descriptors_revents(card->pcm, descriptors, (unsigned)count, &events) < 0 ||
           events != 0;
}

/* Until the card should be ready, by its clock; at least a quarter of a period. */
static double time_to_ready_s(const Card *card, const CardLevel *level) {
    const CardInfo *info = &card->info;
    const size_t frames = card->direction == CARD_PLAYBACK
                              ? level->queued_frames + info->period_frames - info->fill_frames
                              : info->period_frames - level->queued_frames;
    return (double)max_size(frames, info->period_frames / 4 + 1) / info->rate_hz;
}

CardFault card_wait(Card *card, double timeout_s, CardLevel *level) {
    const double deadline_s = clock_now_s() + timeout_s;
    bool signalled = false;
    for (int wakings = 0;; wakings++) {
        const CardFault fault = measure(card, level);
        const double now_s = clock_now_s();
        if (fault != FAULT_NONE)
            return fault;
        if (level->ready) {
            card->waiting_since_s = now_s;
            return FAULT_NONE;
        }
        if (now_s - card->waiting_since_s > card->patience_s)
            return FAULT_STALLED;
        if (now_s >= deadline_s)
            return FAULT_NONE;
        /* A device that keeps signalling without being ready would make polling a busy loop. */
        const bool polls = !signalled && wakings < MAX_IDLE_WAKINGS;
        if (!polls)
            clock_sleep(fmin(time_to_ready_s(card, level), deadline_s - now_s));
        signalled = polls && poll_device(card, deadline_s - now_s);
    }
}

static snd_pcm_sframes_t transfer_part(Card *card, size_t first_frame, size_t frames) {
    const bool playback = card->direction == CARD_PLAYBACK, mapped = card->info.mapped;
    if (card->info.interleaved) {
        void *bytes = packer_address(&card->packer, 0, first_frame);
        if (playback)
            return (mapped ? snd_pcm_mmap_writei : snd_pcm_writei)(card->pcm, bytes, frames);
        return (mapped ? snd_pcm_mmap_readi : snd_pcm_readi)(card->pcm, bytes, frames);
    }
    for (size_t channel = 0; channel < card->info.channel_count; channel++)
        card->planes[channel] = packer_address(&card->packer, channel, first_frame);
    if (playback)
        return (mapped ? snd_pcm_mmap_writen : snd_pcm_writen)(card->pcm, card->planes, frames);
    return (mapped ? snd_pcm_mmap_readn : snd_pcm_readn)(card->pcm, card->planes, frames);
}

/* A device may take less than it had room for. */
static CardFault transfer(Card *card, size_t frames) {
    const double began_s = clock_now_s();
    for (size_t done = 0; done < frames;) {
        const snd_pcm_sframes_t moved = transfer_part(card, done, frames - done);
        if (moved > 0)
            done += (size_t)moved;
        else if (moved != 0 && moved != -EAGAIN && moved != -EINTR)
            return fault_of(card, moved);
        else if (clock_now_s() - began_s > card->patience_s)
            return FAULT_STALLED;
        else
            clock_sleep((double)card->info.period_frames / 4 / card->info.rate_hz);
    }
    return FAULT_NONE;
}

CardFault card_write(Card *card, const float *const *channels, size_t frames) {
    packer_pack(&card->packer, channels, frames);
    return transfer(card, frames);
}

CardFault card_read(Card *card, float *const *channels, size_t frames) {
    const CardFault fault = transfer(card, frames);
    if (fault == FAULT_NONE)
        packer_unpack(&card->packer, channels, frames);
    return fault;
}

size_t card_delay_frames(Card *card) {
    snd_pcm_sframes_t frames = 0;
    return snd_pcm_delay(card->pcm, &frames) == 0 && frames > 0 ? (size_t)frames : 0;
}
