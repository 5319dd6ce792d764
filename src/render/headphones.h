/* The two renderers for headphones: the array heard at a seat, and objects straight on the head. */
#ifndef WFSMIX_RENDER_HEADPHONES_H
#define WFSMIX_RENDER_HEADPHONES_H

#include "render/renderer.h"
#include "scene/array.h"
#include "scene/hrtf_set.h"

/* Models a to g of Härmä and van de Par's paper on track transitions. */
typedef enum HeadModel {
    HEAD_PAN,
    HEAD_PAN_DOPPLER,
    HEAD_ITD,
    HEAD_ITD_PAN,
    HEAD_HRTF,
    HEAD_HRTF_DOPPLER,
    HEAD_HRTF_ROOM,
} HeadModel;

/* If not, HeadphoneSettings.hrtfs may be NULL for head_renderer_create(). */
bool head_model_needs_hrtfs(HeadModel model);

typedef struct HeadphoneSettings {
    const HrtfSet *hrtfs;   /* outlives the renderer */
    HeadModel model;        /* straight on the head only */
    double reverberation_s; /* of the listening room; 0 for none, or for the model's own */
} HeadphoneSettings;

/* --to binaural. Copies the array. */
Renderer *preview_renderer_create(const RendererSettings *settings, const Array *array,
                                  const HeadphoneSettings *headphones, Error *error);

/* --to binaural-direct. */
Renderer *head_renderer_create(const RendererSettings *settings,
                               const HeadphoneSettings *headphones, Error *error);

#endif
