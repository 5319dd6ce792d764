/* Where the servers listen, and whom they let in. */
#include "base/bounds.h"
#include "control/allowance.h"
#include "control/web/guard.h"
#include "support/testing.h"

#include <arpa/inet.h>
#include <stdio.h>

static Guard guard_for(const char *host, in_addr_t address, const char *token) {
    Endpoint endpoint = {.address = {htonl(address)}};
    snprintf(endpoint.host, sizeof endpoint.host, "%s", host);
    Guard guard;
    Error error;
    assert_ok(guard_init(&guard, &endpoint, token, &error), error);
    snprintf(guard.machine_name, sizeof guard.machine_name, "stage");
    return guard;
}

TEST(a_bare_port_means_loopback) {
    Endpoint endpoint;
    Error error;
    assert_ok(endpoint_parse(&endpoint, "8080", &error), error);
    assert_string_equal(endpoint.host, "127.0.0.1");
    assert_int_equal(endpoint.port, 8080);
    assert_ok(endpoint_parse(&endpoint, "stage.local:65535", &error), error);
    assert_string_equal(endpoint.host, "stage.local");
    assert_int_equal(endpoint.port, 65535);
}

TEST(anything_but_host_and_port_is_a_usage_error) {
    const char *const texts[] = {"",    "stage", "stage:",     ":80",      "65536",          "-1",
                                 "80 ", "8o8o",  "4294967376", "[::1]:80", "http://stage:80"};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        Error error = {0};
        assert_false(endpoint_parse(&(Endpoint){0}, texts[i], &error));
        assert_true(error.usage);
    }
}

TEST(only_addresses_and_the_machines_own_names_pass_as_host) {
    const Guard local = guard_for("127.0.0.1", INADDR_LOOPBACK, NULL);
    const Guard open = guard_for("hall.example", INADDR_ANY, NULL);
    const struct {
        const char *host;
        bool local, open;
    } cases[] = {
        {"127.0.0.1:8080", true, true},
        {"LocalHost", true, true},
        {"[::1]:9000", true, true},
        {"192.0.2.7:8080", false, true},
        {"stage:8080", false, true},
        {"stage.local", false, true},
        {"hall.example:80", false, true},
        {"stage.invalid", false, false},
        {"localhost.invalid", false, false},
        {"127.0.0.1.invalid", false, false},
        {"localhost:80@x.invalid", false, false},
        {"[::1].invalid", false, false},
        {":80", false, false},
        {"", false, false},
        {NULL, false, false},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        if (guard_allows_host(&local, cases[i].host) != cases[i].local ||
            guard_allows_host(&open, cases[i].host) != cases[i].open)
            fail_now("host %s", cases[i].host);
}

TEST(an_origin_must_be_the_host_with_its_port) {
    assert_true(guard_allows_origin("localhost:80", NULL));
    assert_true(guard_allows_origin("localhost:80", "http://localhost:80"));
    assert_false(guard_allows_origin("localhost:80", "http://localhost:8000"));
    assert_false(guard_allows_origin("localhost:80", "http://localhost:80.invalid"));
    assert_false(guard_allows_origin("localhost:80", "null"));
}

TEST(tokens_are_drawn_afresh_and_only_off_loopback) {
    const Guard first = guard_for("0.0.0.0", INADDR_ANY, NULL),
                second = guard_for("0.0.0.0", INADDR_ANY, NULL);
    assert_int_equal(strlen(first.token), 16);
    assert_string_not_equal(first.token, second.token);
    const Guard local = guard_for("127.0.0.1", INADDR_LOOPBACK, NULL);
    assert_true(guard_allows_token(&local, NULL, NULL));
}

TEST(a_fixed_token_is_needed_whole_even_on_loopback) {
    const Guard guard = guard_for("127.0.0.1", INADDR_LOOPBACK, "open-sesame-2024");
    assert_true(guard_allows_token(&guard, "a=1&token=open-sesame-2024", NULL));
    assert_true(guard_allows_token(&guard, NULL, "bearer open-sesame-2024"));
    assert_false(guard_allows_token(&guard, NULL, NULL));
    assert_false(guard_allows_token(&guard, "token=open-sesame-202", "open-sesame-2024"));
    assert_false(guard_allows_token(&guard, "token=open-sesame-20245", "Bearer Open-sesame-2024"));
    Error error;
    assert_false(guard_init(&(Guard){0}, &(Endpoint){0}, "short", &error));
    assert_false(guard_init(&(Guard){0}, &(Endpoint){0}, "long enough & with spaces", &error));
    assert_contains(error.message, "--http-token");
}

TEST(an_allowance_gives_its_burst_and_then_its_rate) {
    Allowance allowance = {.per_second = 8, .burst = 5};
    int granted = 0;
    for (int tick = 0; tick <= 1024; tick++)
        granted += allowance_spend(&allowance, 1, 100 + tick / 512.0);
    assert_int_equal(granted, 5 + 2 * 8);
    assert_false(allowance_spend(&allowance, 6, 1e6));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_bare_port_means_loopback),
        cmocka_unit_test(anything_but_host_and_port_is_a_usage_error),
        cmocka_unit_test(only_addresses_and_the_machines_own_names_pass_as_host),
        cmocka_unit_test(an_origin_must_be_the_host_with_its_port),
        cmocka_unit_test(tokens_are_drawn_afresh_and_only_off_loopback),
        cmocka_unit_test(a_fixed_token_is_needed_whole_even_on_loopback),
        cmocka_unit_test(an_allowance_gives_its_burst_and_then_its_rate),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
