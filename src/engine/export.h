/* Exports a scene as BW64 with ADM metadata: a channel and an audio object for each object. */
#ifndef WFSMIX_ENGINE_EXPORT_H
#define WFSMIX_ENGINE_EXPORT_H

#include "base/reporter.h"
#include "engine/settings.h"

typedef struct ExportSummary {
    size_t object_count; /* without the ambience's two channels */
    bool has_ambience;
    double duration_s;
    double lowered_db; /* the samples, to fit into integers; the metadata's gains make up for it */
} ExportSummary;

/* `input` is anything that source_open() takes, and `unit_m` the distance that ADM calls 1. */
bool job_export(const char *input, const char *output, const Settings *settings, double unit_m,
                const Reporter *reporter, ExportSummary *summary, Error *error);

#endif
