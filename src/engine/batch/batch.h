/* Renders a catalogue, a track on each core, and takes up where the last run left off. */
#ifndef WFSMIX_ENGINE_BATCH_BATCH_H
#define WFSMIX_ENGINE_BATCH_BATCH_H

#include "base/reporter.h"
#include "engine/settings.h"

typedef struct BatchProgress {
    const char *stage;
    size_t done_count, count; /* tracks */
    double share;             /* of the stage's work, by playing time where that is known */
    double left_s;            /* negative until it can be told */
} BatchProgress;

/* Callbacks may be NULL. They get the reporter's context, and come from one thread at a time. */
typedef struct BatchRequest {
    const char *const *inputs; /* as listing_read() takes them */
    size_t input_count;
    const char *output_folder;
    const Settings *settings;
    size_t shard, shard_count; /* from 0, and at least 1 */
    bool by_album;             /* one gain for each album, with `settings->loudness_lufs` */
    bool ignore_space;
    const Reporter *reporter;                                       /* also hears of each failure */
    bool (*progress)(void *context, const BatchProgress *progress); /* false cancels */
    /* If set, hears of each track that is due, and nothing is written. */
    void (*foresee)(void *context, const char *input, const char *output);
} BatchRequest;

typedef struct BatchSummary {
    size_t track_count; /* of this shard */
    size_t rendered_count, unchanged_count, failed_count;
    size_t passed_over_count; /* files that are not audio, in the whole catalogue */
    size_t doubtful_count;    /* in the whole report */
    double due_s, due_bytes;  /* what there was to render, as estimated beforehand */
    bool reported;            /* whether the reports were written */
} BatchSummary;

/* A track that fails is counted and stops nothing. False means that the batch could not start or
 * was stopped, as by a full disk; what it finished is kept. */
bool batch_run(const BatchRequest *request, BatchSummary *summary, Error *error);

/* Writes one report for the output folders of several batches. */
bool batch_merge(const char *const *folders, size_t count, const char *output_folder,
                 const Reporter *reporter, BatchSummary *summary, Error *error);

#endif
