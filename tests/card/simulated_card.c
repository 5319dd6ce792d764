/* A sound card for tests, as a plug-in of the real alsa-lib. support/card.h says how to use it. */
#define PIC /* alsa-lib's headers then declare a plug-in that is loaded at run time */

#include "base/bounds.h"
#include "base/clock.h"

#include <alsa/asoundlib.h>
#include <alsa/pcm_external.h>
#include <math.h>
#include <pthread.h>
#include <stdbool.h>
#include <sys/timerfd.h>

enum { MAX_CARDS = 256, MAX_CUES = 32, MIN_PERIOD_FRAMES = 16, MAX_PERIOD_FRAMES = 16384 };

typedef enum Clock { CLOCK_PATIENT, CLOCK_STRICT, CLOCK_NONE } Clock;

typedef struct Cue {
    char fault[16];
    long frame;
} Cue;

/* What a card remembers from one opening to the next. */
typedef struct Memory {
    char name[64];
    long frames; /* played or captured */
    long cues_done, refusals_left;
} Memory;

typedef struct Card {
    snd_pcm_ioplug_t io;
    Memory *memory;
    char title[64];
    int tape, log;
    float *samples; /* a buffer's worth, on its way to or from the tape */
    Clock clock;
    double speed;
    bool eager;
    Cue cues[MAX_CUES];
    long cue_count, cycle_frames, refusals;
    double started_s; /* 0 while stopped */
    long moved;       /* frames transferred since it was prepared */
    long stalled_at;  /* where the clock stands still, or -1 */
    long polls, ticks_per_period;
} Card;

static bool is_playback(const Card *card) {
    return card->io.stream == SND_PCM_STREAM_PLAYBACK;
}

static void log_event(const Card *card, const char *event, long number) {
    char line[96];
    const int length = snprintf(line, sizeof line, "%s %.6f %ld\n", event, clock_now_s(), number);
    if (card->log >= 0 && write(card->log, line, (size_t)length) != length)
        abort();
}

/* The furthest that the clock can get without an underrun or overrun. */
static long clock_limit(const Card *card) {
    return card->moved + (is_playback(card) ? 0 : (long)card->io.buffer_size);
}

static long clock_position(Card *card) {
    if (card->stalled_at >= 0)
        return card->stalled_at;
    if (card->started_s == 0)
        return 0;
    const double frames_per_s = card->io.rate * card->speed;
    const long position = (long)((clock_now_s() - card->started_s) * frames_per_s);
    const long limit = clock_limit(card);
    if (card->clock == CLOCK_NONE)
        return limit;
    if (card->clock == CLOCK_STRICT || position <= limit)
        return position;
    card->started_s += (double)(position - limit) / frames_per_s;
    log_event(card, "wait", card->memory->frames);
    return limit;
}

/* Takes off the tape what was written and never played. */
static void halt(Card *card) {
    const long unplayed = is_playback(card) ? card->moved - clock_position(card) : 0;
    if (unplayed > 0) {
        card->memory->frames -= unplayed;
        const off_t bytes = card->memory->frames * (off_t)(card->io.channels * sizeof(float));
        if (card->tape >= 0 && ftruncate(card->tape, bytes) != 0)
            abort();
    }
    card->started_s = 0;
    card->moved = 0;
}

static int on_start(snd_pcm_ioplug_t *io) {
    Card *card = io->private_data;
    card->started_s = clock_now_s();
    log_event(card, "start", card->memory->frames - card->moved);
    return 0;
}

static int on_stop(snd_pcm_ioplug_t *io) {
    halt(io->private_data);
    return 0;
}

static int on_prepare(snd_pcm_ioplug_t *io) {
    Card *card = io->private_data;
    halt(card);
    free(card->samples);
    card->samples = calloc(io->buffer_size * io->channels, sizeof *card->samples);
    const struct timespec tick =
        clock_timespec((double)io->period_size / (double)card->ticks_per_period / io->rate);
    const struct itimerspec ticking = {.it_interval = tick, .it_value = tick};
    return card->samples ? timerfd_settime(io->poll_fd, 0, &ticking, NULL) : -ENOMEM;
}

static snd_pcm_sframes_t on_pointer(snd_pcm_ioplug_t *io) {
    Card *card = io->private_data;
    const long position = clock_position(card);
    if (position <= clock_limit(card))
        return position;
    log_event(card, "late", card->memory->frames);
    halt(card);
    return -EPIPE;
}

static int on_poll(snd_pcm_ioplug_t *io, struct pollfd *descriptors, unsigned count,
                   unsigned short *events) {
    Card *card = io->private_data;
    uint64_t ticks;
    (void)count;
    card->polls++;
    if (!card->eager && read(descriptors->fd, &ticks, sizeof ticks) < 0 && errno != EAGAIN)
        return -errno;
    const long room =
        clock_position(card) - card->moved + (is_playback(card) ? (long)io->buffer_size : 0);
    const bool ready = card->eager || room >= (long)io->period_size;
    *events = !ready ? 0 : is_playback(card) ? POLLOUT : POLLIN;
    return 0;
}

static const char *due_fault(const Card *card) {
    const long done = card->memory->cues_done;
    if (card->cue_count == 0 || (done >= card->cue_count && card->cycle_frames == 0))
        return NULL;
    const Cue *cue = &card->cues[done % card->cue_count];
    const long frame = cue->frame + done / card->cue_count * card->cycle_frames;
    return card->memory->frames >= frame ? cue->fault : NULL;
}

static int fail_on_cue(Card *card) {
    const char *fault = due_fault(card);
    if (!fault)
        return 0;
    card->memory->cues_done++;
    log_event(card, fault, card->memory->frames);
    while (strcmp(fault, "hang") == 0)
        clock_sleep(1);
    if (strcmp(fault, "stall") == 0) {
        card->stalled_at = clock_position(card);
        return 0;
    }
    if (strcmp(fault, "xrun") == 0) {
        card->moved = 0; /* all of it has been played */
        snd_pcm_ioplug_set_state(&card->io, SND_PCM_STATE_XRUN);
        return -EPIPE;
    }
    halt(card);
    if (strcmp(fault, "suspend") == 0) {
        snd_pcm_ioplug_set_state(&card->io, SND_PCM_STATE_SUSPENDED);
        return -ESTRPIPE;
    }
    if (strcmp(fault, "unplug") != 0)
        return -EIO;
    card->memory->refusals_left = card->refusals;
    snd_pcm_ioplug_set_state(&card->io, SND_PCM_STATE_DISCONNECTED);
    return -ENODEV;
}

/* Moves one sample between the application's buffer and a float. Integers are little-endian. */
static void convert(const Card *card, unsigned char *bytes, int bits, float *sample) {
    if (card->io.format == SND_PCM_FORMAT_FLOAT) {
        memcpy(is_playback(card) ? (void *)sample : bytes,
               is_playback(card) ? (void *)bytes : sample, sizeof *sample);
    } else if (is_playback(card)) {
        uint32_t word = 0;
        for (int bit = 0; bit < bits; bit += 8)
            word |= (uint32_t)bytes[bit / 8] << (32 - bits + bit);
        *sample = (float)(0x1p-31 * (int32_t)word);
    } else {
        const uint32_t word = (uint32_t)(int32_t)fmax(fmin(0x1p31 * *sample, INT32_MAX), INT32_MIN);
        for (int bit = 0; bit < bits; bit += 8)
            bytes[bit / 8] = (unsigned char)(word >> (32 - bits + bit));
    }
}

static bool read_looped_tape(const Card *card, size_t frames) {
    const size_t frame_bytes = card->io.channels * sizeof(float);
    const off_t tape_bytes = lseek(card->tape, 0, SEEK_END);
    for (size_t done = 0; done < frames * frame_bytes;) {
        const off_t at = card->memory->frames * (off_t)frame_bytes + (off_t)done;
        const ssize_t count = tape_bytes <= 0 ? 0
                                              : pread(card->tape, (char *)card->samples + done,
                                                      frames * frame_bytes - done, at % tape_bytes);
        if (count <= 0)
            return false;
        done += (size_t)count;
    }
    return true;
}

static bool exchange_with_tape(const Card *card, const snd_pcm_channel_area_t *areas, size_t offset,
                               size_t frames) {
    const size_t channel_count = card->io.channels;
    const int bits = snd_pcm_format_width(card->io.format);
    if (!is_playback(card) && !read_looped_tape(card, frames))
        return false;
    for (size_t channel = 0; channel < channel_count; channel++) {
        const snd_pcm_channel_area_t *area = &areas[channel];
        for (size_t frame = 0; frame < frames; frame++)
            convert(card,
                    (unsigned char *)area->addr + (area->first + (offset + frame) * area->step) / 8,
                    bits, &card->samples[frame * channel_count + channel]);
    }
    const size_t bytes = frames * channel_count * sizeof(float);
    return !is_playback(card) || write(card->tape, card->samples, bytes) == (ssize_t)bytes;
}

static snd_pcm_sframes_t on_transfer(snd_pcm_ioplug_t *io, const snd_pcm_channel_area_t *areas,
                                     snd_pcm_uframes_t offset, snd_pcm_uframes_t frames) {
    Card *card = io->private_data;
    const int code = fail_on_cue(card);
    if (code < 0)
        return code;
    if (card->tape >= 0 && !exchange_with_tape(card, areas, offset, frames))
        return -EIO;
    card->moved += (long)frames;
    card->memory->frames += (long)frames;
    return (snd_pcm_sframes_t)frames;
}

static int on_close(snd_pcm_ioplug_t *io) {
    Card *card = io->private_data;
    log_event(card, "polls", card->polls);
    log_event(card, "close", card->memory->frames);
    const int descriptors[] = {card->tape, card->log, io->poll_fd};
    for (size_t i = 0; i < COUNT_OF(descriptors); i++)
        if (descriptors[i] >= 0)
            close(descriptors[i]);
    free(card->samples);
    free(card);
    return 0;
}

static const snd_pcm_ioplug_callback_t CALLBACKS = {.start = on_start,
                                                    .stop = on_stop,
                                                    .prepare = on_prepare,
                                                    .pointer = on_pointer,
                                                    .poll_revents = on_poll,
                                                    .transfer = on_transfer,
                                                    .close = on_close};

static long number_of(snd_config_t *config, const char *key, long value) {
    if (snd_config_search(config, key, &config) == 0)
        snd_config_get_integer(config, &value);
    return value;
}

static const char *text_of(snd_config_t *config, const char *key, const char *value) {
    if (snd_config_search(config, key, &config) == 0)
        snd_config_get_string(config, &value);
    return value;
}

static Memory *memory_of(const char *name) {
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    static Memory memories[MAX_CARDS];
    pthread_mutex_lock(&lock);
    Memory *memory = memories;
    while (memory->name[0] && strcmp(memory->name, name) != 0)
        if (++memory == memories + MAX_CARDS)
            abort();
    if (!memory->name[0])
        snprintf(memory->name, sizeof memory->name, "%s", name);
    pthread_mutex_unlock(&lock);
    return memory;
}

static void read_behaviour(Card *card, snd_config_t *config) {
    const char *clock = text_of(config, "clock", "patient");
    card->clock = !strcmp(clock, "strict") ? CLOCK_STRICT
                  : !strcmp(clock, "none") ? CLOCK_NONE
                                           : CLOCK_PATIENT;
    card->speed = 1 + 1e-6 * (double)number_of(config, "ppm", 0);
    snprintf(card->title, sizeof card->title, "%s", text_of(config, "title", "Simulated card"));
    card->eager = number_of(config, "eager", 0);
    card->ticks_per_period = number_of(config, "ticks", 4);
    card->cycle_frames = number_of(config, "cycle", 0);
    card->refusals = number_of(config, "refusals", 2);
    const char *faults = text_of(config, "faults", "");
    for (const char *at; (at = strchr(faults, '@')) && card->cue_count < MAX_CUES;) {
        Cue *cue = &card->cues[card->cue_count++];
        char *end;
        snprintf(cue->fault, sizeof cue->fault, "%.*s", (int)(at - faults), faults);
        cue->frame = strtol(at + 1, &end, 10);
        faults = end + strspn(end, " ");
    }
}

static void limit(Card *card, int parameter, long low, long high) {
    snd_pcm_ioplug_set_param_minmax(&card->io, parameter, (unsigned)low, (unsigned)high);
}

static void read_abilities(Card *card, snd_config_t *config) {
    const long channels = number_of(config, "channels", 34),
               rate = number_of(config, "rate", 48000);
    const long min_channels = number_of(config, "min_channels", channels);
    const long period = number_of(config, "period", 0), buffer = number_of(config, "buffer", 0);
    const snd_pcm_format_t format = snd_pcm_format_value(text_of(config, "format", "FLOAT"));
    const long sample_bytes = snd_pcm_format_physical_width(format) / 8;
    unsigned access = 0;
    while (access < SND_PCM_ACCESS_LAST && strcmp(snd_pcm_access_name((snd_pcm_access_t)access),
                                                  text_of(config, "access", "RW_INTERLEAVED")) != 0)
        access++;
    snd_pcm_ioplug_set_param_list(&card->io, SND_PCM_IOPLUG_HW_ACCESS, 1, &access);
    snd_pcm_ioplug_set_param_list(&card->io, SND_PCM_IOPLUG_HW_FORMAT, 1,
                                  &(unsigned){(unsigned)format});
    limit(card, SND_PCM_IOPLUG_HW_CHANNELS, min_channels, channels);
    limit(card, SND_PCM_IOPLUG_HW_RATE, number_of(config, "min_rate", rate), rate);
    limit(card, SND_PCM_IOPLUG_HW_PERIOD_BYTES,
          (period ? period : MIN_PERIOD_FRAMES) * min_channels * sample_bytes,
          (period ? period : MAX_PERIOD_FRAMES) * channels * sample_bytes);
    limit(card, SND_PCM_IOPLUG_HW_PERIODS, 2, number_of(config, "periods", 1024));
    if (buffer)
        limit(card, SND_PCM_IOPLUG_HW_BUFFER_BYTES, buffer * channels * sample_bytes,
              buffer * channels * sample_bytes);
}

static void open_files(Card *card, snd_config_t *config, snd_pcm_stream_t stream) {
    const char *tape = text_of(config, "tape", NULL);
    const int appending = O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC;
    char log[4096];
    card->tape = card->log = -1;
    if (!tape)
        return;
    snprintf(log, sizeof log, "%s.log", tape);
    card->log = open(log, appending, 0600);
    if (!number_of(config, "record", 1))
        return;
    card->tape = stream == SND_PCM_STREAM_PLAYBACK ? open(tape, appending, 0600)
                                                   : open(tape, O_RDONLY | O_CLOEXEC);
}

#pragma GCC visibility push(default)
SND_PCM_PLUGIN_DEFINE_FUNC(simulated);
SND_PCM_PLUGIN_SYMBOL(simulated)
#pragma GCC visibility pop

SND_PCM_PLUGIN_DEFINE_FUNC(simulated) {
    (void)root;
    Card *card = calloc(1, sizeof *card);
    if (!card)
        return -ENOMEM;
    card->memory = memory_of(text_of(conf, "id", name ? name : "card"));
    card->stalled_at = -1;
    card->io =
        (snd_pcm_ioplug_t){.version = SND_PCM_IOPLUG_VERSION,
                           .name = card->title,
                           .flags = SND_PCM_IOPLUG_FLAG_BOUNDARY_WA | SND_PCM_IOPLUG_FLAG_MONOTONIC,
                           .poll_fd = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK | TFD_CLOEXEC),
                           .poll_events = POLLIN,
                           .callback = &CALLBACKS,
                           .private_data = card};
    read_behaviour(card, conf);
    open_files(card, conf, stream);
    const bool away = card->memory->refusals_left > 0;
    card->memory->refusals_left -= away;
    log_event(card, away ? "refuse" : "open", card->memory->frames);
    const int code = away ? -ENODEV : snd_pcm_ioplug_create(&card->io, name, stream, mode);
    if (code < 0) {
        on_close(&card->io);
        return code;
    }
    read_abilities(card, conf);
    *pcmp = card->io.pcm;
    return 0;
}
