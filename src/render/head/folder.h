/* Folds the array and the HRTFs into one filter pair for a voice at rest.
 *
 * It measures rather than computes: a click goes through a virtual array of its own, a few blocks
 * at a time. So the filter is what the array renderer does, whatever that is. */
#ifndef WFSMIX_RENDER_HEAD_FOLDER_H
#define WFSMIX_RENDER_HEAD_FOLDER_H

#include "dsp/convolver.h"
#include "render/head/hrtf_table.h"
#include "scene/array.h"

/* All but creation and destruction suits the audio thread. */
typedef struct Folder Folder;

/* The table and the convolver outlive the folder. */
Folder *folder_create(const RendererSettings *settings, const Array *array, const HrtfTable *table,
                      Convolver *convolver, Error *error);
void folder_destroy(Folder *folder);

/* The room that a filter needs. */
size_t folder_filter_blocks(const Folder *folder);

/* Starts on the place of a voice, at a gain of 1, and drops any earlier job. `disturbed` says that
 * the listener or the muted speakers differ from those of the last job. */
void folder_start(Folder *folder, const Voice *voice, ConvolverFilter *filter, bool disturbed);

/* Does a bounded piece of the job, with the listener and the muted speakers of `conditions`, which
 * must hold throughout. Returns true once the filter is complete. */
bool folder_work(Folder *folder, const RenderInput *conditions);

#endif
