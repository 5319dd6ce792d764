/* The output side that the settings ask for: an array, HRTFs and the renderer that uses them. */
#ifndef WFSMIX_ENGINE_RIG_H
#define WFSMIX_ENGINE_RIG_H

#include "engine/settings.h"

/* Starts as {0}, and is constant once started. */
typedef struct Rig {
    const Settings *settings;
    Array array;
    HrtfSet *hrtfs; /* NULL unless the renderer needs them */
    Renderer *renderer;
    RendererSettings rendering;
    double plane_reach_deg; /* plane waves can come from this far to either side */
} Rig;

/* Reads the files. The settings outlive the rig. */
bool rig_load(Rig *rig, const Settings *settings, Error *error);

/* Makes the renderer. */
bool rig_start(Rig *rig, const RendererSettings *rendering, Error *error);

void rig_clear(Rig *rig);

/* Where the settings put the listener, or else the reference seat. */
Pose rig_listener(const Rig *rig);

/* Any thread, once started: the nearest position in reach, and whether a position is that. */
Point rig_reach(const Rig *rig, Point position, bool plane);
bool rig_reaches(const Rig *rig, Point position, bool plane);

#endif
