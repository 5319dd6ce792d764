/* Wave field synthesis: voices to the feeds of a loudspeaker array. */
#ifndef WFSMIX_RENDER_ARRAY_RENDERER_H
#define WFSMIX_RENDER_ARRAY_RENDERER_H

#include "render/renderer.h"
#include "scene/array.h"

/* Output channel N - 1 feeds the speaker on channel N; gaps are silent. Copies the array. */
Renderer *array_renderer_create(const RendererSettings *settings, const Array *array, Error *error);

#endif
