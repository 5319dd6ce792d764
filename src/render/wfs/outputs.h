/* The last stage before the channels: direct feeds, then each speaker's trims. */
#ifndef WFSMIX_RENDER_WFS_OUTPUTS_H
#define WFSMIX_RENDER_WFS_OUTPUTS_H

#include "base/pool.h"
#include "dsp/kernels/isa.h"
#include "render/renderer.h"
#include "scene/array.h"

/* How long a mute, or a voice's leap to a distant place, takes. */
#define FADE_S 0.02

typedef struct Outputs Outputs;

/* Feeds are delayed by `latency_frames`. It lives in the pool; test that afterwards. */
Outputs *outputs_create(const Array *array, int rate_hz, size_t latency_frames, Isa isa,
                        Pool *pool);

/* The latency that makes room for negative delay trims, and the longest delay with it. */
size_t outputs_latency_frames(const Outputs *outputs);
size_t outputs_longest_frames(const Outputs *outputs);

/* This stage delays by whole frames. The fraction of each speaker's trim, from 0 to 1, is for those
 * to add who delay its signal anyway. NULL if all are 0. */
const float *outputs_fractions(const Outputs *outputs);

/* In place, on one block per speaker. */
void outputs_process(Outputs *outputs, const RenderInput *input, float *const *speakers);

#endif
