#include "engine/player/solos.h"

#include "base/numbers.h"
#include "base/random.h"

#include <stdlib.h>

enum { PINK_POLES = 5 };

/* Low-passes two octaves apart, each half as strong as the last, fall by 3 dB an octave together.
 */
static const double LOWEST_POLE_HZ = 50, POLE_RATIO = 4;

static const double SOUNDING_SHARE = 0.75; /* of a speaker's turn; the pause marks the change */
static const double NOISE_FADE_S = 0.01;
static const double CEILING = 0.89; /* -1 dBFS, like everything that is rendered */

static bool begin(Solos *solos, const Array *array, size_t clip_frames, Error *error) {
    *solos = (Solos){.array = array,
                     .channel_count = array_channel_count(array),
                     .clip = calloc(clip_frames, sizeof *solos->clip),
                     .clip_frames = clip_frames};
    return solos->clip || FAIL_MEMORY(error);
}

static void fill_with_pink_noise(float *samples, size_t frames, double level_db) {
    Random random = {1};
    double lows[PINK_POLES] = {0}, shares[PINK_POLES], energy = 0;
    for (int pole = 0; pole < PINK_POLES; pole++)
        shares[pole] = -expm1(-2 * M_PI * LOWEST_POLE_HZ * pow(POLE_RATIO, pole) / SOLOS_RATE_HZ);
    for (size_t frame = 0; frame < frames; frame++) {
        const double white = random_between(&random, -1, 1);
        double pink = 0;
        for (int pole = 0; pole < PINK_POLES; pole++) {
            lows[pole] = lerp(lows[pole], white, shares[pole]);
            pink += ldexp(lows[pole], -pole);
        }
        samples[frame] = (float)pink;
        energy += pink * pink;
    }
    const double gain = gain_from_db(level_db) / sqrt(energy / (double)frames);
    for (size_t frame = 0; frame < frames; frame++) {
        const double edge_s = (double)min_size(frame, frames - 1 - frame) / SOLOS_RATE_HZ;
        samples[frame] = (float)(smoothstep(edge_s / NOISE_FADE_S) *
                                 clamp(gain * samples[frame], -CEILING, CEILING));
    }
}

bool solos_init_noise(Solos *solos, const Array *array, double dwell_s, double level_db,
                      Error *error) {
    const size_t turn_frames = (size_t)(dwell_s * SOLOS_RATE_HZ);
    if (!begin(solos, array, (size_t)(SOUNDING_SHARE * (double)turn_frames), error))
        return false;
    fill_with_pink_noise(solos->clip, solos->clip_frames, level_db);
    for (size_t speaker = 0; speaker < array->speaker_count; speaker++) {
        if (array->speakers[speaker].mute)
            continue;
        solos->solos[solos->count++] = (Solo){speaker, solos->total_frames};
        solos->total_frames += turn_frames;
    }
    return solos->count > 0 || FAIL(error, "every speaker of the array is muted");
}

bool solos_init_sweeps(Solos *solos, const Array *array, double level_db, Error *error) {
    SweepPlan plan;
    if (!begin(solos, array, sweep_frames(SOLOS_RATE_HZ), error) ||
        !sweep_plan_init(&plan, array, error))
        return false;
    sweep_fill(solos->clip, SOLOS_RATE_HZ, fmin(M_SQRT2 * gain_from_db(level_db), CEILING));
    for (const Sweep *sweep = plan.sweeps; sweep < plan.sweeps + plan.count; sweep++)
        solos->solos[solos->count++] =
            (Solo){sweep->speaker, (size_t)lround(sweep->start_s * SOLOS_RATE_HZ)};
    solos->total_frames = (size_t)lround(plan.duration_s * SOLOS_RATE_HZ);
    return true;
}

void solos_clear(Solos *solos) {
    free(solos->clip);
    solos->clip = NULL;
}

bool solos_next(Solos *solos, EngineBlock *block) {
    if (solos->position == solos->total_frames && solos->repeats)
        solos->position = solos->current = 0;
    const size_t frames = min_size(BLOCK_FRAMES, solos->total_frames - solos->position);
    if (solos->current + 1 < solos->count &&
        solos->solos[solos->current + 1].start_frame < solos->position + frames)
        solos->current++;
    const Solo *solo = &solos->solos[solos->current];
    for (size_t frame = 0; frame < frames; frame++) {
        const size_t at = solos->position + frame;
        const bool sounds = at >= solo->start_frame && at - solo->start_frame < solos->clip_frames;
        solos->block[frame] = sounds ? solos->clip[at - solo->start_frame] : 0;
    }
    for (size_t channel = 0; channel < solos->channel_count; channel++)
        solos->channels[channel] = solos->silence;
    solos->channels[solos->array->speakers[solo->speaker].channel - 1] = solos->block;
    solos->position += frames;
    *block = (EngineBlock){solos->channels, frames};
    return frames > 0;
}

static EngineStatus process(void *solos, const Cue *cue, EngineBlock *block) {
    (void)cue;
    return solos_next(solos, block) ? ENGINE_BLOCK : ENGINE_ENDED;
}

Feed solos_feed(Solos *solos) {
    return (Feed){.channel_count = solos->channel_count,
                  .rate_hz = SOLOS_RATE_HZ,
                  .context = solos,
                  .process = process};
}
