/* Reads layouts of microphones. */
#ifndef WFSMIX_IO_MICROPHONE_FILE_H
#define WFSMIX_IO_MICROPHONE_FILE_H

#include "base/error.h"
#include "scene/microphones.h"

/* A libconfig file, or the bare name of a shipped layout such as "mics48". */
bool microphone_file_read(const char *name, MicrophoneLayout *layout, Error *error);

/* From text that is already decoded; `name` is for messages. */
bool microphone_file_parse(const char *name, const char *text, MicrophoneLayout *layout,
                           Error *error);

#endif
