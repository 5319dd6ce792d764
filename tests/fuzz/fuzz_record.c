/* Batch records: an accepted one can be stored again, and makes reports in which text stays text.
 */
#include "io/catalogue/report.h"

#include "fuzz/fuzz.h"

#include <string.h>

static void check_reports(const TrackRecord *record) {
    const Report report = {&(ReportRow){record, 0}, 1, record_failed(record), 0};
    char *text = NULL;
    size_t bytes = 0;
    FILE *out = open_memstream(&text, &bytes);
    report_put_page(out, &report);
    fflush(out);
    fuzz_require(!strstr(text, "<script"));
    const size_t page_bytes = bytes;
    report_put_table(out, &report);
    fclose(out);
    const char *row = strchr(text + page_bytes, '\n') + 1;
    fuzz_require(strchr(row, '\n') == text + bytes - 1 && !strstr(row, ";="));
    free(text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Pool pool = {0};
    TrackRecord record, again;
    if (record_parse((const char *)data, size, &record, &pool) == RECORD_READ) {
        char *text = record_format(&record);
        fuzz_require(text && record_parse(text, strlen(text), &again, &pool) == RECORD_READ);
        fuzz_require(strcmp(again.source, record.source) == 0 &&
                     again.content_fingerprint == record.content_fingerprint);
        free(text);
        check_reports(&record);
    }
    pool_release(&pool);
    return 0;
}
