#include "engine/mix/placement.h"

#include "scene/laws.h"

#include <string.h>

/* An object at the very seat would forget its azimuth. */
static const double LEAST_DISTANCE_M = 1e-6;
static const Point NO_OFFSET = {0, 0};

static void reset_edit(Edit *edit, const SceneObject *object) {
    edit->moved = edit->solo = false;
    edit->mute = object->mute;
    edit->gain_db = object->gain_db;
}

void placement_init(Placement *placement, const Source *source, Fit fit) {
    placement->source = source;
    placement->fit = fit;
    placement->knob_gain = 1;
    placement->shown_count = source->upmixed ? 0 : source->scene.object_count;
    for (size_t i = 0; i < source->scene.object_count; i++) {
        reset_edit(&placement->objects[i].edit, &source->scene.objects[i]);
        placement->objects[i].given = source->scene.objects[i].position;
    }
}

void placement_inherit(Placement *placement, const Placement *earlier) {
    const size_t count = placement->source->scene.object_count;
    /* Otherwise the file has changed in between. */
    if (count == earlier->source->scene.object_count)
        for (size_t i = 0; i < count; i++)
            placement->objects[i].edit = earlier->objects[i].edit;
}

static double asked_width_deg(const Placement *placement, const Panel *panel) {
    return isnan(panel->width_deg) ? placement->source->scene.width_deg : panel->width_deg;
}

static double asked_ambience_db(const Placement *placement, const Panel *panel) {
    return isnan(panel->ambience_gain_db) ? placement->source->scene.ambience_gain_db
                                          : panel->ambience_gain_db;
}

static Point scene_position(const Placement *placement, size_t index, double width_deg) {
    const Scene *scene = &placement->source->scene;
    Point position = placement->objects[index].given;
    if (width_deg != scene->width_deg)
        position =
            point_from_polar(pan_rewiden(point_azimuth(position), scene->width_deg, width_deg),
                             point_length(position));
    return scene->objects[index].plane ? position : fit_point(&placement->fit, position);
}

static const Knob *knob_for(const Placement *placement, size_t index, double setting) {
    const Knob *knob = atomic_load(&placement->knob);
    return knob && setting >= 0 && index < knob->arrangements.object_count ? knob : NULL;
}

static Point asked_position(const Placement *placement, const Panel *panel, size_t index) {
    const Edit *edit = &placement->objects[index].edit;
    const Knob *knob = knob_for(placement, index, panel->knob);
    return edit->moved ? edit->position
           : knob      ? knob_position(knob, index, panel->knob)
                       : scene_position(placement, index, asked_width_deg(placement, panel));
}

static Point moved_position(Point from, const Command *command) {
    switch (command->type) {
    case COMMAND_OBJECT_X:
        return (Point){command->value, from.y};
    case COMMAND_OBJECT_Y:
        return (Point){from.x, command->value};
    case COMMAND_OBJECT_AZIMUTH:
        return point_from_polar(wrap_degrees(command->value),
                                fmax(point_length(from), LEAST_DISTANCE_M));
    case COMMAND_OBJECT_DISTANCE:
        return point_from_polar(point_azimuth(from), fmax(command->value, LEAST_DISTANCE_M));
    default:
        return command->point;
    }
}

static void edit_object(Placement *placement, const Panel *panel, const Command *command) {
    Edit *edit = &placement->objects[command->index].edit;
    switch (command->type) {
    case COMMAND_OBJECT_POSITION:
    case COMMAND_OBJECT_X:
    case COMMAND_OBJECT_Y:
    case COMMAND_OBJECT_AZIMUTH:
    case COMMAND_OBJECT_DISTANCE:
        edit->position =
            panel_bound(moved_position(asked_position(placement, panel, command->index), command));
        edit->moved = true;
        break;
    case COMMAND_OBJECT_RELEASE:
        edit->moved = false;
        break;
    case COMMAND_OBJECT_GAIN:
        edit->gain_db = clamp(command->value, MIN_GAIN_DB, MAX_GAIN_DB);
        break;
    case COMMAND_OBJECT_MUTE:
        edit->mute = command->value != 0;
        break;
    case COMMAND_OBJECT_SOLO:
        edit->solo = command->value != 0;
        break;
    default:
        break;
    }
}

void placement_apply(Placement *placement, const Panel *panel, const Command *command) {
    const Scene *scene = &placement->source->scene;
    const bool turns_knob = command->type == COMMAND_KNOB ||
                            (command->type == COMMAND_KNOB_SWEEP && command->value > 0);
    for (size_t i = 0; turns_knob && i < scene->object_count; i++)
        placement->objects[i].edit.moved = false;
    for (size_t i = 0; command->type == COMMAND_RESET && i < scene->object_count; i++)
        reset_edit(&placement->objects[i].edit, &scene->objects[i]);
    if (command->index < scene->object_count)
        edit_object(placement, panel, command);
}

static Point step_offset(PointFollower *follower, Point offset, const Pace *pace, bool at_once) {
    if (at_once)
        *follower = point_follower_at(offset);
    return follow_point(follower, offset, pace);
}

static double step_value(Follower *follower, double target, const Pace *pace, bool at_once) {
    if (at_once)
        *follower = follower_at(target);
    return follow(follower, target, pace);
}

static void step_positions(Placement *placement, const Panel *panel) {
    const Scene *scene = &placement->source->scene;
    const Knob *plan = atomic_load(&placement->knob);
    double scene_power = 0, knob_power = 0;
    for (size_t i = 0; i < placement->shown_count; i++) {
        Placed *object = &placement->objects[i];
        Edit *edit = &object->edit;
        const Point unturned = scene_position(placement, i, placement->width_deg.value);
        const Knob *knob = knob_for(placement, i, panel->knob_now.value);
        const Point to_knob =
            knob ? point_subtract(knob_position(knob, i, panel->knob_now.value), unturned)
                 : NO_OFFSET;
        const Point turned = point_add(
            unturned, step_offset(&edit->by_knob, to_knob, &panel->scene_pace, !object->present));
        const Point to_hand = edit->moved ? point_subtract(edit->position, turned) : NO_OFFSET;
        object->position = point_add(
            turned, step_offset(&edit->by_hand, to_hand, &panel->place_pace, !object->present));
        if (plan) {
            const bool plane = scene->objects[i].plane;
            scene_power += knob_heard_power(plan, i, unturned, plane);
            knob_power += knob_heard_power(plan, i, turned, plane);
        }
    }
    placement->knob_gain = knob_power > 0 ? sqrt(scene_power / knob_power) : 1;
}

static void step_gains(Placement *placement, const Panel *panel) {
    bool soloing = false;
    for (size_t i = 0; i < placement->shown_count; i++)
        soloing = soloing || placement->objects[i].edit.solo;
    const double fit_gain = gain_from_db(placement->fit.gain_db);
    for (size_t i = 0; i < placement->shown_count; i++) {
        Placed *object = &placement->objects[i];
        Edit *edit = &object->edit;
        const bool heard = !edit->mute && (edit->solo || !soloing);
        const double gain = step_value(&edit->gain, heard ? gain_from_db(edit->gain_db) : 0,
                                       &panel->gain_pace, !object->present);
        const bool plane = placement->source->scene.objects[i].plane;
        object->gain = (float)(gain * placement->knob_gain * (plane ? 1 : fit_gain));
    }
    const double ambience = soloing ? 0 : gain_from_db(asked_ambience_db(placement, panel));
    step_value(&placement->ambience_gain, ambience, &panel->gain_pace, !placement->started);
}

void placement_step(Placement *placement, const Panel *panel, const DeckBlock *block) {
    const size_t count = placement->source->scene.object_count;
    for (size_t i = 0; block && i < count; i++) {
        if (block->present[i]) {
            placement->objects[i].given = block->positions[i];
            placement->shown_count = max_size(placement->shown_count, i + 1);
        }
    }
    step_value(&placement->width_deg, asked_width_deg(placement, panel), &panel->angle_pace,
               !placement->started);
    /* What was not present a block ago has nowhere to glide from. */
    step_positions(placement, panel);
    step_gains(placement, panel);
    for (size_t i = 0; block && i < count; i++)
        placement->objects[i].present = block->present[i];
    placement->started = true;
}

void placement_describe(const Placement *placement, const Panel *panel, EngineState *state) {
    const Scene *scene = &placement->source->scene;
    state->object_count = placement->shown_count;
    for (size_t i = 0; i < placement->shown_count; i++) {
        const Placed *object = &placement->objects[i];
        ObjectState *shown = &state->objects[i];
        memcpy(shown->name, scene->objects[i].name, NAME_BYTES);
        shown->position = asked_position(placement, panel, i);
        shown->gain_db = object->edit.gain_db;
        shown->mute = object->edit.mute;
        shown->solo = object->edit.solo;
        shown->plane = scene->objects[i].plane;
        shown->moved = object->edit.moved;
        shown->present = object->present || !placement->source->upmixed;
    }
    state->has_ambience = placement->source->has_ambience;
    state->ambience_gain_db = asked_ambience_db(placement, panel);
    state->width_deg = asked_width_deg(placement, panel);
    state->knob_gain_db = db_from_gain(placement->knob_gain);
    state->fit = placement->fit;
    state->distance_m = scene->distance_m;
}
