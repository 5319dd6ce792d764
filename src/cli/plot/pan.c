/* How a mix is spread from left to right, and the objects found in it. */
#include "analysis/pan_histogram.h"
#include "base/numbers.h"
#include "cli/plot/pictures.h"
#include "engine/jobs.h"
#include "engine/playlist.h"
#include "engine/source.h"
#include "io/plot/axes.h"

#define SHOWN_DEG 40.0
#define SMOOTHING_DEG 0.15
#define LEAST_RANGE_DB 20.0
#define MOST_RANGE_DB 50.0
#define COLOUR_AREA 0xcfe2f0

enum { WIDTH = 840, HEIGHT = 380, LABEL_ROWS = 12, LABEL_WIDTH = 84, LABEL_HEIGHT = 15 };

typedef struct Mix {
    const PlotRequest *request;
    AudioReader *reader;
    size_t frames_read;
    bool failed; /* the histogram sees that as the end */
    Error *error;
} Mix;

static size_t read_mix(void *context, float *left, float *right, size_t frames) {
    Mix *mix = context;
    const AudioInfo *info = audio_reader_info(mix->reader);
    const double share =
        info->frame_count > 0 ? (double)mix->frames_read / (double)info->frame_count : -1;
    size_t got = 0;
    mix->failed =
        mix->failed || !report_progress(mix->request->reporter, "measuring", share, mix->error) ||
        !audio_reader_read(mix->reader, (float *[]){left, right}, frames, &got, mix->error);
    mix->frames_read += got;
    return mix->failed ? 0 : got;
}

static bool measure(const PlotRequest *request, PanHistogram *histogram, Error *error) {
    const char *input = request->input;
    if (request->settings->microphone_file || source_is_scene(input, request->settings))
        return FAIL(error, "%s: only a stereo mix has a pan histogram", input);
    if (!playlist_can_reopen(input))
        return FAIL(error, "%s: the mix is read twice, so it must be a file", input);
    /* Its notices come with the analysis. */
    Mix mix = {request, audio_reader_open(input, &(AudioRequest){.fold = true}, NULL, error),
               .error = error};
    if (!mix.reader)
        return false;
    const AudioInfo *info = audio_reader_info(mix.reader);
    const bool measured =
        info->channel_count == 1
            ? FAIL(error, "%s: it is mono, so all of it comes from straight ahead", input)
            : pan_histogram_measure(histogram, info->rate_hz, (StereoInput){read_mix, &mix}, error);
    audio_reader_close(mix.reader);
    return measured && !mix.failed &&
           (pan_histogram_normalize(histogram) || FAIL(error, "%s: it is silent", input));
}

/* For a width of 30 degrees, like the histogram. */
static bool find_objects(const PlotRequest *request, TrackSummary *summary, Error *error) {
    Settings settings = *request->settings;
    settings.width_deg = DEFAULT_WIDTH_DEG;
    Scene scene;
    if (!job_analyze(request->input, NULL, &settings, request->reporter, &scene, summary, error))
        return false;
    scene_clear(&scene);
    return true;
}

/* Against the highest bin. Returns how far down the lowest one that is shown lies. */
static double levels_of(const PanHistogram *histogram, Point levels[PAN_BINS]) {
    float highest = 0;
    for (size_t bin = 0; bin < PAN_BINS; bin++)
        highest = fmaxf(highest, histogram->weights[bin]);
    double range_db = LEAST_RANGE_DB;
    for (size_t bin = 0; bin < PAN_BINS; bin++) {
        levels[bin] =
            (Point){pan_bin_azimuth((double)bin), db_from_power(histogram->weights[bin] / highest)};
        if (fabs(levels[bin].x) <= SHOWN_DEG)
            range_db = fmax(range_db, 2 - levels[bin].y);
    }
    return fmin(range_db, MOST_RANGE_DB);
}

static void draw_histogram(const Axes *axes, const Point levels[PAN_BINS]) {
    cairo_t *pen = figure_pen(axes->figure);
    const Box box = axes->box;
    axes_clip(axes);
    const double outer = box.width * scale_share(axes->x, -DEFAULT_WIDTH_DEG);
    for (int side = 0; side < 2; side++) {
        const double left = box.left + side * (box.width - outer);
        cairo_rectangle(pen, left, box.top, outer, box.height);
        pen_fill(pen, COLOUR_SHADE);
        pen_text(pen, (Point){left + outer / 2, box.top + 13},
                 (TextStyle){TEXT_SMALL, COLOUR_NOTE, .align = 0.5}, "out of phase");
    }
    axes_grid(axes);
    axes_trace(axes, levels, PAN_BINS);
    cairo_rel_line_to(pen, 0, 10 * box.height);
    cairo_rel_line_to(pen, -2 * box.width, 0);
    pen_colour(pen, COLOUR_AREA, 0.85);
    cairo_fill(pen);
    axes_trace(axes, levels, PAN_BINS);
    pen_stroke(pen, series_colour(0), 1.3);
    cairo_restore(pen);
}

/* From right to left, each label goes into the lowest row where it crosses no line. LABEL_ROWS
 * stands for one that finds no row. Returns how many rows are in use. */
static size_t stack_labels(const TrackSummary *summary, size_t rows[MAX_OBJECTS]) {
    const double label_deg = LABEL_WIDTH * 2 * SHOWN_DEG / WIDTH;
    double lines_deg[LABEL_ROWS] = {0}; /* the leftmost line that reaches each row */
    size_t used = 0;
    for (size_t i = summary->object_count; i-- > 0;) {
        const double azimuth_deg = point_azimuth(summary->objects[i].position);
        size_t row = 0;
        while (row < used && lines_deg[row] < azimuth_deg + label_deg)
            row++;
        rows[i] = row;
        if (row == LABEL_ROWS)
            continue;
        used = max_size(used, row + 1);
        for (size_t below = 0; below <= row; below++)
            lines_deg[below] = azimuth_deg;
    }
    return used;
}

static void draw_object(const Axes *axes, const ObjectSummary *object, size_t row) {
    cairo_t *pen = figure_pen(axes->figure);
    const double azimuth_deg = round(10 * point_azimuth(object->position)) / 10;
    const Point foot = axes_place(axes, (Point){azimuth_deg, axes->y.low});
    const double rise = row < LABEL_ROWS ? LABEL_HEIGHT * (0.7 + (double)row) : 0;
    const Point head = {foot.x, axes->box.top - rise};
    cairo_move_to(pen, foot.x, foot.y);
    cairo_line_to(pen, head.x, head.y);
    pen_stroke(pen, series_colour(1), 0.9);
    pen_dot(pen, head, 3, series_colour(1));
    if (row < LABEL_ROWS)
        pen_text(pen, (Point){head.x + 7, head.y}, (TextStyle){TEXT_SMALL, COLOUR_INK, .align = 0},
                 "%s%.1f" DEGREE ", %.0f%%", azimuth_deg < 0 ? MINUS : "", fabs(azimuth_deg),
                 100 * object->share);
}

Figure *picture_pan(const PlotRequest *request, Error *error) {
    PanHistogram histogram;
    TrackSummary summary;
    if (!measure(request, &histogram, error) || !find_objects(request, &summary, error))
        return NULL;
    pan_histogram_smooth(&histogram, SMOOTHING_DEG);
    Point levels[PAN_BINS];
    const double range_db = levels_of(&histogram, levels);

    size_t rows[MAX_OBJECTS];
    const double labels = LABEL_HEIGHT * (double)stack_labels(&summary, rows);
    const Box box = {FIGURE_MARGIN + AXES_LEFT, FIGURE_HEADING + labels, WIDTH, HEIGHT};
    Figure *figure = figure_create(request->format, box.left + WIDTH + FIGURE_MARGIN,
                                   box.top + HEIGHT + AXES_BELOW, error);
    if (!figure)
        return NULL;
    figure_heading(figure, "Pan histogram",
                   "%zu object%s, each with its direction and share of the energy, and %.0f%% "
                   "ambience, in %s",
                   summary.object_count, summary.object_count == 1 ? "" : "s",
                   100 * summary.ambience_share, request->title);
    const Axes axes = {figure,
                       box,
                       {-SHOWN_DEG, SHOWN_DEG,
                        "azimuth (degrees; " MINUS "30 is hard left and 30 hard right)", false},
                       {-range_db, range_db / 20, "weight (dB)", false}};
    draw_histogram(&axes, levels);
    axes_frame(&axes);
    for (size_t i = 0; i < summary.object_count; i++)
        draw_object(&axes, &summary.objects[i], rows[i]);
    return figure;
}
