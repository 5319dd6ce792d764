/* A test signal: one clip, from one channel after another, past the renderer and its trims. */
#ifndef WFSMIX_ENGINE_PLAYER_SOLOS_H
#define WFSMIX_ENGINE_PLAYER_SOLOS_H

#include "analysis/calibration/sweeps.h"
#include "engine/player/feed.h"

enum { SOLOS_RATE_HZ = SWEEP_RATE_HZ };

typedef struct Solo {
    size_t speaker; /* index into Array.speakers */
    size_t start_frame;
} Solo;

typedef struct Solos {
    Solo solos[MAX_SPEAKERS + MAX_REPEATED_SWEEPS]; /* more than a block apart */
    size_t count;
    size_t total_frames;
    bool repeats;

    const Array *array;
    size_t channel_count;
    float *clip;
    size_t clip_frames;
    size_t position, current;
    float block[BLOCK_FRAMES], silence[BLOCK_FRAMES];
    const float *channels[MAX_CHANNELS];
} Solos;

/* Both leave out muted speakers, and take the RMS level in dB below full scale. The array outlives
 * them. Clear them whether or not they succeed. */
bool solos_init_noise(Solos *solos, const Array *array, double dwell_s, double level_db,
                      Error *error);
bool solos_init_sweeps(Solos *solos, const Array *array, double level_db, Error *error);
void solos_clear(Solos *solos);

/* False after the last block. */
bool solos_next(Solos *solos, EngineBlock *block);

Feed solos_feed(Solos *solos);

#endif
