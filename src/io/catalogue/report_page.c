/* The report as one page, which runs no script and loads nothing. */
#include "io/catalogue/report.h"

#include "base/geometry.h"
#include "base/numbers.h"
#include "base/text.h"
#include "io/file_path.h"
#include "io/markup.h"

#include <string.h>

#define MINUS "\xe2\x88\x92"

/* The picture: a fan seen from above, with the seat at its foot. In pixels. */
enum { PICTURE_WIDTH = 132, PICTURE_HEIGHT = 60, FAN_RADIUS = 96, FAN_TOP = 15 };
/* Directions are drawn so that the widest, or 30 degrees, lands at this angle. */
#define FAN_HALF_ANGLE_DEG 33.0

/* clang-format off */
static const char HEAD[] =
    "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
    "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
    "<title>wfsmix catalogue report</title>\n"
    "<style>\n"
    ":root { color-scheme: light dark; --page: #f4f5f7; --card: #fff; --ink: #1b212b; --soft: #5d6675;\n"
    "  --line: #e2e5ea; --object: #0b6fbd; --air: #7a5cd0; --doubt: #945700; --doubt-fill: #fdf0d5;\n"
    "  --fault: #b3261e; --fault-fill: #fce4e2 }\n"
    "@media (prefers-color-scheme: dark) { :root { --page: #11151b; --card: #1a2029; --ink: #e7ebf1;\n"
    "  --soft: #98a3b3; --line: #2b3441; --object: #5cb8ff; --air: #a893f0; --doubt: #f5c063;\n"
    "  --doubt-fill: #3b2e14; --fault: #ff9a91; --fault-fill: #44201e } }\n"
    "body { margin: 0 auto; max-width: 76rem; padding: 2.5rem 1.5rem; background: var(--page);\n"
    "  color: var(--ink); font: 15px/1.45 system-ui, sans-serif }\n"
    "h1 { margin: 0; font-size: 1.75rem; letter-spacing: -.02em }\n"
    "h2 { margin: 2.5rem 0 .15rem; font-size: 1.15rem }\n"
    "p { margin: 0 0 .8rem; color: var(--soft) }\n"
    "nav { display: grid; grid-template-columns: repeat(auto-fit, minmax(9.5rem, 1fr)); gap: .75rem;\n"
    "  margin-top: 1.5rem }\n"
    "nav a, .list { background: var(--card); border: 1px solid var(--line); border-radius: 10px }\n"
    "nav a { padding: .8rem 1rem; color: var(--soft); text-decoration: none }\n"
    "nav a[href]:hover { border-color: var(--soft) }\n"
    "nav b { display: block; font-size: 1.6rem; line-height: 1.25; color: var(--ink) }\n"
    "nav [href='#doubtful'] b { color: var(--doubt) }\n"
    "nav [href='#failed'] b, #failed .why { color: var(--fault) }\n"
    ".list { overflow: clip } footer a { color: var(--object) }\n"
    "table { width: 100%; border-collapse: collapse; table-layout: fixed }\n"
    "th, td { padding: .5rem .7rem; text-align: left; overflow-wrap: anywhere }\n"
    "tbody tr + tr { border-top: 1px solid var(--line) }\n"
    "th { position: sticky; top: 0; background: var(--card); color: var(--soft);\n"
    "  font-size: .78rem; font-weight: 600; box-shadow: 0 1px var(--line) }\n"
    "th.n { width: 4.7rem } th.picture { width: 132px } th.directions { width: 10rem }\n"
    ".n { text-align: right; font-variant-numeric: tabular-nums }\n"
    "td b { font-weight: 600 } small { display: block; color: var(--soft); font-size: .8rem }\n"
    "mark { display: inline-block; margin: .25rem .3rem .1rem 0; padding: 0 .5rem; border-radius: 1rem;\n"
    "  background: var(--doubt-fill); color: var(--doubt); font-size: .76rem; font-weight: 600 }\n"
    ".flagged { color: var(--doubt); font-weight: 600 }\n"
    "svg { display: block; overflow: visible } circle { fill: var(--object); fill-opacity: .85; stroke: var(--card) }\n"
    ".fan { fill: none; stroke: var(--line); stroke-width: 1.5 } .air { fill: var(--air) }\n"
    "footer { margin-top: 2rem; font-size: .85rem }\n"
    "@media (max-width: 62rem) { .list { overflow-x: auto } table.tracks { min-width: 60rem } }\n"
    "@media print { tr { break-inside: avoid } }\n"
    "</style>\n";

static const char TRACK_HEADING[] =
    "<div class=\"list\"><table class=\"tracks\"><thead><tr><th class=\"picture\">Scene<th>Track"
    "<th class=\"directions\">Objects<th class=\"n\">Ambience<th class=\"n\">Loudness"
    "<th class=\"n\">Peak<th class=\"n\">Limiting<th class=\"n\">Length<tbody>\n";

static const char FOOT[] =
    "<footer><p>Each picture looks down on the scene, with the listener below it. A dot is an object, "
    "and its area is its share of the energy; the tint deepens with the share of the ambience. "
    "Directions are negative to the left.</p>\n"
    "<p>Loudness is by EBU R 128: of the file if it has two channels, and for speaker feeds, of the "
    "programme at the reference seat before limiting. The same figures are in "
    "<a href=\"" REPORT_TABLE_NAME "\">" REPORT_TABLE_NAME "</a>.</p></footer>\n</html>\n";
/* clang-format on */

static Point on_fan(double angle_deg, double radius) {
    const Point point = point_from_polar(angle_deg, radius);
    return (Point){PICTURE_WIDTH / 2.0 + point.x, FAN_TOP + FAN_RADIUS - point.y};
}

/* The shapes that all pictures share. */
static void put_shapes(FILE *out) {
    enum { OUTER = FAN_RADIUS + 13, INNER = FAN_RADIUS - 33 };
    const double edge_deg = FAN_HALF_ANGLE_DEG + 4;
    const Point a = on_fan(-edge_deg, OUTER), b = on_fan(edge_deg, OUTER);
    const Point c = on_fan(edge_deg, INNER), d = on_fan(-edge_deg, INNER);
    fprintf(out,
            "<svg width=\"0\" height=\"0\" aria-hidden=\"true\"><defs><path id=\"air\" "
            "d=\"M%.1f %.1fA%d %d 0 0 1 %.1f %.1fL%.1f %.1fA%d %d 0 0 0 %.1f %.1fZ\"/>"
            "<path id=\"fan\" d=\"",
            a.x, a.y, OUTER, OUTER, b.x, b.y, c.x, c.y, INNER, INNER, d.x, d.y);
    for (int side = -1; side <= 1; side++) {
        const Point far = on_fan(side * FAN_HALF_ANGLE_DEG, FAN_RADIUS);
        const Point near = on_fan(side * FAN_HALF_ANGLE_DEG, INNER);
        fprintf(out, "M%.1f %.1fL%.1f %.1f", near.x, near.y, far.x, far.y);
    }
    fputs("\"/></defs></svg>\n", out);
}

static void put_picture(FILE *out, const TrackRecord *record) {
    double widest_deg = 30;
    for (size_t i = 0; i < record->object_count; i++)
        widest_deg = fmax(widest_deg, fabs(record->objects[i].azimuth_deg));
    fprintf(out,
            "<td><svg width=\"%d\" height=\"%d\" aria-hidden=\"true\"><use href=\"#air\" "
            "class=\"air\" opacity=\"%.2f\"/><use href=\"#fan\" class=\"fan\"/>",
            PICTURE_WIDTH, PICTURE_HEIGHT, 0.07 + 0.6 * clamp(record->ambience_share, 0, 1));
    for (size_t i = 0; i < record->object_count; i++) {
        const RecordObject *object = &record->objects[i];
        const Point centre =
            on_fan(object->azimuth_deg / widest_deg * FAN_HALF_ANGLE_DEG, FAN_RADIUS);
        fprintf(out, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%.1f\"/>", centre.x, centre.y,
                fmax(2.5, 13 * sqrt(clamp(object->share, 0, 1))));
    }
    fputs("</svg>", out);
}

static void put_signed(FILE *out, double number, int decimals) {
    fprintf(out, "%s%.*f", round(number * pow(10, decimals)) < 0 ? MINUS : "", decimals,
            fabs(number));
}

static void put_lines(FILE *out, const char *text) {
    char line[1024];
    for (size_t bytes; *text; text += bytes + (text[bytes] != '\0')) {
        bytes = strcspn(text, "\n");
        snprintf(line, sizeof line, "%.*s", (int)bytes, text);
        fputs("<small>", out);
        markup_put_text(out, line);
        fputs("</small>", out);
    }
}

static void put_names(FILE *out, const ReportRow *row) {
    const TrackRecord *record = row->record;
    char stem[256];
    file_path_title(stem, sizeof stem, record->input);
    fputs("<td><b>", out);
    markup_put_text(out, record->title[0] ? record->title : stem);
    fputs("</b> ", out);
    markup_put_text(out, record->artist);
    fputs("<small>", out);
    markup_put_text(out, record->output);
    fputs("</small>", out);
    for (int doubt = DOUBT_COUNT - 1; doubt >= 0; doubt--)
        if (row->doubts >> doubt & 1)
            fprintf(out, "<mark>%s</mark>", doubt_name((Doubt)doubt));
    put_lines(out, record->warnings);
}

static void put_directions(FILE *out, const TrackRecord *record) {
    fprintf(out, "<td>%zu<small>", record->object_count);
    for (size_t i = 0; i < record->object_count; i++) {
        put_signed(out, record->objects[i].azimuth_deg, 0);
        fputs("° ", out);
    }
    fputs("</small>", out);
}

/* A dash if the number is not known. */
static void put_figure(FILE *out, double number, int decimals, const char *unit, bool flagged) {
    fputs(flagged ? "<td class=\"n flagged\">" : "<td class=\"n\">", out);
    if (isfinite(number)) {
        put_signed(out, number, decimals);
        fprintf(out, "<small>%s</small>", unit);
    } else {
        fputs("–", out);
    }
}

static void put_track(FILE *out, const ReportRow *row) {
    const TrackRecord *record = row->record;
    char text[64];
    fputs("<tr>", out);
    put_picture(out, record);
    put_names(out, row);
    put_directions(out, record);
    put_figure(out, 100 * record->ambience_share, 0, "%", row->doubts >> DOUBT_MOSTLY_AMBIENCE & 1);
    put_figure(out, record->loudness_lufs, 1, "LUFS", false);
    put_figure(out, record->peak_db, 1, "dBFS", row->doubts >> DOUBT_SILENT & 1);
    snprintf(text, sizeof text, "dB, %.1f&nbsp;s", record->limited_s);
    put_figure(out, record->limiting_db > 0 ? record->limiting_db : NAN, 1, text,
               row->doubts >> DOUBT_HEAVY_LIMITING & 1);
    fprintf(out, "<td class=\"n\">%s<small>%g&nbsp;kHz</small>\n",
            text_duration(text, sizeof text, record_duration_s(record)),
            (double)record->rate_hz / 1000);
}

static void put_failure(FILE *out, const ReportRow *row) {
    fputs("<tr><td><b>", out);
    markup_put_text(out, row->record->input);
    fputs("</b><td class=\"why\">", out);
    markup_put_text(out, row->record->failure);
    fputc('\n', out);
}

typedef struct Section {
    const char *id, *title, *explanation, *heading;
    void (*put_row)(FILE *out, const ReportRow *row);
    size_t count;
} Section;

static void put_settings(FILE *out, const Report *report) {
    const char *settings = report->count ? report->rows[0].record->settings : "";
    bool mixed = false;
    for (size_t i = 1; i < report->count; i++)
        mixed = mixed || strcmp(report->rows[i].record->settings, settings) != 0;
    fputs("<p>Settings: ", out);
    markup_put_text(out, mixed         ? "not the same for all tracks"
                         : settings[0] ? settings
                                       : "the defaults");
    fputs("</p>\n", out);
}

static void put_overview(FILE *out, const Report *report, const Section *sections, size_t count) {
    double duration_s = 0, bytes = 0;
    for (size_t i = report->failed_count; i < report->count; i++) {
        duration_s += record_duration_s(report->rows[i].record);
        bytes += (double)report->rows[i].record->output_bytes;
    }
    fputs("<h1>Catalogue report</h1>\n", out);
    put_settings(out, report);
    fputs("<nav>", out);
    for (const Section *section = sections; section < sections + count; section++) {
        fputs("<a", out);
        if (section->count)
            fprintf(out, " href=\"#%s\"", section->id);
        fprintf(out, "><b>%zu</b>%s</a>", section->count, section->title);
    }
    char duration[32], size[32];
    fprintf(out, "<a><b>%s</b>Playing time</a><a><b>%s</b>On disk</a></nav>\n",
            text_duration(duration, sizeof duration, duration_s),
            text_size(size, sizeof size, bytes));
}

void report_put_page(FILE *out, const Report *report) {
    const Section sections[] = {
        {"failed", "Failed", "These were not rendered. The next run tries them again.",
         "<div class=\"list\"><table><thead><tr><th>File<th>Cause<tbody>\n", put_failure,
         report->failed_count},
        {"doubtful", "Worth a listen", "Rendered, with something unusual; the gravest first.",
         TRACK_HEADING, put_track, report->doubtful_count},
        {"fine", "No remarks", "Rendered, with nothing unusual.", TRACK_HEADING, put_track,
         report->count - report->failed_count - report->doubtful_count},
    };
    const size_t section_count = sizeof sections / sizeof *sections;
    fputs(HEAD, out);
    put_shapes(out);
    put_overview(out, report, sections, section_count);
    const ReportRow *row = report->rows;
    for (const Section *section = sections; section < sections + section_count; section++) {
        if (section->count == 0)
            continue;
        fprintf(out, "<section id=\"%s\"><h2>%s</h2><p>%s</p>\n%s", section->id, section->title,
                section->explanation, section->heading);
        for (size_t i = 0; i < section->count; i++)
            section->put_row(out, row++);
        fputs("</table></div></section>\n", out);
    }
    fputs(FOOT, out);
}
