/* The diffuse reverberation of a listening room, at two ears. */
#ifndef WFSMIX_RENDER_HEAD_ROOM_H
#define WFSMIX_RENDER_HEAD_ROOM_H

#include "base/error.h"

#include <stddef.h>

enum { ROOM_MAX_SENDS = 2, ROOM_LONGEST_S = 10 };

typedef struct Room Room;

/* Each send rings in the room on its own, so that they add in power and never cancel. */
Room *room_create(double reverberation_s, int rate_hz, size_t send_count, Error *error);
void room_destroy(Room *room);

size_t room_tail_frames(const Room *room);

/* Audio thread. Adds a block of reverberation to the direct sound in `ears`, and lowers both so
 * that they are as loud as a direct sound that has the sends' total power. The sends are not the
 * ears. */
void room_process(Room *room, const float *const *sends, float *const *ears);

#endif
