/* Reads head-related impulse responses from SOFA files. */
#ifndef WFSMIX_IO_SOFA_H
#define WFSMIX_IO_SOFA_H

#include "base/error.h"

typedef struct HrtfSet HrtfSet;

/* A SimpleFreeFieldHRIR file; NULL selects the default set, MIT's KEMAR as libmysofa ships it. */
HrtfSet *sofa_read(const char *path, Error *error);
void sofa_free(HrtfSet *set);

#endif
