#include "engine/source.h"

#include "base/text.h"
#include "io/file_path.h"

#include <string.h>

bool source_is_scene(const char *input, const Settings *settings) {
    return !settings->microphone_file && settings->origin == FROM_MIX &&
           (text_ends_with(input, ".cfg") || file_path_is_folder(input));
}

Source *source_open(const char *input, const SourceRequest *request, Error *error) {
    if (request->settings->microphone_file)
        return source_open_recording(input, request, error);
    if (request->settings->origin == FROM_ARRAY)
        return source_open_feeds(input, request, error);
    if (source_is_scene(input, request->settings))
        return source_open_scene(input, request, error);
    return source_open_audio(input, request, error);
}

bool source_read_block(AudioReader *reader, float *const *channels, size_t *frames, Error *error) {
    if (!audio_reader_read(reader, channels, BLOCK_FRAMES, frames, error))
        return false;
    const size_t channel_count = audio_reader_info(reader)->channel_count;
    for (size_t channel = 0; *frames < BLOCK_FRAMES && channel < channel_count; channel++)
        memset(channels[channel] + *frames, 0, (BLOCK_FRAMES - *frames) * sizeof(float));
    return true;
}
