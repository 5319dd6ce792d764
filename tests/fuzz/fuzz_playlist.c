/* Playlists: an accepted one has entries, and none of them reads as a pipe or a device. */
#include "io/playlist_file.h"

#include "fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    PathList list = {0};
    Error error;
    if (playlist_file_read(fuzz_file(data, size), &list, &error))
        fuzz_require(list.count > 0);
    for (size_t i = 0; i < list.count; i++)
        fuzz_require(list.paths[i][0] == '/' || list.paths[i][0] == '.');
    path_list_clear(&list);
    return 0;
}
