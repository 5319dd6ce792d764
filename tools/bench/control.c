/* How soon a change is at the speakers, and how clean a drag is. The program plays a tone on the
 * reference array through the simulated card, whose clock says when each frame leaves. */
#include "base/clock.h"
#include "base/numbers.h"
#include "control/endpoint.h"
#include "support/card.h"
#include "support/clients.h"
#include "support/running.h"
#include "support/scratch.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { CHANNELS = 34, MIDDLE = 16, TONE_HZ = 500, SKIRT_HZ = 200, TRIALS = 15 };
enum { FLOOD_S = 5, FLOOD_PACKETS = 200 };
static const double GAP_S = 0.0937; /* no multiple of a period, so trials fall all over it */

typedef enum Route { BY_OSC, BY_PAGE, BY_HTTP, ROUTE_COUNT } Route;
static const char *const ROUTE_NAMES[] = {"OSC", "page", "HTTP"};

typedef struct Setup {
    char card[16];
    pid_t player;
    int http_port, osc, page;
} Setup;

static int free_port(int type, char text[8]) {
    Endpoint endpoint;
    Error error;
    close(endpoint_open(&endpoint, "0", type, &error));
    snprintf(text, 8, "%d", endpoint.port);
    return endpoint.port;
}

static Setup start(const char *card_keys) {
    static int count;
    Setup setup;
    char http[8], osc[8];
    setup.http_port = free_port(SOCK_STREAM, http);
    const int osc_port = free_port(SOCK_DGRAM, osc);
    snprintf(setup.card, sizeof setup.card, "card%d", ++count);
    card_define(setup.card, card_keys);
    setup.player = program_start(LIST("wfsmix", "play", "tone.cfg", "-D", setup.card, "--period",
                                      "128", "--http", http, "--osc", osc, "--osc-reply", "0"));
    card_await(setup.card, CHANNELS, TEST_RATE / 4);
    setup.osc = client_connect(SOCK_DGRAM, osc_port);
    setup.page = page_connect(setup.http_port);
    return setup;
}

static Sound finish(Setup *setup) {
    close(setup->osc);
    close(setup->page);
    kill(setup->player, SIGTERM);
    program_finish(setup->player);
    return card_tape(setup->card, CHANNELS, TEST_RATE);
}

static void set(const Setup *setup, Route route, const char *fields) {
    static Reply reply;
    char text[256];
    snprintf(text, sizeof text, "{\"gesture\":1,\"scope\":\"objects\",\"index\":0,\"set\":%s}",
             fields);
    if (route == BY_PAGE)
        page_send(setup->page, text);
    else
        http_ask(setup->http_port, "PATCH /api/objects/1", NULL, fields, &reply);
}

static void move(const Setup *setup, Route route, Point to) {
    char fields[64];
    snprintf(fields, sizeof fields, "{\"x\":%.3f,\"y\":%.3f}", to.x, to.y);
    if (route == BY_OSC)
        OSC_SEND(setup->osc, "/adm/obj/1/xy", "ff", to.x / 12, to.y / 12);
    else
        set(setup, route, fields);
}

static void mute(const Setup *setup, Route route, bool on) {
    if (route == BY_OSC)
        OSC_SEND(setup->osc, "/adm/obj/1/mute", "i", on);
    else
        set(setup, route, on ? "{\"mute\":true}" : "{\"mute\":false}");
}

/* Teager's operator: for a tone, the square of its amplitude times a constant. */
static double energy(Sound tape, size_t frame) {
    const float *x = tape.channels[MIDDLE] + frame;
    return (double)x[0] * x[0] - (double)x[-1] * x[1];
}

/* Whether the right one of the two middle speakers leads in phase. */
static bool is_on_the_right(Sound tape, size_t frame) {
    const float *left = tape.channels[MIDDLE] + frame, *right = tape.channels[MIDDLE + 1] + frame;
    return (double)right[0] * left[-1] < (double)left[0] * right[-1];
}

/* Until the sound has come half-way: to half its amplitude, or across the middle. */
static double delay_ms(const Setup *setup, Sound tape, double sent_s, bool moving) {
    const CardEvent *starts;
    size_t run = card_events(setup->card, "start", &starts) - 1;
    while (run > 0 && starts[run].time_s > sent_s)
        run--;
    const size_t first =
        (size_t)starts[run].number + (size_t)((sent_s - starts[run].time_s) * TEST_RATE);
    size_t frame = first;
    while (frame + 2 < tape.frames &&
           (moving ? !is_on_the_right(tape, frame) : energy(tape, frame) > energy(tape, first) / 4))
        frame++;
    return 1000.0 * (double)(frame - first) / TEST_RATE;
}

static int compare(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void measure_delay(Route route, bool moving) {
    Setup setup = start("clock strict");
    double sent_s[TRIALS], delays_ms[TRIALS];
    for (int step = 0; step < 2 * TRIALS; step++) {
        sent_s[step / 2] = clock_now_s();
        if (moving)
            move(&setup, route, (Point){step % 2 ? 1 : -1, 6});
        else
            mute(&setup, route, step % 2);
        clock_sleep(GAP_S);
    }
    const Sound tape = finish(&setup);
    for (int trial = 0; trial < TRIALS; trial++)
        delays_ms[trial] = delay_ms(&setup, tape, sent_s[trial], moving);
    qsort(delays_ms, TRIALS, sizeof *delays_ms, compare);
    printf("  %-5s %-11s median %5.1f ms, longest %5.1f ms, %zu underruns\n", ROUTE_NAMES[route],
           moving ? "move of 2 m" : "mute", delays_ms[TRIALS / 2], delays_ms[TRIALS - 1],
           card_events(setup.card, "start", NULL) - 1);
}

static void measure_drag(const char *name, Route route, int rate_hz, Point from, Point to,
                         double duration_s) {
    Setup setup = start("");
    move(&setup, route, from);
    clock_sleep(0.3);
    const size_t first = card_tape(setup.card, CHANNELS, TEST_RATE).frames;
    for (int step = 1; step <= duration_s * rate_hz; step++) {
        move(&setup, route, point_lerp(from, to, step / (duration_s * rate_hz)));
        clock_sleep(1.0 / rate_hz);
    }
    const Sound tape = finish(&setup);
    printf("  %-5s %d a second, %-32s %6.1f dB\n", ROUTE_NAMES[route], rate_hz, name,
           sound_spurious_db(sound_slice(tape, first, tape.frames - first), TONE_HZ, SKIRT_HZ));
}

/* As fast as one thread can: queries of everything, moves, and requests. A busy machine underruns
 * by itself, so seconds with and without the flood take turns. */
static void measure_flood(void) {
    Setup setup = start("clock strict");
    size_t rounds = 0, underruns[2] = {0};
    for (int second = 0; second < 2 * FLOOD_S; second++) {
        const bool flooding = second % 2;
        const size_t starts = card_events(setup.card, "start", NULL);
        const double end_s = clock_now_s() + 1;
        for (; flooding && clock_now_s() < end_s; rounds++) {
            for (int i = 0; i < FLOOD_PACKETS; i += 2) {
                OSC_QUERY(setup.osc, "/*/*/*/*");
                move(&setup, BY_OSC, (Point){1, 6});
            }
            move(&setup, BY_HTTP, (Point){-1, 6});
        }
        clock_sleep(fmax(end_s - clock_now_s(), 0));
        underruns[flooding] += card_events(setup.card, "start", NULL) - starts;
    }
    finish(&setup);
    printf(
        "Underruns in %d s: %zu left alone, %zu under %zu OSC packets and %zu requests a second\n",
        FLOOD_S, underruns[0], underruns[1], rounds * FLOOD_PACKETS / FLOOD_S, rounds / FLOOD_S);
}

int main(void) {
    scratch_sound("tone.wav", sound_tone(TONE_HZ, 30, 0.1));
    scratch_scene("tone.cfg", "objects = ({ file = \"tone.wav\"; azimuth = 0; distance = 6; });");
    printf("Control: from sending a change until the speakers are half-way, at a period of 128\n");
    for (Route route = 0; route < ROUTE_COUNT; route++) {
        measure_delay(route, false);
        measure_delay(route, true);
    }
    printf("Dragging a tone of %d Hz: power more than %d Hz from it\n", TONE_HZ, SKIRT_HZ);
    measure_drag("across at 1.5 m/s", BY_OSC, 50, (Point){-1.5, 6}, (Point){1.5, 6}, 2);
    measure_drag("across at 1.5 m/s", BY_PAGE, 60, (Point){-1.5, 6}, (Point){1.5, 6}, 2);
    measure_drag("across at 8 m/s", BY_PAGE, 60, (Point){-4, 6}, (Point){4, 6}, 1);
    measure_drag("through the array at 2.5 m/s", BY_PAGE, 60, (Point){0.3, 4}, (Point){0.3, 1},
                 1.2);
    measure_drag("out of reach at 3 m/s", BY_PAGE, 60, (Point){1, 4}, (Point){5.5, 4}, 1.5);
    measure_flood();
    return 0;
}
