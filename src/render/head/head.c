#include "render/head/head.h"

#include "dsp/convolver.h"

typedef struct HeadSource {
    ConvolverInput input;
    ConvolverFilter filter;
    Bearing bearing; /* of the filter, once it has any partitions */
} HeadSource;

struct Head {
    Pool pool;
    const HrtfTable *table;
    Convolver *convolver;
    HeadSource *sources;
    ConvolverFilter spare;
    float **responses;
};

static bool take_parts(Head *head, size_t source_count, Error *error) {
    const size_t blocks = hrtf_table_blocks(head->table);
    head->sources = POOL_TAKE(&head->pool, HeadSource, source_count);
    for (size_t i = 0; head->sources && i < source_count; i++) {
        head->sources[i].input = convolver_input_take(&head->pool, blocks);
        head->sources[i].filter = convolver_filter_take(&head->pool, blocks);
    }
    head->spare = convolver_filter_take(&head->pool, blocks);
    head->responses = pool_take_rows(&head->pool, EAR_COUNT, blocks * BLOCK_FRAMES);
    if (head->pool.failed)
        return FAIL_MEMORY(error);
    head->convolver = convolver_create(error);
    return head->convolver;
}

Head *head_create(const HrtfTable *table, size_t source_count, Error *error) {
    Pool pool = {0};
    Head *head = POOL_TAKE(&pool, Head, 1);
    if (!head) {
        error_set(error, "out of memory");
        return NULL;
    }
    *head = (Head){.pool = pool, .table = table};
    if (take_parts(head, source_count, error))
        return head;
    head_destroy(head);
    return NULL;
}

void head_destroy(Head *head) {
    if (!head)
        return;
    convolver_destroy(head->convolver);
    pool_release(&head->pool);
}

void head_forget(Head *head, size_t source) {
    convolver_input_clear(&head->sources[source].input);
}

/* Leaves the old filter as the spare. */
static void turn(Head *head, HeadSource *source, Bearing bearing) {
    ConvolverFilter filter = head->spare;
    for (Ear ear = EAR_LEFT; ear < EAR_COUNT; ear++)
        hrtf_table_response(head->table, bearing, ear, head->responses[ear]);
    convolver_set_filter(head->convolver, &filter, head->responses[EAR_LEFT],
                         head->responses[EAR_RIGHT], hrtf_table_blocks(head->table));
    head->spare = source->filter;
    source->filter = filter;
    source->bearing = bearing;
}

void head_add(Head *head, size_t source, const float *samples, Bearing bearing) {
    HeadSource *state = &head->sources[source];
    const bool was_ringing = state->input.filled > 0;
    if (!convolver_push(head->convolver, &state->input, samples))
        return;
    const bool turned = state->filter.count == 0 || !bearing_equal(bearing, state->bearing);
    if (turned)
        turn(head, state, bearing);
    if (turned && was_ringing)
        convolver_add_fading(head->convolver, &state->input, &head->spare, &state->filter, 0, 1);
    else
        convolver_add(head->convolver, &state->input, &state->filter);
}

void head_mix_into(Head *head, float *const *ears) {
    convolver_mix_into(head->convolver, ears);
}
