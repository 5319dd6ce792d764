#include "render/head/bare_ears.h"

#include "render/head/bearing.h"
#include "render/head/hrtf_equaliser.h"
#include "scene/laws.h"

/* The paper's figures: the level difference for a sound at the side, and the distance h. */
static const double SIDE_DIFFERENCE_DB = 14, EAR_SPACING_M = 0.2;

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
static void pan(double rightwards, double clarity, double gains[EAR_COUNT]) {
    const double ratio = gain_from_db(SIDE_DIFFERENCE_DB * clarity * asin(rightwards) / M_PI_2);
    gains[EAR_LEFT] = sqrt(2 / (1 + ratio * ratio));
    gains[EAR_RIGHT] = ratio * gains[EAR_LEFT];
}

/* Delays are those beyond the way to the middle of the head, which is the engine's to add. */
static EarCues find_cues(const BareEars *model, const Voice *voice, Pose listener) {
    const Bearing bearing = bearing_of_voice(voice, listener);
    const double rightwards = sin(radians(bearing.azimuth_deg));
    const double middle_m = point_distance(voice->position, listener.position);
    const double offset_m = model->time_cue ? bearing.clarity * EAR_SPACING_M / 2 : 0;
    double gains[EAR_COUNT] = {1, 1};
    if (model->level_cue)
        pan(rightwards, bearing.clarity, gains);
    EarCues cues;
    for (Ear ear = EAR_LEFT; ear < EAR_COUNT; ear++) {
        double further_m = (ear == EAR_LEFT ? offset_m : -offset_m) * rightwards;
        if (!voice->plane) {
            const double squared = middle_m * (middle_m + 2 * further_m) + offset_m * offset_m;
            const double ear_m = sqrt(fmax(squared, 0));
            further_m = ear_m - middle_m;
            gains[ear] *= head_distance_gain(ear_m, voice->reference_distance_m);
        }
        cues.gains[ear] = (float)(EAR_GAIN * voice->gain * gains[ear]);
        cues.delays_frames[ear] = (double)model->latency_frames + further_m * model->frames_per_m;
    }
    return cues;
}

void bare_ears_add(const BareEars *model, EarPaths *paths, const Voice *voice, Pose listener,
                   float *const *ears) {
    const EarCues to = find_cues(model, voice, listener), from = voice->fresh ? to : paths->cues;
    paths->cues = to;
    for (Ear ear = EAR_LEFT; ear < EAR_COUNT; ear++) {
        float delayed[BLOCK_FRAMES];
        if (model->time_cue && voice->fresh)
            gliding_delay_clear(&paths->lines[ear]);
        if (model->time_cue)
            gliding_delay_process(&paths->lines[ear], delayed, voice->samples,
                                  from.delays_frames[ear], to.delays_frames[ear]);
        model->blocks->mix(ears[ear], model->time_cue ? delayed : voice->samples, from.gains[ear],
                           to.gains[ear]);
    }
}
