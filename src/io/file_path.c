#include "io/file_path.h"

#include "base/text.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

char *file_path_join(const char *folder, const char *name) {
    /* A file called "-" keeps its "./", or it would be taken for a pipe. */
    const bool here = !folder[0] || strcmp(folder, ".") == 0;
    if (name[0] == '/' || (here && strcmp(name, "-") != 0))
        return strdup(name);
    return text_format("%s%s%s", here ? "." : folder, text_ends_with(folder, "/") ? "" : "/", name);
}

char *file_path_folder(const char *path) {
    const char *slash = strrchr(path, '/');
    if (!slash)
        return strdup(".");
    return strndup(path, slash == path ? 1 : (size_t)(slash - path));
}

const char *file_path_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

void file_path_title(char *title, size_t title_bytes, const char *path) {
    char copy[PATH_MAX];
    snprintf(copy, sizeof copy, "%s", path);
    for (size_t length = strlen(copy); length > 1 && copy[length - 1] == '/'; length--)
        copy[length - 1] = '\0';
    const char *name = file_path_name(copy);
    char *dot = strrchr(name, '.');
    if (dot && dot != name)
        *dot = '\0';
    text_copy_printable(title, title_bytes, name);
}

bool file_path_is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

bool file_path_same(const char *input, const char *other) {
    struct stat a, b;
    const int result = strcmp(input, "-") == 0 ? fstat(STDIN_FILENO, &a) : stat(input, &a);
    return result == 0 && stat(other, &b) == 0 && S_ISREG(a.st_mode) && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}

bool file_path_make_folder(const char *path, Error *error) {
    char *partial = text_format("%s/", path);
    if (!partial)
        return FAIL_MEMORY(error);
    int cause = 0;
    for (char *slash = strchr(partial + 1, '/'); slash && !cause; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(partial, 0777) != 0) {
            const int refusal = errno == EEXIST ? ENOTDIR : errno;
            cause = file_path_is_folder(partial) ? 0 : refusal;
        }
        *slash = '/';
    }
    free(partial);
    return cause ? FAIL(error, "%s: cannot make the folder: %s", path, strerror(cause)) : true;
}
