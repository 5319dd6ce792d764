/* Runs the ffmpeg program, to turn what libsndfile cannot read into a stream of WAV. */
#ifndef WFSMIX_IO_AUDIO_FFMPEG_H
#define WFSMIX_IO_AUDIO_FFMPEG_H

#include "base/error.h"

#include <sys/types.h>

typedef struct Ffmpeg {
    pid_t process; /* 0 unless it runs */
    int log;
} Ffmpeg;

/* Decodes the regular file behind a descriptor, and can reach no other file or address. Returns the
 * descriptor of the stream, or -1 with errno set: ENOENT if the program is not installed. */
int ffmpeg_start(Ffmpeg *ffmpeg, int input);

/* Once the stream has begun: the duration that the file claims, to 10 ms; negative if none. */
double ffmpeg_duration_s(const Ffmpeg *ffmpeg);

/* Once the stream has ended or is closed: waits, and tells whether the program succeeded. The
 * first error that it printed, which may be none, is put in `complaint` either way. */
bool ffmpeg_finish(Ffmpeg *ffmpeg, char *complaint, size_t complaint_bytes);

/* Ends it at once, if it runs. */
void ffmpeg_stop(Ffmpeg *ffmpeg);

#endif
