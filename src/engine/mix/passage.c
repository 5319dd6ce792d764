/* After Härmä and van de Par, "Spatial track transition effects for headphone listening". */
#include "engine/mix/passage.h"

#include "base/numbers.h"

static const double SLIDE_M = 20;
/* The share of a slide, at its far end, over which the track fades. */
static const double SLIDE_FADE = 0.4;

double passage_share(const Passage *passage, int64_t frame) {
    const double done = (double)(frame - passage->first_frame) + 0.5;
    return passage->frames > 0 ? clamp(done / (double)passage->frames, 0, 1) : done > 0;
}

double passage_gain(const Passage *passage, double away) {
    switch (passage->kind) {
    case TRANSITION_GAPLESS: /* both sides have the same music, so amplitudes add */
        return smoothstep(1 - away);
    case TRANSITION_FADE:
        return sin(M_PI / 2 * (1 - away));
    case TRANSITION_SLIDE:
        break;
    }
    return smoothstep((1 - away) / SLIDE_FADE);
}

double passage_shift_m(const Passage *passage, double away) {
    return passage->kind == TRANSITION_SLIDE && passage->frames > 0
               ? passage->direction * SLIDE_M * away
               : 0;
}
