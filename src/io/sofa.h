/* Reads head-related impulse responses from SOFA files. */
#ifndef WFSMIX_IO_SOFA_H
#define WFSMIX_IO_SOFA_H

#include "base/error.h"
#include "scene/hrtf_set.h"

/* A SimpleFreeFieldHRIR file; NULL selects the default set, MIT's KEMAR as libmysofa ships it.
 * Keeps only the measurements in or next to the horizontal plane. */
HrtfSet *sofa_read(const char *path, Error *error);
void sofa_free(HrtfSet *set);

#endif
