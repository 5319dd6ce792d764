#include "engine/mix/voices.h"

#include "base/numbers.h"

/* Starting a voice costs more than keeping it through a short rest. */
static const double LEAST_RING_S = 0.25;

void voices_init(Voices *voices, Pool *pool, const RendererSettings *settings, size_t tail_frames) {
    const size_t least_frames = (size_t)(LEAST_RING_S * settings->rate_hz);
    *voices = (Voices){.voices = POOL_TAKE(pool, Voice, settings->voice_capacity),
                       .loans = POOL_TAKE(pool, Loan, settings->voice_capacity),
                       .capacity = settings->voice_capacity,
                       .ring_frames = (int64_t)(max_size(tail_frames, least_frames) + BLOCK_FRAMES),
                       .silence = POOL_TAKE(pool, float, BLOCK_FRAMES)};
}

void voices_give_up(Voices *voices, VoiceClaim *claim) {
    if (claim && claim->held) {
        voices->loans[claim->index].claim = NULL;
        claim->held = false;
    }
}

void voices_begin_block(Voices *voices) {
    for (size_t i = 0; i < voices->count; i++) {
        Loan *loan = &voices->loans[i];
        loan->frames_left -= loan->frames_left > 0 ? BLOCK_FRAMES : 0;
        if (loan->frames_left <= 0)
            voices_give_up(voices, loan->claim);
        voices->voices[i].samples = loan->frames_left > 0 ? voices->silence : NULL;
        voices->voices[i].fresh = false;
    }
    while (voices->count > 0 && !voices->voices[voices->count - 1].samples)
        voices->count--;
}

/* The lowest free voice, or else the one that has been silent for longest. */
static bool lend(Voices *voices, VoiceClaim *claim) {
    size_t best = 0;
    for (size_t i = 1; i < voices->capacity && voices->loans[best].frames_left > 0; i++)
        if (voices->loans[i].frames_left < voices->loans[best].frames_left)
            best = i;
    Loan *loan = &voices->loans[best];
    if (loan->frames_left >= voices->ring_frames - BLOCK_FRAMES)
        return false;
    voices_give_up(voices, loan->claim);
    loan->claim = claim;
    *claim = (VoiceClaim){true, best};
    voices->count = max_size(voices->count, best + 1);
    return true;
}

void voices_feed(Voices *voices, VoiceClaim *claim, const Voice *voice) {
    const bool fresh = !claim->held;
    if (fresh && !(voice->samples && lend(voices, claim)))
        return;
    Voice *lent = &voices->voices[claim->index];
    *lent = *voice;
    lent->fresh = fresh;
    if (voice->samples)
        voices->loans[claim->index].frames_left = voices->ring_frames;
    else
        lent->samples = voices->silence;
}
