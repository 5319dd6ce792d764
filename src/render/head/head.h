/* Mono sources round a head, each through the HRTFs of its bearing, mixed to two ears. */
#ifndef WFSMIX_RENDER_HEAD_HEAD_H
#define WFSMIX_RENDER_HEAD_HEAD_H

#include "render/head/hrtf_table.h"

typedef struct Head Head;

/* The table outlives the head. The other functions suit the audio thread. */
Head *head_create(const HrtfTable *table, size_t source_count, Error *error);
void head_destroy(Head *head);

/* Cuts off what still rings of a source. */
void head_forget(Head *head, size_t source);

/* Takes a block of a source, or NULL for silence, and its bearing at the last frame. A source that
 * has been silent starts at that bearing; otherwise it moves there over the block. */
void head_add(Head *head, size_t source, const float *samples, Bearing bearing);

/* Adds the block to both ears, and starts the next one. */
void head_mix_into(Head *head, float *const *ears);

#endif
