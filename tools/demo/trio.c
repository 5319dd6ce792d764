/* Usage: trio FILE [SECONDS [RATE]]
 * Synthesises a piece for guitar (left), bass (middle) and flute (right) in a small room, as
 * stereo. Its eight bars repeat, never quite the same, for as long as is asked. */
#include "base/numbers.h"
#include "base/pool.h"
#include "base/random.h"
#include "io/audio_writer.h"
#include "scene/laws.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BARS = 8, EIGHTHS = 8, REST = 0, HOLD = 1, ROOM_ECHOES = 4 };
static const double EIGHTH_S = 0.27, RING_S = 1.5;
static const double GUITAR_DEG = -20, BASS_DEG = 0, FLUTE_DEG = 17;

/* In MIDI note numbers: the bass's root, and four strings of the guitar. */
static const int CHORDS[BARS][5] = {
    {38, 50, 57, 62, 65}, {34, 53, 58, 62, 65}, {41, 53, 57, 60, 65}, {36, 52, 55, 60, 64},
    {38, 50, 57, 62, 65}, {43, 55, 58, 62, 67}, {45, 52, 57, 61, 64}, {38, 50, 57, 62, 65},
};
static const int PICKING[EIGHTHS] = {1, 3, 2, 4, 1, 3, 4, 2};
static const int MELODY[BARS][EIGHTHS] = {
    {REST, REST, 69, 74, 77, HOLD, 76, 74}, {77, HOLD, HOLD, 74, 70, HOLD, 72, 74},
    {72, HOLD, 77, 79, 81, HOLD, 79, 77},   {79, HOLD, HOLD, HOLD, 76, HOLD, REST, 72},
    {74, 77, 81, HOLD, 86, HOLD, 84, 81},   {82, HOLD, 79, HOLD, 74, 77, 79, HOLD},
    {81, HOLD, 79, 77, 76, HOLD, 73, 76},   {74, HOLD, HOLD, HOLD, HOLD, REST, REST, REST},
};

typedef struct Echo {
    float *ring;
    size_t length;
    float last;
} Echo;

/* A bar is made at a time; what rings on into the next waits in the same buffer. */
typedef struct Studio {
    int rate_hz;
    size_t bar_frames, buffer_frames;
    float *stereo, *note;
    Echo echoes[2][ROOM_ECHOES];
    size_t frames_done;
    Random random;
} Studio;

/* Players are a few cents off, which keeps their common partials from locking in phase. */
static double intone(Studio *studio, int note) {
    return 440 * pow(2, (note - 69 + random_between(&studio->random, -0.08, 0.08)) / 12);
}

static size_t frames_of(const Studio *studio, double duration_s) {
    return (size_t)(duration_s * studio->rate_hz);
}

static void mix_note(Studio *studio, int eighth, size_t frames, double gain, double azimuth_deg) {
    const PanGains pan = pan_gains(azimuth_deg, 30);
    const double late_s = random_between(&studio->random, 0, 0.012);
    float *stereo = studio->stereo + 2 * frames_of(studio, eighth * EIGHTH_S + late_s);
    gain *= random_between(&studio->random, 0.8, 1);
    for (size_t i = 0; i < frames; i++) {
        const double release = smoothstep((double)(frames - i) / (0.04 * studio->rate_hz));
        stereo[2 * i] += (float)(gain * release * pan.left) * studio->note[i];
        stereo[2 * i + 1] += (float)(gain * release * pan.right) * studio->note[i];
    }
}

/* A string plucked a seventh of the way along: the higher a partial, the sooner it dies. */
static size_t pluck(Studio *studio, int note, double duration_s, double dullness) {
    const size_t frames = frames_of(studio, duration_s);
    const double pitch_hz = intone(studio, note);
    memset(studio->note, 0, frames * sizeof(float));
    for (int partial = 1; partial <= 24 && partial * pitch_hz < 0.45 * studio->rate_hz; partial++) {
        const double turn = 2 * M_PI * partial * pitch_hz / studio->rate_hz;
        const double keep = exp(-(1.5 + dullness * partial) / studio->rate_hz);
        const double push = 2 * keep * cos(turn);
        double before = 0, now = sin(M_PI * partial / 7.3) / pow(partial, 1.3) * sin(turn);
        for (size_t i = 0; i < frames; i++) {
            studio->note[i] += (float)now;
            const double next = push * now - keep * keep * before;
            before = now;
            now = next;
        }
    }
    return frames;
}

static size_t blow(Studio *studio, int note, double duration_s) {
    const size_t frames = frames_of(studio, duration_s);
    const double pitch_hz = intone(studio, note);
    double phase = 0;
    for (size_t i = 0; i < frames; i++) {
        const double time_s = (double)i / studio->rate_hz;
        const double vibrato = 0.005 * smoothstep(time_s / 0.4) * sin(2 * M_PI * 5.2 * time_s);
        phase += 2 * M_PI * pitch_hz * (1 + vibrato) / studio->rate_hz;
        const double tone = sin(phase) + 0.35 * sin(2 * phase) + 0.12 * sin(3 * phase);
        const double breath = 0.03 * random_between(&studio->random, -1, 1);
        studio->note[i] = (float)(smoothstep(time_s / 0.05) * (tone + breath));
    }
    return frames;
}

static void play_bar(Studio *studio, size_t bar) {
    const int *chord = CHORDS[bar], *melody = MELODY[bar];
    for (int eighth = 0; eighth < EIGHTHS; eighth++) {
        mix_note(studio, eighth, pluck(studio, chord[PICKING[eighth]], 1, 0.7), 0.2, GUITAR_DEG);
        if (eighth % 3 == 0)
            mix_note(studio, eighth,
                     pluck(studio, chord[0] + (eighth == 6 ? 7 : 0), 2.6 * EIGHTH_S, 1.6), 0.4,
                     BASS_DEG);
        int length = 1;
        while (eighth + length < EIGHTHS && melody[eighth + length] == HOLD)
            length++;
        if (melody[eighth] > HOLD)
            mix_note(studio, eighth, blow(studio, melody[eighth], length * EIGHTH_S), 0.09,
                     FLUTE_DEG);
    }
}

/* Each channel has its own damped comb filters, so the room's two sides are unrelated. */
static void add_room(Studio *studio, size_t frames) {
    for (size_t i = 0; i < frames; i++) {
        const float dry = studio->stereo[2 * i] + studio->stereo[2 * i + 1];
        for (size_t side = 0; side < 2; side++) {
            for (Echo *echo = studio->echoes[side]; echo < studio->echoes[side] + ROOM_ECHOES;
                 echo++) {
                float *cell = &echo->ring[(studio->frames_done + i) % echo->length];
                echo->last += 0.5F * (*cell - echo->last);
                *cell = dry + 0.72F * echo->last;
                studio->stereo[2 * i + side] += 0.016F * echo->last;
            }
        }
    }
}

static bool record(Studio *studio, AudioWriter *writer, size_t frame_count, Error *error) {
    for (size_t bar = 0; studio->frames_done < frame_count; bar++) {
        const size_t frames = min_size(studio->bar_frames, frame_count - studio->frames_done);
        const size_t ringing = studio->buffer_frames - studio->bar_frames;
        if (frames == studio->bar_frames || bar == 0)
            play_bar(studio, bar % BARS);
        add_room(studio, frames);
        if (!audio_writer_write(writer, studio->stereo, frames, error))
            return false;
        memmove(studio->stereo, studio->stereo + 2 * studio->bar_frames,
                2 * ringing * sizeof(float));
        memset(studio->stereo + 2 * ringing, 0, 2 * studio->bar_frames * sizeof(float));
        studio->frames_done += frames;
    }
    return audio_writer_commit(writer, error);
}

static void build_studio(Studio *studio, Pool *pool) {
    studio->bar_frames = frames_of(studio, EIGHTHS * EIGHTH_S);
    studio->buffer_frames = studio->bar_frames + frames_of(studio, RING_S);
    studio->stereo = POOL_TAKE(pool, float, 2 * studio->buffer_frames);
    studio->note = POOL_TAKE(pool, float, studio->buffer_frames);
    for (size_t i = 0; i < 2 * ROOM_ECHOES; i++) {
        const size_t length = frames_of(studio, random_between(&studio->random, 0.027, 0.061));
        studio->echoes[i % 2][i / 2] = (Echo){POOL_TAKE(pool, float, length), length, 0};
    }
}

int main(int count, char **arguments) {
    const double duration_s =
        count > 2 ? strtod(arguments[2], NULL) : BARS * EIGHTHS * EIGHTH_S + RING_S;
    Studio studio = {.rate_hz = count > 3 ? (int)strtol(arguments[3], NULL, 10) : 48000};
    if (count < 2 || count > 4 || !(duration_s > 0) || studio.rate_hz < 8000) {
        fputs("Usage: trio FILE [SECONDS [RATE]]\n", stderr);
        return 2;
    }
    Pool pool = {0};
    build_studio(&studio, &pool);
    Error error = {.message = "out of memory"};
    const AudioLayout layout = {
        .rate_hz = studio.rate_hz, .channel_count = 2, .format = FORMAT_PCM24};
    AudioWriter *writer = pool.failed ? NULL : audio_writer_open(arguments[1], &layout, &error);
    const bool done = writer && record(&studio, writer, frames_of(&studio, duration_s), &error);
    if (writer)
        audio_writer_close(writer);
    pool_release(&pool);
    if (!done)
        fprintf(stderr, "trio: %s\n", error.message);
    return done ? 0 : 1;
}
