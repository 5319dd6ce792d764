/* The public API: streams, which drive an engine from the caller's thread. */
#include "api/context.h"

#include "base/denormals.h"
#include "base/numbers.h"
#include "engine/engine.h"

#include <stdlib.h>

struct wfs_stream {
    wfs_context *context;
    Engine *engine;
    EngineBlock block;
    size_t frames_given; /* of the block */
    EngineStatus status;
    EngineState state;
};

static void next_block(wfs_stream *stream) {
    const FloatMode mode = denormals_flush();
    stream->block.frames = stream->frames_given = 0;
    stream->status = engine_process_waiting(stream->engine, &stream->block);
    denormals_restore(mode);
}

wfs_stream *wfs_stream_open(wfs_context *context, const char *const *inputs, size_t input_count) {
    if (!context || !context_check_inputs(context, inputs, input_count))
        return NULL;
    wfs_stream *stream = calloc(1, sizeof *stream);
    if (!stream) {
        error_set(&context->error, "out of memory");
        return NULL;
    }
    const EngineSetup setup = {.settings = &context->settings,
                               .inputs = inputs,
                               .input_count = input_count,
                               .reporter = &context->reporter};
    stream->context = context;
    stream->engine = engine_create(&setup, &context->error);
    if (!stream->engine) {
        free(stream);
        return NULL;
    }
    /* An up-mix has no objects before its first block. */
    next_block(stream);
    return stream;
}

void wfs_stream_close(wfs_stream *stream) {
    if (stream)
        engine_destroy(stream->engine);
    free(stream);
}

int wfs_stream_rate(const wfs_stream *stream) {
    return stream ? engine_info(stream->engine)->rate_hz : 0;
}

size_t wfs_stream_channels(const wfs_stream *stream) {
    return stream ? engine_info(stream->engine)->channel_count : 0;
}

static wfs_status refuse(wfs_stream *stream, const char *cause) {
    if (stream)
        error_set_usage(&stream->context->error, "%s", cause);
    return WFS_INVALID;
}

wfs_status wfs_stream_read(wfs_stream *stream, float *samples, size_t frames, size_t *frames_read) {
    if (!stream || !samples || !frames_read)
        return refuse(stream, "there is no room for the samples or their number");
    const size_t channel_count = wfs_stream_channels(stream);
    for (*frames_read = 0; *frames_read < frames && stream->status == ENGINE_BLOCK;) {
        const size_t run =
            min_size(frames - *frames_read, stream->block.frames - stream->frames_given);
        for (size_t frame = stream->frames_given; frame < stream->frames_given + run; frame++)
            for (size_t channel = 0; channel < channel_count; channel++)
                *samples++ = stream->block.channels[channel][frame];
        stream->frames_given += run;
        *frames_read += run;
        if (run == 0)
            next_block(stream);
    }
    if (stream->status == ENGINE_FAILED)
        stream->context->error = *engine_failure(stream->engine);
    return context_status(stream->context, stream->status != ENGINE_FAILED);
}

size_t wfs_stream_object_count(wfs_stream *stream) {
    if (!stream)
        return 0;
    engine_idle(stream->engine);
    engine_state(stream->engine, &stream->state);
    return stream->state.object_count;
}

wfs_status wfs_stream_get_position(wfs_stream *stream, size_t object, double *x, double *y) {
    if (object >= wfs_stream_object_count(stream))
        return refuse(stream, "there is no such object");
    if (!x || !y)
        return refuse(stream, "there is no room for the position");
    *x = stream->state.objects[object].position.x;
    *y = stream->state.objects[object].position.y;
    return WFS_OK;
}

static wfs_status change_object(wfs_stream *stream, Command command) {
    if (command.index >= wfs_stream_object_count(stream))
        return refuse(stream, "there is no such object");
    return engine_send(stream->engine, &command, 1) ? WFS_OK
                                                    : refuse(stream, "a number is not finite");
}

wfs_status wfs_stream_set_position(wfs_stream *stream, size_t object, double x, double y) {
    return change_object(stream, (Command){COMMAND_OBJECT_POSITION, object, .point = {x, y}});
}

wfs_status wfs_stream_set_gain(wfs_stream *stream, size_t object, double gain_db) {
    return change_object(stream, (Command){COMMAND_OBJECT_GAIN, object, .value = gain_db});
}
