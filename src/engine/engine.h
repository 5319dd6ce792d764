/* The block loop that `render` and `play` share: a playlist in, blocks of channels out. */
#ifndef WFSMIX_ENGINE_ENGINE_H
#define WFSMIX_ENGINE_ENGINE_H

#include "base/reporter.h"
#include "engine/command.h"
#include "engine/jobs.h"
#include "engine/state.h"

/* A stereo stream that arrives in real time, in place of a playlist. It is read and analysed on a
 * thread of the engine's, and `read` blocks; make it return short before destroying the engine. */
typedef struct LiveInput {
    StereoInput stream;
    const char *name;
    int rate_hz;
} LiveInput;

/* The settings and the list of inputs are copied; all else that it points to outlives the engine.
 */
typedef struct EngineSetup {
    const Settings *settings;
    const char *const *inputs; /* audio files, "-", scenes and .m3u files */
    size_t input_count;
    const LiveInput *live; /* or NULL */
    const Reporter *reporter;
    /* For a sound card: broken tracks are reported and skipped, the last tail rings out, and
     * commands and snapshots work. Otherwise the output has exactly the inputs' length. */
    bool playing;
    bool controlled; /* a controller may move the listener or change the transition */
    bool loop;
    TrackSummary *first_track; /* filled in by the time the output ends; or NULL */
} EngineSetup;

typedef struct EngineInfo {
    int rate_hz; /* that of the first track */
    size_t channel_count;
    size_t latency_frames; /* from a block's input to its output, analysis apart */
    Target target;
    const Array *array; /* also for targets that do not use it */
    size_t track_count;
    int knob_stops;
} EngineInfo;

typedef enum EngineStatus {
    ENGINE_BLOCK,   /* there is a block */
    ENGINE_STARVED, /* analysis is behind: nothing was consumed or lost, so ask again soon */
    ENGINE_ENDED,
    ENGINE_FAILED, /* engine_failure() says why */
} EngineStatus;

typedef struct EngineBlock {
    const float *const *channels; /* finite and limited; valid until the next call */
    size_t frames;                /* at most BLOCK_FRAMES; fewer, even none, at the start and end */
} EngineBlock;

typedef struct Engine Engine;

/* Opens the first track and starts to analyse it. */
Engine *engine_create(const EngineSetup *setup, Error *error);
void engine_destroy(Engine *engine);

/* --- The audio thread: one thread, with denormals flushed. These never allocate, lock or block. */

EngineStatus engine_process(Engine *engine, EngineBlock *block);

/* Takes commands and updates the snapshot without moving on, for while there is no card. */
void engine_idle(Engine *engine);

void engine_set_health(Engine *engine, Health health);

/* --- The same thread, if it may block: waits for analysis, so never gives ENGINE_STARVED. */

EngineStatus engine_process_waiting(Engine *engine, EngineBlock *block);

/* The share of the playlist that is done, or a negative number if that is unknown. */
double engine_progress(const Engine *engine);

/* Of the current track; valid until the next block. */
const Tags *engine_tags(const Engine *engine);

/* Of the output so far: all but the first track and the length. */
void engine_summarise(const Engine *engine, RenderSummary *summary);

/* --- Any other thread. */

const EngineInfo *engine_info(const Engine *engine);
const Error *engine_failure(const Engine *engine);

/* The path of a track, as the playlist gives it. */
const char *engine_track_path(const Engine *engine, size_t track);

/* A short name for it, from the path alone. */
void engine_track_name(const Engine *engine, size_t track, char name[NAME_BYTES]);

/* Frames of a live input that are analysed and not yet rendered. Lock-free. */
size_t engine_buffered_frames(const Engine *engine);

/* Frames of a live input that have been rendered or dropped. Lock-free. */
int64_t engine_live_position(const Engine *engine);

/* Queues commands, which take effect together. False if there is no room for all, or if one holds a
 * number that is not finite. A command for an object or speaker that does not exist is ignored. */
bool engine_send(Engine *engine, const Command *commands, size_t count);

/* The latest snapshot. Waits a moment, if need be, until it reflects all commands sent so far. */
void engine_state(Engine *engine, EngineState *state);

/* Names an object of the current track. */
void engine_rename(Engine *engine, size_t object, const char *name);

/* The nearest position that the renderer can reach. */
Point engine_reach(const Engine *engine, Point position);

/* Stores the current track as it now stands, as FOLDER/scene.cfg. An up-mix is analysed into the
 * folder as well, which takes a moment; a live input or a pipe is refused. */
bool engine_save_scene(Engine *engine, const char *folder, Error *error);

#endif
