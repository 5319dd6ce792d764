#include "render/head/folder.h"

#include "render/head/virtual_array.h"

/* Per call: a dozen voices are folded within a second, and no block costs much more than a live
 * one. */
enum { BLOCKS_AT_A_TIME = 2 };
/* What is cut from the filter's ends changes no frequency by more than this, against the filter's
 * mean level. */
static const double TOLERANCE_DB = -50;

struct Folder {
    _Alignas(POOL_ALIGNMENT) float ears[EAR_COUNT][BLOCK_FRAMES];
    Pool pool;
    Renderer *array;
    Convolver *convolver;
    size_t blocks;
    Voice voice;
    ConvolverFilter *filter;
    size_t settling_blocks, done_blocks;
    bool ringing; /* from a job that was dropped */
};

static const float CLICK[BLOCK_FRAMES] = {1}, SILENCE[BLOCK_FRAMES];

Folder *folder_create(const RendererSettings *settings, const Array *array, const HrtfTable *table,
                      Convolver *convolver, Error *error) {
    Folder *folder = POOL_NEW_OWNER(Folder, error);
    if (!folder)
        return NULL;
    RendererSettings one_voice = *settings;
    one_voice.voice_capacity = 1;
    folder->convolver = convolver;
    folder->array = virtual_array_create(&one_voice, array, table, error);
    if (!folder->array) {
        folder_destroy(folder);
        return NULL;
    }
    folder->blocks = folder->array->tail_frames / BLOCK_FRAMES + 1;
    return folder;
}

void folder_destroy(Folder *folder) {
    if (!folder)
        return;
    if (folder->array)
        folder->array->destroy(folder->array);
    pool_release(&folder->pool);
}

size_t folder_filter_blocks(const Folder *folder) {
    return folder->blocks;
}

void folder_start(Folder *folder, const Voice *voice, ConvolverFilter *filter, bool disturbed) {
    folder->voice = *voice;
    folder->voice.gain = 1;
    folder->filter = filter;
    folder->settling_blocks = disturbed || folder->ringing ? folder->blocks : 0;
    folder->done_blocks = 0;
    folder->ringing = true;
}

static void render(Folder *folder, const RenderInput *conditions, const float *samples) {
    folder->voice.samples = samples;
    folder->voice.fresh = samples == CLICK;
    const RenderInput input = {.voices = &folder->voice,
                               .voice_count = 1,
                               .listener = conditions->listener,
                               .muted = conditions->muted};
    folder->array->process(folder->array, &input,
                           (float *const[]){folder->ears[EAR_LEFT], folder->ears[EAR_RIGHT]});
}

bool folder_work(Folder *folder, const RenderInput *conditions) {
    for (int turn = 0; turn < BLOCKS_AT_A_TIME && folder->done_blocks < folder->blocks; turn++) {
        if (folder->settling_blocks > 0) {
            folder->settling_blocks--;
            render(folder, conditions, NULL);
            continue;
        }
        render(folder, conditions, folder->done_blocks == 0 ? CLICK : SILENCE);
        convolver_set_partition(folder->convolver, folder->filter, folder->done_blocks++,
                                folder->ears[EAR_LEFT], folder->ears[EAR_RIGHT]);
    }
    if (folder->done_blocks < folder->blocks)
        return false;
    convolver_filter_trim(folder->filter, gain_from_db(TOLERANCE_DB));
    folder->ringing = false;
    return true;
}
