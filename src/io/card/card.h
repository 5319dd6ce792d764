/* A sound card, through ALSA: planar floats in or out, whatever the card itself takes. */
#ifndef WFSMIX_IO_CARD_CARD_H
#define WFSMIX_IO_CARD_CARD_H

#include "base/error.h"

#include <stddef.h>

typedef enum CardDirection { CARD_PLAYBACK, CARD_CAPTURE } CardDirection;

typedef struct CardRequest {
    const char *device; /* an ALSA name; outlives the card */
    CardDirection direction;
    size_t first_channel; /* from 0 */
    size_t channel_count; /* a card with fewer is refused, except that capture makes do with one */
    int rate_hz;          /* this and the period are wishes */
    size_t period_frames;
    bool period_adapts;  /* it doubles with rates above 48 kHz, and is long on a sound server */
    size_t period_count; /* playback: how many to keep queued */
} CardRequest;

/* What the card granted. */
typedef struct CardInfo {
    int rate_hz;
    size_t channel_count; /* all that it runs with, spare ones included */
    size_t period_frames, buffer_frames;
    size_t fill_frames; /* playback: the most that is ever queued, which is the latency */
    const char *format; /* as ALSA names it */
    bool interleaved, mapped;
    bool sound_server; /* PulseAudio or PipeWire, which take any number of channels and remix */
} CardInfo;

typedef enum CardFault {
    FAULT_NONE,
    FAULT_XRUN,
    FAULT_SUSPENDED,
    FAULT_UNPLUGGED,
    FAULT_STALLED, /* no error, but its clock stands still */
    FAULT_IO,
} CardFault;

/* How the card's buffer stands. */
typedef struct CardLevel {
    bool ready;           /* for a period to be written or read */
    bool running;         /* playback starts by itself once it is filled */
    size_t queued_frames; /* written and not yet played, or captured and not yet read */
} CardLevel;

/* One thread at a time. */
typedef struct Card Card;

Card *card_open(const CardRequest *request, Error *error);

/* Drops what is queued. */
void card_close(Card *card);

/* Empties the buffer and starts again. If that fails, only closing and opening may help. */
bool card_restart(Card *card);

/* The rate that card_open() would get; the wanted one if the card cannot be asked. */
int card_nearest_rate(const CardRequest *request);

const CardInfo *card_info(const Card *card);

/* Follows the device's name in a message: "was unplugged". */
const char *card_fault_text(CardFault fault, CardDirection direction);

/* --- Fit for the audio thread. */

/* Keeps alsa-lib from printing on the calling thread. card_open() does it for its own. */
void card_hush_thread(void);

/* Returns once the card is ready, or after `timeout_s`. */
CardFault card_wait(Card *card, double timeout_s, CardLevel *level);

/* At most a period, when the card is ready. What is written is clipped to full scale, and a sample
 * that is not finite becomes zero; so do the spare channels. */
CardFault card_write(Card *card, const float *const *channels, size_t frames);
CardFault card_read(Card *card, float *const *channels, size_t frames);

/* Frames until what is written next is heard, with the delay behind the card's buffer. */
size_t card_delay_frames(Card *card);

#endif
