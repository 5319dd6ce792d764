/* The program playing a live input between two simulated cards, and the delay from one to the
 * other.
 */
#ifndef WFSMIX_TESTS_SUPPORT_LIVE_SHOW_H
#define WFSMIX_TESTS_SUPPORT_LIVE_SHOW_H

#include "support/scratch.h"
#include "support/sound.h"

enum { LIVE_SHOW_TONE_HZ = 1000, LIVE_SHOW_MOST_CLICKS = 256 };

/* The input has a click every half second on the right. For a stereo remix, which keeps the sides
 * apart, it also has a tone on the left. */
typedef struct LiveShowSetup {
    bool to_array;
    const char *period, *periods;
    int ppm;                           /* of the input's clock */
    const char *line_keys, *card_keys; /* more for card_define(), or NULL */
} LiveShowSetup;

typedef struct LiveShow {
    LiveShowSetup setup;
    char line[32], card[32];
    pid_t process;
    /* After live_show_finish(). */
    Sound tape;
    double delays_s[LIVE_SHOW_MOST_CLICKS]; /* of each click that came out */
    size_t click_count;
    size_t gaps,
        xruns; /* that the program logged, and that the cards saw apart from their faults */
} LiveShow;

LiveShow *live_show_start(LiveShowSetup setup);

/* Stops it once the card has had so much. */
void live_show_finish(LiveShow *show, double duration_s);

/* Of the tone, more than 20 Hz away from it, leaving out half a second at each end. */
double live_show_spurious_db(const LiveShow *show);

#endif
