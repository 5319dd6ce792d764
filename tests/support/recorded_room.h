/* A simulated room with microphones and players in it. Memory comes from test_take(). */
#ifndef WFSMIX_TESTS_SUPPORT_RECORDED_ROOM_H
#define WFSMIX_TESTS_SUPPORT_RECORDED_ROOM_H

#include "scene/microphones.h"
#include "support/sound.h"

/* Bars of microphones 5 cm apart and 1.4 m high, on an ellipse around (0, 2.75) that they face. */
MicrophoneLayout room_ring(size_t bar_count, size_t per_bar);

/* Writes a layout as a file in the scratch folder, and returns the path. */
const char *room_write_layout(const char *name, const MicrophoneLayout *layout);

/* Random places inside that ring, from 1.2 to 1.7 m high and at least 0.8 m apart; up to 8. */
void room_scatter(Place *places, size_t count, uint64_t seed);

/* A mono part of pitched notes, breath noise and rests, with a deviation of 0.05. The seed decides
 * its register, pace and timbre. */
Sound room_player(double duration_s, int rate_hz, uint64_t seed);

/* Adds what the microphones hear of a mono sound to their channels of a recording, by the image
 * method (Allen and Berkley), in a box of 8 by 7 by 3.2 m. The direct sound has a gain of 1 at 1 m.
 * With a reverberation time of 0 there are no walls. */
void room_record(Sound recording, const MicrophoneLayout *layout, Sound dry, Place place,
                 double reverberation_s);

/* Adds noise of its own to each channel, so many dB under their mean power. */
void room_add_noise(Sound recording, double below_db, uint64_t seed);

/* The correlation coefficient of two signals, without any shift. */
double room_likeness(const float *a, const float *b, size_t frames);

#endif
