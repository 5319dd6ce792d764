/* What a batch remembers of one track, and that as JSON. docs/catalogues.md has the format. */
#ifndef WFSMIX_IO_CATALOGUE_RECORD_H
#define WFSMIX_IO_CATALOGUE_RECORD_H

#include "base/error.h"
#include "base/pool.h"

#include <stdint.h>

enum { RECORD_VERSION = 1, MAX_RECORD_BYTES = 1 << 20 };

typedef struct RecordObject {
    double azimuth_deg;
    double share; /* of the track's energy */
} RecordObject;

/* Plain data. Texts are never NULL, and a level that is not known is NaN. */
typedef struct TrackRecord {
    const char *input, *output; /* relative to the catalogue, and to the output folder */
    const char *source;         /* the input's absolute path */
    const char *settings;
    const char *failure;  /* empty if the track was rendered */
    const char *warnings; /* a line each */
    const char *title, *artist, *album;
    uint64_t status_fingerprint, content_fingerprint; /* of the input */
    int64_t output_bytes, rate_hz, channel_count, frame_count;
    int64_t album_track_count; /* of the album that it was normalised with, or 0 */
    double gain_db;            /* that normalising added */
    double loudness_lufs, peak_db, limiting_db, limited_s, ambience_share;
    const RecordObject *objects;
    size_t object_count;
} TrackRecord;

void record_init(TrackRecord *record);

static inline bool record_failed(const TrackRecord *record) {
    return record->failure[0] != '\0';
}

static inline double record_duration_s(const TrackRecord *record) {
    return record->rate_hz > 0 ? (double)record->frame_count / (double)record->rate_hz : 0;
}

/* A string to free(), or NULL. */
char *record_format(const TrackRecord *record);

typedef enum RecordStatus { RECORD_READ, RECORD_DAMAGED, RECORD_TOO_NEW } RecordStatus;

/* What the record points to goes in the pool; test `pool->failed`. */
RecordStatus record_parse(const char *text, size_t bytes, TrackRecord *record, Pool *pool);

#endif
