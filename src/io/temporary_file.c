#include "io/temporary_file.h"

#include "io/file_path.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define NAME_PATTERN ".wfsmix-XXXXXX"

static const char *system_folder(void) {
    const char *folder = getenv("TMPDIR");
    return folder && folder[0] ? folder : "/tmp";
}

int temporary_file_open(Error *error) {
    char *name = file_path_join(system_folder(), NAME_PATTERN);
    const int descriptor = name ? mkostemp(name, O_CLOEXEC) : -1;
    if (descriptor >= 0)
        unlink(name);
    else
        error_set(error, "cannot make a temporary file in %s: %s; set TMPDIR", system_folder(),
                  strerror(errno));
    free(name);
    return descriptor;
}

char *temporary_folder_create(const char *output, Error *error) {
    struct stat status;
    const bool direct =
        strcmp(output, "-") == 0 || (stat(output, &status) == 0 && !S_ISREG(status.st_mode));
    char *parent = direct ? strdup(system_folder()) : file_path_folder(output);
    char *folder = parent ? file_path_join(parent, NAME_PATTERN) : NULL;
    if (!folder || !mkdtemp(folder)) {
        error_set(error, "%s: cannot write: %s", direct ? system_folder() : output,
                  strerror(errno));
        free(folder);
        folder = NULL;
    }
    free(parent);
    return folder;
}

void temporary_folder_remove(char *folder) {
    DIR *listing = folder ? opendir(folder) : NULL;
    if (listing) {
        for (const struct dirent *entry; (entry = readdir(listing));)
            unlinkat(dirfd(listing), entry->d_name, 0);
        closedir(listing);
        rmdir(folder);
    }
    free(folder);
}
