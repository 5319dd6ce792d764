#include "render/head/room.h"

#include "base/bounds.h"
#include "base/geometry.h"
#include "base/numbers.h"
#include "base/random.h"
#include "dsp/fft.h"
#include "dsp/kernels/block.h"
#include "dsp/long_convolver.h"
#include "scene/hrtf_set.h"

#include <stdlib.h>

/* Reverberant against direct energy. By Sabine's formula it grows with the reverberation time:
 * -6 dB at 0.3 s, as from directional loudspeakers 2 m away in a room of 250 cubic metres. */
static const double ENERGY_PER_S = 0.8;
/* The first reflection comes after this gap, and the field builds up over as long again. */
static const double GAP_S = 0.006;
/* Air at 20 degrees Celsius and 50 % humidity takes about this at 10 kHz, and less by the square of
 * the frequency. */
static const double AIR_DB_PER_S = 52, AIR_AT_HZ = 10000;
/* Loudspeakers beam above this, and so send less into the room. */
static const double BEAMING_HZ = 6000;
/* Two points this far apart in a diffuse field are about as coherent as the two ears. */
static const double EAR_SPACING_M = 0.25;
static const double GRAIN_S = 0.02;
/* The band in which the energy is set: the one that decides the loudness of music. */
static const double LEVEL_FROM_HZ = 100, LEVEL_TO_HZ = 3000;

struct Room {
    LongConvolver *convolvers[ROOM_MAX_SENDS];
    size_t send_count, frames;
    float direct_gain;
    const BlockKernels *blocks;
};

typedef struct Synthesis {
    Pool pool;
    double reverberation_s, rate_hz;
    size_t frames, grain_frames;
    Fft *grain_fft;
    Random random;
    float complex *bins[EAR_COUNT];
    float *grain, *window;
    float **responses;
    double
        level_energy; /* per ear, of a white signal of unit power, within the band of the level */
} Synthesis;

static double envelope(const Synthesis *synthesis, double time_s) {
    const double decay_db = -60 * (time_s - GAP_S) / synthesis->reverberation_s;
    return time_s > GAP_S ? smoothstep(time_s / GAP_S - 1) * gain_from_db(decay_db) : 0;
}

static double complex random_turn(Random *random) {
    return cexpf((float)random_between(random, 0, 2 * M_PI) * I);
}

/* Noise with the colour of one moment and the ears' coherence, sin(kd) / kd. Returns its mean power
 * per bin within the band of the level. */
static double draw_grain(Synthesis *synthesis, double time_s) {
    double power = 0, counted = 0;
    const size_t last = synthesis->grain_frames / 2;
    for (size_t bin = 1; bin < last; bin++) {
        const double frequency_hz = synthesis->rate_hz * (double)bin / (double)(2 * last);
        const double air_db = -AIR_DB_PER_S * time_s * pow(frequency_hz / AIR_AT_HZ, 2);
        const double gain = gain_from_db(fmax(air_db, -200)) / hypot(1, frequency_hz / BEAMING_HZ);
        const double kd = 2 * M_PI * frequency_hz * EAR_SPACING_M / DEFAULT_SOUND_SPEED_M_S;
        const double coherence = sin(kd) / kd;
        const double complex shared = sqrt((1 + coherence) / 2) * random_turn(&synthesis->random);
        const double complex opposed = sqrt((1 - coherence) / 2) * random_turn(&synthesis->random);
        synthesis->bins[EAR_LEFT][bin] = (float complex)(gain * (shared + opposed));
        synthesis->bins[EAR_RIGHT][bin] = (float complex)(gain * (shared - opposed));
        if (frequency_hz >= LEVEL_FROM_HZ && frequency_hz <= LEVEL_TO_HZ) {
            power += gain * gain;
            counted++;
        }
    }
    for (Ear ear = EAR_LEFT; ear < EAR_COUNT; ear++)
        synthesis->bins[ear][0] = synthesis->bins[ear][last] = 0;
    return power / counted;
}

/* Grains overlap by half under a sine window, whose squares add up to 1. */
static void add_grain(Synthesis *synthesis, size_t middle) {
    const size_t size = synthesis->grain_frames;
    const double power = draw_grain(synthesis, (double)middle / synthesis->rate_hz);
    for (size_t i = 0; i < size; i++) {
        const double time_s = ((double)(middle + i) - (double)size / 2) / synthesis->rate_hz;
        const double window = sin(M_PI * ((double)i + 0.5) / (double)size);
        synthesis->window[i] = (float)(window * envelope(synthesis, time_s));
        synthesis->level_energy += power * (double)size * pow(synthesis->window[i], 2);
    }
    for (Ear ear = EAR_LEFT; ear < EAR_COUNT; ear++) {
        fft_inverse(synthesis->grain_fft, synthesis->bins[ear], synthesis->grain);
        for (size_t i = middle ? 0 : size / 2; i < size; i++)
            if (middle + i - size / 2 < synthesis->frames)
                synthesis->responses[ear][middle + i - size / 2] +=
                    synthesis->window[i] * synthesis->grain[i];
    }
}

static LongConvolver *synthesise(Synthesis *synthesis, double energy, Error *error) {
    synthesis->responses = pool_take_rows(&synthesis->pool, EAR_COUNT, synthesis->frames);
    if (synthesis->pool.failed) {
        error_set(error, "out of memory");
        return NULL;
    }
    synthesis->level_energy = 0;
    const size_t hop = synthesis->grain_frames / 2;
    for (size_t middle = 0; middle < synthesis->frames + hop; middle += hop)
        add_grain(synthesis, middle);
    const float gain = (float)sqrt(energy / EAR_COUNT / synthesis->level_energy);
    for (Ear ear = EAR_LEFT; ear < EAR_COUNT; ear++)
        for (size_t frame = 0; frame < synthesis->frames; frame++)
            synthesis->responses[ear][frame] *= gain;
    return long_convolver_create(synthesis->responses[EAR_LEFT], synthesis->responses[EAR_RIGHT],
                                 synthesis->frames, error);
}

static bool make_convolvers(Room *room, double reverberation_s, int rate_hz, Error *error) {
    const size_t grain_frames = next_power_of_two((size_t)(GRAIN_S * rate_hz));
    Synthesis synthesis = {.reverberation_s = reverberation_s,
                           .rate_hz = rate_hz,
                           .frames = room->frames,
                           .grain_frames = grain_frames,
                           .grain_fft = fft_create(grain_frames, error)};
    synthesis.grain = POOL_TAKE(&synthesis.pool, float, grain_frames);
    synthesis.window = POOL_TAKE(&synthesis.pool, float, grain_frames);
    for (Ear ear = EAR_LEFT; ear < EAR_COUNT; ear++)
        synthesis.bins[ear] = POOL_TAKE(&synthesis.pool, float complex, grain_frames / 2 + 1);
    const double ratio = ENERGY_PER_S * reverberation_s;
    room->direct_gain = (float)sqrt(1 / (1 + ratio));
    bool made = synthesis.grain_fft;
    for (size_t send = 0; made && send < room->send_count; send++) {
        room->convolvers[send] = synthesise(&synthesis, ratio / (1 + ratio), error);
        made = room->convolvers[send];
    }
    fft_destroy(synthesis.grain_fft);
    pool_release(&synthesis.pool);
    return made;
}

Room *room_create(double reverberation_s, int rate_hz, size_t send_count, Error *error) {
    if (!(reverberation_s > 0 && reverberation_s <= ROOM_LONGEST_S)) {
        error_set_usage(error, "a reverberation time of %g s is not between 0 and %d s",
                        reverberation_s, ROOM_LONGEST_S);
        return NULL;
    }
    Room *room = calloc(1, sizeof *room);
    if (!room) {
        error_set(error, "out of memory");
        return NULL;
    }
    /* A decay faster than the build-up would leave no sound to scale. */
    reverberation_s = fmax(reverberation_s, 2 * GAP_S);
    room->send_count = send_count;
    room->frames = (size_t)((GAP_S + reverberation_s) * rate_hz);
    room->blocks = block_kernels(isa_best());
    if (make_convolvers(room, reverberation_s, rate_hz, error))
        return room;
    room_destroy(room);
    return NULL;
}

void room_destroy(Room *room) {
    for (size_t send = 0; room && send < room->send_count; send++)
        long_convolver_destroy(room->convolvers[send]);
    free(room);
}

size_t room_tail_frames(const Room *room) {
    return room->frames;
}

void room_process(Room *room, const float *const *sends, float *const *ears) {
    for (Ear ear = EAR_LEFT; ear < EAR_COUNT; ear++)
        room->blocks->scale(ears[ear], ears[ear], room->direct_gain, room->direct_gain);
    for (size_t send = 0; send < room->send_count; send++)
        long_convolver_mix_into(room->convolvers[send], sends[send], ears);
}
