/* A stored scene as a source: its files, read side by side. It lasts as long as the longest. */
#include "engine/source.h"

#include "base/numbers.h"
#include "base/pool.h"
#include "base/text.h"
#include "io/scene_file.h"
#include "scene/reshape.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* An open file. Objects that take different channels of one file share it. */
typedef struct Stem {
    const char *path;
    bool folded;
    AudioReader *reader;
    size_t channel_count;
    float **channels;
} Stem;

typedef struct SceneSource {
    Source base;
    Pool pool;
    Stem stems[MAX_OBJECTS + 1];
    size_t stem_count;
    const float *signals[MAX_OBJECTS];
    const Stem *ambience;
    double start_s;
    int64_t frames_read;
} SceneSource;

static bool read_scene(Source *base, SourceBlock *block, Error *error) {
    SceneSource *source = (SceneSource *)base;
    block->frames = 0;
    for (size_t i = 0; i < source->stem_count; i++) {
        size_t frames;
        if (!source_read_block(source->stems[i].reader, source->stems[i].channels, &frames, error))
            return false;
        block->frames = max_size(block->frames, frames);
    }
    source->frames_read += BLOCK_FRAMES;
    const double time_s = source->start_s + (double)(source->frames_read - 1) / base->rate_hz;
    for (size_t i = 0; i < base->scene.object_count; i++) {
        block->signals[i] = source->signals[i];
        block->positions[i] = scene_object_position(&base->scene.objects[i], time_s);
    }
    const Stem *ambience = source->ambience;
    /* A mono ambience is shared out at equal power. */
    for (size_t i = 0; ambience && ambience->channel_count == 1 && i < BLOCK_FRAMES; i++)
        ambience->channels[0][i] *= (float)M_SQRT1_2;
    block->ambience[0] = ambience ? ambience->channels[0] : NULL;
    block->ambience[1] = ambience ? ambience->channels[ambience->channel_count - 1] : NULL;
    return true;
}

static void close_scene(Source *base) {
    SceneSource *source = (SceneSource *)base;
    for (size_t i = 0; i < source->stem_count; i++)
        audio_reader_close(source->stems[i].reader);
    scene_clear(&base->scene);
    pool_release(&source->pool);
}

/* The first file sets the rate, unless the request has. */
static const Stem *open_stem(SceneSource *source, const char *path, bool fold,
                             const SourceRequest *request, Error *error) {
    const AudioRequest audio = {source->base.rate_hz, fold, request->start_s};
    Stem *stem = &source->stems[source->stem_count];
    stem->reader = audio_reader_open(path, &audio, request->reporter, error);
    if (!stem->reader)
        return NULL;
    source->stem_count++;
    const AudioInfo *info = audio_reader_info(stem->reader);
    stem->path = pool_copy_text(&source->pool, path);
    stem->folded = fold;
    stem->channel_count = info->channel_count;
    stem->channels = pool_take_rows(&source->pool, info->channel_count, BLOCK_FRAMES);
    if (source->pool.failed) {
        error_set(error, "out of memory");
        return NULL;
    }
    source->base.rate_hz = info->rate_hz;
    if (info->frame_count > source->base.frame_count)
        source->base.frame_count = info->frame_count;
    return stem;
}

static const Stem *stem_of(SceneSource *source, const SceneObject *object,
                           const SourceRequest *request, Error *error) {
    const bool fold = object->channel == 0;
    for (size_t i = 0; i < source->stem_count; i++)
        if (source->stems[i].folded == fold && strcmp(source->stems[i].path, object->file) == 0)
            return &source->stems[i];
    return open_stem(source, object->file, fold, request, error);
}

/* Adds a copy of an object that plays one channel of its stem. */
static SceneObject *add_copy(SceneSource *source, const SceneObject *object, const float *signal,
                             Error *error) {
    Scene *scene = &source->base.scene;
    SceneObject *copy = scene_add_object(scene);
    if (!copy) {
        error_set(error, "more than %d objects, with each stereo file counted as two", MAX_OBJECTS);
        return NULL;
    }
    source->signals[scene->object_count - 1] = signal;
    *copy = *object;
    copy->path = (Path){0};
    copy->file = strdup(object->file);
    bool copied = copy->file || FAIL_MEMORY(error);
    for (size_t i = 0; copied && i < object->path.count; i++)
        copied = path_append(&copy->path, object->path.keyframes[i], error);
    return copied ? copy : NULL;
}

static bool add_pair(SceneSource *source, const SceneObject *object, const Stem *stem,
                     Error *error) {
    for (int side = 0; side < 2; side++) {
        SceneObject *half = add_copy(source, object, stem->channels[side], error);
        if (!half)
            return false;
        char name[NAME_BYTES - sizeof " L" + 1];
        text_copy_printable(name, sizeof name, object->name);
        snprintf(half->name, sizeof half->name, "%s %c", name, "LR"[side]);
        half->channel = side + 1;
        scene_object_turn(half, (side - 0.5) * object->spread_deg);
    }
    return true;
}

static bool add_object(SceneSource *source, const SceneObject *object, const SourceRequest *request,
                       Error *error) {
    const Stem *stem = stem_of(source, object, request, error);
    if (!stem)
        return false;
    if ((size_t)object->channel > stem->channel_count)
        return FAIL(error, "%s: '%s' plays channel %d, but the file has %zu", object->file,
                    object->name, object->channel, stem->channel_count);
    if (object->channel == 0 && stem->channel_count == 2)
        return add_pair(source, object, stem, error);
    return add_copy(source, object, stem->channels[object->channel ? object->channel - 1 : 0],
                    error);
}

/* Takes what it keeps out of `stored`. */
static bool open_stems(SceneSource *source, Scene *stored, const SourceRequest *request,
                       Error *error) {
    Scene *scene = &source->base.scene;
    scene->width_deg = stored->width_deg;
    scene->distance_m = stored->distance_m;
    scene->ambience_gain_db = stored->ambience_gain_db;
    scene->ambience_file = stored->ambience_file;
    scene->listener = stored->listener;
    stored->ambience_file = NULL;
    stored->listener = (Path){0};
    for (size_t i = 0; i < stored->object_count; i++)
        if (!add_object(source, &stored->objects[i], request, error))
            return false;
    if (scene->ambience_file) {
        source->ambience = open_stem(source, scene->ambience_file, true, request, error);
        source->base.has_ambience = true;
        return source->ambience;
    }
    return scene->object_count || FAIL(error, "the scene has no objects and no ambience");
}

Source *source_open_scene(const char *path, const SourceRequest *request, Error *error) {
    Scene stored;
    if (!scene_file_read(path, &stored, error))
        return NULL;
    Pool pool = {0};
    SceneSource *source = POOL_TAKE(&pool, SceneSource, 1);
    bool opened = source || FAIL_MEMORY(error);
    if (opened) {
        source->pool = pool;
        source->start_s = request->start_s;
        source->base.rate_hz = request->rate_hz;
        source->base.frame_count = UNKNOWN_LENGTH;
        source->base.read = read_scene;
        source->base.close = close_scene;
        opened = open_stems(source, &stored, request, error);
    }
    scene_clear(&stored);
    if (!opened) {
        error_prefix(error, "%s", path);
        if (source)
            close_scene(&source->base);
        return NULL;
    }
    scene_set_reference(&source->base.scene, request->settings->width_deg,
                        request->settings->distance_m);
    return &source->base;
}
