#include "io/temporary_file.h"

#include "io/file_path.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

FILE *temporary_file_open(const char *folder, Error *error) {
    if (!folder)
        folder = getenv("TMPDIR");
    if (!folder || !folder[0])
        folder = "/tmp";
    char *name = file_path_join(folder, ".wfsmix-XXXXXX");
    const int descriptor = name ? mkostemp(name, O_CLOEXEC) : -1;
    FILE *file = descriptor >= 0 ? fdopen(descriptor, "w+b") : NULL;
    if (!file)
        error_set(error, "%s: cannot make a temporary file: %s", folder, strerror(errno));
    if (descriptor >= 0)
        unlink(name);
    if (descriptor >= 0 && !file)
        close(descriptor);
    free(name);
    return file;
}

static bool fail_to_write(Error *error) {
    return FAIL(error, "cannot write a temporary file: %s", strerror(errno));
}

bool temporary_file_rewind(FILE *file, Error *error) {
    return (!ferror(file) && fflush(file) == 0 && fseek(file, 0, SEEK_SET) == 0) ||
           fail_to_write(error);
}

int temporary_file_detach(FILE *file, Error *error) {
    int descriptor = -1;
    if (temporary_file_rewind(file, error) &&
        (descriptor = fcntl(fileno(file), F_DUPFD_CLOEXEC, 0)) < 0)
        fail_to_write(error);
    fclose(file);
    return descriptor;
}
