/* A file of speaker feeds as a source. The array's trims are taken out of the feeds again, since
 * renderers work with ideal speakers. */
#include "engine/source.h"

#include "base/numbers.h"
#include "dsp/gliding_delay.h"
#include "dsp/kernels/block.h"
#include "io/array_file.h"

typedef struct FeedSource {
    Source base;
    Pool pool;
    Array array;
    AudioReader *reader;
    const BlockKernels *kernels;
    float **channels;
    /* A delay is taken out by delaying less than all other feeds, and reading that far ahead. */
    GlidingDelay *delays; /* per speaker; NULL if no speaker has a delay */
    size_t lead_blocks;
    int64_t frames_read, frames_given;
} FeedSource;

static bool untrim_block(FeedSource *source, Error *error) {
    size_t frames;
    if (!source_read_block(source->reader, source->channels, &frames, error))
        return false;
    source->frames_read += (int64_t)frames;
    for (size_t i = 0; i < source->array.speaker_count; i++) {
        const Speaker *speaker = &source->array.speakers[i];
        float *feed = source->channels[speaker->channel - 1];
        if (speaker->gain_db != 0 || speaker->invert) {
            const float gain = (float)((speaker->invert ? -1 : 1) / gain_from_db(speaker->gain_db));
            source->kernels->scale(feed, feed, gain, gain);
        }
        const double delay_frames = (double)(source->lead_blocks * BLOCK_FRAMES) -
                                    speaker->delay_ms / 1000 * source->base.rate_hz;
        if (source->delays)
            gliding_delay_process(&source->delays[i], feed, feed, delay_frames, delay_frames);
    }
    return true;
}

static bool read_feeds(Source *base, SourceBlock *block, Error *error) {
    FeedSource *source = (FeedSource *)base;
    const size_t reads = source->frames_read == 0 ? source->lead_blocks + 1 : 1;
    for (size_t i = 0; i < reads; i++)
        if (!untrim_block(source, error))
            return false;
    block->frames = min_size(BLOCK_FRAMES, (size_t)(source->frames_read - source->frames_given));
    source->frames_given += (int64_t)block->frames;
    for (size_t i = 0; i < source->array.speaker_count; i++) {
        float *feed = source->channels[source->array.speakers[i].channel - 1];
        for (size_t frame = block->frames; frame < BLOCK_FRAMES; frame++)
            feed[frame] = 0;
        block->signals[i] = feed;
    }
    block->ambience[0] = block->ambience[1] = NULL;
    return true;
}

static void close_feeds(Source *base) {
    FeedSource *source = (FeedSource *)base;
    if (source->reader)
        audio_reader_close(source->reader);
    pool_release(&source->pool);
}

static void prepare_delays(FeedSource *source) {
    double most_ms = 0;
    for (size_t i = 0; i < source->array.speaker_count; i++)
        most_ms = fmax(most_ms, fabs(source->array.speakers[i].delay_ms));
    if (most_ms == 0)
        return;
    const double most_frames = most_ms / 1000 * source->base.rate_hz;
    source->lead_blocks = (size_t)ceil((most_frames + GLIDING_DELAY_LEAST_FRAMES) / BLOCK_FRAMES);
    source->delays = POOL_TAKE(&source->pool, GlidingDelay, source->array.speaker_count);
    for (size_t i = 0; source->delays && i < source->array.speaker_count; i++)
        gliding_delay_init(&source->delays[i], &source->pool,
                           (double)(source->lead_blocks * BLOCK_FRAMES) + most_frames);
}

static bool open_feeds(FeedSource *source, const char *path, const SourceRequest *request,
                       Error *error) {
    if (!array_file_read(request->settings->array_file, &source->array, error))
        return false;
    const AudioRequest audio = {request->rate_hz, false, request->start_s};
    source->reader = audio_reader_open(path, &audio, request->reporter, error);
    if (!source->reader)
        return false;
    const AudioInfo *info = audio_reader_info(source->reader);
    const size_t wanted = array_channel_count(&source->array);
    if (info->channel_count != wanted)
        return FAIL(error,
                    "%s: the file has %zu channel%s, but the array has %zu; name the array that it "
                    "was rendered for with --array",
                    path, info->channel_count, info->channel_count == 1 ? "" : "s", wanted);
    source->base.rate_hz = info->rate_hz;
    source->base.frame_count = info->frame_count;
    source->base.tags = info->tags;
    source->base.feed_count = source->array.speaker_count;
    source->channels = pool_take_rows(&source->pool, wanted, BLOCK_FRAMES);
    prepare_delays(source);
    return !source->pool.failed || FAIL_MEMORY(error);
}

Source *source_open_feeds(const char *path, const SourceRequest *request, Error *error) {
    FeedSource *source = POOL_NEW_OWNER(FeedSource, error);
    if (!source)
        return NULL;
    source->kernels = block_kernels(isa_best());
    source->base.read = read_feeds;
    source->base.close = close_feeds;
    scene_init(&source->base.scene);
    if (!open_feeds(source, path, request, error)) {
        close_feeds(&source->base);
        return NULL;
    }
    return &source->base;
}
