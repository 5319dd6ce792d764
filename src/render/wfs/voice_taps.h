/* Carries one voice's bands to the speakers, and moves their gains and delays without a click.
 *
 * A voice that moves has its delays ramp, with the Doppler shift between speakers that a real
 * source has. One that leaps, or whose array changes, fades from its old taps to the new ones. */
#ifndef WFSMIX_RENDER_WFS_VOICE_TAPS_H
#define WFSMIX_RENDER_WFS_VOICE_TAPS_H

#include "render/wfs/band_filters.h"

/* What all voices share. */
typedef struct TapLayout {
    const Driver *driver;
    size_t speaker_count, band_count;
    const float *trim_frames; /* per speaker, from 0 to 1; may be NULL */
    int fade_blocks;
} TapLayout;

typedef struct VoiceTaps {
    FractionalDelay lines[BAND_COUNT];
    Drive drives[3];
    Drive *now, *before, *leaving; /* among the drives; `before` counts only while `moving` */
    bool moving;
    int fade_blocks_left;
    Point asked; /* what `now` was placed for, before it was moved into reach */
    double reference_m;
    bool stale; /* the array has changed since */
    bool used;  /* the lines are not all zero */
} VoiceTaps;

/* The taps must stay where they are. Test the pool afterwards. */
void voice_taps_init(VoiceTaps *taps, const TapLayout *layout, Isa isa, Pool *pool);

/* Forgets the past and goes to the voice's place at once. */
void voice_taps_start(VoiceTaps *taps, const TapLayout *layout, const Voice *voice);

/* Sets out for the voice's place, to be there at the end of the next block if no fade is in the
 * way. Returns whether `now` has changed. */
bool voice_taps_follow(VoiceTaps *taps, const TapLayout *layout, const Voice *voice);

/* Takes a block of each band, and adds it to the speakers. */
void voice_taps_play(VoiceTaps *taps, const TapLayout *layout, const float *const *bands,
                     float *const *speakers);

#endif
