/* Simulated sound cards, behind the real alsa-lib (the plug-in is tests/card/simulated_card.c).
 *
 * From any language: point ALSA_CONFIG_PATH at a file with these lines, and play with -D NAME.
 *
 *     pcm_type.simulated { lib "$WFSMIX_BUILD/tests/libsimulated_card.so" }    (written out)
 *     pcm.NAME { type simulated  tape "/absolute/path"  KEY VALUE ... }
 *
 * The tape is raw interleaved float32, for all the card's channels. Playback appends to it at once,
 * and on stopping takes back what its clock had not reached; capture reads it in a loop. TAPE.log
 * gets a line for each event: its name, CLOCK_MONOTONIC in seconds, and the frame of the tape. The
 * events are open, refuse, start, wait, late, close and each fault, and polls with their count.
 *
 *   key           default         meaning
 *   channels      34              what it accepts; min_channels opens a range
 *   rate          48000           the same, with min_rate
 *   format        FLOAT           or S16_LE, S24_LE, S24_3LE, S32_LE
 *   access        RW_INTERLEAVED  or RW_NONINTERLEAVED, MMAP_INTERLEAVED, MMAP_NONINTERLEAVED
 *   period        any             a fixed size in frames; likewise buffer
 *   periods       1024            the most in a buffer
 *   clock         patient         real time, but it waits for a late program, so that no load
 *                                 breaks a test; strict: it underruns; none: unpaced
 *   ppm           0               how fast its clock runs
 *   title         Simulated card  what the plug-in calls itself
 *   record        1               0: only the log is written
 *   ticks         4               how often in a period it wakes a program that polls
 *   eager         0               1: polling always says that it is ready
 *   faults                        "KIND@FRAME ...", in order. KIND is xrun, suspend, eio, unplug,
 *                                 stall (the clock stops) or hang (a call never returns)
 *   cycle         0               frames after which the faults come again
 *   refusals      2               how often opening fails after an unplug
 */
#ifndef WFSMIX_TESTS_SUPPORT_CARD_H
#define WFSMIX_TESTS_SUPPORT_CARD_H

#include "support/sound.h"

/* Defines a device for this process and those it starts, with its tape in the scratch folder. Use
 * each name once. `keys` is such as "channels 64 format S32_LE". Returns the name. */
const char *card_define(const char *name, const char *keys);

/* Adds any text to ALSA's configuration. */
void card_configure(const char *text);

/* What a card has played so far. */
Sound card_tape(const char *name, size_t channel_count, int rate_hz);

/* What a card is to capture. */
void card_load_tape(const char *name, Sound sound);

/* Returns once a card has been given so many frames; fails the test after a minute. */
void card_await(const char *name, size_t channel_count, size_t frames);

typedef struct CardEvent {
    double time_s;
    long number;
} CardEvent;

/* The events of one name, in order; returns their count. `events` may be NULL. */
size_t card_events(const char *name, const char *event, const CardEvent **events);

#endif
