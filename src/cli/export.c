/* wfsmix export: a scene for a DAW or another renderer. */
#include "engine/export.h"
#include "base/text.h"
#include "cli/console.h"
#include "cli/verbs.h"

#include <string.h>

typedef struct ExportOptions {
    SampleFormat format;
    double unit_m;
} ExportOptions;

static const Option export_options[] = {
    {"format", 0, OPTION_CHOICE, offsetof(ExportOptions, format), "float|pcm24|pcm16", "pcm24", 0,
     0, "the samples of the output; most ADM tools take only integers"},
    {"adm-distance", 0, OPTION_NUMBER, offsetof(ExportOptions, unit_m), "M", "12", 0.1,
     MAX_DISTANCE_M, "the distance that ADM calls 1"},
    {0},
};

static bool run(const Invocation *invocation, Error *error) {
    const ExportOptions *options = invocation->own;
    Settings settings = invocation->settings;
    settings.format = options->format;
    ExportSummary summary;
    if (!job_export(invocation->inputs[0], invocation->output, &settings, options->unit_m,
                    invocation->reporter, &summary, error))
        return false;
    char duration[32];
    console_say("%s: %s, %zu object%s%s",
                strcmp(invocation->output, "-") ? invocation->output : "standard output",
                text_duration(duration, sizeof duration, summary.duration_s), summary.object_count,
                summary.object_count == 1 ? "" : "s",
                summary.has_ambience ? " and the ambience" : "");
    if (summary.lowered_db >= 0.05)
        console_say(
            "the samples are %.1f dB lower so as not to clip, and the gains in the metadata "
            "that much higher",
            summary.lowered_db);
    return true;
}

const Verb verb_export = {
    .name = "export",
    .summary = "write a scene as BW64 with ADM metadata, for a DAW or another renderer",
    .usage = "INPUT -o FILE [OPTIONS]",
    .description =
        "Writes one .wav file with a channel for each object, and their names, positions,\n"
        "paths and gains as ADM metadata (ITU-R BS.2076). The ambience takes the last two\n"
        "channels. INPUT is a scene, or music or a recording, which is analysed first.",
    .examples = "# a stored scene\n"
                "wfsmix export scene/ -o scene-adm.wav\n"
                "# a song, split into five objects\n"
                "wfsmix export song.flac --objects 5 -o song-adm.wav",
    .min_inputs = 1,
    .max_inputs = 1,
    .output = OUTPUT_REQUIRED,
    .groups = GROUP_BIT(GROUP_ANALYSIS) | GROUP_BIT(GROUP_THREADS),
    .own = {{export_options, 0, "Output files"}},
    .own_bytes = sizeof(ExportOptions),
    .run = run,
};
