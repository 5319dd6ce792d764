#include "io/staged_file.h"

#include "base/text.h"
#include "io/file_path.h"

#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

static bool fail_to_write(const char *path, Error *error) {
    return FAIL(error, "%s: cannot write: %s", path, strerror(errno));
}

/* Hidden, beside the file, and distinct between threads, processes and machines that share a disk.
 */
static char *temporary_name(const char *path) {
    static atomic_uint serial;
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return text_format("%.*s.wfsmix-%ld-%lx-%u.part", (int)(file_path_name(path) - path), path,
                       (long)getpid(), (unsigned long)now.tv_nsec, atomic_fetch_add(&serial, 1));
}

static int open_staged(StagedFile *file) {
    char *folder = file_path_folder(file->path);
    /* A nameless file gets its name through /proc. */
    const bool nameless = folder && access("/proc/self/fd", X_OK) == 0;
    const int descriptor = nameless ? open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, 0666) : -1;
    free(folder);
    if (descriptor >= 0)
        return descriptor;
    file->temporary = temporary_name(file->path);
    return file->temporary ? open(file->temporary, O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, 0666)
                           : -1;
}

bool staged_file_open(StagedFile *file, const char *path, Error *error) {
    const bool standard = strcmp(path, "-") == 0;
    struct stat status;
    const bool exists = !standard && stat(path, &status) == 0;
    *file =
        (StagedFile){.descriptor = -1, .direct = standard || (exists && !S_ISREG(status.st_mode))};
    if (exists && S_ISDIR(status.st_mode))
        return FAIL(error, "%s: is a folder; name a file to write", path);
    file->path = exists && !file->direct ? realpath(path, NULL)
                                         : strdup(standard ? "standard output" : path);
    if (file->path && standard)
        file->descriptor = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
    else if (file->path)
        file->descriptor = file->direct ? open(path, O_WRONLY | O_CLOEXEC) : open_staged(file);
    if (file->descriptor >= 0)
        return true;
    fail_to_write(path, error);
    staged_file_close(file);
    return false;
}

bool staged_file_write(StagedFile *file, const void *bytes, size_t count, Error *error) {
    for (size_t done = 0; done < count;) {
        const ssize_t written = write(file->descriptor, (const char *)bytes + done, count - done);
        if (written >= 0)
            done += (size_t)written;
        else if (errno != EINTR)
            return fail_to_write(file->path, error);
    }
    return true;
}

bool staged_file_commit(StagedFile *file, Error *error) {
    if (file->direct)
        return true;
    if (!file->temporary) {
        char self[40];
        snprintf(self, sizeof self, "/proc/self/fd/%d", file->descriptor);
        if (linkat(AT_FDCWD, self, AT_FDCWD, file->path, AT_SYMLINK_FOLLOW) == 0)
            return true;
        /* A link cannot replace a file, so go through a second name. */
        file->temporary = temporary_name(file->path);
        if (!file->temporary ||
            linkat(AT_FDCWD, self, AT_FDCWD, file->temporary, AT_SYMLINK_FOLLOW) != 0)
            return fail_to_write(file->path, error);
    } else if (fsync(file->descriptor) != 0) {
        /* Network file systems, which have no nameless files, report a full disk only now. */
        return fail_to_write(file->path, error);
    }
    if (rename(file->temporary, file->path) != 0)
        return fail_to_write(file->path, error);
    free(file->temporary);
    file->temporary = NULL;
    return true;
}

void staged_file_close(StagedFile *file) {
    if (file->descriptor >= 0) {
        close(file->descriptor);
        if (file->temporary)
            unlink(file->temporary);
    }
    free(file->temporary);
    free(file->path);
    *file = (StagedFile){.descriptor = -1};
}

static bool save(const char *path, const void *bytes, size_t count, bool flush, Error *error) {
    StagedFile file;
    if (!staged_file_open(&file, path, error))
        return false;
    const bool saved =
        staged_file_write(&file, bytes, count, error) &&
        (!flush || file.direct || fsync(file.descriptor) == 0 || fail_to_write(path, error)) &&
        staged_file_commit(&file, error);
    staged_file_close(&file);
    return saved;
}

bool staged_file_save(const char *path, const void *bytes, size_t count, Error *error) {
    return save(path, bytes, count, true, error);
}

bool staged_file_save_unflushed(const char *path, const void *bytes, size_t count, Error *error) {
    return save(path, bytes, count, false, error);
}
