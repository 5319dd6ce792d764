/* A batch while it runs: what the files of this folder share. */
#ifndef WFSMIX_ENGINE_BATCH_RUN_H
#define WFSMIX_ENGINE_BATCH_RUN_H

#include "engine/batch/batch.h"
#include "engine/loudness.h"
#include "io/catalogue/listing.h"
#include "io/catalogue/state.h"

typedef enum TrackStatus {
    TRACK_ELSEWHERE, /* another shard's */
    TRACK_DUE,
    TRACK_UNCHANGED,
    TRACK_RENDERED,
    TRACK_FAILED,
} TrackStatus;

/* Within a stage, one thread has it. */
typedef struct Track {
    const ListedFile *file;
    const char *output, *output_path; /* relative to the output folder, and to the working one */
    const TrackRecord *before;        /* or NULL */
    TrackStatus status;
    bool chosen;  /* for the next stage */
    bool limited; /* in this run */
    uint64_t status_fingerprint, content_fingerprint;
    double duration_s; /* 0 while unknown */
    int rate_hz;
    /* when normalising by album */
    Loudness *loudness;
    size_t album_track_count;
    double album_gain_db;
} Track;

typedef struct Batch {
    const BatchRequest *request;
    Listing listing;
    BatchState state; /* as it was at the start */
    Track *tracks;    /* one for each listed file */
    size_t track_count;
    const char *settings_text;
    size_t channel_count; /* of an output */
    Pool pool;
} Batch;

/* --- plan.c */

/* Sets `settings_text` and `channel_count`. */
bool batch_describe_settings(Batch *batch, Error *error);

/* Sets up `tracks`, with their names and shards. Every shard comes to the same result. */
bool batch_plan(Batch *batch, Error *error);

/* --- stage.c */

typedef struct Step {
    const Batch *batch;
    Track *track;
    int thread_count;
    /* For this track: notices go to the user, and progress counts towards the stage's. */
    const Reporter *reporter;
} Step;

/* False stops the batch. */
typedef bool (*StepFunction)(const Step *step, Error *error);

/* Takes the chosen tracks through a function, on as many threads as the settings allow. */
bool batch_run_stage(Batch *batch, const char *name, StepFunction function, Error *error);

/* --- track.c: the steps */

/* Finds whether the track is unchanged, and its length. */
bool track_check(const Step *step, Error *error);
bool track_measure(const Step *step, Error *error);
bool track_render(const Step *step, Error *error);

/* Brings the record of an unchanged track up to date, so that the next check is quick. */
bool track_refresh_record(const Batch *batch, const Track *track, Error *error);

/* --- album.c */

/* Measures the albums in which anything changed, and makes due the tracks whose gain did. */
bool batch_settle_albums(Batch *batch, Error *error);

/* The index after the last track of the album that starts at `first`. */
size_t batch_album_end(const Batch *batch, size_t first);

/* --- space.c */

/* Fills in what is due, and fails if that does not fit. */
bool batch_check_space(const Batch *batch, BatchSummary *summary, Error *error);

/* Removes what killed runs left where the file system has no nameless files. */
void batch_remove_leftovers(const Batch *batch);

#endif
