#include "engine/player/measure.h"

#include "base/numbers.h"
#include "dsp/kernels/block.h"
#include "io/audio_reader.h"
#include "io/audio_writer.h"

#include <stdlib.h>
#include <string.h>

enum { CHUNK_FRAMES = 4096, MICROPHONE_PERIOD_FRAMES = 1024 };

/* Three times the sweeps of the largest array. The recording is held in memory. */
enum { MAX_RECORDING_MINUTES = 10 };

static const double MAX_LATENCY_S = 1.5; /* from the player to the microphone's card */
static const double TURN_S = 0.1;

void take_clear(Take *take) {
    free(take->samples);
    *take = (Take){0};
}

/* Where so many more frames can go, or NULL. */
static float *take_room(Take *take, size_t frames) {
    if (take->frames + frames > take->capacity) {
        const size_t capacity = 2 * (take->frames + frames);
        float *samples = reallocarray(take->samples, capacity, sizeof *samples);
        if (!samples)
            return NULL;
        take->samples = samples;
        take->capacity = capacity;
    }
    return take->samples + take->frames;
}

Card *measure_open_microphone(const char *device, size_t channel, Error *error) {
    const CardRequest request = {.device = device,
                                 .direction = CARD_CAPTURE,
                                 .first_channel = channel,
                                 .channel_count = 1,
                                 .rate_hz = SOLOS_RATE_HZ,
                                 .period_frames = MICROPHONE_PERIOD_FRAMES};
    return card_open(&request, error);
}

static bool check_player(const Player *player, Error *error) {
    return player_status(player).dropouts == 0 ||
           FAIL(error, "the sweeps did not play without a break; measure again");
}

bool measure_record(Card *microphone, Player *player, double duration_s, const Reporter *reporter,
                    Take *take, Error *error) {
    const CardInfo *info = card_info(microphone);
    const size_t frames = (size_t)((duration_s + MAX_LATENCY_S) * info->rate_hz);
    take->rate_hz = info->rate_hz;
    if (!take_room(take, frames + info->period_frames))
        return FAIL_MEMORY(error);
    /* Nobody read the card while the player was being started. */
    CardFault fault = card_restart(microphone) ? FAULT_NONE : FAULT_IO;
    while (fault == FAULT_NONE && take->frames < frames) {
        if (!report_progress(reporter, "measuring", (double)take->frames / (double)frames, error) ||
            !check_player(player, error))
            return false;
        CardLevel level = {0};
        fault = card_wait(microphone, TURN_S, &level);
        if (fault != FAULT_NONE || !level.ready)
            continue;
        fault =
            card_read(microphone, (float *[]){take->samples + take->frames}, info->period_frames);
        take->frames += info->period_frames;
    }
    if (fault != FAULT_NONE)
        return FAIL(error, "the microphone's device %s; measure again",
                    card_fault_text(fault, CARD_CAPTURE));
    while (!player_wait(player, TURN_S))
        if (!report_progress(reporter, "measuring", 1, error) || !check_player(player, error))
            return false;
    return check_player(player, error);
}

static bool write_blocks(Solos *sweeps, AudioWriter *writer, float *chunk, const Reporter *reporter,
                         Error *error) {
    const BlockKernels *kernels = block_kernels(isa_best());
    for (bool more = true; more;) {
        size_t frames = 0;
        EngineBlock block;
        while (frames + BLOCK_FRAMES <= CHUNK_FRAMES && (more = solos_next(sweeps, &block))) {
            kernels->interleave(chunk + frames * sweeps->channel_count, block.channels,
                                sweeps->channel_count, block.frames);
            frames += block.frames;
        }
        const double share = (double)sweeps->position / (double)sweeps->total_frames;
        if (!audio_writer_write(writer, chunk, frames, error) ||
            !report_progress(reporter, "writing", share, error))
            return false;
    }
    return audio_writer_commit(writer, error);
}

bool measure_write_sweeps(Solos *sweeps, const char *path, const Reporter *reporter, Error *error) {
    const AudioLayout layout = {
        .rate_hz = SOLOS_RATE_HZ, .channel_count = sweeps->channel_count, .format = FORMAT_PCM24};
    float *chunk = calloc(CHUNK_FRAMES * sweeps->channel_count, sizeof *chunk);
    if (!chunk)
        return FAIL_MEMORY(error);
    AudioWriter *writer = audio_writer_open(path, &layout, error);
    const bool written = writer && write_blocks(sweeps, writer, chunk, reporter, error);
    if (writer)
        audio_writer_close(writer);
    free(chunk);
    return written;
}

static bool read_channel(AudioReader *reader, const char *path, size_t channel, Pool *pool,
                         Take *take, Error *error) {
    const AudioInfo *info = audio_reader_info(reader);
    if (channel >= info->channel_count)
        return FAIL(error, "%s: there is no channel %zu, only %zu; check --input-channel", path,
                    channel + 1, info->channel_count);
    float **rows = pool_take_rows(pool, info->channel_count, CHUNK_FRAMES);
    if (!rows)
        return FAIL_MEMORY(error);
    const int64_t limit = (int64_t)MAX_RECORDING_MINUTES * 60 * info->rate_hz;
    take->rate_hz = info->rate_hz;
    for (size_t frames = CHUNK_FRAMES; frames == CHUNK_FRAMES; take->frames += frames) {
        if (info->frame_count > limit || (int64_t)take->frames > limit)
            return FAIL(error, "%s: longer than %d minutes; cut it down to the sweeps", path,
                        MAX_RECORDING_MINUTES);
        rows[channel] = take_room(take, CHUNK_FRAMES);
        if (!rows[channel])
            return FAIL_MEMORY(error);
        if (!audio_reader_read(reader, rows, CHUNK_FRAMES, &frames, error))
            return false;
    }
    return true;
}

bool measure_read(const char *path, size_t channel, const Reporter *reporter, Take *take,
                  Error *error) {
    AudioReader *reader = audio_reader_open(path, &(AudioRequest){0}, reporter, error);
    if (!reader)
        return false;
    Pool pool = {0};
    const bool read = read_channel(reader, path, channel, &pool, take, error);
    pool_release(&pool);
    audio_reader_close(reader);
    return read;
}
