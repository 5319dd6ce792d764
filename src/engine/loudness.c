/* Two channels are measured as they are written. Speaker feeds have no standard loudness, so there
 * the measure is the programme that reaches the reference seat: by the level convention, the input
 * itself, or a scene's stereo remix. */
#include "engine/loudness.h"

#include "base/denormals.h"
#include "base/numbers.h"
#include "engine/engine.h"
#include "engine/source.h"

#include <ebur128.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define STAGE "measuring loudness"

/* A measuring pass is rendered this much lower, to keep it clear of the limiter. */
#define HEADROOM_DB 40.0

/* Binaural output is this far below the programme. */
#define BINAURAL_LOSS_DB 6.0

enum { PIECE_FRAMES = 32 * BLOCK_FRAMES };

struct Loudness {
    ebur128_state *meter;
};

/* A pass over one or two channels. */
typedef struct Pass {
    Loudness *loudness;
    const Reporter *reporter;
    float gain;
    int64_t frames_done, frame_count;
    size_t waiting_frames;
    float waiting[2 * PIECE_FRAMES];
} Pass;

void loudness_destroy(Loudness *loudness) {
    if (loudness && loudness->meter)
        ebur128_destroy(&loudness->meter);
    free(loudness);
}

static bool pass_start(Pass *pass, size_t channel_count, int rate_hz, Error *error) {
    static pthread_mutex_t creation = PTHREAD_MUTEX_INITIALIZER; /* it fills in shared tables */
    pass->loudness = calloc(1, sizeof *pass->loudness);
    if (!pass->loudness)
        return FAIL_MEMORY(error);
    pthread_mutex_lock(&creation);
    pass->loudness->meter = ebur128_init((unsigned)channel_count, (unsigned long)rate_hz,
                                         EBUR128_MODE_I | EBUR128_MODE_HISTOGRAM);
    pthread_mutex_unlock(&creation);
    return pass->loudness->meter || FAIL_MEMORY(error);
}

static bool pass_flush(Pass *pass, Error *error) {
    if (ebur128_add_frames_float(pass->loudness->meter, pass->waiting, pass->waiting_frames))
        return FAIL_MEMORY(error);
    pass->frames_done += (int64_t)pass->waiting_frames;
    pass->waiting_frames = 0;
    const double share =
        pass->frame_count > 0 ? fmin((double)pass->frames_done / (double)pass->frame_count, 1) : -1;
    return report_progress(pass->reporter, STAGE, share, error);
}

/* At most a block. */
static bool pass_add(Pass *pass, const float *const *channels, size_t frames, Error *error) {
    const size_t channel_count = pass->loudness->meter->channels;
    float *out = pass->waiting + pass->waiting_frames * channel_count;
    for (size_t channel = 0; frames > 0 && channel < channel_count; channel++)
        for (size_t frame = 0; frame < frames; frame++)
            out[frame * channel_count + channel] = pass->gain * channels[channel][frame];
    pass->waiting_frames += frames;
    return pass->waiting_frames + BLOCK_FRAMES <= PIECE_FRAMES || pass_flush(pass, error);
}

static Loudness *pass_finish(Pass *pass, bool complete, Error *error) {
    enum { LOWEST_RATE_HZ = 16 };
    /* Changing to the lowest rate frees the meter's buffer of samples and keeps its result. */
    if (complete && pass_flush(pass, error) &&
        (ebur128_change_parameters(pass->loudness->meter, 1, LOWEST_RATE_HZ) == EBUR128_SUCCESS ||
         FAIL_MEMORY(error)))
        return pass->loudness;
    loudness_destroy(pass->loudness);
    return NULL;
}

Loudness *loudness_of_file(const char *path, const Reporter *reporter, Error *error) {
    AudioReader *reader = audio_reader_open(path, &(AudioRequest){.fold = true}, NULL, error);
    if (!reader)
        return NULL;
    const AudioInfo *info = audio_reader_info(reader);
    Pass pass = {.reporter = reporter, .gain = 1, .frame_count = info->frame_count};
    float left[BLOCK_FRAMES], right[BLOCK_FRAMES];
    bool going = pass_start(&pass, info->channel_count, info->rate_hz, error);
    for (size_t frames = BLOCK_FRAMES; going && frames == BLOCK_FRAMES;)
        going = audio_reader_read(reader, (float *[]){left, right}, BLOCK_FRAMES, &frames, error) &&
                pass_add(&pass, (const float *[]){left, right}, frames, error);
    audio_reader_close(reader);
    return pass_finish(&pass, going, error);
}

static bool listen_to(Engine *engine, Pass *pass, Error *error) {
    EngineBlock block;
    EngineStatus status;
    while ((status = engine_process_waiting(engine, &block)) == ENGINE_BLOCK)
        if (!pass_add(pass, block.channels, block.frames, error))
            return false;
    if (status == ENGINE_FAILED)
        *error = *engine_failure(engine);
    return status == ENGINE_ENDED;
}

/* `settings` has a target of two channels. */
static Loudness *loudness_of_render(const char *input, Settings settings, double offset_db,
                                    const Reporter *reporter, Error *error) {
    settings.gain_db = -HEADROOM_DB;
    settings.loudness_lufs = NAN;
    const EngineSetup setup = {.settings = &settings, .inputs = &input, .input_count = 1};
    Engine *engine = engine_create(&setup, error);
    if (!engine)
        return NULL;
    Pass pass = {.reporter = reporter, .gain = (float)gain_from_db(HEADROOM_DB + offset_db)};
    const FloatMode mode = denormals_flush();
    const bool complete = pass_start(&pass, 2, engine_info(engine)->rate_hz, error) &&
                          listen_to(engine, &pass, error);
    denormals_restore(mode);
    engine_destroy(engine);
    return pass_finish(&pass, complete, error);
}

static bool check_rereadable(const char *input, Error *error) {
    const bool standard = strcmp(input, "-") == 0;
    struct stat status;
    const bool exists = (standard ? fstat(STDIN_FILENO, &status) : stat(input, &status)) == 0;
    if (!exists || S_ISREG(status.st_mode) || S_ISDIR(status.st_mode))
        return true;
    return FAIL(error,
                "%s: --loudness reads its input twice, which a pipe does not allow; save it to a "
                "file first, or use --gain",
                standard ? "standard input" : input);
}

Loudness *loudness_of_track(const char *input, const Settings *settings, const Reporter *reporter,
                            Error *error) {
    if (!check_rereadable(input, error))
        return NULL;
    if (settings->target != TARGET_ARRAY)
        return loudness_of_render(input, *settings, 0, reporter, error);
    Settings heard = *settings;
    heard.listener = (Pose){0};
    heard.room_s = 0;
    heard.target = settings->origin == FROM_ARRAY ? TARGET_BINAURAL : TARGET_STEREO;
    if (settings->origin == FROM_ARRAY)
        return loudness_of_render(input, heard, BINAURAL_LOSS_DB, reporter, error);
    if (settings->microphone_file || source_is_scene(input, settings))
        return loudness_of_render(input, heard, 0, reporter, error);
    return loudness_of_file(input, reporter, error);
}

double loudness_integrated_lufs(Loudness *const *tracks, size_t count) {
    ebur128_state **meters = calloc(count, sizeof *meters);
    double loudness_lufs = -INFINITY;
    for (size_t i = 0; meters && i < count; i++)
        meters[i] = tracks[i] ? tracks[i]->meter : NULL;
    if (meters)
        ebur128_loudness_global_multiple(meters, count, &loudness_lufs);
    free(meters);
    return loudness_lufs;
}

double loudness_correction_db(double measured_lufs, const Settings *settings, const char *name,
                              const Reporter *reporter) {
    if (!isfinite(measured_lufs)) {
        report_notice(reporter, "%s: is too quiet or too short to have a loudness; its level stays",
                      name);
        return 0;
    }
    const double gain_db = settings->loudness_lufs - measured_lufs;
    if (gain_db > MAX_GAIN_DB)
        report_notice(reporter, "%s: is at %.1f LUFS, and is raised by no more than %g dB", name,
                      measured_lufs, MAX_GAIN_DB);
    return fmin(gain_db, MAX_GAIN_DB);
}

bool loudness_gain(const char *input, const Settings *settings, const Reporter *reporter,
                   double *gain_db, Error *error) {
    Loudness *loudness = loudness_of_track(input, settings, reporter, error);
    if (!loudness)
        return false;
    *gain_db =
        loudness_correction_db(loudness_integrated_lufs(&loudness, 1), settings, input, reporter);
    loudness_destroy(loudness);
    return true;
}
