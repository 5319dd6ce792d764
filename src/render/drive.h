/* The driving function of an array: what each speaker gets of a voice at one position.
 *
 * The array renderer does exactly this to a voice at rest, before trims:
 *
 *     feed[speaker] = sum over bands of
 *         voice.gain * level * gains[band][speaker] * delay[speaker](filter[band](samples))
 *
 * The band filters are recursive, and differ between positions only by the equaliser. Delays
 * include the renderer's latency and leave trims out. Speakers are indexed like Array.speakers.
 *
 * Only creating and destroying allocate: the rest suits the audio thread. One thread at a time may
 * use a driver, unless a function says otherwise. */
#ifndef WFSMIX_RENDER_DRIVE_H
#define WFSMIX_RENDER_DRIVE_H

#include "render/renderer.h"
#include "scene/array.h"

#include <complex.h>

typedef enum Band {
    BAND_LOW,  /* below the aliasing frequency: every speaker that the wave passes */
    BAND_HIGH, /* above it: only those between the object and the audience */
    BAND_SUB,  /* below the subwoofers' crossover; silent if the array has none */
    BAND_COUNT,
} Band;

enum {
    DRIVE_TAPS = 17,              /* of the filter that makes a fractional delay */
    DRIVE_EQUALISER_WEIGHTS = 41, /* responses add as these do, so they may be interpolated */
};

typedef struct Drive {
    Point position; /* within reach */
    bool plane;
    float level; /* the distance law */
    float gains[BAND_COUNT][MAX_SPEAKERS];
    float delay_frames[MAX_SPEAKERS];
    float equaliser[DRIVE_EQUALISER_WEIGHTS];
} Drive;

typedef struct Driver Driver;

/* Uses the settings' rate and low_latency. Copies the array. */
Driver *driver_create(const RendererSettings *settings, const Array *array, Error *error);
void driver_destroy(Driver *driver);

/* The array renderer's latency and tail, if no trim has a delay. Any thread. */
size_t driver_latency_frames(const Driver *driver);
size_t driver_tail_frames(const Driver *driver);

/* No tap of drive_taps() lies at this frame or later. Any thread. */
size_t driver_span_frames(const Driver *driver);

/* As Renderer.reach, for the array as it was built. Any thread. */
Point driver_reach(const Driver *driver, Point position, bool plane);

/* As RenderInput.muted. Returns whether that changed anything, which makes all drives stale. */
bool driver_set_muted(Driver *driver, const bool *muted);

/* Fills in all but the equaliser, from the voice's position, plane and reference distance. It is
 * cheap enough for every block of a moving voice. */
void drive_place(const Driver *driver, const Voice *voice, Drive *drive);

/* Fills in the equaliser of a placed drive, at some ten times the cost of placing it. */
void drive_equalise(Driver *driver, Drive *drive);

/* The band filters, equaliser included and `level` left out: at one frequency, and as the first
 * `frames` of their impulse responses. */
void drive_band_responses(const Driver *driver, const Drive *drive, double frequency_hz,
                          double complex responses[BAND_COUNT]);
void drive_band_impulses(const Driver *driver, const Drive *drive,
                         float *const impulses[BAND_COUNT], size_t frames);

/* One speaker's gain and delay in one band, as the taps of a filter; returns the frame of the
 * first. Within the band, and up to 0.35 of the rate, they equal the plain gain and delay to -55
 * dB. */
size_t drive_taps(const Driver *driver, const Drive *drive, Band band, size_t speaker,
                  float taps[DRIVE_TAPS]);

/* All of it, `level` included: each speaker's response at one frequency. */
void drive_responses(const Driver *driver, const Drive *drive, double frequency_hz,
                     double complex *responses);

#endif
