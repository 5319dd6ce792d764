#include "engine/mix/master.h"

#include <string.h>

void master_init(Master *master, Pool *pool, const Rig *rig, bool limited) {
    const size_t channel_count = rig->renderer->channel_count;
    *master = (Master){.channel_count = channel_count,
                       .limited = limited,
                       .incoming = pool_take_rows(pool, channel_count, BLOCK_FRAMES),
                       .waiting = pool_take_rows(pool, channel_count, BLOCK_FRAMES),
                       .least_gain = 1};
    limiter_init(&master->limiter, rig->rendering.rate_hz);
}

/* Applies the gain, silences a channel that is not finite, and returns the peak of all. */
static float admit(Master *master, const Bus *bus, Ramp gain) {
    float overall = 0;
    for (size_t channel = 0; channel < master->channel_count; channel++) {
        float *samples = master->incoming[channel];
        if (gain.from != 1 || gain.to != 1)
            bus->kernels->scale(samples, samples, gain.from, gain.to);
        float peak = bus->kernels->peak(samples);
        if (!isfinite(peak)) {
            memset(samples, 0, BLOCK_FRAMES * sizeof *samples);
            peak = 0;
        }
        master->levels[channel] =
            bus_meter(bus, master->levels[channel], peak * (float)master->limiter.gain);
        overall = peak > overall ? peak : overall;
    }
    return overall;
}

float *const *master_process(Master *master, const Bus *bus, Ramp gain) {
    const float peak = admit(master, bus, gain);
    const double from = master->limiter.gain;
    const double to = master->limited ? limiter_step(&master->limiter, peak) : 1;
    float **out = master->waiting;
    if (from < 1 || to < 1) {
        for (size_t channel = 0; channel < master->channel_count; channel++)
            bus->kernels->scale(out[channel], out[channel], (float)from, (float)to);
        master->least_gain = fmin(master->least_gain, to);
        master->limited_frames += BLOCK_FRAMES;
    }
    master->peak = fmax(master->peak, master->waiting_peak * fmax(from, to));
    master->waiting_peak = peak;
    master->waiting = master->incoming;
    master->incoming = out;
    return out;
}

void master_describe(const Master *master, EngineState *state) {
    memcpy(state->channel_levels, master->levels, master->channel_count * sizeof(float));
    state->limiting_db = fabs(db_from_gain(master->limiter.gain));
}
