/* The controls that outlast a track, and their smoothed values. Audio thread. */
#ifndef WFSMIX_ENGINE_MIX_PANEL_H
#define WFSMIX_ENGINE_MIX_PANEL_H

#include "dsp/follower.h"
#include "engine/command.h"
#include "engine/rig.h"
#include "engine/state.h"

#define KNOB_OFF (-1.0)

/* A gain before a block and at its end. */
typedef struct Ramp {
    float from, to;
} Ramp;

typedef struct Panel {
    const Rig *rig;
    /* How fast gains, places, angles, the knob, whole arrangements and fades follow. */
    Pace gain_pace, place_pace, angle_pace, knob_pace, scene_pace, fade_pace;

    /* As asked for. A width or ambience gain that is NaN is the scene's own. */
    double width_deg, ambience_gain_db, master_gain_db;
    double knob, sweep_s, sweep_direction;
    bool plain_stereo, panic, paused;
    Pose listener;
    bool listener_placed; /* by a setting or a controller, so that a scene's path does not count */
    bool speakers_muted[MAX_SPEAKERS];

    /* As heard in this block. */
    Follower knob_now, yaw_now, master_follower, plain_follower, running_follower;
    PointFollower seat_now;
    Ramp master, plain, running;
} Panel;

void panel_init(Panel *panel, const Rig *rig);

/* Ignores commands that are not its own. */
void panel_apply(Panel *panel, const Command *command);

/* Moves on by a block. `walker` is where the scene has the listener, or NULL. */
void panel_step(Panel *panel, const Pose *walker);

/* Whether a pause has faded out. */
static inline bool panel_is_still(const Panel *panel) {
    return panel->running.from == 0 && panel->running.to == 0;
}

static inline Pose panel_listener_now(const Panel *panel) {
    return (Pose){panel->seat_now.value, panel->yaw_now.value};
}

/* Any position, brought within MAX_DISTANCE_M. */
Point panel_bound(Point position);

void panel_describe(const Panel *panel, EngineState *state);

#endif
