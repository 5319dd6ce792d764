#include "support/listening.h"

#include "base/numbers.h"
#include "support/testing.h"

#include <complex.h>

double model_head_lead_us(double azimuth_deg) {
    return 650 * sin(radians(azimuth_deg));
}

double model_head_difference_db(double azimuth_deg) {
    return 12 * sin(radians(azimuth_deg));
}

static const float *model_response(Rigging rigging, size_t frames, double gain, double delay_s) {
    float *response = TEST_TAKE(float, frames);
    const double pole = exp(-2 * M_PI * 1000 / rigging.rate_hz), reach = 0.0008 * rigging.rate_hz;
    double low = 0;
    for (size_t i = 0; i < frames; i++) {
        const double offset = (double)i - delay_s * rigging.rate_hz + 1e-9;
        const double window = fabs(offset) < reach ? pow(cos(M_PI_2 * offset / reach), 2) : 0;
        const double sample = gain * window * sin(M_PI * offset) / (M_PI * offset);
        low = lerp(sample, low, pole);
        response[i] = (float)(rigging.thin ? sample - low : sample);
    }
    return response;
}

const HrtfSet *model_head(Rigging rigging) {
    rigging.rate_hz = rigging.rate_hz ? rigging.rate_hz : 44100;
    rigging.step_deg = rigging.step_deg ? rigging.step_deg : 10;
    rigging.gain = rigging.gain ? rigging.gain : 1;
    HrtfSet *set = TEST_TAKE(HrtfSet, 1);
    set->rate_hz = rigging.rate_hz;
    set->frames = (size_t)(0.005 * rigging.rate_hz);
    set->measurement_count = (size_t)(360 / rigging.step_deg);
    set->measurements = TEST_TAKE(HrtfMeasurement, set->measurement_count);
    for (size_t i = 0; i < set->measurement_count; i++) {
        HrtfMeasurement *measurement = &set->measurements[i];
        measurement->azimuth_deg = -180 + (double)i * rigging.step_deg;
        for (Ear ear = EAR_LEFT; ear < EAR_COUNT; ear++) {
            const double half = ear == EAR_RIGHT ? 0.5 : -0.5;
            const double delay_s = -half * 1e-6 * model_head_lead_us(measurement->azimuth_deg);
            const double gain =
                gain_from_db(half * model_head_difference_db(measurement->azimuth_deg));
            measurement->delays_s[ear] = rigging.separate_delays ? 0.01 + delay_s : 0;
            measurement->responses[ear] =
                model_response(rigging, set->frames, rigging.gain * gain,
                               0.0015 + (rigging.separate_delays ? 0 : delay_s));
        }
    }
    return set;
}

DIRECTION(seat_and_direct) {
    const Performance *performance = context;
    input->listener = performance->listener;
    if (performance->direct)
        performance->direct(performance->context, end_s, voice, input);
}

Sound perform(Renderer *renderer, Performance performance) {
    const Sound out = stage_play(renderer, performance.signal,
                                 stage_voice(performance.position, performance.plane),
                                 seat_and_direct, &performance);
    renderer->destroy(renderer);
    return out;
}

Sound listening_click(double duration_s, int rate_hz) {
    const Sound click = sound_silence(1, (size_t)(duration_s * rate_hz), rate_hz);
    click.channels[0][0] = 1;
    return click;
}

static double complex response_at(Sound ears, Ear ear, double frequency_hz) {
    const double complex turn = cexp(-2 * I * M_PI * frequency_hz / ears.rate_hz);
    double complex sum = 0;
    for (size_t i = ears.frames; i-- > 0;)
        sum = sum * turn + ears.channels[ear][i];
    return sum;
}

double ears_lead_us(Sound ears) {
    double phase = 0, moment = 0, inertia = 0;
    for (int frequency_hz = 200; frequency_hz <= 1200; frequency_hz += 100) {
        const double wrapped = carg(response_at(ears, EAR_RIGHT, frequency_hz) /
                                    response_at(ears, EAR_LEFT, frequency_hz));
        phase += remainder(wrapped - phase, 2 * M_PI);
        moment += frequency_hz * phase;
        inertia += 2 * M_PI * frequency_hz * frequency_hz;
    }
    return 1e6 * moment / inertia;
}

double ear_level_db(Sound ears, Ear ear, double centre_hz) {
    enum { POINTS = 9 };
    double power = 0;
    for (int i = 0; i < POINTS; i++)
        power += pow(
            cabs(response_at(ears, ear, centre_hz * exp2((i + 0.5) / POINTS / 3 - 1 / 6.0))), 2);
    return 10 * log10(power / POINTS);
}

double ears_difference_db(Sound ears, double centre_hz) {
    return ear_level_db(ears, EAR_RIGHT, centre_hz) - ear_level_db(ears, EAR_LEFT, centre_hz);
}
