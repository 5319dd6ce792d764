/* The CPU time of reading a minute of stereo and writing it as 34 channels, beside libsndfile's. */
#include "base/bounds.h"
#include "base/random.h"
#include "io/audio_reader.h"
#include "io/audio_writer.h"

#include <sndfile.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

enum { RATE_HZ = 48000, CHANNELS = 34, FRAMES = 15 * BLOCK_FRAMES, CHUNKS = 60 * RATE_HZ / FRAMES };

static float chunk[CHANNELS * FRAMES];
static char path[] = "/tmp/wfsmix-bench-XXXXXX";
static Error error;

static void require(bool success) {
    if (!success) {
        fprintf(stderr, "failed: %s\n", error.message);
        unlink(path);
        exit(1);
    }
}

static void write_ours(size_t channel_count, SampleFormat format) {
    AudioWriter *writer =
        audio_writer_open(path, &(AudioLayout){RATE_HZ, channel_count, format, NULL, NULL}, &error);
    require(writer);
    for (int i = 0; i < CHUNKS; i++)
        require(audio_writer_write(writer, chunk, FRAMES, &error));
    require(audio_writer_commit(writer, &error));
    audio_writer_close(writer);
}

static void write_theirs(size_t channel_count, SampleFormat format) {
    static const int CODINGS[] = {SF_FORMAT_FLOAT, SF_FORMAT_PCM_24, SF_FORMAT_PCM_16};
    SF_INFO info = {.samplerate = RATE_HZ,
                    .channels = (int)channel_count,
                    .format = SF_FORMAT_RF64 | CODINGS[format]};
    SNDFILE *file = sf_open(path, SFM_WRITE, &info);
    require(file);
    sf_command(file, SFC_SET_CLIPPING, NULL, SF_TRUE);
    for (int i = 0; i < CHUNKS; i++)
        require(sf_writef_float(file, chunk, FRAMES) == FRAMES);
    sf_close(file);
}

static void read_ours(void) {
    AudioReader *reader = audio_reader_open(path, &(AudioRequest){0}, NULL, &error);
    require(reader);
    for (size_t frames = BLOCK_FRAMES; frames == BLOCK_FRAMES;)
        require(audio_reader_read(reader, (float *[]){chunk, chunk + BLOCK_FRAMES}, BLOCK_FRAMES,
                                  &frames, &error));
    audio_reader_close(reader);
}

static double cpu_s(void) {
    return (double)clock() / CLOCKS_PER_SEC;
}

static double writing_s(void (*write_minute)(size_t, SampleFormat), SampleFormat format) {
    unlink(path);
    const double began_s = cpu_s();
    write_minute(CHANNELS, format);
    return cpu_s() - began_s;
}

int main(void) {
    enum { ROUNDS = 3 };
    static const char *const NAMES[] = {"float", "pcm24", "pcm16"};
    Random random = {1};
    for (size_t i = 0; i < COUNT_OF(chunk); i++)
        chunk[i] = (float)random_between(&random, -0.5, 0.5);
    require(close(mkstemp(path)) == 0);
    puts("Audio files: CPU seconds for a minute at 48 kHz, the kernel's included");
    for (SampleFormat format = FORMAT_FLOAT; format <= FORMAT_PCM16; format++) {
        double ours_s = INFINITY, theirs_s = INFINITY;
        for (int round = 0; round < ROUNDS; round++) {
            ours_s = fmin(ours_s, writing_s(write_ours, format));
            theirs_s = fmin(theirs_s, writing_s(write_theirs, format));
        }
        printf("writing 34 channels, %s   %.3f   %.2f of libsndfile's\n", NAMES[format], ours_s,
               ours_s / theirs_s);
    }
    write_ours(2, FORMAT_PCM24);
    const double began_s = cpu_s();
    read_ours();
    printf("reading stereo, pcm24        %.3f\n", cpu_s() - began_s);
    return unlink(path) != 0;
}
