/* Equalised head-related impulse responses for any bearing, interpolated in magnitude and delay. */
#ifndef WFSMIX_RENDER_HEAD_HRTF_TABLE_H
#define WFSMIX_RENDER_HEAD_HRTF_TABLE_H

#include "base/error.h"
#include "render/head/bearing.h"
#include "scene/hrtf_set.h"

enum { HRTF_MAX_BLOCKS = 8 }; /* at the highest rate */

/* Constant once made, so any number of threads may share it. */
typedef struct HrtfTable HrtfTable;

HrtfTable *hrtf_table_create(const HrtfSet *set, int rate_hz, Error *error);
void hrtf_table_destroy(HrtfTable *table);

/* The length of a response. */
size_t hrtf_table_blocks(const HrtfTable *table);

/* Where in a response the sound would reach the middle of the head. */
size_t hrtf_table_latency_frames(const HrtfTable *table);

/* Suits the audio thread. */
void hrtf_table_response(const HrtfTable *table, Bearing bearing, Ear ear, float *response);

#endif
