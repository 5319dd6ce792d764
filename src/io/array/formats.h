/* The formats of array files, each read from decoded text into a builder. */
#ifndef WFSMIX_IO_ARRAY_FORMATS_H
#define WFSMIX_IO_ARRAY_FORMATS_H

#include "io/array/builder.h"

/* Our own, in libconfig. */
bool array_parse_cfg(ArrayBuilder *builder, const char *text, Error *error);

/* The reproduction setup of a SoundScape Renderer file. */
bool array_parse_asd(ArrayBuilder *builder, const char *text, Error *error);

#endif
