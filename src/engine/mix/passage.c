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
    if (away >= 1)
        return 0;
    return passage->kind == TRANSITION_SLIDE ? smoothstep((1 - away) / SLIDE_FADE)
                                             : cos(M_PI / 2 * away);
}

double passage_shift_m(const Passage *passage, double away) {
    return passage->kind == TRANSITION_SLIDE && passage->frames > 0
               ? passage->direction * SLIDE_M * away
               : 0;
}
