/* A playlist's tracks as they would be opened, and which of them are missing. */
#include "cli/inspect/inspectors.h"

#include "cli/console.h"
#include "io/playlist_file.h"

#include <unistd.h>

static bool is_missing(const char *path) {
    return access(path, F_OK) != 0;
}

static json_t *playlist_json(const PathList *list) {
    json_t *tracks = json_array();
    for (size_t i = 0; i < list->count; i++)
        json_array_append_new(tracks,
                              json_pack("{s:o, s:b}", "file", console_json_text(list->paths[i]),
                                        "missing", is_missing(list->paths[i])));
    return json_pack("{s:s, s:o}", "kind", "playlist", "tracks", tracks);
}

static void print_playlist(const char *path, const PathList *list) {
    printf("%s: a playlist of %zu track%s\n", printable(path).text, list->count,
           plural(list->count));
    for (size_t i = 0; i < list->count; i++)
        printf("  %4zu  %s%s\n", i + 1, printable(list->paths[i]).text,
               is_missing(list->paths[i]) ? "  (missing)" : "");
}

bool inspect_playlist(const Invocation *invocation, const char *path, Error *error) {
    PathList list = {0};
    bool described = playlist_file_read(path, &list, error);
    if (described && invocation->json)
        described = console_print_json(playlist_json(&list), error);
    else if (described)
        print_playlist(path, &list);
    path_list_clear(&list);
    return described;
}
