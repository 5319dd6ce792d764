/* What all renderers have in common: a block of voices in, a block of channels out. */
#ifndef WFSMIX_RENDER_RENDERER_H
#define WFSMIX_RENDER_RENDERER_H

#include "base/bounds.h"
#include "base/error.h"
#include "base/geometry.h"

#include <stddef.h>

/* One mono signal at one place. Position and gain are those at the block's last frame: a renderer
 * goes there smoothly from the block before. The engine has already smoothed steps in both, applied
 * any Doppler delay, and keeps a voice on until its tail has rung out. */
typedef struct Voice {
    const float *samples; /* BLOCK_FRAMES finite samples, or NULL while the voice is off */
    /* The first block of a new signal: forget the voice's past, and start at the given position and
     * gain with no ramp. */
    bool fresh;
    bool plane; /* a plane wave from the position's direction, with no distance law */
    float gain;
    /* Anywhere: the renderer moves it into its reach, and applies the distance law. */
    Point position;
    double reference_width_deg, reference_distance_m; /* of the voice's scene */
} Voice;

typedef struct RenderInput {
    const Voice *voices; /* the index is a voice's identity; the lowest free ones are used first */
    size_t voice_count;  /* may change from block to block; those beyond it are off */
    Pose listener;       /* at the block's last frame, smoothed like positions */
    /* The next two are for renderers with an array, and indexed like Array.speakers. */
    const bool *muted; /* now, in place of Speaker.mute; may switch at any block. NULL: as built */
    /* Signals for single speakers, as an ideal speaker would get them (before trims), delayed by
     * the latency like all else. NULL, or a table in which a silent speaker is NULL. */
    const float *const *feeds;
} RenderInput;

typedef struct RendererSettings {
    int rate_hz;
    size_t voice_capacity;
    bool low_latency; /* for a live input: a few milliseconds at most, at some cost in accuracy */
    Pose listener;    /* where the listener starts */
} RendererSettings;

/* The first member of each renderer. All of it is constant after creation. */
typedef struct Renderer Renderer;
struct Renderer {
    size_t channel_count;
    size_t latency_frames; /* the engine removes it from files */
    size_t tail_frames;    /* how long, latency included, a voice sounds after its last sample */
    bool doppler;          /* asks the engine to give every voice its travel time to the listener */

    /* Audio thread. Overwrites BLOCK_FRAMES of each aligned channel. */
    void (*process)(Renderer *renderer, const RenderInput *input, float *const *channels);
    /* Any thread. The nearest position that it can render; exactly `position` if that is in reach.
     * NULL if everything is. */
    Point (*reach)(const Renderer *renderer, Point position, bool plane);
    void (*destroy)(Renderer *renderer);
};

#endif
