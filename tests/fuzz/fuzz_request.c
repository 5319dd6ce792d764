/* What reaches the web server's own parsers: bodies, the page's messages, headers and --http. */
#include "control/web/guard.h"
#include "control/web/patch.h"

#include "fuzz/fuzz.h"

#include <string.h>

static void check_change(const Change *change) {
    for (const Command *command = change->commands; command < change->commands + change->count;
         command++) {
        fuzz_require(isfinite(command->value) && isfinite(point_length(command->point)));
        fuzz_require(command->type == COMMAND_TRACK || command->index < MAX_SPEAKERS);
    }
    fuzz_require(!change->renames || change->renamed_object < MAX_OBJECTS);
}

static void check_text(const char *text) {
    static const Guard guard = {
        .loopback = true, .named_host = "127.0.0.1", .token = "open-sesame-2024"};
    Endpoint endpoint;
    Error error;
    if (endpoint_parse(&endpoint, text, &error))
        fuzz_require(endpoint.host[0] && endpoint.port >= 0 && endpoint.port <= UINT16_MAX);
    if (guard_allows_host(&guard, text))
        fuzz_require(strncmp(text, "127.", 4) == 0 || strncmp(text, "[::1]", 5) == 0 ||
                     strncasecmp(text, "localhost", 9) == 0);
    /* A query may spell the token with percent signs. */
    if (guard_allows_token(&guard, text, text))
        fuzz_require(strstr(text, guard.token) || strchr(text, '%'));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static PageMessage message;
    Error error;
    if (patch_read_object((const char *)data, size, 0, &message.change, &error))
        check_change(&message.change);
    if (patch_read_message((const char *)data, size, &message, &error) && !message.undo)
        check_change(&message.change);
    char *text = strndup((const char *)data, size);
    check_text(text);
    free(text);
    return 0;
}
