/* The page's channel, with good clients and bad ones at the same time. */
#include "base/clock.h"
#include "control/web/channel.h"
#include "support/show.h"
#include "support/testing.h"

#include <stdio.h>
#include <unistd.h>

static Show *start(void) {
    return show_start(LIST(show_scene("duet.cfg")), "to=stereo", (ControlSettings){0});
}

static bool send_gain(int page, int object, double gain_db) {
    char text[128];
    snprintf(text, sizeof text,
             "{\"gesture\":1,\"scope\":\"objects\",\"index\":%d,\"set\":{\"gain_db\":%g}}", object,
             gain_db);
    return page_send(page, text);
}

/* Returns the first message in which the number at `path` is as wanted. */
static json_t *await_number(int page, const char *path, double wanted) {
    for (const double deadline_s = clock_now_s() + 60; clock_now_s() < deadline_s;) {
        json_t *message = page_receive(page);
        assert_non_null(message);
        if (json_number_value(json_at(message, path)) == wanted)
            return message;
        json_decref(message);
    }
    fail_now("%s never became %g", path, wanted);
}

static void check_that_it_serves(Show *show) {
    const int page = page_connect(show->http_port);
    send_gain(page, 0, -7);
    json_decref(await_number(page, "frame/objects/0/gain_db", -7));
    close(page);
}

TEST(a_frame_that_counts_a_message_shows_its_effect_and_others_see_it_too) {
    Show *show = start();
    const int page = page_connect(show->http_port), watcher = page_connect(show->http_port);
    for (int count = 1; count <= 5; count++) {
        send_gain(page, 1, -count);
        json_t *message = await_number(page, "reflected", count);
        assert_near(json_number_value(json_at(message, "frame/objects/1/gain_db")), -count, 0);
        json_decref(message);
    }
    json_decref(await_number(watcher, "frame/objects/1/gain_db", -5));
    page_send(watcher, "{\"undo\":true}");
    json_decref(await_number(page, "frame/objects/1/gain_db", 0));
    show_stop(show);
    client_await_close(page);
    client_await_close(watcher);
}

TEST(a_client_that_talks_nonsense_is_dropped) {
    static char oversized[5000] = "{\"undo\":true}";
    memset(oversized + strlen(oversized), ' ', sizeof oversized - strlen(oversized) - 1);
    const char *const texts[] = {
        "",
        "{",
        "[]",
        oversized,
        "{\"gesture\":1,\"scope\":\"objects\",\"index\":128,\"set\":{\"mute\":true}}",
        "{\"gesture\":1,\"scope\":\"speakers\",\"index\":-1,\"set\":{\"mute\":true}}",
        "{\"gesture\":1,\"scope\":\"player\",\"index\":0,\"set\":{\"track\":0}}",
        "{\"gesture\":1,\"scope\":\"player\",\"index\":0,\"set\":{\"name\":\"x\"}}",
        "{\"gesture\":1,\"scope\":\"player\",\"index\":0,\"set\":{\"listener\":[1]}}",
    };
    Show *show = start();
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        const int page = page_connect(show->http_port);
        page_send(page, texts[i]);
        client_await_close(page);
    }
    check_that_it_serves(show);
    show_stop(show);
}

TEST(a_giant_frame_is_cut_off_long_before_its_end) {
    enum { ANNOUNCED_MIB = 1024 };
    static const unsigned char header[14] = {0x81, 0xff, 0, 0, 0, 0, 0x40};
    static const char filling[1 << 16];
    Show *show = start();
    const int page = page_connect(show->http_port);
    client_send(page, header, sizeof header);
    size_t sent = 0;
    for (; sent >> 20 < ANNOUNCED_MIB && client_send(page, filling, sizeof filling);
         sent += sizeof filling)
        continue;
    assert_at_most(sent >> 20, ANNOUNCED_MIB / 2.0);
    close(page);
    check_that_it_serves(show);
    show_stop(show);
}

TEST(a_client_that_stops_reading_is_dropped_and_holds_nobody_up) {
    Show *show = show_start(LIST(show_crowd(30)), "to=stereo", (ControlSettings){0});
    const int stalled = page_connect(show->http_port), watcher = page_connect(show->http_port);
    /* Its end of the connection is full, so it only learns of the close when it sends. */
    const double deadline_s = clock_now_s() + 120;
    while (page_send(stalled, "{\"undo\":true}")) {
        json_t *message = page_receive(watcher);
        assert_true(message && clock_now_s() < deadline_s);
        json_decref(message);
    }
    close(stalled);
    close(watcher);
    check_that_it_serves(show);
    show_stop(show);
}

TEST(one_page_too_many_is_turned_away_and_requests_still_work) {
    Show *show = start();
    int pages[MAX_CHANNEL_CLIENTS + 1];
    for (size_t i = 0; i < COUNT_OF(pages); i++) {
        pages[i] = page_connect(show->http_port);
        json_t *message = page_receive(pages[i]);
        assert_int_equal(message != NULL, i < MAX_CHANNEL_CLIENTS);
        json_decref(message);
    }
    assert_int_equal(show_ask(show, "GET /api/state", NULL, NULL), 200);
    show_stop(show);
    for (size_t i = 0; i < COUNT_OF(pages); i++)
        client_await_close(pages[i]);
}

static void *patch_repeatedly(void *argument) {
    const Show *show = argument;
    Reply reply;
    for (int i = 0; i < 40; i++)
        assert_int_equal(
            http_ask(show->http_port, "PATCH /api/objects/1", NULL, "{\"x\": 2}", &reply), 200);
    return NULL;
}

TEST(the_page_http_and_osc_work_side_by_side) {
    Show *show = start();
    pthread_t patchers[2];
    for (size_t i = 0; i < COUNT_OF(patchers); i++)
        pthread_create(&patchers[i], NULL, patch_repeatedly, show);
    const int page = page_connect(show->http_port);
    for (int i = 1; i <= 100; i++) {
        send_gain(page, 1, -i);
        OSC_SEND(show->osc, "/adm/obj/*/y", "f", i / 100.0);
        OSC_SEND(show->osc, "/adm/obj/2/name", "s", "renamed");
        show_state(show);
    }
    for (size_t i = 0; i < COUNT_OF(patchers); i++)
        pthread_join(patchers[i], NULL);
    json_decref(await_number(page, "frame/objects/1/gain_db", -100));
    assert_near(point_distance(show_state(show)->objects[0].position, (Point){2, 12}), 0, 1e-6);
    close(page);
    show_stop(show);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_frame_that_counts_a_message_shows_its_effect_and_others_see_it_too),
        cmocka_unit_test(a_client_that_talks_nonsense_is_dropped),
        cmocka_unit_test(a_giant_frame_is_cut_off_long_before_its_end),
        cmocka_unit_test(a_client_that_stops_reading_is_dropped_and_holds_nobody_up),
        cmocka_unit_test(one_page_too_many_is_turned_away_and_requests_still_work),
        cmocka_unit_test(the_page_http_and_osc_work_side_by_side),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
