#include "render/head/bare_ears.h"

#include "render/head/bearing.h"
#include "render/head/hrtf_equaliser.h"
#include "scene/laws.h"

/* The paper's figures: the level difference for a sound at the side, and the distance h. */
static const double SIDE_DIFFERENCE_DB = 14, EAR_SPACING_M = 0.2;

typedef struct EarPath {
    double gain, delay_frames;
} EarPath;

BareEars bare_ears_make(bool level_cue, bool time_cue, int rate_hz) {
    const double frames_per_m = rate_hz / DEFAULT_SOUND_SPEED_M_S;
    const size_t lead = (size_t)ceil(EAR_SPACING_M / 2 * frames_per_m) + GLIDING_DELAY_LEAST_FRAMES;
    return (BareEars){level_cue, time_cue, frames_per_m, time_cue ? lead : 0,
                      block_kernels(isa_best())};
}

void ear_paths_init(EarPaths *paths, const BareEars *model, Pool *pool) {
    for (Ear ear = EAR_LEFT; model->time_cue && ear < EAR_COUNT; ear++)
        gliding_delay_init(&paths->lines[ear], pool, 2 * (double)model->latency_frames);
}

/* Equation 6, with 14 dB at the side as the paper means it; behind mirrors the front. The two gains
 * have the power of two gains of 1. */
static double pan_gain(double towards_ear, double clarity) {
    const double difference_db = SIDE_DIFFERENCE_DB * clarity * asin(towards_ear) / M_PI_2;
    return sqrt(2 / (1 + gain_from_db(-2 * difference_db)));
}

/* The delay is that beyond the way to the middle of the head, which is the engine's to add. */
static EarPath find_path(const BareEars *model, const Voice *voice, Pose listener, Ear ear) {
    const Bearing bearing = bearing_of_voice(voice, listener);
    const double towards_ear = sin(radians(bearing.azimuth_deg)) * (ear == EAR_LEFT ? -1 : 1);
    const double offset_m = model->time_cue ? bearing.clarity * EAR_SPACING_M / 2 : 0;
    double gain = EAR_GAIN * voice->gain, further_m = -offset_m * towards_ear;
    if (model->level_cue)
        gain *= pan_gain(towards_ear, bearing.clarity);
    if (!voice->plane) {
        const double middle_m = point_distance(voice->position, listener.position);
        const double squared = middle_m * (middle_m + 2 * further_m) + offset_m * offset_m;
        const double ear_m = sqrt(fmax(squared, 0));
        further_m = ear_m - middle_m;
        gain *= head_distance_gain(ear_m, voice->reference_distance_m);
    }
    return (EarPath){gain, (double)model->latency_frames + further_m * model->frames_per_m};
}

void bare_ears_add(const BareEars *model, EarPaths *paths, const Voice *voice, Pose listener,
                   float *const *ears) {
    for (Ear ear = EAR_LEFT; ear < EAR_COUNT; ear++) {
        const EarPath path = find_path(model, voice, listener, ear);
        if (voice->fresh) {
            paths->gains[ear] = (float)path.gain;
            paths->delays_frames[ear] = path.delay_frames;
        }
        const float *samples = voice->samples;
        float delayed[BLOCK_FRAMES];
        if (model->time_cue) {
            if (voice->fresh)
                gliding_delay_clear(&paths->lines[ear]);
            gliding_delay_process(&paths->lines[ear], delayed, samples, paths->delays_frames[ear],
                                  path.delay_frames);
            samples = delayed;
        }
        model->blocks->mix(ears[ear], samples, paths->gains[ear], (float)path.gain);
        paths->gains[ear] = (float)path.gain;
        paths->delays_frames[ear] = path.delay_frames;
    }
}
