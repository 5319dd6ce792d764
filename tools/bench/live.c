/* The delay from a live input to the speakers, and what the servo does to a tone, between simulated
 * cards whose clocks disagree. It runs in real time, and wants real-time priority. */
#include "support/live_show.h"

#include <math.h>
#include <stdio.h>

static const double DURATION_S = 20;

static void measure(bool to_array, const char *period, int ppm) {
    LiveShow *show = live_show_start(
        (LiveShowSetup){.to_array = to_array, .period = period, .periods = "3", .ppm = ppm});
    live_show_finish(show, DURATION_S);
    double least_s = INFINITY, most_s = 0;
    for (size_t i = 0; i < show->click_count; i++) {
        least_s = fmin(least_s, show->delays_s[i]);
        most_s = fmax(most_s, show->delays_s[i]);
    }
    printf("%-7s %6s  %+5d  %5.1f-%-5.1f %8zu", to_array ? "array" : "stereo", period, ppm,
           1000 * least_s, 1000 * most_s, show->gaps + show->xruns);
    if (!to_array)
        printf("  %11.0f", live_show_spurious_db(show));
    printf("\n");
    fflush(stdout);
}

int main(void) {
    printf("Live input, %g s each\ntarget  period    ppm  delay ms    dropouts  spurious dB\n",
           DURATION_S);
    for (int ppm = -1000; ppm <= 1000; ppm += 2000) {
        measure(true, "128", ppm);
        measure(false, "512", ppm);
    }
    return 0;
}
