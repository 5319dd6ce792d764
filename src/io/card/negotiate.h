/* Opens an ALSA device and agrees on how it runs. For this folder only. */
#ifndef WFSMIX_IO_CARD_NEGOTIATE_H
#define WFSMIX_IO_CARD_NEGOTIATE_H

#include "io/card/card.h"
#include "io/card/encoding.h"

#include <alsa/asoundlib.h>

/* Some plug-ins claim billions of channels or hertz, or periods of minutes. */
enum { MAX_CARD_CHANNELS = 1024, MAX_CARD_RATE_HZ = 768000, MAX_PERIOD_FRAMES = 65536 };

/* Opens without blocking, and with `plug` barred from hiding the card's channels and rates. Returns
 * ALSA's error code. */
int negotiate_open(snd_pcm_t **pcm, const char *device, CardDirection direction);

/* A prepared device. */
snd_pcm_t *negotiate(const CardRequest *request, CardInfo *info, Encoding *encoding, Error *error);

const char *negotiate_failure_text(int code);
bool negotiate_is_sound_server(snd_pcm_t *pcm);

#endif
