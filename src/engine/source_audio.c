/* Music as a source: a mono file is one object, and stereo goes through the separator. */
#include "engine/source.h"

#include "base/pool.h"
#include "scene/laws.h"
#include "scene/reshape.h"

/* The engine's other threads render and write; only cores beyond those go to the separator. */
enum { OTHER_BUSY_THREADS = 2 };

typedef struct AudioSource {
    Source base;
    Pool pool;
    AudioReader *reader; /* NULL for a stream */
    float *mono;
    float **sequel; /* its first frames */
    size_t sequel_frames_read;
    Separator *separator;
    double azimuths_deg[MAX_OBJECTS]; /* that `positions` were worked out from */
    Point positions[MAX_OBJECTS];
    bool failed; /* the separator sees a read error as the end */
    Error failure;
} AudioSource;

static void close_source(Source *base) {
    AudioSource *source = (AudioSource *)base;
    if (source->separator)
        separator_destroy(source->separator);
    if (source->reader)
        audio_reader_close(source->reader);
    scene_clear(&base->scene);
    pool_release(&source->pool);
}

static AudioSource *create_source(const Settings *settings, Error *error) {
    Pool pool = {0};
    AudioSource *source = POOL_TAKE(&pool, AudioSource, 1);
    float *mono = POOL_TAKE(&pool, float, BLOCK_FRAMES);
    if (pool.failed) {
        pool_release(&pool);
        error_set(error, "out of memory");
        return NULL;
    }
    source->pool = pool;
    source->mono = mono;
    source->base.close = close_source;
    source->base.frame_count = UNKNOWN_LENGTH;
    scene_init(&source->base.scene);
    scene_set_reference(&source->base.scene, settings->width_deg, settings->distance_m);
    return source;
}

static bool read_mono(Source *base, SourceBlock *block, Error *error) {
    AudioSource *source = (AudioSource *)base;
    block->signals[0] = source->mono;
    block->positions[0] = base->scene.objects[0].position;
    block->ambience[0] = block->ambience[1] = NULL;
    return source_read_block(source->reader, &source->mono, &block->frames, error);
}

static bool read_separated(Source *base, SourceBlock *block, Error *error) {
    AudioSource *source = (AudioSource *)base;
    const SeparatedBlock *separated = separator_next(source->separator);
    if (source->failed) {
        *error = source->failure;
        return false;
    }
    block->frames = separated->frames;
    block->ambience[0] = separated->ambience[0];
    block->ambience[1] = separated->ambience[1];
    for (size_t slot = 0; slot < base->scene.object_count; slot++) {
        const double azimuth_deg = separated->azimuths_deg[slot];
        if (separated->objects[slot] && azimuth_deg != source->azimuths_deg[slot]) {
            source->azimuths_deg[slot] = azimuth_deg;
            source->positions[slot] =
                point_from_polar(pan_rewiden(azimuth_deg, DEFAULT_WIDTH_DEG, base->scene.width_deg),
                                 base->scene.distance_m);
        }
        block->signals[slot] = separated->objects[slot];
        block->positions[slot] = source->positions[slot];
    }
    return true;
}

static bool start_separator(AudioSource *source, StereoInput input, const Settings *settings,
                            Error *error) {
    const int spare_threads = settings_threads(settings) - OTHER_BUSY_THREADS;
    const SeparatorSettings separation = {
        .rate_hz = source->base.rate_hz,
        .method = settings->method,
        .start = settings->srv_start,
        .object_count = (size_t)settings->object_count,
        .live = settings->live,
        .thread_count = spare_threads > 1 && !settings->live ? spare_threads : 1,
    };
    source->separator = separator_create(&separation, input, error);
    if (!source->separator)
        return false;
    for (size_t slot = 0; slot < separator_slot_count(source->separator); slot++)
        source->positions[slot] = scene_add_object(&source->base.scene)->position;
    source->base.upmixed = source->base.has_ambience = true;
    source->base.read = read_separated;
    return true;
}

static size_t pull_stereo(void *context, float *left, float *right, size_t frames) {
    AudioSource *source = context;
    size_t frames_read = 0;
    source->failed = source->failed || !audio_reader_read(source->reader, (float *[]){left, right},
                                                          frames, &frames_read, &source->failure);
    if (source->failed)
        return 0;
    for (; frames_read < frames && source->sequel_frames_read < source->base.borrowed_frames;
         frames_read++) {
        left[frames_read] = source->sequel[0][source->sequel_frames_read];
        right[frames_read] = source->sequel[1][source->sequel_frames_read++];
    }
    return frames_read;
}

/* Only from a sequel that is long enough to be crossed into and out of. Its faults are reported
 * when its own turn comes. */
static void borrow_from_sequel(AudioSource *source, const char *path) {
    const AudioRequest audio = {source->base.rate_hz, true, 0};
    const size_t frames = (size_t)(SEQUEL_S * source->base.rate_hz);
    Error unused;
    AudioReader *reader = audio_reader_open(path, &audio, NULL, &unused);
    if (!reader)
        return;
    size_t frames_read = 0;
    source->sequel = pool_take_rows(&source->pool, 2, 2 * frames);
    if (source->sequel && audio_reader_info(reader)->channel_count == 2 &&
        audio_reader_read(reader, source->sequel, 2 * frames, &frames_read, &unused) &&
        frames_read == 2 * frames)
        source->base.borrowed_frames = frames;
    audio_reader_close(reader);
}

static bool open_file(AudioSource *source, const char *path, const SourceRequest *request,
                      Error *error) {
    const AudioRequest audio = {request->rate_hz, true, request->start_s};
    source->reader = audio_reader_open(path, &audio, request->reporter, error);
    if (!source->reader)
        return false;
    const AudioInfo *info = audio_reader_info(source->reader);
    source->base.rate_hz = info->rate_hz;
    source->base.frame_count = info->frame_count;
    source->base.tags = info->tags;
    if (info->channel_count > 1 && request->sequel && info->frame_count != 0)
        borrow_from_sequel(source, request->sequel);
    if (info->channel_count > 1)
        return start_separator(source, (StereoInput){pull_stereo, source}, request->settings,
                               error);
    scene_add_object(&source->base.scene);
    source->base.read = read_mono;
    return true;
}

Source *source_open_audio(const char *path, const SourceRequest *request, Error *error) {
    AudioSource *source = create_source(request->settings, error);
    if (source && !open_file(source, path, request, error)) {
        close_source(&source->base);
        return NULL;
    }
    return (Source *)source;
}

Source *source_open_stream(StereoInput input, const SourceRequest *request, Error *error) {
    AudioSource *source = create_source(request->settings, error);
    if (!source)
        return NULL;
    source->base.rate_hz = request->rate_hz;
    if (!start_separator(source, input, request->settings, error)) {
        close_source(&source->base);
        return NULL;
    }
    return &source->base;
}
