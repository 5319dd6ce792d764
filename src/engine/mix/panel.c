#include "engine/mix/panel.h"

#include "scene/scene.h"

#include <string.h>

static double knob_at_start(const Settings *settings) {
    return !isnan(settings->knob) ? settings->knob : isnan(settings->knob_sweep_s) ? KNOB_OFF : 0;
}

static void reset_scene_controls(Panel *panel) {
    const Settings *settings = panel->rig->settings;
    panel->width_deg = panel->ambience_gain_db = NAN;
    panel->knob = knob_at_start(settings);
    panel->sweep_s = isnan(settings->knob_sweep_s) ? 0 : settings->knob_sweep_s;
    panel->sweep_direction = 1;
}

void panel_init(Panel *panel, const Rig *rig) {
    const Settings *settings = rig->settings;
    const int rate_hz = rig->rendering.rate_hz;
    *panel = (Panel){
        .rig = rig,
        /* Quick enough to feel immediate, and slow enough to smooth 50 messages a second. */
        .gain_pace = pace_make(rate_hz, 0.003, INFINITY, 1e-6),
        /* Any faster, and the array renderer fades over a jump, which takes longer. */
        .place_pace = pace_make(rate_hz, 0.005, 100, 1e-6),
        .angle_pace = pace_make(rate_hz, 0.006, 2000, 1e-5),
        .knob_pace = pace_make(rate_hz, 0.03, 1.5, 1e-7),
        .scene_pace = pace_make(rate_hz, 0.03, 40, 1e-6),
        .fade_pace = pace_make(rate_hz, 0.008, INFINITY, 1e-4),
        .master_gain_db = settings->gain_db,
        .plain_stereo = settings->plain_stereo,
        .listener = rig->rendering.listener,
        .listener_placed = !isnan(settings->listener.position.x),
        .yaw_now = follower_at(rig->rendering.listener.yaw_deg),
        .seat_now = point_follower_at(rig->rendering.listener.position),
        .master_follower = follower_at(gain_from_db(settings->gain_db)),
        .plain_follower = follower_at(settings->plain_stereo),
        .running_follower = follower_at(1),
        .running = {1, 1},
    };
    reset_scene_controls(panel);
    panel->knob_now = follower_at(panel->knob);
    for (size_t i = 0; i < rig->array.speaker_count; i++)
        panel->speakers_muted[i] = rig->array.speakers[i].mute;
}

Point panel_bound(Point position) {
    const double distance_m = hypot(position.x, position.y);
    return distance_m > MAX_DISTANCE_M ? point_from_polar(point_azimuth(position), MAX_DISTANCE_M)
                                       : position;
}

void panel_apply(Panel *panel, const Command *command) {
    const double value = command->value;
    switch (command->type) {
    case COMMAND_AMBIENCE_GAIN:
        panel->ambience_gain_db = clamp(value, MIN_GAIN_DB, MAX_GAIN_DB);
        break;
    case COMMAND_WIDTH:
        panel->width_deg = clamp(value, MIN_WIDTH_DEG, MAX_WIDTH_DEG);
        break;
    case COMMAND_KNOB:
        panel->knob = value < 0 ? KNOB_OFF : fmin(value, 1);
        panel->sweep_s = 0;
        break;
    case COMMAND_KNOB_SWEEP:
        panel->sweep_s = value > 0 ? fmax(value, 1) : 0;
        panel->knob = value > 0 ? fmax(panel->knob, 0) : panel->knob;
        break;
    case COMMAND_PLAIN_STEREO:
        panel->plain_stereo = value != 0;
        break;
    case COMMAND_RESET:
        reset_scene_controls(panel);
        break;
    case COMMAND_MASTER_GAIN:
        panel->master_gain_db = clamp(value, MIN_GAIN_DB, MAX_GAIN_DB);
        break;
    case COMMAND_PANIC:
        panel->panic = value != 0;
        break;
    case COMMAND_LISTENER_POSITION:
        panel->listener.position = panel_bound(command->point);
        panel->listener_placed = true;
        break;
    case COMMAND_LISTENER_YAW:
        panel->listener.yaw_deg = wrap_degrees(value);
        panel->listener_placed = true;
        break;
    case COMMAND_SPEAKER_MUTE:
        if (command->index < panel->rig->array.speaker_count)
            panel->speakers_muted[command->index] = value != 0;
        break;
    case COMMAND_PAUSE:
        panel->paused = value != 0;
        break;
    default:
        break;
    }
}

static void step_knob(Panel *panel) {
    if (panel->sweep_s > 0) {
        panel->knob += panel->sweep_direction * BLOCK_FRAMES /
                       (panel->sweep_s * panel->rig->rendering.rate_hz);
        if (panel->knob <= 0 || panel->knob >= 1)
            panel->sweep_direction = panel->knob <= 0 ? 1 : -1;
        panel->knob = clamp(panel->knob, 0, 1);
    }
    /* Switching on or off is no turn: each object then makes its own way. */
    if (panel->knob < 0 || panel->knob_now.value < 0)
        panel->knob_now = follower_at(panel->knob);
    follow(&panel->knob_now, panel->knob, &panel->knob_pace);
}

static Ramp step_gain(Follower *follower, double target, const Pace *pace) {
    const float from = (float)follower->value;
    return (Ramp){from, (float)follow(follower, target, pace)};
}

void panel_step(Panel *panel, const Pose *walker) {
    step_knob(panel);
    if (walker && !panel->listener_placed)
        panel->listener = (Pose){walker->position, wrap_degrees(walker->yaw_deg)};
    follow_point(&panel->seat_now, panel->listener.position, &panel->place_pace);
    const double turns = round((panel->yaw_now.value - panel->listener.yaw_deg) / 360);
    follow(&panel->yaw_now, panel->listener.yaw_deg + 360 * turns, &panel->angle_pace);
    const double master = panel->panic ? 0 : gain_from_db(panel->master_gain_db);
    panel->master = step_gain(&panel->master_follower, master, &panel->gain_pace);
    panel->plain = step_gain(&panel->plain_follower, panel->plain_stereo, &panel->fade_pace);
    panel->running = step_gain(&panel->running_follower, !panel->paused, &panel->fade_pace);
}

void panel_describe(const Panel *panel, EngineState *state) {
    state->knob = panel->knob;
    state->knob_sweep_s = panel->sweep_s;
    state->plain_stereo = panel->plain_stereo;
    state->master_gain_db = panel->master_gain_db;
    state->panic = panel->panic;
    state->paused = panel->paused;
    state->listener = panel->listener;
    memcpy(state->speakers_muted, panel->speakers_muted, sizeof state->speakers_muted);
}
