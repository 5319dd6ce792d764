#include "engine/recording/study.h"

#include "analysis/microphones/lapack.h"
#include "base/numbers.h"
#include "engine/recording/faults.h"
#include "engine/recording/overview.h"
#include "io/microphone_file.h"

/* A shorter recording has fewer independent frames than there are components to find. */
#define MIN_DURATION_S 1.0
/* From a source that sees the layout under a smaller angle, only the direction is certain. */
#define MIN_PARALLAX_DEG 20.0
#define EDGE_M 0.01

static bool is_on_edge(double value, double low, double high) {
    return low < high && (value < low + EDGE_M || value > high - EDGE_M);
}

static void report_doubts(const Study *study) {
    const Findings *findings = &study->room.findings;
    const Region *region = &study->working.search;
    if (findings->count == 0)
        report_notice(study->reporter,
                      "%s: no source stands out from the noise, so the scene is empty; check the "
                      "order of the channels, the places of the microphones and the search region",
                      study->path);
    else if (findings->count < (size_t)study->settings->object_count)
        report_notice(study->reporter, "%s: the search region has room for only %zu objects",
                      study->path, findings->count);
    for (size_t i = 0; i < findings->count; i++) {
        const Point at = place_point(findings->sources[i].place);
        if (microphones_parallax_deg(&study->working, at) < MIN_PARALLAX_DEG)
            report_notice(study->reporter,
                          "%s: object %zu at (%.2f, %.2f) is too far from so small a layout to "
                          "give its distance; only its direction is certain",
                          study->path, i + 1, at.x, at.y);
        else if (is_on_edge(at.x, region->low.x, region->high.x) ||
                 is_on_edge(at.y, region->low.y, region->high.y))
            report_notice(study->reporter,
                          "%s: object %zu at (%.2f, %.2f) is on the edge of the search region and "
                          "may stand beyond it; widen 'search' in %s",
                          study->path, i + 1, at.x, at.y, study->settings->microphone_file);
    }
}

static bool learn(Study *study, const Overview *overview, const Crew *crew, Filters *filters,
                  Error *error) {
    Findings *findings = &study->room.findings;
    const int decimation = filters_decimation(study->rate_hz);
    const Crew reading = crew_part(crew, 0, 0.05);
    const Crew locating = crew_part(crew, 0.05, filters ? 0.3 : 1);
    const Crew separating = crew_part(crew, 0.3, 1);
    Pool pool = {0};
    Excerpts excerpts = {.antenna = &study->antenna, .rate_hz = study->rate_hz / decimation};
    for (size_t m = 0; m < study->antenna.count; m++)
        excerpts.trims[m] = study->channel_trims[study->antenna.channels[m]];
    bool done = overview_read_excerpts(overview, study->path, &excerpts, &pool, &reading, error) &&
                locate_sources(&excerpts, &study->working, (size_t)study->settings->object_count,
                               &locating, findings, error);
    if (done)
        report_doubts(study);
    if (done && filters && findings->count > 0)
        done = filters_learn(filters, &excerpts, decimation, findings, &separating, error);
    pool_release(&pool);
    return done;
}

static bool check_object_count(const Study *study, const MicrophoneLayout *layout, Error *error) {
    const size_t most = min_size(MAX_FOUND_SOURCES, layout->count);
    if ((size_t)study->settings->object_count <= most)
        return true;
    return FAIL_USAGE(error, "--objects is %d, but %zu microphones separate at most %zu sources",
                      study->settings->object_count, layout->count, most);
}

bool study_run(Study *study, Filters *filters, Error *error) {
    const char *layout_name = study->settings->microphone_file;
    const Crew crew = crew_make(settings_threads(study->settings), study->reporter, "learning");
    const Crew looking = crew_part(&crew, 0, 0.1), learning = crew_part(&crew, 0.1, 1);
    MicrophoneLayout *layout = &study->room.layout;
    Overview overview;
    if (!microphone_file_read(layout_name, layout, error) ||
        !check_object_count(study, layout, error) ||
        !overview_make(&overview, study->path, layout, layout_name, &looking, error))
        return false;
    study->rate_hz = study->rate_hz ? study->rate_hz : overview.rate_hz;
    if (overview.checkup.sounding_pieces == 0) {
        report_notice(study->reporter, "%s: is silent%s, so the scene is empty", study->path,
                      overview.sampled ? " wherever it was sampled" : "");
        return true;
    }
    if (overview.duration_s < MIN_DURATION_S)
        return FAIL(error, "%s: lasts %.2f s; finding sources takes at least %g s, and better 10",
                    study->path, overview.duration_s, MIN_DURATION_S);
    if (!faults_handle(study, &overview.checkup, error) ||
        !check_object_count(study, &study->working, error) || !lapack_acquire(error))
        return false;
    const bool learnt = learn(study, &overview, &learning, filters, error);
    lapack_release();
    return learnt;
}
