#include "render/stereo_renderer.h"

#include "dsp/kernels/block.h"
#include "scene/laws.h"

#include <stdlib.h>
#include <string.h>

/* What a voice's gains were worked out from, and the gains at the end of the last block. */
typedef struct Pan {
    Point position;
    double width_deg;
    PanGains unit;
    float left, right;
} Pan;

typedef struct StereoRenderer {
    Renderer base;
    const BlockKernels *kernels;
    Pan pans[];
} StereoRenderer;

static void aim(Pan *pan, const Voice *voice) {
    if (voice->fresh || !point_equal(pan->position, voice->position) ||
        pan->width_deg != voice->reference_width_deg) {
        pan->position = voice->position;
        pan->width_deg = voice->reference_width_deg;
        pan->unit = pan_gains(point_azimuth(pan->position), pan->width_deg);
    }
    double gain = voice->gain;
    if (!voice->plane)
        gain *= distance_gain(point_length(pan->position), voice->reference_distance_m);
    pan->left = (float)(gain * pan->unit.left);
    pan->right = (float)(gain * pan->unit.right);
}

static void process(Renderer *base, const RenderInput *input, float *const *channels) {
    StereoRenderer *renderer = (StereoRenderer *)base;
    memset(channels[0], 0, BLOCK_FRAMES * sizeof(float));
    memset(channels[1], 0, BLOCK_FRAMES * sizeof(float));
    for (size_t i = 0; i < input->voice_count; i++) {
        const Voice *voice = &input->voices[i];
        if (!voice->samples)
            continue;
        Pan *pan = &renderer->pans[i];
        const Pan before = *pan;
        aim(pan, voice);
        const Pan *from = voice->fresh ? pan : &before;
        renderer->kernels->mix(channels[0], voice->samples, from->left, pan->left);
        renderer->kernels->mix(channels[1], voice->samples, from->right, pan->right);
    }
}

static void destroy(Renderer *renderer) {
    free(renderer);
}

Renderer *stereo_renderer_create(const RendererSettings *settings, Error *error) {
    StereoRenderer *renderer = calloc(1, sizeof *renderer + settings->voice_capacity * sizeof(Pan));
    if (!renderer) {
        error_set(error, "out of memory");
        return NULL;
    }
    renderer->base = (Renderer){.channel_count = 2, .process = process, .destroy = destroy};
    renderer->kernels = block_kernels(isa_best());
    return &renderer->base;
}
