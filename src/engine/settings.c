#include "engine/settings.h"

#include "engine/options.h"
#include "scene/scene.h"

#include <omp.h>

#define FIELD(name) offsetof(Settings, name)

static const Option analysis_options[] = {
    {"method", 0, OPTION_CHOICE, FIELD(method), "srv-wiener|srv", "srv-wiener", 0, 0,
     "how a stereo mix is split; srv is the published method"},
    {"objects", 0, OPTION_INTEGER, FIELD(object_count), "N", NULL, 1, MAX_OBJECTS,
     "how many objects to split it into (default: as many as are found; 3 for srv)"},
    {"srv-start", 0, OPTION_CHOICE, FIELD(srv_start), "narrow|wide", "narrow", 0, 0,
     "which of the paper's start vectors srv takes"},
    {"live", 0, OPTION_FLAG, FIELD(live), NULL, NULL, 0, 0,
     "look at most 25 ms ahead, as for a live input"},
    {"width", 0, OPTION_NUMBER, FIELD(width_deg), "DEG", NULL, MIN_WIDTH_DEG, MAX_WIDTH_DEG,
     "where hard-panned sounds land (default: the scene's, or 30)"},
    {"distance", 0, OPTION_NUMBER, FIELD(distance_m), "M", NULL, MIN_REFERENCE_DISTANCE_M, 100,
     "how far away they stand; loudness stays (default: the scene's, or 6)"},
    {"mics", 0, OPTION_SHIPPED_PATH, FIELD(microphone_file), "FILE", NULL, 0, 0,
     "the input is a recording made with these microphones"},
    {0},
};

static const Option array_options[] = {
    {"array", 0, OPTION_SHIPPED_PATH, FIELD(array_file), "FILE", NULL, 0, 0,
     "the loudspeakers: a .cfg or .asd file, or a shipped name (default: linear34)"},
    {0},
};

static const Option rendering_options[] = {
    {"to", 0, OPTION_CHOICE, FIELD(target), "array|binaural|binaural-direct|stereo", "array", 0, 0,
     "speaker feeds; those feeds heard at a seat; objects straight to the ears; a stereo remix"},
    {"from", 0, OPTION_CHOICE, FIELD(origin), "mix|array", "mix", 0, 0,
     "array: the input already holds speaker feeds"},
    {"plain-stereo", 0, OPTION_FLAG, FIELD(plain_stereo), NULL, NULL, 0, 0,
     "for comparison: plain stereo from two virtual speakers, at equal loudness"},
    {"fit", 0, OPTION_FLAG, FIELD(fit), NULL, NULL, 0, 0,
     "shift and scale the scene into the array's reach"},
    {"listener", 0, OPTION_POSE, FIELD(listener), "X,Y[,YAW]", NULL, 0, 0,
     "for headphones: the seat in metres and the head's direction in degrees"},
    {"hrtf", 0, OPTION_PATH, FIELD(hrtf_file), "FILE", NULL, 0, 0,
     "for headphones: a SOFA file (default: MIT's KEMAR)"},
    {"head", 0, OPTION_CHOICE, FIELD(head),
     "pan|pan-doppler|itd|itd-pan|hrtf|hrtf-doppler|hrtf-room", "hrtf", 0, 0,
     "the cues that binaural-direct gives"},
    {"room", 0, OPTION_NUMBER, FIELD(room_s), "S", "0", 0, 3,
     "for headphones: add a room with this reverberation time, such as 0.3"},
    {"gain", 0, OPTION_NUMBER, FIELD(gain_db), "DB", "0", MIN_GAIN_DB, MAX_GAIN_DB,
     "the master level"},
    {"loudness", 0, OPTION_NUMBER, FIELD(loudness_lufs), "LUFS", NULL, -70, 0,
     "bring each track to this loudness by EBU R 128"},
    {0},
};

static const Option knob_options[] = {
    {"knob", 0, OPTION_NUMBER, FIELD(knob), "0..1", NULL, 0, 1,
     "place the objects this far along the arrangements"},
    {"knob-sweep", 0, OPTION_NUMBER, FIELD(knob_sweep_s), "S", NULL, 1, 86400,
     "turn the knob to and fro, taking this long from end to end"},
    {"stops", 0, OPTION_INTEGER, FIELD(knob_stops), "N", "10", 2, MAX_KNOB_STOPS,
     "how many arrangements there are"},
    {"asv", 0, OPTION_INTEGER, FIELD(knob_vector), "1|2|3", "1", 1, 3,
     "tell arrangements apart by the ears' spectra, by auditory bands, or weighted by the music"},
    {0},
};

static const Option playlist_options[] = {
    {"transition", 0, OPTION_CHOICE, FIELD(transition), "gapless|fade|slide", "gapless", 0, 0,
     "how one track gives way to the next"},
    {"transition-time", 0, OPTION_NUMBER, FIELD(transition_s), "S", "2", 0, MAX_TRANSITION_S,
     "how long they overlap in a fade or slide"},
    {0},
};

static const Option file_options[] = {
    {"format", 0, OPTION_CHOICE, FIELD(format), "float|pcm24|pcm16", "float", 0, 0,
     "the samples of the output"},
    {0},
};

static const Option thread_options[] = {
    {"threads", 0, OPTION_INTEGER, FIELD(thread_count), "N", NULL, 1, 1024,
     "how many cores to use; the samples do not depend on it (default: all)"},
    {0},
};

static const struct {
    const char *title;
    const Option *table;
} groups[GROUP_COUNT] = {
    [GROUP_ANALYSIS] = {"Analysis", analysis_options},
    [GROUP_ARRAY] = {"Loudspeakers", array_options},
    [GROUP_RENDERING] = {"Rendering", rendering_options},
    [GROUP_KNOB] = {"The knob", knob_options},
    [GROUP_PLAYLIST] = {"Playlists", playlist_options},
    [GROUP_FILE] = {"Output files", file_options},
    [GROUP_THREADS] = {"Speed", thread_options},
};

const Option *options_of_group(OptionGroup group) {
    return groups[group].table;
}

const char *options_group_title(OptionGroup group) {
    return groups[group].title;
}

void settings_init(Settings *settings) {
    *settings = (Settings){0};
    for (size_t group = 0; group < GROUP_COUNT; group++)
        options_init(groups[group].table, settings);
}

bool settings_check(const Settings *settings, Error *error) {
    const bool has_speakers =
        settings->target == TARGET_ARRAY || settings->target == TARGET_BINAURAL;
    if (settings->origin == FROM_ARRAY && !has_speakers)
        return FAIL_USAGE(error, "speaker feeds hold no objects; with --from array, use --to "
                                 "binaural or --to array");
    if (settings->origin == FROM_ARRAY && settings->microphone_file)
        return FAIL_USAGE(error, "an input is either speaker feeds (--from array) or a recording "
                                 "(--mics); leave one out");
    if (settings->live && settings->method == METHOD_SRV)
        return FAIL_USAGE(error, "--method srv needs to look ahead; leave it out with --live");
    if (settings->live && settings->microphone_file)
        return FAIL_USAGE(error, "--mics needs the whole recording; leave out --live");
    return true;
}

void settings_report_idle(const Settings *settings, const Reporter *reporter) {
    const bool direct = settings->target == TARGET_BINAURAL_DIRECT;
    const bool on_ears = direct || settings->target == TARGET_BINAURAL;
    if (!on_ears && !isnan(settings->listener.position.x))
        report_notice(reporter, "--listener does nothing without --to binaural or binaural-direct");
    if (!on_ears && settings->room_s > 0)
        report_notice(reporter, "--room does nothing without --to binaural or binaural-direct");
    if (!direct && settings->head != HEAD_HRTF)
        report_notice(reporter, "--head does nothing without --to binaural-direct");
}

int settings_threads(const Settings *settings) {
    return settings->thread_count > 0 ? settings->thread_count : omp_get_num_procs();
}
