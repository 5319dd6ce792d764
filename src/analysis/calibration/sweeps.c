#include "analysis/calibration/sweeps.h"

#include "base/numbers.h"
#include "base/random.h"

static const double LOW_HZ = 40, HIGH_HZ = 16000, FADE_IN_S = 0.02, FADE_OUT_S = 0.005;
static const double MARGIN_S = 0.5; /* of silence at both ends */
static const double SHORTEST_PAUSE_S = 0.15, PAUSE_STEP_S = 0.01;
enum { PAUSE_STEPS = 21, PAUSE_SEED = 1 };

bool sweep_plan_init(SweepPlan *plan, const Array *array, Error *error) {
    size_t mains[MAX_SPEAKERS], main_count = 0;
    plan->count = 0;
    for (size_t speaker = 0; speaker < array->speaker_count; speaker++) {
        if (array->speakers[speaker].mute)
            continue;
        plan->sweeps[plan->count++].speaker = speaker;
        if (!array->speakers[speaker].subwoofer)
            mains[main_count++] = speaker;
    }
    if (main_count == 0)
        return FAIL(error, "every speaker of the array is muted");
    plan->first_repeat = plan->count;
    const size_t repeats = min_size(main_count, MAX_REPEATED_SWEEPS);
    for (size_t i = 0; i < repeats; i++)
        plan->sweeps[plan->count++].speaker = mains[i * main_count / repeats];

    Random random = {PAUSE_SEED};
    double time_s = MARGIN_S;
    for (size_t i = 0; i < plan->count; i++) {
        plan->sweeps[i].start_s = time_s;
        time_s +=
            SWEEP_S + SHORTEST_PAUSE_S + PAUSE_STEP_S * (double)random_below(&random, PAUSE_STEPS);
    }
    plan->duration_s = time_s + MARGIN_S;
    return true;
}

double sweep_arrival_s(const Sweep *sweep, const Array *array) {
    const double distance_m = point_length(array->speakers[sweep->speaker].position);
    return sweep->start_s + distance_m / array->sound_speed_m_s;
}

size_t sweep_frames(int rate_hz) {
    return (size_t)(SWEEP_S * rate_hz);
}

void sweep_fill(float *samples, int rate_hz, double amplitude) {
    const double e_fold_s = SWEEP_S / log(HIGH_HZ / LOW_HZ);
    for (size_t frame = 0; frame < sweep_frames(rate_hz); frame++) {
        const double time_s = (double)frame / rate_hz;
        const double fade =
            smoothstep(time_s / FADE_IN_S) * smoothstep((SWEEP_S - time_s) / FADE_OUT_S);
        const double phase = 2 * M_PI * LOW_HZ * e_fold_s * expm1(time_s / e_fold_s);
        samples[frame] = (float)(amplitude * fade * sin(phase));
    }
}
