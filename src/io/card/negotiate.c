#include "io/card/negotiate.h"

#include "base/bounds.h"
#include "base/numbers.h"

enum {
    SINGLE_SPEED_HZ = 48000,
    SERVER_PERIOD_FRAMES = 1024, /* its plug-in passes the sound on without real-time priority */
};

/* Reading is not urgent to the card, so a long buffer costs no delay and rides out a late reader.
 */
static const double CAPTURE_BUFFER_S = 0.5;

/* Best first. */
static const struct {
    snd_pcm_format_t format;
    Encoding encoding;
} FORMATS[] = {
    {SND_PCM_FORMAT_FLOAT, ENCODING_FLOAT}, {SND_PCM_FORMAT_S32, ENCODING_S32},
    {SND_PCM_FORMAT_S24, ENCODING_S24},     {SND_PCM_FORMAT_S24_3LE, ENCODING_S24_3LE},
    {SND_PCM_FORMAT_S16, ENCODING_S16},
};

static const struct {
    snd_pcm_access_t access;
    bool interleaved, mapped;
} LAYOUTS[] = {
    {SND_PCM_ACCESS_RW_INTERLEAVED, true, false},
    {SND_PCM_ACCESS_RW_NONINTERLEAVED, false, false},
    {SND_PCM_ACCESS_MMAP_INTERLEAVED, true, true},
    {SND_PCM_ACCESS_MMAP_NONINTERLEAVED, false, true},
};

/* The settings that are still possible; each step narrows them. */
typedef struct Offer {
    snd_pcm_t *pcm;
    snd_pcm_hw_params_t *space;
    const CardRequest *request;
    CardInfo *info;
} Offer;

static int open_with(snd_pcm_t **pcm, const char *device, CardDirection direction, int mode) {
    card_hush_thread();
    return snd_pcm_open(
        pcm, device, direction == CARD_PLAYBACK ? SND_PCM_STREAM_PLAYBACK : SND_PCM_STREAM_CAPTURE,
        SND_PCM_NONBLOCK | SND_PCM_NO_AUTO_CHANNELS | SND_PCM_NO_AUTO_RESAMPLE | mode);
}

static bool has_known_format(snd_pcm_t *pcm) {
    snd_pcm_hw_params_t *space;
    snd_pcm_hw_params_alloca(&space);
    if (snd_pcm_hw_params_any(pcm, space) < 0)
        return false;
    for (size_t i = 0; i < COUNT_OF(FORMATS); i++)
        if (snd_pcm_hw_params_test_format(pcm, space, FORMATS[i].format) == 0)
            return true;
    return false;
}

/* `plug` converts to 16 bits without dither, so it may convert only to formats that we cannot. */
int negotiate_open(snd_pcm_t **pcm, const char *device, CardDirection direction) {
    const int code = open_with(pcm, device, direction, SND_PCM_NO_AUTO_FORMAT);
    if (code < 0 || has_known_format(*pcm))
        return code;
    snd_pcm_close(*pcm);
    return open_with(pcm, device, direction, 0);
}

/* alsa-lib gives a plug-in's name only in its description of the whole chain. */
bool negotiate_is_sound_server(snd_pcm_t *pcm) {
    snd_output_t *output = NULL;
    if (snd_output_buffer_open(&output) < 0)
        return false;
    snd_pcm_dump(pcm, output);
    snd_output_putc(output, '\0');
    char *text = NULL;
    const bool server = snd_output_buffer_string(output, &text) > 0 &&
                        (strstr(text, "PulseAudio") || strstr(text, "PipeWire"));
    snd_output_close(output);
    return server;
}

const char *negotiate_failure_text(int code) {
    switch (-code) {
    case ENOENT:
    case ENODEV:
    case ENXIO:
        return "no such sound device";
    case EBUSY:
    case EAGAIN:
        return "another program is using the device";
    case EACCES:
    case EPERM:
        return "no permission to use the device, which usually takes the group audio";
    case ECONNREFUSED:
    case EHOSTDOWN:
        return "the sound server is not running";
    default:
        return snd_strerror(code);
    }
}

static bool choose_channels(Offer *offer, Error *error) {
    const CardRequest *request = offer->request;
    unsigned most = 0;
    snd_pcm_hw_params_get_channels_max(offer->space, &most);
    unsigned needed = (unsigned)(request->first_channel + request->channel_count);
    if (request->direction == CARD_CAPTURE && most < needed)
        needed = (unsigned)request->first_channel + 1;
    if (most < needed)
        return FAIL(error, "the device has %u channel%s, and %u are needed", most,
                    most == 1 ? "" : "s", needed);
    unsigned limit = MAX_CARD_CHANNELS;
    if (snd_pcm_hw_params_set_channels_minmax(offer->pcm, offer->space, &needed, &limit) < 0)
        return FAIL(error, "the device does not run with %u to %u channels", needed, limit);
    return true;
}

/* After the channels, since a card has fewer of them at higher rates. Failing the wanted rate, the
 * next higher one loses nothing. */
static bool choose_rate(Offer *offer, Error *error) {
    unsigned rate = (unsigned)offer->request->rate_hz;
    int side = 0;
    const int code = snd_pcm_hw_params_set_rate_min(offer->pcm, offer->space, &rate, &side) == 0
                         ? snd_pcm_hw_params_set_rate_first(offer->pcm, offer->space, &rate, &side)
                         : snd_pcm_hw_params_set_rate_last(offer->pcm, offer->space, &rate, &side);
    unsigned channels = 0;
    if (code < 0 || snd_pcm_hw_params_set_channels_first(offer->pcm, offer->space, &channels) < 0)
        return FAIL(error, "the device has no sample rate for so many channels");
    offer->info->rate_hz = (int)rate;
    offer->info->channel_count = channels;
    return true;
}

static bool choose_format(Offer *offer, Encoding *encoding, Error *error) {
    for (size_t i = 0; i < COUNT_OF(FORMATS); i++) {
        if (snd_pcm_hw_params_set_format(offer->pcm, offer->space, FORMATS[i].format) == 0) {
            *encoding = FORMATS[i].encoding;
            offer->info->format = snd_pcm_format_name(FORMATS[i].format);
            return true;
        }
    }
    return FAIL(error, "the device takes none of S16, S24, S24_3LE, S32 and float; "
                       "name it as plughw in place of hw");
}

static bool choose_layout(Offer *offer, Error *error) {
    for (size_t i = 0; i < COUNT_OF(LAYOUTS); i++) {
        if (snd_pcm_hw_params_set_access(offer->pcm, offer->space, LAYOUTS[i].access) == 0) {
            offer->info->interleaved = LAYOUTS[i].interleaved;
            offer->info->mapped = LAYOUTS[i].mapped;
            return true;
        }
    }
    return FAIL(error, "the device takes neither interleaved nor separate channels; "
                       "name it as plughw in place of hw");
}

static size_t wanted_period_frames(const CardRequest *request, const CardInfo *info) {
    if (!request->period_adapts)
        return request->period_frames;
    const size_t speed = next_power_of_two((size_t)(info->rate_hz - 1) / SINGLE_SPEED_HZ + 1);
    return speed * max_size(request->period_frames, info->sound_server ? SERVER_PERIOD_FRAMES : 0);
}

/* A card that grants a shorter period than was wanted still gets the wanted amount queued, and one
 * with a long fixed buffer no more than that. */
static bool choose_buffer(Offer *offer, Error *error) {
    const CardRequest *request = offer->request;
    CardInfo *info = offer->info;
    const size_t wanted_period = wanted_period_frames(request, info);
    snd_pcm_uframes_t period = wanted_period;
    int side = 0;
    int code = snd_pcm_hw_params_set_period_size_near(offer->pcm, offer->space, &period, &side);
    if (code < 0 || period == 0 || period > MAX_PERIOD_FRAMES)
        return FAIL(error, "the device grants no period near %zu frames", wanted_period);
    const size_t wanted =
        request->direction == CARD_CAPTURE
            ? max_size((size_t)(CAPTURE_BUFFER_S * info->rate_hz), 2 * period)
            : (request->period_count * max_size(period, wanted_period) + period - 1) / period *
                  period;
    snd_pcm_uframes_t buffer = wanted;
    code = snd_pcm_hw_params_set_buffer_size_near(offer->pcm, offer->space, &buffer);
    if (code == 0)
        code = snd_pcm_hw_params(offer->pcm, offer->space);
    if (code < 0)
        return FAIL(error, "the device refuses %zu channels at %d Hz with a period of %lu: %s",
                    info->channel_count, info->rate_hz, period, negotiate_failure_text(code));
    info->period_frames = period;
    info->buffer_frames = buffer;
    /* A sound server sizes its own blocks by the buffer, so that has to be used whole. */
    info->fill_frames = info->sound_server ? buffer : min_size(wanted, buffer / period * period);
    return true;
}

static bool set_thresholds(Offer *offer, Error *error) {
    const CardInfo *info = offer->info;
    const bool playback = offer->request->direction == CARD_PLAYBACK;
    const size_t unused_frames = playback ? info->buffer_frames - info->fill_frames : 0;
    /* Playback starts when no further period fits. */
    const size_t start_frames = playback ? info->fill_frames - info->period_frames + 1 : 1;
    snd_pcm_sw_params_t *software;
    snd_pcm_sw_params_alloca(&software);
    int code = snd_pcm_sw_params_current(offer->pcm, software);
    if (code == 0)
        code = snd_pcm_sw_params_set_avail_min(offer->pcm, software,
                                               unused_frames + info->period_frames);
    if (code == 0)
        code = snd_pcm_sw_params_set_start_threshold(offer->pcm, software, start_frames);
    if (code == 0)
        code = snd_pcm_sw_params(offer->pcm, software);
    return code == 0 || FAIL(error, "the device cannot be set up: %s", snd_strerror(code));
}

static bool agree(Offer *offer, Encoding *encoding, Error *error) {
    const int code = snd_pcm_hw_params_any(offer->pcm, offer->space);
    if (code < 0)
        return FAIL(error, "the device offers no settings: %s", snd_strerror(code));
    offer->info->sound_server = negotiate_is_sound_server(offer->pcm);
    return choose_channels(offer, error) && choose_rate(offer, error) &&
           choose_format(offer, encoding, error) && choose_layout(offer, error) &&
           choose_buffer(offer, error) && set_thresholds(offer, error);
}

snd_pcm_t *negotiate(const CardRequest *request, CardInfo *info, Encoding *encoding, Error *error) {
    Offer offer = {.request = request, .info = info};
    snd_pcm_hw_params_alloca(&offer.space);
    const int code = negotiate_open(&offer.pcm, request->device, request->direction);
    if (code < 0) {
        error_set(error, "%s: %s", request->device, negotiate_failure_text(code));
        return NULL;
    }
    if (agree(&offer, encoding, error))
        return offer.pcm;
    error_prefix(error, "%s", request->device);
    snd_pcm_close(offer.pcm);
    return NULL;
}

int card_nearest_rate(const CardRequest *request) {
    CardInfo info = {.rate_hz = request->rate_hz};
    Offer offer = {.request = request, .info = &info};
    snd_pcm_hw_params_alloca(&offer.space);
    if (negotiate_open(&offer.pcm, request->device, request->direction) < 0)
        return info.rate_hz;
    Error unused;
    if (snd_pcm_hw_params_any(offer.pcm, offer.space) >= 0 && choose_channels(&offer, &unused))
        choose_rate(&offer, &unused);
    snd_pcm_close(offer.pcm);
    return info.rate_hz;
}
