/* One gain for all tracks of an album, so that they keep their levels among each other. */
#include "engine/batch/run.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* A change of gain that is not worth rendering again; stored gains are rounded far more finely. */
#define SAME_GAIN_DB 0.01

size_t batch_album_end(const Batch *batch, size_t first) {
    const char *name = batch->tracks[first].file->name;
    const size_t bytes = listing_album_bytes(name);
    size_t end = first + 1;
    while (end < batch->track_count &&
           listing_album_bytes(batch->tracks[end].file->name) == bytes &&
           strncmp(batch->tracks[end].file->name, name, bytes) == 0)
        end++;
    return end;
}

/* Gains that differ are the trace of a run that stopped halfway through the album. */
static bool is_settled(const Track *tracks, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (tracks[i].status != TRACK_UNCHANGED ||
            tracks[i].before->album_track_count != (int64_t)count ||
            fabs(tracks[i].before->gain_db - tracks[0].before->gain_db) > 2 * SAME_GAIN_DB)
            return false;
    return true;
}

static bool set_gain(Batch *batch, Track *tracks, size_t count, Error *error) {
    Loudness **measured = POOL_TAKE(&batch->pool, Loudness *, count);
    if (!measured)
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < count; i++)
        measured[i] = tracks[i].loudness;
    char name[1024];
    snprintf(name, sizeof name, "the album of %s", tracks[0].file->path);
    const double gain_db =
        loudness_correction_db(loudness_integrated_lufs(measured, count), batch->request->settings,
                               name, batch->request->reporter);
    for (Track *track = tracks; track < tracks + count; track++) {
        track->album_gain_db = gain_db;
        if (track->status == TRACK_UNCHANGED &&
            !(fabs(track->before->gain_db - gain_db) <= SAME_GAIN_DB))
            track->status = TRACK_DUE;
    }
    return true;
}

bool batch_settle_albums(Batch *batch, Error *error) {
    for (size_t first = 0, count; first < batch->track_count; first += count) {
        Track *tracks = batch->tracks + first;
        count = batch_album_end(batch, first) - first;
        const bool chosen = tracks->status != TRACK_ELSEWHERE && !is_settled(tracks, count);
        for (size_t i = 0; i < count; i++) {
            tracks[i].chosen = chosen;
            tracks[i].album_track_count = count;
        }
    }
    bool going = batch_run_stage(batch, "measuring albums", track_measure, error);
    for (size_t first = 0; going && first < batch->track_count;
         first = batch_album_end(batch, first)) {
        Track *tracks = batch->tracks + first;
        going = !tracks->chosen || set_gain(batch, tracks, tracks->album_track_count, error);
    }
    return going;
}
