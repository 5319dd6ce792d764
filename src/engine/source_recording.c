/* A microphone recording as a source: learnt from excerpts, and then streamed through filters. */
#include "engine/source.h"

#include "analysis/microphones/unmixer.h"
#include "base/numbers.h"
#include "engine/recording/study.h"
#include "io/recording_reader.h"
#include "scene/laws.h"

#include <stdlib.h>
#include <string.h>

/* Places are rounded to this, which is finer than they are known and keeps scene files tidy. */
#define PLACES_PER_M 1000.0

typedef struct RecordingSource {
    Source source;
    Pool pool;
    Study study;
    Filters filters;
    Unmixer *unmixer; /* NULL for an empty scene */
    RecordingReader *reader;
    size_t hop_frames;
    float **channels; /* a hop of the recording */
    float **blocks;   /* per object */
    const float *const *separated;
    /* Frames of the recording: the next to read, the next to give, and the first not separated. */
    int64_t read_frame, next_frame, separated_frame;
    int64_t end_frame; /* INT64_MAX until the reader has ended */
} RecordingSource;

static bool separate_hop(RecordingSource *self, Error *error) {
    size_t got = 0;
    if (!recording_reader_read(self->reader, self->channels, self->hop_frames, &got, error))
        return false;
    if (got < self->hop_frames && self->end_frame == INT64_MAX)
        self->end_frame = self->read_frame + (int64_t)got;
    self->read_frame += (int64_t)self->hop_frames;
    self->separated_frame = self->read_frame - UNMIXER_DELAY_HOPS * (int64_t)self->hop_frames;
    if (self->unmixer) {
        const Antenna *antenna = &self->study.antenna;
        const float *microphones[MAX_MICROPHONES];
        for (size_t m = 0; m < antenna->count; m++)
            microphones[m] = self->channels[antenna->channels[m]];
        self->separated = unmixer_process(self->unmixer, microphones);
    }
    return true;
}

static bool read_block(Source *source, SourceBlock *block, Error *error) {
    RecordingSource *self = (RecordingSource *)source;
    const Scene *scene = &source->scene;
    size_t frames = 0;
    while (frames < BLOCK_FRAMES && self->next_frame < self->end_frame) {
        if (self->next_frame >= self->separated_frame) {
            if (!separate_hop(self, error))
                return false;
            continue;
        }
        const size_t ready = (size_t)(self->separated_frame - self->next_frame);
        const size_t count = min_size(min_size(BLOCK_FRAMES - frames, ready),
                                      (size_t)(self->end_frame - self->next_frame));
        for (size_t i = 0; i < scene->object_count; i++)
            memcpy(self->blocks[i] + frames, self->separated[i] + self->hop_frames - ready,
                   count * sizeof(float));
        frames += count;
        self->next_frame += (int64_t)count;
    }
    block->frames = frames;
    block->ambience[0] = block->ambience[1] = NULL;
    for (size_t i = 0; i < scene->object_count; i++) {
        memset(self->blocks[i] + frames, 0, (BLOCK_FRAMES - frames) * sizeof(float));
        block->signals[i] = self->blocks[i];
        block->positions[i] = scene->objects[i].position;
    }
    return true;
}

static void close_source(Source *source) {
    RecordingSource *self = (RecordingSource *)source;
    recording_reader_close(self->reader);
    unmixer_destroy(self->unmixer);
    filters_clear(&self->filters);
    room_map_clear(&self->study.room);
    scene_clear(&source->scene);
    pool_release(&self->pool);
    free(self);
}

static double tidy(double length_m) {
    return round(length_m * PLACES_PER_M) / PLACES_PER_M;
}

/* The reference is the sources' mean distance, but no more than twice the nearest one's: within
 * half of it, the level would stop following the distance. */
static void place_objects(Scene *scene, const Findings *findings) {
    double mean_m = 0, nearest_m = INFINITY;
    for (size_t i = 0; i < findings->count; i++) {
        const Place place = findings->sources[i].place;
        const Point position = {tidy(place.x), tidy(place.y)};
        scene_add_object(scene)->position = position;
        mean_m += point_length(position) / (double)findings->count;
        nearest_m = fmin(nearest_m, point_length(position));
    }
    if (findings->count > 0)
        scene->distance_m = tidy(fmax(fmin(mean_m, 2 * nearest_m), 2 * MIN_REFERENCE_DISTANCE_M));
}

/* One gain for all objects, which gives the origin the power that the average microphone had. */
static double matching_gain(const Scene *scene, const Filters *filters) {
    double power = 0;
    for (size_t i = 0; i < scene->object_count; i++) {
        const double distance_m = point_length(scene->objects[i].position);
        power += filters->source_powers[i] * pow(distance_gain(distance_m, scene->distance_m), 2);
    }
    return power > 0 ? sqrt(filters->microphone_power / power) : 1;
}

static bool prepare_objects(RecordingSource *self, Error *error) {
    Scene *scene = &self->source.scene;
    place_objects(scene, &self->study.room.findings);
    self->hop_frames = BLOCK_FRAMES;
    if (scene->object_count == 0)
        return true;
    self->unmixer = unmixer_create(&self->filters, matching_gain(scene, &self->filters), error);
    if (!self->unmixer)
        return false;
    self->hop_frames = unmixer_hop_frames(self->unmixer);
    return true;
}

/* Reading starts on a hop and a frame early, which gives the samples that a run from the start
 * would. */
static bool start_streaming(RecordingSource *self, const char *path, const SourceRequest *request,
                            Error *error) {
    Source *source = &self->source;
    const int64_t hop = (int64_t)self->hop_frames;
    source->rate_hz = self->study.rate_hz;
    self->next_frame = llround(request->start_s * source->rate_hz);
    const int64_t first_hop = self->next_frame / hop - UNMIXER_DELAY_HOPS;
    self->read_frame = first_hop > 0 ? first_hop * hop : 0;
    self->end_frame = INT64_MAX;
    const AudioRequest audio = {.rate_hz = source->rate_hz,
                                .start_s = (double)self->read_frame / source->rate_hz};
    self->reader = recording_reader_open(path, &audio, request->reporter, error);
    if (!self->reader)
        return false;
    const AudioInfo *info = recording_reader_info(self->reader);
    source->frame_count = info->frame_count;
    source->tags = info->tags;
    self->channels = pool_take_rows(&self->pool, info->channel_count, self->hop_frames);
    self->blocks = pool_take_rows(&self->pool, MAX_FOUND_SOURCES, BLOCK_FRAMES);
    return !self->pool.failed || FAIL_MEMORY(error);
}

Source *source_open_recording(const char *path, const SourceRequest *request, Error *error) {
    RecordingSource *self = calloc(1, sizeof *self);
    if (!self) {
        error_set(error, "out of memory");
        return NULL;
    }
    scene_init(&self->source.scene);
    self->source.read = read_block;
    self->source.close = close_source;
    self->study = (Study){.path = path,
                          .settings = request->settings,
                          .reporter = request->reporter,
                          .rate_hz = request->rate_hz};
    if (study_run(&self->study, &self->filters, error) && prepare_objects(self, error) &&
        start_streaming(self, path, request, error))
        return &self->source;
    close_source(&self->source);
    return NULL;
}
