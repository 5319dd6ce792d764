#include "io/catalogue/report.h"

#include "io/file_path.h"
#include "io/staged_file.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define SILENT_PEAK_DB (-70.0)
#define HEAVY_LIMITING_DB 3.0
#define MOST_OF_THE_ENERGY 0.5
/* Objects that are all within this angle of each other are heard as one. */
#define LEAST_SPREAD_DEG 3.0

const char *doubt_name(Doubt doubt) {
    static const char *const NAMES[DOUBT_COUNT] = {
        [DOUBT_NO_SPREAD] = "one direction",
        [DOUBT_MOSTLY_AMBIENCE] = "mostly ambience",
        [DOUBT_HEAVY_LIMITING] = "heavy limiting",
        [DOUBT_SILENT] = "silent",
        [DOUBT_WARNED] = "warning",
        [DOUBT_FAILED] = "failed",
    };
    return NAMES[doubt];
}

static bool lacks_spread(const TrackRecord *record) {
    double lowest_deg = INFINITY, highest_deg = -INFINITY;
    for (size_t i = 0; i < record->object_count; i++) {
        lowest_deg = fmin(lowest_deg, record->objects[i].azimuth_deg);
        highest_deg = fmax(highest_deg, record->objects[i].azimuth_deg);
    }
    return record->object_count > 0 && highest_deg - lowest_deg < LEAST_SPREAD_DEG;
}

static unsigned find_doubts(const TrackRecord *record) {
    if (record_failed(record))
        return 1U << DOUBT_FAILED;
    const unsigned warned = record->warnings[0] ? 1U << DOUBT_WARNED : 0;
    if (!(record->peak_db > SILENT_PEAK_DB))
        return warned | 1U << DOUBT_SILENT;
    return warned | (record->limiting_db > HEAVY_LIMITING_DB ? 1U << DOUBT_HEAVY_LIMITING : 0) |
           (record->ambience_share > MOST_OF_THE_ENERGY ? 1U << DOUBT_MOSTLY_AMBIENCE : 0) |
           (lacks_spread(record) ? 1U << DOUBT_NO_SPREAD : 0);
}

static int gravest_first(const void *first, const void *second) {
    const ReportRow *a = first, *b = second;
    if (a->doubts != b->doubts)
        return a->doubts > b->doubts ? -1 : 1;
    return strverscmp(a->record->input, b->record->input);
}

static bool save(const char *folder, const char *name, void (*put)(FILE *, const Report *),
                 const Report *report, Error *error) {
    char *path = file_path_join(folder, name), *text = NULL;
    size_t bytes = 0;
    FILE *out = path ? open_memstream(&text, &bytes) : NULL;
    if (out)
        put(out, report);
    const bool failed = !out || ferror(out);
    const bool composed = out && fclose(out) == 0 && !failed;
    const bool saved =
        composed ? staged_file_save_unflushed(path, text, bytes, error) : FAIL_MEMORY(error);
    free(text);
    free(path);
    return saved;
}

bool report_save(const char *folder, const TrackRecord *records, size_t count,
                 size_t *doubtful_count, Error *error) {
    Report report = {.rows = calloc(count + 1, sizeof *report.rows), .count = count};
    if (!report.rows)
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < count; i++) {
        report.rows[i] = (ReportRow){&records[i], find_doubts(&records[i])};
        report.failed_count += record_failed(&records[i]);
        report.doubtful_count += !record_failed(&records[i]) && report.rows[i].doubts;
    }
    qsort(report.rows, count, sizeof *report.rows, gravest_first);
    *doubtful_count = report.doubtful_count;
    const bool saved = save(folder, REPORT_TABLE_NAME, report_put_table, &report, error) &&
                       save(folder, REPORT_PAGE_NAME, report_put_page, &report, error);
    free(report.rows);
    return saved;
}
