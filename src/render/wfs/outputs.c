#include "render/wfs/outputs.h"

#include "base/numbers.h"
#include "dsp/fractional_delay.h"
#include "dsp/kernels/block.h"

#include <string.h>

typedef struct Output {
    float gain;
    bool built_mute;
    float *held; /* a ring of the frames that the delay trim holds back */
    size_t held_frames, oldest;
    FractionalDelay feed;
    size_t feed_frames_left; /* until the feed's line has run empty */
    float presence;          /* of the feed: it ramps between 0, muted, and 1 */
} Output;

struct Outputs {
    const BlockKernels *block;
    DelayExpansion expansion;
    size_t count, feed_delay_frames, latency_frames, longest_frames;
    float presence_step;
    bool started;
    float fractions[MAX_SPEAKERS];
    Output speakers[MAX_SPEAKERS];
};

Outputs *outputs_create(const Array *array, int rate_hz, size_t latency_frames, Isa isa,
                        Pool *pool) {
    Outputs *outputs = POOL_TAKE(pool, Outputs, 1);
    if (!outputs)
        return NULL;
    outputs->block = block_kernels(isa);
    outputs->expansion = delay_expansion_fine();
    outputs->count = array->speaker_count;
    outputs->feed_delay_frames = latency_frames;
    outputs->presence_step = (float)(BLOCK_FRAMES / (FADE_S * rate_hz));
    double earliest_ms = 0;
    for (size_t i = 0; i < outputs->count; i++)
        earliest_ms = fmin(earliest_ms, array->speakers[i].delay_ms);
    outputs->latency_frames = (size_t)ceil(-earliest_ms * rate_hz / 1000);

    for (size_t i = 0; i < outputs->count; i++) {
        const Speaker *speaker = &array->speakers[i];
        Output *output = &outputs->speakers[i];
        const double delay_frames =
            fmax((double)outputs->latency_frames + speaker->delay_ms * rate_hz / 1000, 0);
        output->gain = (float)(gain_from_db(speaker->gain_db) * (speaker->invert ? -1 : 1));
        output->built_mute = speaker->mute;
        output->held_frames = (size_t)delay_frames;
        output->held = POOL_TAKE(pool, float, output->held_frames);
        outputs->fractions[i] = (float)(delay_frames - floor(delay_frames));
        outputs->longest_frames = max_size(outputs->longest_frames, (size_t)ceil(delay_frames));
        fractional_delay_init(&output->feed, &outputs->expansion, latency_frames + 1, isa, pool);
    }
    return outputs;
}

size_t outputs_latency_frames(const Outputs *outputs) {
    return outputs->latency_frames;
}

size_t outputs_longest_frames(const Outputs *outputs) {
    return outputs->longest_frames;
}

const float *outputs_fractions(const Outputs *outputs) {
    for (size_t i = 0; i < outputs->count; i++)
        if (outputs->fractions[i] != 0)
            return outputs->fractions;
    return NULL;
}

static void add_feed(Outputs *outputs, size_t speaker, const float *feed, bool muted,
                     float *block) {
    static const float silence[BLOCK_FRAMES], unit = 1;
    Output *output = &outputs->speakers[speaker];
    const float before = outputs->started ? output->presence : (float)!muted;
    output->presence =
        (float)clamp(before + (muted ? -outputs->presence_step : outputs->presence_step), 0, 1);
    if (feed)
        output->feed_frames_left = output->feed.rows.length + 2 * BLOCK_FRAMES;
    if (!output->feed_frames_left)
        return;
    output->feed_frames_left -= BLOCK_FRAMES;
    const float delay_frames = (float)outputs->feed_delay_frames + outputs->fractions[speaker];
    fractional_delay_write(&output->feed, feed ? feed : silence);
    fractional_delay_read(
        &output->feed, &(DelayTaps){&unit, &delay_frames, (float)smoothstep(before)},
        &(DelayTaps){&unit, &delay_frames, (float)smoothstep(output->presence)}, &block, 1);
}

/* A long delay swaps the block with the ring's oldest frames; a short one shifts it along. */
static void hold_back(Output *output, float *block) {
    float newest[BLOCK_FRAMES];
    memcpy(newest, block, sizeof newest);
    const size_t held = output->held_frames;
    if (held < BLOCK_FRAMES) {
        memcpy(block, output->held, held * sizeof *block);
        memcpy(block + held, newest, (BLOCK_FRAMES - held) * sizeof *block);
        memcpy(output->held, newest + BLOCK_FRAMES - held, held * sizeof *block);
        return;
    }
    for (size_t done = 0; done < BLOCK_FRAMES;) {
        const size_t frames = min_size(BLOCK_FRAMES - done, held - output->oldest);
        memcpy(block + done, output->held + output->oldest, frames * sizeof *block);
        memcpy(output->held + output->oldest, newest + done, frames * sizeof *block);
        output->oldest = (output->oldest + frames) % held;
        done += frames;
    }
}

void outputs_process(Outputs *outputs, const RenderInput *input, float *const *speakers) {
    for (size_t i = 0; i < outputs->count; i++) {
        Output *output = &outputs->speakers[i];
        add_feed(outputs, i, input->feeds ? input->feeds[i] : NULL,
                 input->muted ? input->muted[i] : output->built_mute, speakers[i]);
        if (output->held_frames)
            hold_back(output, speakers[i]);
        if (output->gain != 1)
            outputs->block->scale(speakers[i], speakers[i], output->gain, output->gain);
    }
    outputs->started = true;
}
