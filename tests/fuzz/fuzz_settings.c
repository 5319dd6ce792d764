/* Settings files, with the parsers of their values. */
#include "engine/options.h"
#include "io/settings_file.h"

#include "fuzz/fuzz.h"

typedef struct Reading {
    Settings settings;
    Pool strings;
    char *folder;
} Reading;

static bool apply(void *context, const char *key, const char *value, Error *error) {
    Reading *reading = context;
    for (OptionGroup group = 0; group < GROUP_COUNT; group++) {
        const Option *option = option_find(options_of_group(group), key);
        if (option)
            return option_set(option, &reading->settings, value, reading->folder, &reading->strings,
                              error);
    }
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Reading reading = {0};
    Error error;
    const char *path = fuzz_file(data, size);
    settings_init(&reading.settings);
    if (settings_file_read(path, apply, &reading, &reading.folder, &error))
        fuzz_require(isfinite(reading.settings.gain_db));
    else
        fuzz_check_message(error.message, path);
    free(reading.folder);
    pool_release(&reading.strings);
    return 0;
}
