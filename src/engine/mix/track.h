/* A track that is ready to play: turns its deck's blocks into the renderer's voices. */
#ifndef WFSMIX_ENGINE_MIX_TRACK_H
#define WFSMIX_ENGINE_MIX_TRACK_H

#include "dsp/gliding_delay.h"
#include "engine/mix/bus.h"
#include "engine/mix/passage.h"
#include "engine/mix/placement.h"
#include "render/ambience.h"

/* The voices that a track may need besides those of its objects: the ambience and plain stereo. */
enum { TRACK_EXTRA_VOICES = AMBIENCE_WAVES + 2 };

/* Where one signal leaves the track. */
typedef struct Outlet {
    VoiceClaim claim;
    GlidingDelay travel; /* with no ring if it is heard at once */
    double travel_frames;
    int64_t frames_to_empty; /* until the ring holds only silence, and can rest */
    float level;
} Outlet;

typedef struct Track {
    /* Constant once it has been handed to the audio thread. */
    Pool pool;
    Deck *deck;
    size_t index; /* in the playlist */
    char title[256];
    char files[MAX_OBJECTS][SHOWN_FILE_BYTES], ambience_file[SHOWN_FILE_BYTES];
    double start_s;
    double gain; /* that normalises its loudness */
    bool seekable;

    atomic_bool knob_tried; /* it has its knob, or will get none */

    /* The audio thread's. */
    Placement placement;
    Passage arrival, departure;
    int64_t frames_over; /* since its last sample */

    Outlet *outlets; /* the objects', then the extra ones */
    Ambience *ambience;
    Renderer *remixer;
    Voice *unmixed; /* the objects as the remixer takes them */
    float **extras; /* the samples of the extra outlets */
    float *envelope;
    float ambience_level;
    bool departing, knob_asked;
} Track;

/* Not on the audio thread. Takes over the deck, also on failure. */
Track *track_create(Deck *deck, const Rig *rig, Fit fit, Error *error);
void track_destroy(Track *track);

static inline size_t track_voice_count(const Track *track) {
    return deck_source(track->deck)->scene.object_count + TRACK_EXTRA_VOICES;
}

/* Plays the block that begins at `frame` on the transport's clock. */
void track_play(Track *track, const Panel *panel, int64_t frame, Bus *bus);

/* Whether it has nothing more to give at `frame`, but for its tail. */
bool track_is_over(const Track *track, int64_t frame);

/* How long its delays go on giving after its last sample. */
int64_t track_tail_frames(const Track *track);

/* Lets go of its voices. */
void track_leave(Track *track, Bus *bus);

double track_time_s(const Track *track);
void track_describe(const Track *track, const Panel *panel, EngineState *state);

#endif
