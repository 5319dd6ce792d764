/* wfsmix batch: renders a catalogue. */
#include "engine/batch/batch.h"
#include "base/text.h"
#include "cli/console.h"
#include "cli/verbs.h"
#include "io/catalogue/report.h"

#include <limits.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

typedef struct BatchOptions {
    const char *shard;
    bool album, dry_run, ignore_space, merge;
} BatchOptions;

#define FIELD(name) offsetof(BatchOptions, name)

static const Option batch_options[] = {
    {"album", 0, OPTION_FLAG, FIELD(album), NULL, NULL, 0, 0,
     "with --loudness: one gain for all tracks of a folder"},
    {"shard", 0, OPTION_TEXT, FIELD(shard), "K/N", NULL, 0, 0,
     "render only the Kth of N equal parts, counted from 1"},
    {"dry-run", 0, OPTION_FLAG, FIELD(dry_run), NULL, NULL, 0, 0,
     "list the tracks that are due and the space that they need; write nothing"},
    {"ignore-space", 0, OPTION_FLAG, FIELD(ignore_space), NULL, NULL, 0, 0,
     "start even if not everything fits on the disk"},
    {"merge", 0, OPTION_FLAG, FIELD(merge), NULL, NULL, 0, 0,
     "the inputs are output folders of batches: write one report for them all"},
    {0},
};

static bool parse_shard(const char *text, BatchRequest *request, Error *error) {
    enum { MAX_SHARDS = 1000000 };
    char *end;
    const long shard = strtol(text, &end, 10);
    const long count = *end == '/' ? strtol(end + 1, &end, 10) : 0;
    if (*end || shard < 1 || shard > count || count > MAX_SHARDS)
        return FAIL_USAGE(error, "shard: '%s' is not K/N with K from 1 to N, such as 2/8", text);
    request->shard = (size_t)shard - 1;
    request->shard_count = (size_t)count;
    return true;
}

static bool show_progress(void *context, const BatchProgress *progress) {
    (void)context;
    enum { BAR_COLUMNS = 24 };
    char bar[BAR_COLUMNS + 1] = "", left[32] = "";
    memset(bar, '=', (size_t)(progress->share * BAR_COLUMNS));
    if (progress->left_s >= 0)
        text_duration(left, sizeof left, ceil(progress->left_s));
    console_status("%s [%-*s] %3d%%  %zu of %zu tracks  %s%s", progress->stage, BAR_COLUMNS, bar,
                   (int)(100 * progress->share), progress->done_count, progress->count, left,
                   left[0] ? " left" : "");
    return !console_interrupted();
}

static void list_track(void *context, const char *input, const char *output) {
    (void)context;
    char from[PATH_MAX], to[PATH_MAX];
    text_copy_printable(from, sizeof from, input);
    text_copy_printable(to, sizeof to, output);
    console_clear_status();
    printf("%s\t%s\n", from, to);
}

static void list_nothing(void *context, const char *input, const char *output) {
    (void)context, (void)input, (void)output;
}

static size_t due_count(const BatchSummary *summary) {
    const size_t settled =
        summary->rendered_count + summary->unchanged_count + summary->failed_count;
    return summary->track_count > settled ? summary->track_count - settled : 0;
}

static void say_summary(const Invocation *invocation, const BatchSummary *summary) {
    const BatchOptions *options = invocation->own;
    char duration[32], size[32];
    if (options->merge)
        console_say("tracks: %zu, of which %zu failed", summary->track_count,
                    summary->failed_count);
    else if (options->dry_run)
        console_say("due: %zu (%s, %s); unchanged: %zu; not audio: %zu", due_count(summary),
                    text_duration(duration, sizeof duration, summary->due_s),
                    text_size(size, sizeof size, summary->due_bytes), summary->unchanged_count,
                    summary->passed_over_count);
    else
        console_say("rendered: %zu; unchanged: %zu; failed: %zu; not audio: %zu",
                    summary->rendered_count, summary->unchanged_count, summary->failed_count,
                    summary->passed_over_count);
    if (summary->reported)
        console_say("report: %s%s" REPORT_PAGE_NAME " (%zu worth a listen)", invocation->output,
                    text_ends_with(invocation->output, "/") ? "" : "/", summary->doubtful_count);
}

static json_t *summary_json(const BatchSummary *summary) {
    return json_pack("{sI sI sI sI sI sI}", "tracks", (json_int_t)summary->track_count, "rendered",
                     (json_int_t)summary->rendered_count, "unchanged",
                     (json_int_t)summary->unchanged_count, "failed",
                     (json_int_t)summary->failed_count, "due", (json_int_t)due_count(summary),
                     "not_audio", (json_int_t)summary->passed_over_count);
}

static bool render_catalogue(const Invocation *invocation, BatchSummary *summary, Error *error) {
    const BatchOptions *options = invocation->own;
    BatchRequest request = {
        .inputs = invocation->inputs,
        .input_count = invocation->input_count,
        .output_folder = invocation->output,
        .settings = &invocation->settings,
        .shard_count = 1,
        .by_album = options->album,
        .ignore_space = options->ignore_space,
        .reporter = invocation->reporter,
        .progress = show_progress,
        .foresee = !options->dry_run  ? NULL
                   : invocation->json ? list_nothing
                                      : list_track,
    };
    return (!options->shard || parse_shard(options->shard, &request, error)) &&
           batch_run(&request, summary, error);
}

static bool run(const Invocation *invocation, Error *error) {
    const BatchOptions *options = invocation->own;
    if (strcmp(invocation->output, "-") == 0)
        return FAIL_USAGE(error, "a batch writes many files; give -o a folder");
    if (options->merge && (options->shard || options->dry_run))
        return FAIL_USAGE(error, "--merge only writes a report; leave out --shard and --dry-run");
    BatchSummary summary = {0};
    const bool done = options->merge
                          ? batch_merge(invocation->inputs, invocation->input_count,
                                        invocation->output, invocation->reporter, &summary, error)
                          : render_catalogue(invocation, &summary, error);
    if (done || summary.reported)
        say_summary(invocation, &summary);
    if (!done || (invocation->json && !console_print_json(summary_json(&summary), error)))
        return false;
    return options->merge || summary.failed_count == 0 ||
           FAIL(error, "%zu of the inputs failed; the rest is done", summary.failed_count);
}

const Verb verb_batch = {
    .name = "batch",
    .summary = "render a catalogue",
    .usage = "INPUT... -o FOLDER",
    .description =
        "Renders every audio file of a folder tree to a .wav file in the same place under\n"
        "FOLDER, a track on each core. INPUT may also be a list (.m3u or .txt, or - for\n"
        "standard input) or an audio file.\n"
        "\n"
        "A file that fails is named and stops nothing. Run the same command again to go on\n"
        "after an interruption: only tracks whose input or settings changed are redone.\n"
        "FOLDER/report.html and report.csv list all tracks, the doubtful ones first.",
    .examples = "# A catalogue for the array, each album at -23 LUFS\n"
                "wfsmix batch music -o rendered --loudness -23 --album\n"
                "# How much is left to do, and does it fit?\n"
                "wfsmix batch music -o rendered --loudness -23 --album --dry-run\n"
                "# The second of eight machines that share a disk\n"
                "wfsmix batch music -o rendered --shard 2/8",
    .min_inputs = 1,
    .max_inputs = SIZE_MAX,
    .output = OUTPUT_REQUIRED,
    .json = true,
    .groups = GROUP_BIT(GROUP_ANALYSIS) | GROUP_BIT(GROUP_ARRAY) | GROUP_BIT(GROUP_RENDERING) |
              GROUP_BIT(GROUP_KNOB) | GROUP_BIT(GROUP_FILE) | GROUP_BIT(GROUP_THREADS),
    .own = {{batch_options, 0, "Catalogues"}},
    .own_bytes = sizeof(BatchOptions),
    .run = run,
};
