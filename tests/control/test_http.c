/* The HTTP API and what the web server refuses. */
#include "control/web/page_files.h"
#include "io/scene_file.h"
#include "support/scratch.h"
#include "support/show.h"
#include "support/testing.h"

#include <stdio.h>

#define HOST "Host: 127.0.0.1:8080\r\n"

static Show *start(ControlSettings control) {
    return show_start(LIST(show_scene("duet.cfg")), "to=stereo", control);
}

TEST(the_state_lists_objects_as_analyze_does) {
    Show *show = start((ControlSettings){0});
    OSC_SEND(show->osc, "/adm/obj/2/name", "s", "<b>\"\xc3\xbc\\");
    show_state(show);
    assert_int_equal(show_ask(show, "GET /api/state", NULL, NULL), 200);
    json_t *found = reply_parsed(&show->reply);
    json_t *wanted = json_pack("{ss ss sf sf sf sf sf sb}", "name", "<b>\"\xc3\xbc\\", "file",
                               "high.wav", "azimuth", 30.0, "distance", 6.0, "x", 3.0, "y",
                               5.196152, "gain_db", 0.0, "mute", false);
    assert_true(json_equal(json_at(found, "objects/1"), wanted));
    assert_string_equal(json_string_value(json_at(found, "ambience")), "air.wav");
    assert_string_equal(json_string_value(json_at(found, "track/title")), "duet");
    assert_near(json_real_value(json_at(found, "track/duration_s")), 12, 0);
    assert_string_equal(json_string_value(json_at(found, "health/card")), "starting");
    json_decref(found);
    json_decref(wanted);
    show_stop(show);
}

TEST(a_patch_changes_an_object_and_answers_with_it) {
    Show *show = start((ControlSettings){0});
    assert_int_equal(show_ask(show, "PATCH /api/objects/2", NULL,
                              "\xef\xbb\xbf{\"azimuth\": -90, \"distance\": 2.5, \"gain_db\": -3, "
                              "\"mute\": true}\r\n"),
                     200);
    assert_contains(show->reply.body, "\"x\":-2.5");
    assert_int_equal(show_ask(show, "PATCH /api/objects/2", NULL, "{\"y\": 4}"), 200);
    const ObjectState *object = &show_state(show)->objects[1];
    assert_near(point_distance(object->position, (Point){-2.5, 4}), 0, 1e-9);
    assert_true(object->mute && object->gain_db == -3);
    show_stop(show);
}

TEST(a_bad_request_is_refused_whole_with_its_cause) {
    static char oversized[6000];
    memset(oversized, ' ', sizeof oversized - 1);
    const struct {
        const char *line, *body;
        int status;
        const char *cause;
    } cases[] = {
        {"PATCH /api/objects/1", "{\"x\": 1, \"mute\": 1}", 400, "mute must be true or false"},
        {"PATCH /api/objects/1", "{\"x\": \"1\"}", 400, "x must be a number from -300 to 300"},
        {"PATCH /api/objects/1", "{\"distance\": -1}", 400, "from 0 to 300"},
        {"PATCH /api/objects/1", "{\"x\": 1e999}", 400, "not JSON"},
        {"PATCH /api/objects/1", "{\"x\": 1, \"x\": 2}", 400, "duplicate"},
        {"PATCH /api/objects/1", "{\"x\": 1, \"azimuth\": 2}", 400, "not both"},
        {"PATCH /api/objects/1", "{\"x\": 1, \"gain\": 2}", 400, "did you mean \\\"gain_db\\\""},
        {"PATCH /api/objects/1", "{\"position\": [1, 2]}", 400, "cannot set"},
        {"PATCH /api/objects/1", "{\"\xff\": 1}", 400, "not JSON"},
        {"PATCH /api/objects/1", "[1]", 400, "expected an object"},
        {"PATCH /api/objects/1", "", 400, "not JSON"},
        {"PATCH /api/objects/1", oversized, 413, "at most 4096 bytes"},
        {"PATCH /api/objects/0", "{\"x\": 1}", 404, "this track has 2"},
        {"PATCH /api/objects/3", "{\"x\": 1}", 404, "no such object"},
        {"PATCH /api/objects/1x", "{\"x\": 1}", 404, "no such object"},
        {"PATCH /api/objects/18446744073709551617", "{\"x\": 1}", 404, "no such object"},
        {"PUT /api/objects/1", "{\"x\": 1}", 405, "Allow: PATCH"},
        {"DELETE /", NULL, 405, "Allow: GET"},
        {"GET /private/save", NULL, 405, "Allow: POST"},
        {"POST /private/save", NULL, 409, "--save DIR"},
        {"GET /private/channel", NULL, 404, "no such address"},
        {"GET /private/reach?x=nan&y=0&size=1", NULL, 400, "expected x, y and size"},
        {"GET /private/tracks?around=2", NULL, 400, "expected a track"},
    };
    Show *show = start((ControlSettings){0});
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_int_equal(show_ask(show, cases[i].line, NULL, cases[i].body), cases[i].status);
        assert_contains(show->reply.text, cases[i].cause);
        json_decref(reply_parsed(&show->reply));
    }
    assert_false(show_state(show)->objects[0].moved);
    show_stop(show);
}

TEST(only_the_built_in_files_are_served) {
    Show *show = start((ControlSettings){0});
    char line[512];
    for (const PageFile *file = page_files; file->name; file++) {
        snprintf(line, sizeof line, "GET /private/page/%s", file->name);
        assert_int_equal(show_ask(show, line, NULL, NULL), 200);
        assert_int_equal(strlen(show->reply.body), file->bytes);
    }
    assert_int_equal(show_ask(show, "HEAD /", NULL, NULL), 200);
    assert_contains(show->reply.text, "Content-Security-Policy: default-src 'self'");
    assert_string_equal(show->reply.body, "");
    const char *const ways[] = {"", "/private/page/", "/private/page/../../..",
                                "/private/page/%2e%2e/%2e%2e"};
    for (size_t i = 0; i < COUNT_OF(ways); i++) {
        snprintf(line, sizeof line, "GET %s%s", ways[i], scratch_path("duet.cfg"));
        assert_int_equal(show_ask(show, line, NULL, NULL), 404);
    }
    show_stop(show);
}

TEST(other_sites_and_foreign_names_are_refused_everywhere) {
    Show *show = start((ControlSettings){0});
    const char *const lines[] = {"GET /",
                                 "GET /api/state",
                                 "PATCH /api/objects/1",
                                 "POST /private/save",
                                 "OPTIONS /api/objects/1",
                                 "GET /private/channel"};
    const char *const strangers[] = {"Host: elsewhere.invalid\r\n" WEBSOCKET_HEADERS,
                                     HOST "Origin: http://elsewhere.invalid\r\n" WEBSOCKET_HEADERS,
                                     HOST
                                     "Origin: null\r\nAccess-Control-Request-Method: PATCH\r\n"};
    for (size_t i = 0; i < COUNT_OF(lines) * COUNT_OF(strangers); i++) {
        assert_int_equal(show_ask(show, lines[i / COUNT_OF(strangers)],
                                  strangers[i % COUNT_OF(strangers)], "{\"x\": 1}"),
                         403);
        assert_null(strstr(show->reply.text, "Access-Control"));
    }
    assert_false(show_state(show)->objects[0].moved);
    assert_int_equal(show_ask(show, "GET /", HOST "Origin: http://127.0.0.1:8080\r\n", NULL), 200);
    show_stop(show);
}

TEST(off_loopback_the_printed_token_is_needed) {
    Show *show = start((ControlSettings){.http = "0.0.0.0:0"});
    const char *address = control_page_address(show->control), *query = strstr(address, "/?token=");
    assert_non_null(query);
    assert_null(strstr(address, "0.0.0.0"));
    const char *const lines[] = {"GET /",
                                 "GET /api/state?token=",
                                 "PATCH /api/objects/1?token=aaaaaaaaaaaaaaaa",
                                 "POST /private/save",
                                 "GET /private/page/../room",
                                 "GET /private/channel"};
    for (size_t i = 0; i < COUNT_OF(lines); i++)
        assert_int_equal(show_ask(show, lines[i], HOST WEBSOCKET_HEADERS, NULL), 401);
    char text[256];
    snprintf(text, sizeof text, "GET %s", query);
    assert_int_equal(show_ask(show, text, NULL, NULL), 200);
    snprintf(text, sizeof text, HOST "Authorization: Bearer %s\r\n", strchr(query, '=') + 1);
    assert_int_equal(show_ask(show, "GET /api/state", text, NULL), 200);
    show_stop(show);
}

TEST(saving_goes_to_the_fixed_folder_whatever_the_request_says) {
    Show *show = start((ControlSettings){.save_folder = scratch_path("saved")});
    show_ask(show, "PATCH /api/objects/1", NULL, "{\"x\": 1, \"y\": 5}");
    char line[512];
    snprintf(line, sizeof line, "POST /private/save?folder=%s", scratch_path("other"));
    assert_int_equal(show_ask(show, line, NULL, NULL), 200);
    assert_false(scratch_exists("other"));
    Scene *scene = TEST_TAKE(Scene, 1);
    Error error;
    assert_ok(scene_file_read(scratch_path("saved"), scene, &error), error);
    assert_near(point_distance(scene->objects[0].position, (Point){1, 5}), 0, 1e-9);
    scene_clear(scene);
    show_stop(show);
}

TEST(a_flood_is_told_to_wait_and_a_stalled_request_is_dropped) {
    Show *show = start((ControlSettings){0});
    const int silent = client_connect(SOCK_STREAM, show->http_port);
    const int unfinished = client_connect(SOCK_STREAM, show->http_port);
    static const char half[] =
        "PATCH /api/objects/1 HTTP/1.1\r\n" HOST "Content-Length: 9\r\n\r\n{\"x\":1}";
    client_send(unfinished, half, strlen(half));
    int status = 0;
    for (int i = 0; i < 1000 && status != 429; i++)
        status = show_ask(show, "GET /private/reach", NULL, NULL);
    assert_int_equal(status, 429);
    client_await_close(silent);
    client_await_close(unfinished);
    assert_int_equal(show_ask(show, "GET /api/state", NULL, NULL), 200);
    assert_false(show_state(show)->objects[0].moved);
    show_stop(show);
}

TEST(a_port_in_use_is_named_with_its_option) {
    Show *show = start((ControlSettings){0});
    char http[16], osc[16];
    snprintf(http, sizeof http, "%d", show->http_port);
    snprintf(osc, sizeof osc, "%d", control_osc_port(show->control));
    Error error;
    assert_null(control_start(show->run.engine, &(ControlSettings){.http = http, .osc = "0"}, NULL,
                              &error));
    assert_contains(error.message, "--http");
    assert_contains(error.message, "the port is in use");
    assert_null(control_start(show->run.engine, &(ControlSettings){.osc = osc}, NULL, &error));
    assert_contains(error.message, "--osc");
    show_stop(show);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_state_lists_objects_as_analyze_does),
        cmocka_unit_test(a_patch_changes_an_object_and_answers_with_it),
        cmocka_unit_test(a_bad_request_is_refused_whole_with_its_cause),
        cmocka_unit_test(only_the_built_in_files_are_served),
        cmocka_unit_test(other_sites_and_foreign_names_are_refused_everywhere),
        cmocka_unit_test(off_loopback_the_printed_token_is_needed),
        cmocka_unit_test(saving_goes_to_the_fixed_folder_whatever_the_request_says),
        cmocka_unit_test(a_flood_is_told_to_wait_and_a_stalled_request_is_dropped),
        cmocka_unit_test(a_port_in_use_is_named_with_its_option),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
