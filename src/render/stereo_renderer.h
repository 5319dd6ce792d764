/* A stereo remix: voices panned by the tangent law over their scene's width. */
#ifndef WFSMIX_RENDER_STEREO_RENDERER_H
#define WFSMIX_RENDER_STEREO_RENDERER_H

#include "render/renderer.h"

Renderer *stereo_renderer_create(const RendererSettings *settings, Error *error);

#endif
