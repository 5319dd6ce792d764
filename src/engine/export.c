/* The metadata comes before the samples and depends on all of them. So music is first stored as a
 * scene, and a scene is read twice: for its peak and length, and to be written. */
#include "engine/export.h"

#include "base/numbers.h"
#include "dsp/kernels/block.h"
#include "engine/inputs.h"
#include "engine/recorder.h"
#include "engine/source.h"
#include "io/adm.h"
#include "io/file_path.h"
#include "io/temporary_file.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CHUNK_FRAMES = 32 * BLOCK_FRAMES, MAX_EXPORT_CHANNELS = MAX_OBJECTS + 2 };

/* The highest sample that integers hold, with room for dither. */
#define FULL_SCALE (1 - 0x1p-13)

typedef struct Export {
    const Settings *settings;
    const Reporter *reporter;
    const BlockKernels *kernels;
    Source *source;
    SourceBlock block;
    const float *channels[MAX_EXPORT_CHANNELS];
    size_t channel_count;
    int64_t frames_read, frame_count;
    double peak;
    Tags tags;
} Export;

static void close_source(Export *export) {
    if (export->source)
        export->source->close(export->source);
    export->source = NULL;
}

static bool open_source(Export *export, const char *scene, const Reporter *reporter, Error *error) {
    close_source(export);
    const SourceRequest request = {.settings = export->settings, .reporter = reporter};
    export->source = source_open_scene(scene, &request, error);
    export->frames_read = 0;
    if (export->source)
        export->channel_count =
            export->source->scene.object_count + (export->source->has_ambience ? 2 : 0);
    return export->source != NULL;
}

static bool read_block(Export *export, const char *stage, Error *error) {
    Source *source = export->source;
    const size_t object_count = source->scene.object_count;
    if (!source->read(source, &export->block, error))
        return false;
    for (size_t i = 0; i < export->channel_count; i++)
        export->channels[i] =
            i < object_count ? export->block.signals[i] : export->block.ambience[i - object_count];
    export->frames_read += (int64_t) export->block.frames;
    const double share =
        source->frame_count > 0 ? (double)export->frames_read / (double)source->frame_count : -1;
    return export->frames_read % CHUNK_FRAMES != 0 ||
           report_progress(export->reporter, stage, share, error);
}

static bool measure(Export *export, Error *error) {
    do {
        if (!read_block(export, "measuring", error))
            return false;
        for (size_t i = 0; i < export->channel_count; i++)
            export->peak = fmax(export->peak, export->kernels->peak(export->channels[i]));
    } while (export->block.frames == BLOCK_FRAMES);
    export->frame_count = export->frames_read;
    return true;
}

static bool copy_samples(Export *export, AudioWriter *writer, float scale, Error *error) {
    float *chunk = malloc(CHUNK_FRAMES * export->channel_count * sizeof *chunk);
    bool going = chunk || FAIL_MEMORY(error);
    for (bool more = true; going && more;) {
        size_t frames = 0;
        for (; more && frames < CHUNK_FRAMES; frames += export->block.frames) {
            going = read_block(export, "exporting", error);
            if (!going)
                break;
            export->kernels->interleave(chunk + frames * export->channel_count, export->channels,
                                        export->channel_count, export->block.frames);
            more = export->block.frames == BLOCK_FRAMES;
        }
        for (size_t i = 0; i < frames * export->channel_count; i++)
            chunk[i] *= scale;
        going = going && audio_writer_write(writer, chunk, frames, error);
    }
    free(chunk);
    return going;
}

/* The ambience is what is left of a mix's two channels, so it stands where hard-panned sounds do.
 */
static SceneObject ambience_side(const Scene *scene, int side) {
    SceneObject object = {.position = point_from_polar(side * scene->width_deg, scene->distance_m),
                          .gain_db = scene->ambience_gain_db};
    snprintf(object.name, sizeof object.name, "ambience %c", side < 0 ? 'L' : 'R');
    return object;
}

static bool write_file(Export *export, const char *output, double unit_m, ExportSummary *summary,
                       Error *error) {
    const Source *source = export->source;
    const SampleFormat format = export->settings->format;
    const double scale = format == FORMAT_FLOAT ? 1 : FULL_SCALE / fmax(export->peak, FULL_SCALE);
    const SceneObject bed[] = {ambience_side(&source->scene, -1), ambience_side(&source->scene, 1)};
    *summary = (ExportSummary){source->scene.object_count, source->has_ambience,
                               (double)export->frame_count / source->rate_hz, -db_from_gain(scale)};
    const AdmProgramme programme = {.name = export->tags.text[TAG_TITLE],
                                    .scene = &source->scene,
                                    .bed = bed,
                                    .bed_count = source->has_ambience ? COUNT_OF(bed) : 0,
                                    .unit_m = unit_m,
                                    .gain = 1 / scale,
                                    .duration_s = summary->duration_s,
                                    .rate_hz = source->rate_hz,
                                    .format = format};
    AdmChunks chunks;
    const AudioLayout layout = {source->rate_hz, export->channel_count, format, &export->tags,
                                &chunks};
    AudioWriter *writer =
        adm_compose(&programme, &chunks, error) ? audio_writer_open(output, &layout, error) : NULL;
    const bool written = writer && copy_samples(export, writer, (float)scale, error) &&
                         audio_writer_commit(writer, error);
    audio_writer_close(writer);
    adm_chunks_clear(&chunks);
    return written;
}

/* Leaves the scene open at its start. */
static bool survey(Export *export, const char *input, const char *scene, Error *error) {
    if (!open_source(export, scene, export->reporter, error) || !measure(export, error) ||
        !open_source(export, scene, NULL, error))
        return false;
    if (export->source->scene.listener.count > 0)
        report_notice(export->reporter, "%s: ADM has no listener, so that path is left out", input);
    return export->frame_count > 0 || FAIL(error, "%s: holds no sound", input);
}

/* The stored files go as soon as they are open for the last time. */
static bool analyse_and_survey(Export *export, const char *input, const char *output,
                               Error *error) {
    char *folder = temporary_folder_create(output, error);
    Recording *recording = folder ? calloc(1, sizeof *recording) : NULL;
    bool done = folder && (recording || FAIL_MEMORY(error));
    if (done) {
        done = record_input(input, folder, export->settings, export->reporter, recording, error) &&
               record_scene_file(folder, &recording->scene, error) &&
               survey(export, input, folder, error);
        export->tags = recording->summary.tags;
        scene_clear(&recording->scene);
    }
    temporary_folder_remove(folder);
    free(recording);
    return done;
}

bool job_export(const char *input, const char *output, const Settings *settings, double unit_m,
                const Reporter *reporter, ExportSummary *summary, Error *error) {
    if (!inputs_spare(&input, 1, settings, output, error))
        return false;
    Export export = {
        .settings = settings, .reporter = reporter, .kernels = block_kernels(isa_best())};
    bool done = source_is_scene(input, settings)
                    ? survey(&export, input, input, error)
                    : analyse_and_survey(&export, input, output, error);
    char *title = export.tags.text[TAG_TITLE];
    if (!title[0])
        file_path_title(title, sizeof export.tags.text[TAG_TITLE],
                        strcmp(output, "-") ? output : input);
    done = done && write_file(&export, output, unit_m, summary, error);
    close_source(&export);
    return done;
}
