#include "support/show.h"

#include "base/clock.h"
#include "support/scratch.h"
#include "support/testing.h"

#include <stdio.h>
#include <unistd.h>

/* Commands are taken at every turn, but only one turn in so many plays a block. */
enum { TURNS_PER_BLOCK = 25, PATIENCE_S = 60 };
static const double TURN_S = 0.001;

static void write_sounds(void) {
    if (scratch_exists("low.wav"))
        return;
    scratch_sound("low.wav", sound_tone(500, 12, 0.1));
    scratch_sound("high.wav", sound_tone(2000, 1, 0.1));
    scratch_sound("air.wav", sound_silence(2, TEST_RATE, TEST_RATE));
}

const char *show_crowd(int count) {
    write_sounds();
    char body[4000] = "objects = (";
    for (int i = 1; i <= count; i++)
        snprintf(body + strlen(body), 32, "{ file = \"low.wav\"; }%s", i < count ? "," : ");");
    return scratch_scene("crowd.cfg", body);
}

const char *show_scene(const char *name) {
    write_sounds();
    return scratch_scene(
        name, "objects = ({ name = \"low\"; file = \"low.wav\"; azimuth = -30; distance = 6; },"
              "{ name = \"high\"; file = \"high.wav\"; azimuth = 30; distance = 6; });"
              "ambience = { file = \"air.wav\"; };");
}

static void *play(void *argument) {
    Show *show = argument;
    EngineBlock block;
    for (size_t turn = 0; !atomic_load(&show->stopping); turn++) {
        if (turn % TURNS_PER_BLOCK == 0)
            engine_process(show->run.engine, &block);
        engine_idle(show->run.engine);
        clock_sleep(TURN_S);
    }
    return NULL;
}

Show *show_start(const char *const *inputs, const char *settings, ControlSettings control) {
    Show *show = TEST_TAKE(Show, 1);
    show->run = run_start(inputs, settings, false);
    show->settings = control;
    show->settings.http = control.http ? control.http : "0";
    show->settings.osc = "0";
    show->settings.adm_distance_m = control.adm_distance_m > 0 ? control.adm_distance_m : 12;
    Error error;
    show->control =
        control_start(show->run.engine, &show->settings, &show->run.notices->reporter, &error);
    assert_ok(show->control, error);
    show->http_port = control_http_port(show->control);
    show->osc = client_connect(SOCK_DGRAM, control_osc_port(show->control));
    assert_int_equal(pthread_create(&show->player, NULL, play, show), 0);
    return show;
}

void show_stop(Show *show) {
    close(show->osc);
    control_stop(show->control);
    atomic_store(&show->stopping, true);
    pthread_join(show->player, NULL);
    run_stop(&show->run);
}

const EngineState *show_state(Show *show) {
    static EngineState state;
    /* Packets are handled in order, so the answer shows that those before it have been. */
    OSC_QUERY(show->osc, "/wfsmix/panic");
    assert_contains(osc_receive(show->osc), "/wfsmix/panic");
    engine_state(show->run.engine, &state);
    return &state;
}

const EngineState *show_await_track(Show *show, size_t track) {
    const double deadline_s = clock_now_s() + PATIENCE_S;
    while (show_state(show)->track != track) {
        if (clock_now_s() > deadline_s)
            fail_now("track %zu never began", track + 1);
        clock_sleep(10 * TURN_S);
    }
    return show_state(show);
}

int show_ask(Show *show, const char *line, const char *headers, const char *body) {
    return http_ask(show->http_port, line, headers, body, &show->reply);
}
