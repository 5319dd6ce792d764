/* Usage: room_recording LAYOUT FILE SECONDS
 * Writes six players in a simulated room as a layout hears them: 10 s at 48 kHz, repeated. */
#include "base/numbers.h"
#include "io/audio_writer.h"
#include "io/microphone_file.h"
#include "support/recorded_room.h"
#include "support/testing.h"

#include <stdio.h>

enum { PLAYERS = 6, LOOP_S = 10 };

static Sound record_loop(const MicrophoneLayout *layout) {
    const Sound loop = sound_silence(layout->channel_count, LOOP_S * TEST_RATE, TEST_RATE);
    Place places[PLAYERS];
    room_scatter(places, PLAYERS, 1);
    for (size_t i = 0; i < PLAYERS; i++)
        room_record(loop, layout, room_player(LOOP_S, TEST_RATE, i), places[i], 0.2);
    room_add_noise(loop, 40, 1);
    return loop;
}

static bool write_looped(const char *path, Sound loop, long seconds, Error *error) {
    const AudioLayout layout = {
        .rate_hz = TEST_RATE, .channel_count = loop.channel_count, .format = FORMAT_PCM24};
    const size_t count = loop.channel_count * TEST_RATE;
    float *samples = TEST_TAKE(float, count);
    AudioWriter *writer = audio_writer_open(path, &layout, error);
    if (!writer)
        return false;
    bool written = true;
    for (long second = 0; written && second < seconds; second++) {
        const size_t first = (size_t)(second % LOOP_S) * TEST_RATE;
        for (size_t i = 0; i < count; i++)
            samples[i] = loop.channels[i % loop.channel_count][first + i / loop.channel_count];
        written = audio_writer_write(writer, samples, TEST_RATE, error);
    }
    written = written && audio_writer_commit(writer, error);
    audio_writer_close(writer);
    return written;
}

int main(int count, char **arguments) {
    Error error = {.message = "usage: room_recording LAYOUT FILE SECONDS"};
    MicrophoneLayout layout;
    if (count == 4 && microphone_file_read(arguments[1], &layout, &error) &&
        write_looped(arguments[2], record_loop(&layout), strtol(arguments[3], NULL, 10), &error))
        return 0;
    fprintf(stderr, "%s\n", error.message);
    return 1;
}
