/* Collects the speakers of an array file of any format, and names the line of a conflict. */
#ifndef WFSMIX_IO_ARRAY_BUILDER_H
#define WFSMIX_IO_ARRAY_BUILDER_H

#include "base/error.h"
#include "scene/array.h"

#define MAX_SPEAKER_DISTANCE_M 100.0 /* from the seat */
#define MIN_SPEAKER_SPACING_M 0.005  /* any closer, and two speakers are one typed twice */
#define DEFAULT_CROSSOVER_HZ 100.0

typedef struct ArrayBuilder {
    const char *name; /* of the file */
    Array *array;
    unsigned lines[MAX_SPEAKERS]; /* where each speaker was given */
} ArrayBuilder;

/* Empties the array. */
void array_builder_start(ArrayBuilder *builder, const char *name, Array *array);

/* Refuses a speaker past the limits, on a channel that is taken, or in another one's place. */
bool array_builder_add(ArrayBuilder *builder, Speaker speaker, unsigned line, Error *error);

/* NULL if no speaker has the channel yet. */
Speaker *array_builder_find(ArrayBuilder *builder, int channel);

/* Puts the speakers in channel order, and refuses an array that cannot make a sound field. */
bool array_builder_finish(ArrayBuilder *builder, Error *error);

/* The unit vector of an azimuth, exact along the axes so that a straight wall is straight. */
Point array_direction(double azimuth_deg);

#endif
