/* Everything that decides how inputs are analysed and rendered. */
#ifndef WFSMIX_ENGINE_SETTINGS_H
#define WFSMIX_ENGINE_SETTINGS_H

#include "analysis/separator.h"
#include "base/reporter.h"
#include "io/audio_writer.h"
#include "render/headphones.h"
#include "scene/knob/arrangements.h"

enum { MAX_TRANSITION_S = 30 };

typedef enum Target { TARGET_ARRAY, TARGET_BINAURAL, TARGET_BINAURAL_DIRECT, TARGET_STEREO } Target;
typedef enum Origin { FROM_MIX, FROM_ARRAY } Origin;
typedef enum Transition { TRANSITION_GAPLESS, TRANSITION_FADE, TRANSITION_SLIDE } Transition;

/* Plain data that may be copied; the strings are borrowed. engine/settings.c has the meaning, range
 * and default of each field. A string that is not set is NULL, and such a number NaN. */
typedef struct Settings {
    /* analysis */
    Origin origin;
    SeparationMethod method;
    SrvStart srv_start;
    int object_count; /* 0: found */
    bool live;
    const char *microphone_file;
    double width_deg, distance_m; /* not set: the scene's own */
    /* rendering */
    Target target;
    const char *array_file;
    const char *hrtf_file;
    HeadModel head;
    Pose listener; /* x is NaN unless set */
    double room_s;
    bool plain_stereo;
    bool fit;
    double gain_db;
    double loudness_lufs;
    /* the knob */
    double knob, knob_sweep_s;
    int knob_stops, knob_vector;
    /* playlists */
    Transition transition;
    double transition_s;
    /* files */
    SampleFormat format;
    int thread_count; /* 0: one per core */
} Settings;

void settings_init(Settings *settings);

/* Refuses settings that contradict each other. */
bool settings_check(const Settings *settings, Error *error);

/* A notice for each setting that is given but means nothing to the target. */
void settings_report_idle(const Settings *settings, const Reporter *reporter);

/* The threads to use: at least 1. */
int settings_threads(const Settings *settings);

#endif
