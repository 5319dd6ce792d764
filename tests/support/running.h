/* Settings, scenes and running engines for tests of the engine. */
#ifndef WFSMIX_TESTS_SUPPORT_RUNNING_H
#define WFSMIX_TESTS_SUPPORT_RUNNING_H

#include "engine/engine.h"
#include "support/notices.h"
#include "support/sound.h"

/* A list of strings that ends with NULL. */
#define LIST(...) ((const char *const[]){__VA_ARGS__, NULL})

/* From "name=value" words, as in "to=stereo gain=-3". */
Settings *settings_from(const char *words);

/* Both write to the scratch folder, and return the path. `body` is all that follows the version. */
const char *scratch_sound(const char *name, Sound sound);
const char *scratch_scene(const char *name, const char *body);

Sound sound_constant(size_t frames, float value);

/* job_render(), which must succeed. `notices` may be NULL. */
Sound render_inputs(const char *const *inputs, const char *settings, Notices *notices);

/* An engine as a player has it, with a controller. */
typedef struct Run {
    Engine *engine;
    Notices *notices;
    EngineStatus status; /* of the latest block */
} Run;

Run run_start(const char *const *inputs, const char *settings, bool loop);
void run_stop(Run *run);

/* So long, rounded up to a block; less only at the end. */
Sound run_for(Run *run, double duration_s);

/* Until the state is as wanted, which a track that is opened on another thread takes some time to
 * be. Returns all the sound on the way. */
typedef bool (*StateTest)(const EngineState *state, double wanted);
Sound run_until(Run *run, StateTest test, double wanted);

void run_send(Run *run, CommandType type, size_t index, double value);
const EngineState *run_state(Run *run);

/* The largest step between neighbouring samples, over all channels. */
double sound_largest_step(Sound sound);

#endif
