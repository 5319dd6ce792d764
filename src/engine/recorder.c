#include "engine/recorder.h"

#include "base/denormals.h"
#include "base/numbers.h"
#include "base/text.h"
#include "engine/inputs.h"
#include "engine/tally.h"
#include "io/file_path.h"
#include "io/scene_file.h"
#include "scene/path_tracer.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { CHUNK_FRAMES = 64 * BLOCK_FRAMES, AMBIENCE = MAX_OBJECTS };

/* One audio file. Its name depends on the objects' final order, so it has another until then. */
typedef struct Tape {
    AudioWriter *writer; /* NULL until the signal is first present */
    char *interim_path;
    size_t channel_count;
    float *chunk;
    PathTracer tracer;
} Tape;

typedef struct Recorder {
    Pool pool;
    const char *input, *folder;
    const Settings *settings;
    Source *source;
    Tally *tally;
    SourceBlock block;
    Tape tapes[MAX_OBJECTS + 1];
    int64_t frames_written;
    size_t chunk_frames; /* in every tape's chunk */
} Recorder;

/* A signal that comes in late begins with silence. */
static bool open_tape(Recorder *recorder, size_t index, Error *error) {
    Tape *tape = &recorder->tapes[index];
    tape->channel_count = index == AMBIENCE ? 2 : 1;
    tape->chunk = POOL_TAKE(&recorder->pool, float, tape->channel_count *CHUNK_FRAMES);
    tape->interim_path =
        text_format("%s/.unfinished-%d-%zu.wav", recorder->folder, getpid(), index);
    if (!tape->chunk || !tape->interim_path)
        return FAIL_MEMORY(error);
    const AudioLayout layout = {.rate_hz = recorder->source->rate_hz,
                                .channel_count = tape->channel_count,
                                .format = FORMAT_FLOAT};
    tape->writer = audio_writer_open(tape->interim_path, &layout, error);
    bool written = tape->writer;
    for (int64_t frame = 0; written && frame < recorder->frames_written; frame += CHUNK_FRAMES)
        written = audio_writer_write(tape->writer, tape->chunk, CHUNK_FRAMES, error);
    return written;
}

static bool add_to_tape(Recorder *recorder, size_t index, const float *const *signals,
                        Error *error) {
    Tape *tape = &recorder->tapes[index];
    if (!tape->writer && signals[0] && !open_tape(recorder, index, error))
        return false;
    for (size_t channel = 0; tape->writer && channel < tape->channel_count; channel++)
        for (size_t i = 0; i < BLOCK_FRAMES; i++)
            tape->chunk[(recorder->chunk_frames + i) * tape->channel_count + channel] =
                signals[channel] ? signals[channel][i] : 0;
    return true;
}

static bool flush_tapes(Recorder *recorder, Error *error) {
    for (size_t i = 0; i < COUNT_OF(recorder->tapes); i++) {
        const Tape *tape = &recorder->tapes[i];
        if (tape->writer &&
            !audio_writer_write(tape->writer, tape->chunk, recorder->chunk_frames, error))
            return false;
    }
    recorder->frames_written += (int64_t)recorder->chunk_frames;
    recorder->chunk_frames = 0;
    return true;
}

/* An object that comes back elsewhere is there a block before its sound. */
static bool trace_object(Recorder *recorder, size_t slot, Error *error) {
    const Source *source = recorder->source;
    PathTracer *tracer = &recorder->tapes[slot].tracer;
    const double block_s = (double)BLOCK_FRAMES / source->rate_hz;
    const int64_t last =
        recorder->frames_written + (int64_t)recorder->chunk_frames + BLOCK_FRAMES - 1;
    const double time_s = (double)last / source->rate_hz, distance_m = source->scene.distance_m;
    const double azimuth_deg = tidy_degrees(point_azimuth(recorder->block.positions[slot]));
    const double absent_blocks =
        tracer->path.count ? round((time_s - tracer->time_s) / block_s) - 1 : 0;
    return (absent_blocks < 2 || path_tracer_add(tracer, time_s - 2 * block_s, tracer->azimuth_deg,
                                                 distance_m, error)) &&
           (absent_blocks < 1 ||
            path_tracer_add(tracer, time_s - block_s, azimuth_deg, distance_m, error)) &&
           path_tracer_add(tracer, time_s, azimuth_deg, distance_m, error);
}

static bool take_block(Recorder *recorder, Error *error) {
    const Source *source = recorder->source;
    const SourceBlock *block = &recorder->block;
    tally_add(recorder->tally, block);
    for (size_t slot = 0; slot < source->scene.object_count; slot++) {
        if (source->upmixed && block->signals[slot] && !trace_object(recorder, slot, error))
            return false;
        if (recorder->folder && !add_to_tape(recorder, slot, &block->signals[slot], error))
            return false;
    }
    if (recorder->folder && !add_to_tape(recorder, AMBIENCE, block->ambience, error))
        return false;
    recorder->chunk_frames += block->frames;
    return true;
}

static bool take_all(Recorder *recorder, const Reporter *reporter, Error *error) {
    Source *source = recorder->source;
    do {
        if (!source->read(source, &recorder->block, error) ||
            (recorder->block.frames > 0 && !take_block(recorder, error)))
            return false;
        const double share = source->frame_count > 0
                                 ? (double)recorder->frames_written / (double)source->frame_count
                                 : -1;
        if (recorder->chunk_frames == CHUNK_FRAMES &&
            !(flush_tapes(recorder, error) && report_progress(reporter, "analysing", share, error)))
            return false;
    } while (recorder->block.frames == BLOCK_FRAMES);
    return flush_tapes(recorder, error) &&
           (recorder->frames_written > 0 || FAIL(error, "%s: holds no sound", recorder->input));
}

static bool name_file(const Recorder *recorder, const char *name, char **file, Error *error) {
    if (!recorder->folder)
        return true;
    *file = file_path_join(recorder->folder, name);
    return *file ? inputs_spare(&recorder->input, 1, recorder->settings, *file, error)
                 : FAIL_MEMORY(error);
}

/* Takes the paths out of the source's scene. */
static bool compose_scene(Recorder *recorder, Recording *recording, Error *error) {
    Scene *given = &recorder->source->scene, *scene = &recording->scene;
    scene->width_deg = given->width_deg;
    scene->distance_m = given->distance_m;
    scene->ambience_gain_db = given->ambience_gain_db;
    scene->listener = given->listener;
    given->listener = (Path){0};
    for (size_t i = 0; i < recording->summary.object_count; i++) {
        const size_t slot = recording->slots[i];
        SceneObject *object = scene_add_object(scene);
        *object = given->objects[slot];
        given->objects[slot].path = (Path){0};
        object->file = NULL;
        object->channel = 0;
        object->position = recording->summary.objects[i].position;
        memcpy(object->name, recording->summary.objects[i].name, NAME_BYTES);
        char name[32];
        snprintf(name, sizeof name, "object%zu.wav", i + 1);
        if (!name_file(recorder, name, &object->file, error) ||
            (recorder->source->upmixed &&
             !path_tracer_finish(&recorder->tapes[slot].tracer, &object->path, error)))
            return false;
    }
    return !recorder->source->has_ambience ||
           name_file(recorder, "ambience.wav", &scene->ambience_file, error);
}

static bool rename_tape(const Tape *tape, const char *path, Error *error) {
    return !tape->writer || rename(tape->interim_path, path) == 0 ||
           FAIL(error, "%s: %s", path, strerror(errno));
}

static bool commit_tapes(Recorder *recorder, const Recording *recording, Error *error) {
    for (size_t i = 0; i < COUNT_OF(recorder->tapes); i++)
        if (recorder->tapes[i].writer && !audio_writer_commit(recorder->tapes[i].writer, error))
            return false;
    const Scene *scene = &recording->scene;
    for (size_t i = 0; i < scene->object_count; i++)
        if (!rename_tape(&recorder->tapes[recording->slots[i]], scene->objects[i].file, error))
            return false;
    return rename_tape(&recorder->tapes[AMBIENCE], scene->ambience_file, error);
}

static bool record(Recorder *recorder, const Reporter *reporter, Recording *recording,
                   Error *error) {
    recorder->tally = tally_create(&recorder->pool, recorder->source);
    if (recorder->pool.failed)
        return FAIL_MEMORY(error);
    if (recorder->folder && !file_path_make_folder(recorder->folder, error))
        return false;
    const FloatMode mode = denormals_flush();
    const bool taken = take_all(recorder, reporter, error);
    denormals_restore(mode);
    if (!taken)
        return false;
    tally_summarise(recorder->tally, &recording->summary, recording->slots);
    return compose_scene(recorder, recording, error) && commit_tapes(recorder, recording, error);
}

bool record_input(const char *input, const char *folder, const Settings *settings,
                  const Reporter *reporter, Recording *recording, Error *error) {
    scene_init(&recording->scene);
    if (settings->origin == FROM_ARRAY)
        return FAIL_USAGE(error, "speaker feeds hold no objects, so they cannot be made a scene");
    const SourceRequest request = {.settings = settings, .reporter = reporter};
    Recorder recorder = {.input = input,
                         .folder = folder,
                         .settings = settings,
                         .source = source_open(input, &request, error)};
    if (!recorder.source)
        return false;
    const bool new_folder = folder && !file_path_is_folder(folder);
    const bool done = record(&recorder, reporter, recording, error);
    for (size_t i = 0; i < COUNT_OF(recorder.tapes); i++) {
        Tape *tape = &recorder.tapes[i];
        if (tape->writer)
            audio_writer_close(tape->writer);
        if (tape->interim_path && !done)
            unlink(tape->interim_path);
        free(tape->interim_path);
        path_clear(&tape->tracer.path);
    }
    if (new_folder && !done)
        rmdir(folder);
    recorder.source->close(recorder.source);
    pool_release(&recorder.pool);
    return done;
}

bool record_scene_file(const char *folder, const Scene *scene, Error *error) {
    char *path = file_path_join(folder, SCENE_FILE_NAME);
    const bool written =
        path ? file_path_make_folder(folder, error) && scene_file_write(path, scene, error)
             : FAIL_MEMORY(error);
    free(path);
    return written;
}
