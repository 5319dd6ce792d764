/* The knob of one track: its arrangements, and what it takes to keep them equally loud. */
#ifndef WFSMIX_ENGINE_KNOB_H
#define WFSMIX_ENGINE_KNOB_H

#include "engine/rig.h"
#include "engine/source.h"
#include "scene/knob/arrangements.h"

/* Plain data; free() it. It moves the first `arrangements.object_count` objects. */
typedef struct Knob {
    Arrangements arrangements; /* as the listener has them; knob_position() gives the room's view */
    Pose listener;
    bool on_head; /* the distance law of binaural-direct holds */
    double reference_m;
    double powers[MAX_OBJECTS]; /* of each object at the reference distance, in any unit */
    char names[MAX_OBJECTS][NAME_BYTES];
} Knob;

/* For a source that is open, on a started rig. `input` is surveyed for the objects' levels and
 * spectra; if it cannot be read twice, pass NULL, and they are taken to be alike. */
Knob *knob_plan(const Source *source, const char *input, const Rig *rig, const Reporter *reporter,
                Error *error);

/* The knob that rendering an input with these settings would have. */
Knob *knob_plan_input(const char *input, const Settings *settings, const Reporter *reporter,
                      Error *error);

/* --- Any thread. */

/* `setting` runs from 0 to 1; stop n of N is at n / (N - 1). */
Point knob_position(const Knob *knob, size_t object, double setting);
Point knob_stop(const Knob *knob, size_t object, size_t stop);

/* What an object adds to the loudness from a position. */
double knob_heard_power(const Knob *knob, size_t object, Point position, bool plane);

#endif
