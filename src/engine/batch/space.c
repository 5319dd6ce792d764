/* Room on the disk that a batch writes to. */
#include "engine/batch/run.h"

#include "base/numbers.h"
#include "base/text.h"
#include "io/file_path.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <time.h>
#include <unistd.h>

/* A header and a record, each rounded up to the disk's blocks. */
#define BYTES_PER_TRACK 16384.0

/* Another shard may be writing an unfinished file, but not one that lay untouched for so long. */
#define ABANDONED_AFTER_S 3600

/* On the disk where a folder is or will be; infinite if that does not tell. */
static double free_bytes(const char *folder) {
    struct statvfs disk;
    char *path = strdup(folder);
    while (path && access(path, F_OK) != 0 && strcmp(path, ".") != 0 && strcmp(path, "/") != 0) {
        char *parent = file_path_folder(path);
        free(path);
        path = parent;
    }
    const bool known = path && statvfs(path, &disk) == 0 && disk.f_blocks > 0;
    free(path);
    return known ? (double)disk.f_bavail * (double)disk.f_frsize : INFINITY;
}

bool batch_check_space(const Batch *batch, BatchSummary *summary, Error *error) {
    const BatchRequest *request = batch->request;
    const size_t frame_bytes =
        batch->channel_count * sample_format_bytes(request->settings->format);
    double replaced_bytes = 0, largest_replaced_bytes = 0;
    summary->due_s = summary->due_bytes = 0;
    for (const Track *track = batch->tracks; track < batch->tracks + batch->track_count; track++) {
        if (track->status != TRACK_DUE)
            continue;
        summary->due_s += track->duration_s;
        summary->due_bytes +=
            track->duration_s * track->rate_hz * (double)frame_bytes + BYTES_PER_TRACK;
        struct stat old;
        if (stat(track->output_path, &old) == 0) {
            replaced_bytes += (double)old.st_size;
            largest_replaced_bytes = fmax(largest_replaced_bytes, (double)old.st_size);
        }
    }
    /* An old output makes room only when its successor is complete. */
    const double in_hand_bytes =
        fmin(replaced_bytes, largest_replaced_bytes * settings_threads(request->settings));
    const double needed_bytes = summary->due_bytes - replaced_bytes + in_hand_bytes;
    const double available_bytes = free_bytes(request->output_folder);
    if (needed_bytes <= available_bytes || request->ignore_space)
        return true;
    char needed[32], available[32];
    return FAIL(
        error,
        "%s: the tracks need %s, and only %s is free; make room, choose a smaller --format, "
        "or render what fits with --ignore-space",
        request->output_folder, text_size(needed, sizeof needed, needed_bytes),
        text_size(available, sizeof available, available_bytes));
}

static void sweep(const char *folder) {
    DIR *listing = opendir(folder);
    if (!listing)
        return;
    struct stat status;
    for (const struct dirent *entry; (entry = readdir(listing));)
        if (strncmp(entry->d_name, ".wfsmix-", strlen(".wfsmix-")) == 0 &&
            text_ends_with(entry->d_name, ".part") &&
            fstatat(dirfd(listing), entry->d_name, &status, AT_SYMLINK_NOFOLLOW) == 0 &&
            time(NULL) - status.st_mtime > ABANDONED_AFTER_S)
            unlinkat(dirfd(listing), entry->d_name, 0);
    closedir(listing);
}

void batch_remove_leftovers(const Batch *batch) {
    char *previous = NULL;
    for (const Track *track = batch->tracks; track < batch->tracks + batch->track_count; track++) {
        if (track->status == TRACK_ELSEWHERE)
            continue;
        char *folder = file_path_folder(track->output_path);
        if (folder && (!previous || strcmp(folder, previous) != 0))
            sweep(folder);
        free(previous);
        previous = folder;
    }
    free(previous);
}
