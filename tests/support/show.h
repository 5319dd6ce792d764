/* An engine that plays on a thread of its own, under remote control on free ports of loopback. */
#ifndef WFSMIX_TESTS_SUPPORT_SHOW_H
#define WFSMIX_TESTS_SUPPORT_SHOW_H

#include "control/control.h"
#include "support/clients.h"
#include "support/running.h"

#include <pthread.h>
#include <stdatomic.h>

typedef struct Show {
    Run run;
    ControlSettings settings;
    Control *control;
    pthread_t player;
    atomic_bool stopping;
    int http_port;
    int osc; /* a socket connected to the OSC port, where answers arrive too */
    Reply reply;
} Show;

/* A scene of "low" at -30 degrees and "high" at 30, both 6 m away, with an ambience. It lasts
 * longer than any test, since a show plays at a fraction of real time. */
const char *show_scene(const char *name);

/* A scene of up to a hundred objects that are all alike. */
const char *show_crowd(int count);

/* `settings` as for settings_from(). Fields of `control` that are zero get a test's defaults. */
Show *show_start(const char *const *inputs, const char *settings, ControlSettings control);
void show_stop(Show *show);

/* With all that was sent over `osc` in effect. Valid until the next call. */
const EngineState *show_state(Show *show);

/* The same, once a track, from 0, is playing. */
const EngineState *show_await_track(Show *show, size_t track);

/* http_ask(), with the reply in the show. */
int show_ask(Show *show, const char *line, const char *headers, const char *body);

#endif
