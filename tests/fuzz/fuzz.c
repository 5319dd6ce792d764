#include "fuzz/fuzz.h"

#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

static char folder[PATH_MAX / 2], file[PATH_MAX];

static void remove_folder(void) {
    unlink(file);
    rmdir(folder);
}

const char *fuzz_file(const void *data, size_t size) {
    if (!file[0]) {
        const char *temporary = getenv("TMPDIR");
        snprintf(folder, sizeof folder, "%s/wfsmix-fuzz-XXXXXX", temporary ? temporary : "/tmp");
        fuzz_require(mkdtemp(folder));
        snprintf(file, sizeof file, "%s/input", folder);
        atexit(remove_folder);
    }
    /* Cut to size afterwards: emptying a file makes some file systems flush it. */
    const int descriptor = open(file, O_WRONLY | O_CREAT, 0600);
    fuzz_require(descriptor >= 0 && write(descriptor, data, size) == (ssize_t)size);
    fuzz_require(ftruncate(descriptor, (off_t)size) == 0 && close(descriptor) == 0);
    return file;
}

void fuzz_check_message(const char *message, const char *path) {
    fuzz_require(strncmp(message, path, strlen(path)) == 0);
    const char *cause = message + strlen(path);
    cause += strspn(cause, ":0123456789 ");
    fuzz_require(*cause && strcmp(cause, "syntax error") != 0);
}
