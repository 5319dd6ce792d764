/* The report as CSV (RFC 4180). Users' scripts read it: add columns at the end, and rename none. */
#include "io/catalogue/report.h"

#include "base/text.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { CELL_BYTES = 8192 };

/* The byte-order mark makes spreadsheets take the file as UTF-8. */
static const char HEADING[] =
    "\xef\xbb\xbf"
    "status,doubts,input,output,title,artist,album,duration_s,rate_hz,channels,objects,"
    "azimuths_deg,ambience_share,loudness_lufs,gain_db,peak_dbfs,limiting_db,limited_s,warnings,"
    "settings\r\n";

static bool starts_formula(const char *text) {
    text += strspn(text, " \"");
    return *text && strchr("=+-@", *text);
}

/* An apostrophe keeps a spreadsheet from running text as a formula. Where the separator is the
 * semicolon, a cell can also start after one. */
static void put_text(FILE *out, const char *text) {
    char cell[CELL_BYTES];
    text_copy_printable(cell, sizeof cell, text);
    fputs(",\"", out);
    for (const char *next = cell; *next; next++) {
        if ((next == cell || next[-1] == ';') && starts_formula(next))
            fputc('\'', out);
        if (*next == '"')
            fputc('"', out);
        fputc(*next, out);
    }
    fputc('"', out);
}

static void put_number(FILE *out, double number, int decimals) {
    const double scale = pow(10, decimals);
    fputc(',', out);
    if (isfinite(number))
        fprintf(out, "%.*f", decimals, round(number * scale) / scale + 0.0); /* never "-0.0" */
}

static void put_doubts(FILE *out, unsigned doubts) {
    fputs(",\"", out);
    for (int doubt = DOUBT_FAILED - 1; doubt >= 0; doubt--)
        if (doubts >> doubt & 1)
            fprintf(out, "%s%s", doubts >> (doubt + 1) ? ", " : "", doubt_name((Doubt)doubt));
    fputc('"', out);
}

/* The brackets keep a leading minus from looking like a formula. */
static void put_azimuths(FILE *out, const TrackRecord *record) {
    fputs(",\"[", out);
    for (size_t i = 0; i < record->object_count; i++)
        fprintf(out, "%s%.1f", i ? ", " : "",
                round(10 * record->objects[i].azimuth_deg) / 10 + 0.0);
    fputs("]\"", out);
}

static void put_figures(FILE *out, const TrackRecord *record) {
    put_number(out, record_duration_s(record), 3);
    fprintf(out, ",%" PRId64 ",%" PRId64 ",%zu", record->rate_hz, record->channel_count,
            record->object_count);
    put_azimuths(out, record);
    put_number(out, record->ambience_share, 3);
    put_number(out, record->loudness_lufs, 1);
    put_number(out, record->gain_db, 2);
    put_number(out, record->peak_db, 1);
    put_number(out, record->limiting_db, 1);
    put_number(out, record->limited_s, 2);
}

static void put_warnings(FILE *out, const char *warnings) {
    char joined[CELL_BYTES];
    snprintf(joined, sizeof joined, "%s", warnings);
    for (char *end = joined; (end = strchr(end, '\n'));)
        *end = '|';
    put_text(out, joined);
}

void report_put_table(FILE *out, const Report *report) {
    fputs(HEADING, out);
    for (const ReportRow *row = report->rows; row < report->rows + report->count; row++) {
        const TrackRecord *record = row->record;
        const bool failed = record_failed(record);
        fputs(failed ? "failed" : row->doubts ? "doubtful" : "ok", out);
        put_doubts(out, row->doubts);
        put_text(out, record->input);
        put_text(out, failed ? "" : record->output);
        put_text(out, record->title);
        put_text(out, record->artist);
        put_text(out, record->album);
        if (failed)
            fputs(",,,,,,,,,,,", out);
        else
            put_figures(out, record);
        put_warnings(out, failed ? record->failure : record->warnings);
        put_text(out, record->settings);
        fputs("\r\n", out);
    }
}
