/* Array files of both formats: whatever is accepted keeps the promises of scene/array.h. */
#include "io/array_file.h"

#include "fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *path = fuzz_file(data, size);
    Array array;
    Error error;
    if (!array_file_read(path, &array, &error)) {
        fuzz_check_message(error.message, path);
        return 0;
    }
    fuzz_require(array.speaker_count >= 1 && array_channel_count(&array) <= MAX_CHANNELS);
    for (size_t i = 0; i < array.speaker_count; i++) {
        const Speaker *speaker = &array.speakers[i];
        fuzz_require(speaker->channel > (i ? speaker[-1].channel : 0));
        fuzz_require(point_length(speaker->position) <= MAX_DISTANCE_M);
        fuzz_require(fabs(speaker->facing_deg) <= 180);
        fuzz_require(fabs(speaker->gain_db) <= MAX_TRIM_GAIN_DB);
        fuzz_require(fabs(speaker->delay_ms) <= MAX_TRIM_DELAY_MS);
        fuzz_require(!speaker->subwoofer || array.crossover_hz > 0);
    }
    return 0;
}
