/* Runs the separator over a whole sound, and scores what it gives. */
#ifndef WFSMIX_TESTS_SUPPORT_SEPARATION_H
#define WFSMIX_TESTS_SUPPORT_SEPARATION_H

#include "analysis/separator.h"
#include "support/sound.h"

typedef struct SoundReader {
    Sound sound;
    size_t position;
    size_t largest_read;
} SoundReader;

StereoInput sound_input(SoundReader *reader);

typedef struct Separation {
    Sound objects;         /* the slots that were ever present, in their order */
    double **azimuths_deg; /* [object][block]; NaN while it is absent */
    size_t block_count;
    Sound ambience;
    size_t most_ahead_frames; /* that had been read past the first frame of a block */
    size_t largest_read;
} Separation;

/* The settings' rate is the sound's, and a thread count of 0 is 1. */
Separation separate(Sound mix, SeparatorSettings settings);

double separation_azimuth_deg(const Separation *separation, size_t object, double time_s);

/* The object that stands nearest to an azimuth at some time, and how far off it is. */
size_t separation_nearest(const Separation *separation, double azimuth_deg, double time_s);
double separation_miss_deg(const Separation *separation, double azimuth_deg, double time_s);

/* Objects panned as separator.h says, plus the ambience. */
Sound separation_remix(const Separation *separation);

/* The mean over stems of the best object's signal-to-distortion ratio, with no rescaling. */
double sdr_db(Sound objects, Sound stems);

#endif
