/* The reports of a batch: their order, their figures, and text that stays text. */
#include "io/catalogue/report.h"

#include "support/scratch.h"
#include "support/testing.h"

static const RecordObject PAIR[] = {{-20, 0.6}, {10.04, 0.3}};

static TrackRecord fine_track(const char *input) {
    TrackRecord record;
    record_init(&record);
    record.input = input;
    record.output = "out.wav";
    record.rate_hz = 48000;
    record.channel_count = 34;
    record.frame_count = 72000;
    record.loudness_lufs = -23.04;
    record.gain_db = -0.001;
    record.peak_db = -6;
    record.ambience_share = 0.1;
    record.objects = PAIR;
    record.object_count = 2;
    return record;
}

static size_t save(const TrackRecord *records, size_t count) {
    Error error;
    size_t doubtful_count = 0;
    assert_ok(report_save(scratch_path("."), records, count, &doubtful_count, &error), error);
    return doubtful_count;
}

TEST(the_gravest_doubts_come_first_in_both_reports) {
    const char *const names[] = {"failed.flac", "warned.flac", "silent.flac", "limited.flac",
                                 "airy.flac",   "mono.flac",   "track 9",     "track 10"};
    TrackRecord records[8];
    for (size_t i = 0; i < 8; i++)
        records[7 - i] = fine_track(names[i]);
    records[7].failure = "is empty";
    records[6].warnings = "first\nsecond";
    records[5].peak_db = NAN;
    records[4].limiting_db = 5;
    records[3].ambience_share = 0.8;
    records[2].object_count = 1;
    records[1].limiting_db = 1;
    assert_int_equal(save(records, 8), 5);
    const char *texts[] = {scratch_read(REPORT_TABLE_NAME, NULL),
                           strstr(scratch_read(REPORT_PAGE_NAME, NULL), "<section")};
    assert_contains(texts[0], "\"first|second\"");
    for (size_t i = 0; i < 2 * 8; i++) {
        char stem[32];
        snprintf(stem, sizeof stem, "%c%.*s", i < 8 ? '"' : '>', (int)strcspn(names[i % 8], "."),
                 names[i % 8]);
        assert_contains(texts[i / 8], stem);
        texts[i / 8] = strstr(texts[i / 8], stem);
    }
}

TEST(a_row_has_the_figures_and_a_picture) {
    const TrackRecord record = fine_track("a.flac");
    save(&record, 1);
    assert_contains(scratch_read(REPORT_TABLE_NAME, NULL),
                    "\r\nok,\"\",\"a.flac\",\"out.wav\",\"\",\"\",\"\",1.500,48000,34,2,"
                    "\"[-20.0, 10.0]\",0.100,-23.0,0.00,-6.0,0.0,0.00,\"\",\"\"\r\n");
    const char *page = scratch_read(REPORT_PAGE_NAME, NULL);
    assert_contains(page, "−23.0<small>LUFS");
    assert_contains(page, "<circle cx=");
    const char *left = strstr(page, "<circle cx="), *right = strstr(left + 1, "<circle cx=");
    assert_contains(left + 1, "<circle cx=");
    assert_true(strtod(left + 12, NULL) < strtod(right + 12, NULL));
}

TEST(names_become_neither_formulas_nor_markup) {
    TrackRecord records[] = {fine_track("=cmd|'/c calc'!A0"), fine_track("<img src=x>\xff")};
    records[0].title = "+1,\"two\"\r\n@three";
    records[0].artist = "\t-2;=3";
    records[0].album = "@album";
    records[0].warnings = "</small><script>";
    records[0].settings = records[1].settings = "<style>&amp;";
    records[1].failure = "<iframe>";
    save(records, 2);
    assert_contains(
        scratch_read(REPORT_TABLE_NAME, NULL),
        "\"'=cmd|'/c calc'!A0\",\"out.wav\",\"'+1,\"\"two\"\"  @three\",\"' -2;'=3\",\"'@album\"");
    const char *body = strstr(scratch_read(REPORT_PAGE_NAME, NULL), "<h1>");
    const char *const markup[] = {"<img", "<script", "<style", "<iframe", "&amp;", "\xff"};
    for (size_t i = 0; i < sizeof markup / sizeof *markup; i++)
        assert_null(strstr(body, markup[i]));
    assert_contains(body, "&#60;img src=x&#62;?");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_gravest_doubts_come_first_in_both_reports),
        cmocka_unit_test(a_row_has_the_figures_and_a_picture),
        cmocka_unit_test(names_become_neither_formulas_nor_markup),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
