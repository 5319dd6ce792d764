/* For the headphone renderers: a head with known cues, playing a voice, and measuring two ears. */
#ifndef WFSMIX_TESTS_SUPPORT_LISTENING_H
#define WFSMIX_TESTS_SUPPORT_LISTENING_H

#include "render/headphones.h"
#include "support/stage.h"

/* How a set of the model head was "measured". Fields left at 0 get an ordinary value. */
typedef struct Rigging {
    double rate_hz, step_deg, gain;
    bool separate_delays;
    bool thin; /* through a loudspeaker that falls by 6 dB per octave below 1 kHz */
} Rigging;

/* A head whose right ear leads by 650 us and is louder by 12 dB, times the sine of the azimuth. */
const HrtfSet *model_head(Rigging rigging);
double model_head_lead_us(double azimuth_deg);
double model_head_difference_db(double azimuth_deg);

/* Defines a Direction that need not use all of its arguments. */
#define MAYBE_UNUSED __attribute__((unused))
#define DIRECTION(name)                                                                            \
    static void name(MAYBE_UNUSED void *context, MAYBE_UNUSED double end_s,                        \
                     MAYBE_UNUSED Voice *voice, MAYBE_UNUSED RenderInput *input)

typedef struct Performance {
    Sound signal; /* mono */
    Point position;
    bool plane;
    Pose listener;
    Direction direct; /* or NULL */
    void *context;
} Performance;

/* stage_play() with a listener. Destroys the renderer. */
Sound perform(Renderer *renderer, Performance performance);

/* A unit impulse and silence. */
Sound listening_click(double duration_s, int rate_hz);

/* Of two impulse responses: how much earlier the right one is, by phase from 200 to 1200 Hz. */
double ears_lead_us(Sound ears);

/* Of an impulse response: the mean power gain over a third of an octave. */
double ear_level_db(Sound ears, Ear ear, double centre_hz);

/* The right ear's level over the left's there. */
double ears_difference_db(Sound ears, double centre_hz);

#endif
