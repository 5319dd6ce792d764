/* The report of a batch, as a table and as a page, with the doubtful tracks first. */
#ifndef WFSMIX_IO_CATALOGUE_REPORT_H
#define WFSMIX_IO_CATALOGUE_REPORT_H

#include "io/catalogue/record.h"

#include <stdio.h>

#define REPORT_TABLE_NAME "report.csv"
#define REPORT_PAGE_NAME "report.html"

/* Reasons to listen to a track, from the lightest to the gravest. */
typedef enum Doubt {
    DOUBT_NO_SPREAD,
    DOUBT_MOSTLY_AMBIENCE,
    DOUBT_HEAVY_LIMITING,
    DOUBT_SILENT,
    DOUBT_WARNED,
    DOUBT_FAILED,
    DOUBT_COUNT,
} Doubt;

typedef struct ReportRow {
    const TrackRecord *record;
    unsigned doubts; /* a bit for each Doubt */
} ReportRow;

typedef struct Report {
    ReportRow *rows; /* the failed, the doubtful, then the rest */
    size_t count, failed_count, doubtful_count;
} Report;

const char *doubt_name(Doubt doubt);

/* Writes both files into a folder that exists. `doubtful_count` leaves out the failed. */
bool report_save(const char *folder, const TrackRecord *records, size_t count,
                 size_t *doubtful_count, Error *error);

void report_put_table(FILE *out, const Report *report);
void report_put_page(FILE *out, const Report *report);

#endif
