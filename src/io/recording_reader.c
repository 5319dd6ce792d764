#include "io/recording_reader.h"

#include "base/bounds.h"
#include "base/numbers.h"
#include "base/pool.h"
#include "base/text.h"
#include "io/file_path.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

typedef struct Track {
    const char *path;
    AudioReader *reader;
    bool ended_early;
} Track;

struct RecordingReader {
    Pool pool;
    const Reporter *reporter;
    AudioInfo info;
    Track tracks[MAX_CHANNELS];
    size_t track_count;
};

/* Recorders leave reports and project files beside the tracks, and macOS its "._" files. */
static int is_track(const struct dirent *entry) {
    static const char *const endings[] = {".wav", ".wave", ".bwf",  ".rf64", ".w64",
                                          ".aif", ".aiff", ".aifc", ".caf",  ".flac",
                                          ".wv",  ".ogg",  ".opus", ".mp3",  ".m4a"};
    for (size_t i = 0; entry->d_name[0] != '.' && i < COUNT_OF(endings); i++)
        if (text_ends_with(entry->d_name, endings[i]))
            return true;
    return false;
}

/* Compares two runs of digits by value, and steps over them. */
static int compare_numbers(const char **a, const char **b) {
    *a += strspn(*a, "0");
    *b += strspn(*b, "0");
    const size_t a_digits = strspn(*a, "0123456789"), b_digits = strspn(*b, "0123456789");
    const int order = a_digits == b_digits  ? memcmp(*a, *b, a_digits)
                      : a_digits < b_digits ? -1
                                            : 1;
    *a += a_digits;
    *b += b_digits;
    return order;
}

/* Not versionsort(), which minds letter case and takes "01" for a fraction. */
static int in_natural_order(const struct dirent **first, const struct dirent **second) {
    const char *a = (*first)->d_name, *b = (*second)->d_name;
    while (*a || *b) {
        const int order = isdigit((unsigned char)*a) && isdigit((unsigned char)*b)
                              ? compare_numbers(&a, &b)
                              : tolower((unsigned char)*a++) - tolower((unsigned char)*b++);
        if (order != 0)
            return order;
    }
    return strcmp((*first)->d_name, (*second)->d_name);
}

static bool add_track(RecordingReader *reader, const char *path, const AudioRequest *request,
                      Error *error) {
    if (reader->info.channel_count == MAX_CHANNELS)
        return FAIL(error, "%s: is beyond the limit of %d channels", path, MAX_CHANNELS);
    Track *track = &reader->tracks[reader->track_count];
    track->path = pool_copy_text(&reader->pool, path);
    if (!track->path)
        return FAIL_MEMORY(error);
    track->reader = audio_reader_open(path, request, reader->reporter, error);
    if (!track->reader)
        return false;
    const AudioInfo *info = audio_reader_info(track->reader);
    AudioInfo *whole = &reader->info;
    if (reader->track_count++ == 0) {
        *whole = *info;
        return true;
    }
    if (info->rate_hz != whole->rate_hz)
        return FAIL(error, "%s: is at %d Hz, but %s at %d Hz; the tracks must be of one recording",
                    path, info->rate_hz, file_path_name(reader->tracks[0].path), whole->rate_hz);
    whole->channel_count += info->channel_count;
    if (whole->channel_count > MAX_CHANNELS)
        return FAIL(error, "%s: is beyond the limit of %d channels", path, MAX_CHANNELS);
    if (whole->frame_count != UNKNOWN_LENGTH &&
        (info->frame_count == UNKNOWN_LENGTH || info->frame_count > whole->frame_count))
        whole->frame_count = info->frame_count;
    return true;
}

static bool add_entry(RecordingReader *reader, const char *folder, const char *name,
                      const AudioRequest *request, Error *error) {
    char *path = file_path_join(folder, name);
    if (!path)
        return FAIL_MEMORY(error);
    const bool added = file_path_is_folder(path) || add_track(reader, path, request, error);
    free(path);
    return added;
}

static bool add_folder(RecordingReader *reader, const char *folder, const AudioRequest *request,
                       Error *error) {
    struct dirent **entries = NULL;
    const int count = scandir(folder, &entries, is_track, in_natural_order);
    if (count < 0)
        return FAIL(error, "%s: cannot open: %s", folder, strerror(errno));
    bool added = true;
    for (int i = 0; i < count; i++) {
        added = added && add_entry(reader, folder, entries[i]->d_name, request, error);
        free(entries[i]);
    }
    free(entries);
    if (added && reader->track_count == 0)
        return FAIL(error, "%s: holds no audio files; name the folder that has one for each track",
                    folder);
    reader->info.tags = (Tags){0}; /* they were those of one track */
    file_path_title(reader->info.tags.text[TAG_TITLE], sizeof reader->info.tags.text[TAG_TITLE],
                    folder);
    return added;
}

RecordingReader *recording_reader_open(const char *path, const AudioRequest *request,
                                       const Reporter *reporter, Error *error) {
    RecordingReader *reader = calloc(1, sizeof *reader);
    if (!reader) {
        error_set(error, "out of memory");
        return NULL;
    }
    reader->reporter = reporter;
    if ((file_path_is_folder(path) ? add_folder : add_track)(reader, path, request, error))
        return reader;
    recording_reader_close(reader);
    return NULL;
}

void recording_reader_close(RecordingReader *reader) {
    if (!reader)
        return;
    for (size_t i = 0; i < reader->track_count; i++)
        audio_reader_close(reader->tracks[i].reader);
    pool_release(&reader->pool);
    free(reader);
}

const AudioInfo *recording_reader_info(const RecordingReader *reader) {
    return &reader->info;
}

bool recording_reader_read(RecordingReader *reader, float *const *channels, size_t frames,
                           size_t *frames_read, Error *error) {
    size_t counts[MAX_CHANNELS];
    *frames_read = 0;
    for (size_t i = 0; i < reader->track_count; i++) {
        AudioReader *track = reader->tracks[i].reader;
        if (!audio_reader_read(track, channels, frames, &counts[i], error))
            return false;
        for (size_t channel = 0; channel < audio_reader_info(track)->channel_count; channel++)
            memset(*channels++ + counts[i], 0, (frames - counts[i]) * sizeof(float));
        *frames_read = max_size(*frames_read, counts[i]);
    }
    for (size_t i = 0; i < reader->track_count; i++) {
        Track *track = &reader->tracks[i];
        if (counts[i] < *frames_read && !track->ended_early) {
            track->ended_early = true;
            report_notice(reader->reporter, "%s: ends before the other tracks; silence follows",
                          track->path);
        }
    }
    return true;
}
