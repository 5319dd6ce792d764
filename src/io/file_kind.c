#include "io/file_kind.h"

#include "base/text.h"
#include "io/scene_file.h"
#include "io/text/document.h"

#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* Every audio format has a zero byte this early. */
static bool starts_as_text(const char *path) {
    char start[1024];
    FILE *file = fopen(path, "rbe");
    if (!file)
        return false;
    const size_t count = fread(start, 1, sizeof start, file);
    fclose(file);
    Error unused;
    char *text = count ? text_file_decode(path, start, count, &unused) : NULL;
    const bool decoded = text != NULL;
    free(text);
    return decoded;
}

/* Only settings have no groups. For the others the nearest key decides, so that the right reader
 * gets to name a misspelt one. */
static FileKind kind_of_document(Node root) {
    static const struct {
        const char *key;
        FileKind kind;
    } signs[] = {{"objects", FILE_SCENE},   {"ambience", FILE_SCENE},
                 {"reference", FILE_SCENE}, {"listener", FILE_SCENE},
                 {"lines", FILE_ARRAY},     {"rings", FILE_ARRAY},
                 {"speakers", FILE_ARRAY},  {"subwoofers", FILE_ARRAY},
                 {"audience", FILE_ARRAY},  {"microphones", FILE_MICROPHONES}};
    FileKind kind = FILE_SETTINGS;
    size_t nearest = SIZE_MAX;
    for (size_t i = 0; i < node_count(root); i++) {
        const Node node = node_at(root, i);
        const Node inner = node_type(node) == KEY_LIST ? node_at(node, 0) : node;
        for (size_t j = 0; j < COUNT_OF(signs) && node_type(inner) == KEY_GROUP; j++) {
            const size_t distance = text_edit_distance(node_name(node), signs[j].key);
            if (distance < nearest) {
                nearest = distance;
                kind = signs[j].kind;
            }
        }
    }
    return kind;
}

static bool kind_of_text(const char *path, const char *text, FileKind *kind, Error *error) {
    const char *start = text + strspn(text, " \t\n");
    if (*start == '<' || strncmp(start, "#EXTM3U", strlen("#EXTM3U")) == 0) {
        *kind = *start == '<' ? FILE_ARRAY : FILE_PLAYLIST;
        return true;
    }
    Document *document = document_parse(path, text, error);
    if (!document)
        return false;
    *kind = kind_of_document(document_root(document));
    document_close(document);
    return true;
}

bool file_kind_of(const char *path, FileKind *kind, Error *error) {
    struct stat status = {0};
    if (strcmp(path, "-") != 0 && stat(path, &status) != 0)
        return FAIL_AT(error, path, 0, "cannot open: %s", strerror(errno));
    *kind = S_ISDIR(status.st_mode)                                         ? FILE_SCENE
            : text_ends_with(path, ".m3u") || text_ends_with(path, ".m3u8") ? FILE_PLAYLIST
                                                                            : FILE_AUDIO;
    if (*kind != FILE_AUDIO || !S_ISREG(status.st_mode))
        return true;
    if (!text_ends_with(path, ".cfg") && !text_ends_with(path, ".asd") && !starts_as_text(path))
        return true;
    char *text = text_file_read(path, MAX_SCENE_FILE_MIB * MEBIBYTE, error);
    const bool known = text && kind_of_text(path, text, kind, error);
    free(text);
    return known;
}
