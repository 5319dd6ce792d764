/* Where each of a track's objects stands and how loud it is: the source's word, then the width, the
 * fit, the knob and a controller's hand. Audio thread. */
#ifndef WFSMIX_ENGINE_MIX_PLACEMENT_H
#define WFSMIX_ENGINE_MIX_PLACEMENT_H

#include "engine/knob.h"
#include "engine/mix/deck.h"
#include "engine/mix/panel.h"
#include "scene/reshape.h"

/* What a controller has done to an object. The followers smooth offsets rather than positions, so
 * that a path is followed exactly. */
typedef struct Edit {
    bool moved, mute, solo;
    Point position;
    double gain_db;
    PointFollower by_knob, by_hand;
    Follower gain;
} Edit;

typedef struct Placed {
    Edit edit;
    Point given;    /* by the source */
    bool present;   /* in the latest block */
    Point position; /* as heard in this block, like the gain */
    float gain;
} Placed;

typedef struct Placement {
    const Source *source;
    Fit fit;
    _Atomic(Knob *) knob; /* NULL until it is planned, which another thread may do later */
    Placed objects[MAX_OBJECTS];
    size_t shown_count; /* an up-mix's slots count once they have been used */
    bool started;
    double knob_gain; /* makes up for what the knob does to the loudness */
    Follower width_deg, ambience_gain;
} Placement;

void placement_init(Placement *placement, const Source *source, Fit fit);

/* For another go at the same track. */
void placement_inherit(Placement *placement, const Placement *earlier);

/* Ignores commands that are not its own. */
void placement_apply(Placement *placement, const Panel *panel, const Command *command);

/* Moves on by a block; with no new block from the source, NULL. */
void placement_step(Placement *placement, const Panel *panel, const DeckBlock *block);

/* All about the objects but their levels and reach. */
void placement_describe(const Placement *placement, const Panel *panel, EngineState *state);

#endif
