/* ADM-OSC and the player's own addresses, over UDP into a playing engine. */
#include "control/endpoint.h"
#include "support/show.h"
#include "support/testing.h"

#include <unistd.h>

#define assert_answer(show, address, wanted)                                                       \
    do {                                                                                           \
        OSC_QUERY((show)->osc, address);                                                           \
        assert_string_equal(osc_receive((show)->osc), address " " wanted);                         \
    } while (0)

#define assert_object_at(show, object, wanted_x, wanted_y)                                         \
    assert_near(                                                                                   \
        point_distance(show_state(show)->objects[object].position, (Point){wanted_x, wanted_y}),   \
        0, 1e-4)

static Show *start(void) {
    return show_start(LIST(show_scene("day.cfg"), show_scene("night.cfg"), show_scene("dawn.cfg")),
                      "to=stereo", (ControlSettings){0});
}

TEST(every_form_of_position_moves_an_object) {
    Show *show = start();
    OSC_SEND(show->osc, "/adm/obj/1/azim", "f", 90.0);
    assert_object_at(show, 0, -6, 0);
    OSC_SEND(show->osc, "/adm/obj/1/dist", "f", 0.25);
    assert_object_at(show, 0, -3, 0);
    OSC_SEND(show->osc, "/adm/obj/1/aed", "fff", -30.0, 40.0, 1.0);
    assert_object_at(show, 0, 6, 6 * sqrt(3));
    OSC_SEND(show->osc, "/adm/obj/1/x", "f", -0.5);
    OSC_SEND(show->osc, "/adm/obj/1/y", "d", 0.25);
    assert_object_at(show, 0, -6, 3);
    OSC_SEND(show->osc, "/adm/obj/1/xy", "ii", 1, -1);
    assert_object_at(show, 0, 12, -12);
    OSC_SEND(show->osc, "/adm/obj/1/xyz", "fff", 7.0, 0.5, 0.3);
    assert_object_at(show, 0, 12, 6);
    assert_answer(show, "/adm/obj/1/xyz", "fff 1 0.5 0.3");
    assert_answer(show, "/adm/obj/2/aed", "fff -30 0 0.5");
    show_stop(show);
}

TEST(a_distance_fader_that_touches_zero_keeps_the_azimuth) {
    Show *show = start();
    OSC_SEND(show->osc, "/adm/obj/2/dist", "f", -1.0);
    OSC_SEND(show->osc, "/adm/obj/2/dist", "f", 1.0);
    assert_object_at(show, 1, 6, 6 * sqrt(3));
    show_stop(show);
}

TEST(dmax_scales_a_position_whether_it_comes_before_or_after) {
    Show *show = show_start(LIST(show_scene("day.cfg")), "to=stereo",
                            (ControlSettings){.adm_distance_m = 20});
    OSC_SEND(show->osc, "/adm/obj/1/xy", "ff", 0.5, 0.25);
    assert_object_at(show, 0, 10, 5);
    OSC_SEND(show->osc, "/adm/obj/*/dMax", "f", 4.0);
    assert_object_at(show, 0, 2, 1);
    assert_false(show_state(show)->objects[1].moved);
    OSC_SEND(show->osc, "/adm/obj/2/xy", "ff", 0.5, 0.25);
    assert_object_at(show, 1, 2, 1);
    assert_answer(show, "/adm/obj/2/dmax", "f 4");
    show_stop(show);
}

TEST(gain_is_linear_and_the_other_fields_are_kept) {
    Show *show = start();
    OSC_SEND(show->osc, "/adm/obj/1/gain", "f", 0.1);
    OSC_SEND(show->osc, "/adm/obj/2/gain", "f", 0.0);
    OSC_SEND(show->osc, "/adm/obj/1/mute", "T");
    OSC_SEND(show->osc, "/adm/obj/1/name", "s", "kick\n\xff");
    OSC_SEND(show->osc, "/adm/obj/1/w", "f", 0.2);
    OSC_SEND(show->osc, "/adm/obj/1/elev", "f", 100.0);
    assert_near(show_state(show)->objects[0].gain_db, -20, 1e-4);
    assert_false(show_state(show)->objects[0].moved);
    assert_answer(show, "/adm/obj/1/gain", "f 0.1");
    assert_answer(show, "/adm/obj/2/gain", "f 0");
    assert_answer(show, "/adm/obj/1/mute", "i 1");
    assert_answer(show, "/adm/obj/1/name", "s kick ?");
    assert_answer(show, "/adm/obj/1/w", "f 0.2");
    assert_answer(show, "/adm/obj/1/elev", "f 90");
    assert_answer(show, "/adm/obj/1/dref", "f 1");
    show_stop(show);
}

TEST(a_head_tracker_moves_and_turns_the_listener) {
    Show *show = start();
    OSC_SEND(show->osc, "/adm/lis/ypr", "fff", 45.0, 10.0, -5.0);
    OSC_SEND(show->osc, "/adm/lis/xyz", "fff", 0.25, -0.5, 0.1);
    const Pose listener = show_state(show)->listener;
    assert_near(listener.yaw_deg, -45, 1e-4);
    assert_near(point_distance(listener.position, (Point){3, -6}), 0, 1e-4);
    assert_answer(show, "/adm/lis/ypr", "fff 45 10 -5");
    assert_answer(show, "/adm/lis/xyz", "fff 0.25 -0.5 0.1");
    show_stop(show);
}

TEST(wildcards_pick_the_objects_that_they_name) {
    Show *show = show_start(LIST(show_crowd(12)), "to=stereo", (ControlSettings){0});
    const char *const cases[][2] = {
        {"/adm/obj/*/mute", "xxxxxxxxxxxx"},      {"/adm/obj/?/mute", "xxxxxxxxx..."},
        {"/adm/obj/1?/mute", ".........xxx"},     {"/adm/obj/[2-4]/mute", ".xxx........"},
        {"/adm/obj/[!2-4]/mute", "x...xxxxx..."}, {"/adm/obj/{1,12,5}/mute", "x...x......x"},
        {"/adm/obj/{12,1}/mute", "x..........x"}, {"/adm/obj/*2/mu*", ".x.........x"},
        {"/*/*/3/{mute,w}", "..x........."},      {"/adm/*/mute", "............"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        OSC_SEND(show->osc, "/wfsmix/reset", "i", 1);
        OSC_SEND(show->osc, cases[i][0], "i", 1);
        const EngineState *now = show_state(show);
        char muted[13] = "";
        for (size_t object = 0; object < 12; object++)
            muted[object] = now->objects[object].mute ? 'x' : '.';
        assert_string_equal(muted, cases[i][1]);
    }
    OSC_QUERY(show->osc, "/adm/obj/1[12]/mute");
    assert_string_equal(osc_receive(show->osc), "/adm/obj/11/mute i 0");
    assert_string_equal(osc_receive(show->osc), "/adm/obj/12/mute i 0");
    show_stop(show);
}

/* Moves the first object, and in a nested bundle dated for the far future the second. */
static void *nested_bundle(size_t *bytes) {
    lo_bundle outer = lo_bundle_new(LO_TT_IMMEDIATE),
              inner = lo_bundle_new((lo_timetag){UINT32_MAX, 0});
    lo_message first = lo_message_new(), second = lo_message_new();
    lo_message_add(first, "ff", 0.5, 0.5);
    lo_message_add(second, "ff", -0.5, 0.5);
    lo_bundle_add_message(outer, "/adm/obj/1/xy", first);
    lo_bundle_add_message(inner, "/adm/obj/2/xy", second);
    lo_bundle_add_bundle(outer, inner);
    void *packet = lo_bundle_serialise(outer, NULL, bytes);
    lo_bundle_free_recursive(outer);
    return packet;
}

TEST(a_bundle_takes_effect_at_once_and_whole_or_not_at_all) {
    Show *show = start();
    size_t bytes;
    void *packet = nested_bundle(&bytes);
    client_send(show->osc, packet, bytes - 4);
    assert_false(show_state(show)->objects[0].moved);
    client_send(show->osc, packet, bytes);
    assert_object_at(show, 0, 6, 6);
    assert_object_at(show, 1, -6, 6);
    free(packet);
    show_stop(show);
}

TEST(bad_messages_change_nothing_and_only_the_first_few_are_reported) {
    Show *show = start();
    OSC_SEND(show->osc, "/adm/obj/1/azimuth", "f", 1.0);
    OSC_SEND(show->osc, "/adm/obj/1/azim", "f", NAN);
    OSC_SEND(show->osc, "/adm/obj/1/azim", "f", INFINITY);
    OSC_SEND(show->osc, "/adm/obj/1/azim", "s", "left");
    OSC_SEND(show->osc, "/adm/obj/1/azim", "ffff", 1.0, 1.0, 1.0, 1.0);
    OSC_SEND(show->osc, "/adm/obj/1/azim", "N");
    OSC_SEND(show->osc, "/adm/obj/1/xyz", "f", 1.0);
    OSC_SEND(show->osc, "/adm/obj/1/xy", "fs", 1.0, "far");
    OSC_SEND(show->osc, "/adm/obj/1/name", "i", 1);
    OSC_SEND(show->osc, "/wfsmix/transition", "s", "wipe");
    OSC_SEND(show->osc, "/wfsmix/yaw", "f", 10.0);
    const char *const addresses[] = {"/adm/obj/0/x",
                                     "/adm/obj/3/x",
                                     "/adm/obj/-1/x",
                                     "/adm/obj//x",
                                     "/adm/obj/1x/x",
                                     "/adm/obj/18446744073709551617/x",
                                     "/adm/obj/1/x/",
                                     "/adm/obj/[1/x",
                                     "/adm/obj/{1/x",
                                     "/adm/obj/{,}{,}{,}{,}1/x",
                                     "/"};
    for (size_t i = 0; i < COUNT_OF(addresses); i++)
        OSC_SEND(show->osc, addresses[i], "f", 1.0);
    client_send(show->osc, "#bundle", 8);
    const EngineState *now = show_state(show);
    assert_false(now->objects[0].moved || now->objects[1].moved);
    assert_string_equal(now->objects[0].name, "low");
    assert_int_equal(now->transition, TRANSITION_GAPLESS);
    assert_near(now->listener.yaw_deg, 0, 0);
    show_stop(show);
    assert_contains(show->run.notices->text, "ignored /adm/obj/1/azimuth");
    assert_int_equal(show->run.notices->count, 5);
}

TEST(the_players_addresses_set_what_they_answer) {
    Show *show = start();
    OSC_SEND(show->osc, "/wfsmix/master", "f", -6.0);
    OSC_SEND(show->osc, "/wfsmix/ambience", "f", -3.0);
    OSC_SEND(show->osc, "/wfsmix/width", "f", 500.0);
    OSC_SEND(show->osc, "/wfsmix/{pause,stereo,panic}", "f", 1.0);
    OSC_SEND(show->osc, "/wfsmix/transition", "s", "slide");
    OSC_SEND(show->osc, "/wfsmix/transition_time", "f", 0.5);
    OSC_SEND(show->osc, "/wfsmix/knob", "f", 0.25);
    const EngineState *now = show_state(show);
    assert_true(now->paused && now->plain_stereo && now->panic);
    assert_true(now->master_gain_db == -6 && now->ambience_gain_db == -3 && now->width_deg == 89);
    assert_true(now->transition == TRANSITION_SLIDE && now->transition_s == 0.5 &&
                now->knob == 0.25);
    assert_answer(show, "/wfsmix/knob", "f 0.25");
    assert_answer(show, "/wfsmix/transition", "s slide");
    assert_answer(show, "/wfsmix/pause", "i 1");
    OSC_SEND(show->osc, "/wfsmix/sweep", "i", 60);
    assert_answer(show, "/wfsmix/sweep", "f 60");
    OSC_SEND(show->osc, "/wfsmix/knob", "f", -0.5);
    assert_answer(show, "/wfsmix/knob", "f -1");
    assert_answer(show, "/wfsmix/sweep", "f 0");
    show_stop(show);
}

TEST(tracks_change_by_button_number_and_programme) {
    Show *show = start();
    OSC_SEND(show->osc, "/wfsmix/next", "f", 1.0);
    OSC_SEND(show->osc, "/wfsmix/next", "f", 0.0);
    show_await_track(show, 1);
    assert_answer(show, "/adm/env/change", "s night");
    OSC_QUERY(show->osc, "/wfsmix/previous");
    show_await_track(show, 0);
    OSC_SEND(show->osc, "/wfsmix/track", "i", 3);
    show_await_track(show, 2);
    assert_answer(show, "/wfsmix/track", "i 3");
    OSC_SEND(show->osc, "/adm/env/change", "s", "Day");
    show_await_track(show, 0);
    show_stop(show);
}

TEST(neither_a_released_button_nor_a_query_of_everything_triggers_anything) {
    Show *show = start();
    OSC_SEND(show->osc, "/adm/obj/1/mute", "i", 1);
    OSC_SEND(show->osc, "/wfsmix/reset", "i", 0);
    OSC_QUERY(show->osc, "/wfsmix/*");
    while (!strstr(osc_receive(show->osc), "/wfsmix/stereo"))
        continue;
    assert_true(show_state(show)->objects[0].mute);
    show_stop(show);
}

TEST(answers_go_to_the_reply_port_of_the_sender) {
    Endpoint replies;
    Error error;
    const int socket = endpoint_open(&replies, "0", SOCK_DGRAM, &error);
    setsockopt(socket, SOL_SOCKET, SO_RCVTIMEO, &(struct timeval){.tv_sec = 60},
               sizeof(struct timeval));
    Show *show = show_start(LIST(show_scene("day.cfg")), "to=stereo",
                            (ControlSettings){.osc_reply_port = replies.port});
    OSC_QUERY(show->osc, "/adm/obj/1/azim");
    assert_string_equal(osc_receive(socket), "/adm/obj/1/azim f 30");
    close(socket);
    show_stop(show);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_form_of_position_moves_an_object),
        cmocka_unit_test(a_distance_fader_that_touches_zero_keeps_the_azimuth),
        cmocka_unit_test(dmax_scales_a_position_whether_it_comes_before_or_after),
        cmocka_unit_test(gain_is_linear_and_the_other_fields_are_kept),
        cmocka_unit_test(a_head_tracker_moves_and_turns_the_listener),
        cmocka_unit_test(wildcards_pick_the_objects_that_they_name),
        cmocka_unit_test(a_bundle_takes_effect_at_once_and_whole_or_not_at_all),
        cmocka_unit_test(bad_messages_change_nothing_and_only_the_first_few_are_reported),
        cmocka_unit_test(the_players_addresses_set_what_they_answer),
        cmocka_unit_test(tracks_change_by_button_number_and_programme),
        cmocka_unit_test(neither_a_released_button_nor_a_query_of_everything_triggers_anything),
        cmocka_unit_test(answers_go_to_the_reply_port_of_the_sender),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
