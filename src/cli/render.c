/* wfsmix render: inputs to one audio file. */
#include "base/numbers.h"
#include "base/text.h"
#include "cli/console.h"
#include "cli/summary.h"
#include "cli/verbs.h"

#include <stdint.h>
#include <string.h>
#include <unistd.h>

static json_t *describe(const RenderSummary *summary) {
    json_t *objects = json_array();
    for (size_t i = 0; i < summary->first_track.object_count; i++)
        json_array_append_new(objects, summary_object_json(&summary->first_track.objects[i]));
    return json_pack("{sI si sI sI sf sf so}", "tracks", (json_int_t)summary->track_count, "rate",
                     summary->rate_hz, "channels", (json_int_t)summary->channel_count, "frames",
                     (json_int_t)summary->frame_count, "peak_db", db_from_gain(summary->peak),
                     "limiting_db", summary->limiting_db, "objects", objects);
}

static void say_summary(const char *output, const RenderSummary *summary) {
    char duration[32], tracks[48] = "", peak[48] = "silent";
    if (summary->track_count > 1)
        snprintf(tracks, sizeof tracks, "%zu tracks, ", summary->track_count);
    else
        summary_say_track(&summary->first_track);
    if (summary->peak > 0)
        snprintf(peak, sizeof peak, "peak %.1f dBFS", db_from_gain(summary->peak));
    text_duration(duration, sizeof duration, (double)summary->frame_count / summary->rate_hz);
    console_say("%s: %s%s, %zu channels at %d Hz, %s", output, tracks, duration,
                summary->channel_count, summary->rate_hz, peak);
}

static bool run(const Invocation *invocation, Error *error) {
    const bool piped = strcmp(invocation->output, "-") == 0;
    if (piped && invocation->json)
        return FAIL_USAGE(error, "--json and -o - both need standard output; leave one out");
    if (piped && isatty(STDOUT_FILENO))
        return FAIL_USAGE(error, "-o - writes audio to standard output, which is a terminal");
    settings_report_idle(&invocation->settings, invocation->reporter);
    RenderSummary summary;
    if (!job_render(invocation->inputs, invocation->input_count, invocation->output,
                    &invocation->settings, invocation->reporter, &summary, error))
        return false;
    const char *name = piped ? "standard output" : invocation->output;
    say_summary(name, &summary);
    job_report_limiting(&summary, name, &invocation->settings, invocation->reporter);
    return !invocation->json || console_print_json(describe(&summary), error);
}

const Verb verb_render = {
    .name = "render",
    .summary = "write speaker feeds, a headphone preview or a stereo remix to a file",
    .usage = "INPUT... -o FILE [OPTIONS]",
    .description =
        "Splits stereo music into objects and writes what each loudspeaker plays, or what\n"
        "a listener hears of that. An INPUT is an audio file, - for standard input, a\n"
        "scene, or an .m3u playlist; several are played one after another. The output\n"
        "has the first input's rate and the inputs' exact length; - is standard output.",
    .examples = "# 34 speaker feeds for the reference array\n"
                "wfsmix render song.flac -o song34.wav\n"
                "# that array on headphones, from half a metre to the right\n"
                "wfsmix render song.flac --to binaural --listener 0.5,0 -o ears.wav\n"
                "# an album for your own array, each track sliding past\n"
                "wfsmix render album.m3u --array hall.cfg --transition slide -o album.wav\n"
                "# a stored scene, edited, back to stereo\n"
                "wfsmix render scene/ --to stereo -o remix.wav",
    .min_inputs = 1,
    .max_inputs = SIZE_MAX,
    .output = OUTPUT_REQUIRED,
    .json = true,
    .groups = GROUP_BIT(GROUP_ANALYSIS) | GROUP_BIT(GROUP_ARRAY) | GROUP_BIT(GROUP_RENDERING) |
              GROUP_BIT(GROUP_KNOB) | GROUP_BIT(GROUP_PLAYLIST) | GROUP_BIT(GROUP_FILE) |
              GROUP_BIT(GROUP_THREADS),
    .run = run,
};
