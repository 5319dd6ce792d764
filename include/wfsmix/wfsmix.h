/* libwfsmix: splits stereo music into objects, and renders them for a loudspeaker array by wave
 * field synthesis, for headphones, or back to stereo. Link with `pkg-config --cflags --libs
 * wfsmix`.
 *
 * The library never prints and never ends the program. A context, with its streams, belongs to one
 * thread at a time; different contexts are independent. Strings are UTF-8 or file names, and are
 * copied. Positions are in metres: x to the right, y to the front, the reference seat at the
 * origin.
 *
 * SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef WFSMIX_WFSMIX_H
#define WFSMIX_WFSMIX_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#define WFS_API __attribute__((visibility("default")))
#else
#define WFS_API
#endif

/* The same numbers as the exit status of the program. wfs_error() tells more. */
typedef enum wfs_status {
    WFS_OK = 0,
    WFS_FAILED = 1,  /* a file, the system, or a cancelled job */
    WFS_INVALID = 2, /* the request was wrong in itself */
} wfs_status;

/* Of the library that is loaded, such as "1.0.0". */
WFS_API const char *wfs_version(void);

/* --- A context holds settings, callbacks and the latest error. */

typedef struct wfs_context wfs_context;

/* With the default settings; NULL if memory runs out. */
WFS_API wfs_context *wfs_create(void);

/* Close its streams first. NULL is allowed. */
WFS_API void wfs_destroy(wfs_context *context);

/* Why the latest call that failed did so, in one line; empty if none has. Valid until the next call
 * on the context or one of its streams. */
WFS_API const char *wfs_error(const wfs_context *context);

/* Sets an option of `wfsmix render`, by its name without dashes and with its value as it is typed
 * there: ("to", "binaural"), ("listener", "0.5,0"), ("fit", "true"). A refused value changes
 * nothing. The options under "General" in the help are the program's own. Open streams are not
 * affected. */
WFS_API wfs_status wfs_set(wfs_context *context, const char *name, const char *value);

/* Gets warnings, such as that of a cut-off file. It may be called on threads of the library's, also
 * on several at once. NULL, the default, drops them. Set it before a stream is opened. */
typedef void (*wfs_notice_callback)(void *user, const char *message);
WFS_API void wfs_on_notice(wfs_context *context, wfs_notice_callback callback, void *user);

/* Gets the share of the work that is done, from 0 to 1, or a negative number if that is unknown; a
 * job of several passes counts each from 0. Return 0 to go on; anything else makes the job fail. */
typedef int (*wfs_progress_callback)(void *user, double share);
WFS_API void wfs_on_progress(wfs_context *context, wfs_progress_callback callback, void *user);

/* --- Whole jobs. An input is an audio file, a scene file or folder, or an .m3u playlist. On
 * failure no output is left behind. */

/* Renders the inputs, one after another, to an audio file, like `wfsmix render`. */
WFS_API wfs_status wfs_render(wfs_context *context, const char *const *inputs, size_t input_count,
                              const char *output);

/* Stores an input's objects as a scene in a folder, like `wfsmix analyze`. */
WFS_API wfs_status wfs_analyze(wfs_context *context, const char *input, const char *folder);

/* --- A stream gives the samples that wfs_render() would write, and lets objects be moved on the
 * way. Reading may wait for the disk and for analysis, so keep it off a real-time thread. */

typedef struct wfs_stream wfs_stream;

/* NULL on failure. */
WFS_API wfs_stream *wfs_stream_open(wfs_context *context, const char *const *inputs,
                                    size_t input_count);

/* NULL is allowed. */
WFS_API void wfs_stream_close(wfs_stream *stream);

/* Frames per second, and samples per frame. Both are constant. */
WFS_API int wfs_stream_rate(const wfs_stream *stream);
WFS_API size_t wfs_stream_channels(const wfs_stream *stream);

/* Writes up to `frames` interleaved frames to `samples`, and their number to `*frames_read`. That
 * is lower than `frames` only at the end or on failure. */
WFS_API wfs_status wfs_stream_read(wfs_stream *stream, float *samples, size_t frames,
                                   size_t *frames_read);

/* The objects of the track that is being read. In an up-mix, more may appear as it goes on. */
WFS_API size_t wfs_stream_object_count(wfs_stream *stream);

/* Objects count from 0. WFS_INVALID for one that does not exist. */
WFS_API wfs_status wfs_stream_get_position(wfs_stream *stream, size_t object, double *x, double *y);

/* A change glides in without a click, and lasts to the end of the track. Positions more than 300 m
 * away and gains outside -120 to 40 dB are clamped; a number that is not finite is WFS_INVALID. */
WFS_API wfs_status wfs_stream_set_position(wfs_stream *stream, size_t object, double x, double y);
WFS_API wfs_status wfs_stream_set_gain(wfs_stream *stream, size_t object, double gain_db);

#ifdef __cplusplus
}
#endif

#endif
