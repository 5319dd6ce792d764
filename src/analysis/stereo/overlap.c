#include "analysis/stereo/overlap.h"

#include "base/numbers.h"

#include <string.h>

Overlap overlap_make(Pool *pool, Tape *tape, size_t hop) {
    return (Overlap){.tape = tape,
                     .hop = hop,
                     .sums = pool_take_rows(pool, tape->channel_count + 1, 2 * hop),
                     .silence = stft_take_spectra(pool, 1, hop + 1)};
}

void overlap_add(Overlap *overlap, Stft *stft, const Spectrum *spectra, const size_t *slots,
                 size_t count) {
    Tape *tape = overlap->tape;
    const size_t hop = overlap->hop;
    for (size_t i = 0; i < count; i += 2) {
        const bool paired = i + 1 < count;
        const Spectrum pair[] = {spectra[i], paired ? spectra[i + 1] : *overlap->silence};
        float *const sums[] = {overlap->sums[slots[i]],
                               overlap->sums[paired ? slots[i + 1] : tape->channel_count]};
        stft_add(stft, pair, sums);
    }
    for (size_t i = 0; i < count; i++)
        overlap->used_count = max_size(overlap->used_count, slots[i] + 1);
    for (size_t slot = 0; slot < overlap->used_count; slot++) {
        float *sum = overlap->sums[slot];
        if (overlap->started)
            tape_write(tape, slot, tape->end, sum, hop);
        memcpy(sum, sum + hop, hop * sizeof *sum);
        memset(sum + hop, 0, hop * sizeof *sum);
    }
    tape->end += overlap->started ? (int64_t)hop : 0;
    overlap->started = true;
}
