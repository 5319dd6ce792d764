/* The array renderer itself, and the way from each of its speakers to the ears in a free field. */
#ifndef WFSMIX_RENDER_HEAD_VIRTUAL_ARRAY_H
#define WFSMIX_RENDER_HEAD_VIRTUAL_ARRAY_H

#include "render/head/hrtf_table.h"
#include "scene/array.h"

/* A renderer of two channels. Speakers are ideal and omnidirectional, so trims are left out. Time
 * counts from the arrival of the nearest speaker's sound. The table outlives the renderer. */
Renderer *virtual_array_create(const RendererSettings *settings, const Array *array,
                               const HrtfTable *table, Error *error);

/* How loud all speakers together are at a seat, as a gain, if they add in power. */
double virtual_array_level(const Array *array, Point seat);

#endif
