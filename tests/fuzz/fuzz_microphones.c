/* Microphone files: whatever is accepted keeps the promises of scene/microphones.h. */
#include "io/microphone_file.h"

#include "fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *path = fuzz_file(data, size);
    MicrophoneLayout layout;
    Error error;
    if (!microphone_file_read(path, &layout, &error)) {
        fuzz_check_message(error.message, path);
        return 0;
    }
    fuzz_require(layout.count >= MIN_MICROPHONES && layout.count <= MAX_MICROPHONES);
    for (size_t i = 0; i < layout.count; i++) {
        const int channel = layout.microphones[i].channel;
        fuzz_require(channel >= 1 && (size_t)channel <= layout.channel_count);
        for (size_t j = 0; j < i; j++)
            fuzz_require(channel != layout.microphones[j].channel);
    }
    const Place low = layout.search.low, high = layout.search.high;
    fuzz_require(low.x <= high.x && low.y <= high.y && low.z <= high.z);
    return 0;
}
