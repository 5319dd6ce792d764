/* Keeps an output from taking the place of anything that it is made from. */
#ifndef WFSMIX_ENGINE_INPUTS_H
#define WFSMIX_ENGINE_INPUTS_H

#include "engine/settings.h"

/* Fails if `output` is, under any name, one of the inputs, a track of a playlist, a file of a scene
 * or of a recording, or a file that the settings name. */
bool inputs_spare(const char *const *inputs, size_t input_count, const Settings *settings,
                  const char *output, Error *error);

#endif
