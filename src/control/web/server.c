#include "control/web/server.h"

#include "base/clock.h"
#include "control/allowance.h"
#include "control/web/channel.h"
#include "control/web/guard.h"
#include "control/web/patch.h"
#include "control/web/reply.h"
#include "control/web/routes.h"
#include "control/web/sockets.h"

#include <arpa/inet.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

enum {
    /* Each page keeps a thread for its WebSocket; the rest are for requests. */
    THREAD_COUNT = MAX_CHANNEL_CLIENTS + 16,
    REQUESTS_PER_SECOND = 200,
    /* Where the player has no real-time priority, a flood must still not outweigh the sound. */
    NICENESS = 10,
    ADDRESS_BYTES = HOST_BYTES + MAX_TOKEN_BYTES + 32,
};
#define REQUEST_TIMEOUT_MS "3000"

struct WebServer {
    Endpoint endpoint;
    Guard guard;
    char address[ADDRESS_BYTES];
    Desk *desk;
    Channel *channel;
    struct mg_context *context;
    pthread_mutex_t lock; /* for the allowance */
    Allowance requests;
};

static bool within_allowance(WebServer *server, const char *path) {
    pthread_mutex_lock(&server->lock);
    const bool within = allowance_spend(&server->requests, routes_weight(path), clock_now_s());
    pthread_mutex_unlock(&server->lock);
    return within;
}

static bool header_holds(const struct mg_connection *connection, const char *name,
                         const char *word) {
    const char *value = mg_get_header(connection, name);
    return value && strcasestr(value, word);
}

static bool opens_channel(const struct mg_connection *connection) {
    const struct mg_request_info *request = mg_get_request_info(connection);
    return strcmp(request->local_uri, CHANNEL_PATH) == 0 &&
           strcmp(request->request_method, "GET") == 0 &&
           header_holds(connection, "Connection", "upgrade") &&
           header_holds(connection, "Upgrade", "websocket");
}

/* The status with which it answered, or 0 if the request may go on. */
static int refuse_stranger(WebServer *server, struct mg_connection *connection) {
    const struct mg_request_info *request = mg_get_request_info(connection);
    const char *host = mg_get_header(connection, "Host");
    if (!guard_allows_host(&server->guard, host))
        return reply_refusal(connection, HTTP_FORBIDDEN,
                             "unknown host; use the address that the player printed");
    if (!guard_allows_origin(host, mg_get_header(connection, "Origin")))
        return reply_refusal(connection, HTTP_FORBIDDEN, "requests from other sites are refused");
    if (routes_is_asset(request->local_uri))
        return 0;
    if (!guard_allows_token(&server->guard, request->query_string,
                            mg_get_header(connection, "Authorization")))
        return reply_refusal(
            connection, HTTP_UNAUTHORIZED,
            "the token is missing or wrong; use the address that the player printed");
    if (!within_allowance(server, request->local_uri))
        return reply_refusal(connection, HTTP_TOO_MANY_REQUESTS,
                             "more than %d requests a second; use OSC for streams of positions",
                             REQUESTS_PER_SECOND);
    return 0;
}

/* Returns 0 only for the channel's handshake, so none of civetweb's file serving is ever reached.
 */
static int begin_request(struct mg_connection *connection) {
    const struct mg_request_info *request = mg_get_request_info(connection);
    WebServer *server = request->user_data;
    /* Also before a refusal, since closing on unread data resets the connection. */
    char body[2 * MAX_PATCH_BYTES];
    const int bytes = mg_read(connection, body, sizeof body);
    const int refusal = refuse_stranger(server, connection);
    if (refusal)
        return refusal;
    if (bytes > MAX_PATCH_BYTES || request->content_length > MAX_PATCH_BYTES)
        return reply_refusal(connection, HTTP_TOO_LARGE, "a body may have at most %d bytes",
                             MAX_PATCH_BYTES);
    if (bytes < 0 || bytes < request->content_length)
        return reply_refusal(connection, HTTP_BAD_REQUEST, "the body is incomplete");
    return opens_channel(connection) ? 0
                                     : routes_serve(server->desk, connection, body, (size_t)bytes);
}

/* On Linux, niceness belongs to the calling thread. */
static void *begin_thread(const struct mg_context *context, int kind) {
    (void)context, (void)kind;
    setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, 0) + NICENESS);
    return NULL;
}

static bool listen_for_requests(WebServer *server, Error *error) {
    char host[INET_ADDRSTRLEN], port[sizeof host + 16], threads[16], cause[256] = "";
    inet_ntop(AF_INET, &server->endpoint.address, host, sizeof host);
    snprintf(port, sizeof port, "%s:%d", host, server->endpoint.port);
    snprintf(threads, sizeof threads, "%d", THREAD_COUNT);
    const char *options[][2] = {
        {"listening_ports", port},
        {"num_threads", threads},
        {"request_timeout_ms", REQUEST_TIMEOUT_MS},
        {"websocket_timeout_ms", "3600000"}, /* a page that only watches says nothing */
        {"tcp_nodelay", "1"},
        {NULL, NULL},
    };
    const struct mg_callbacks callbacks = {.begin_request = begin_request,
                                           .init_thread = begin_thread};
    struct mg_init_data setup = {&callbacks, server, &options[0][0]};
    struct mg_error_data fault = {.text = cause, .text_buffer_size = sizeof cause};
    server->context = mg_start2(&setup, &fault);
    if (!server->context)
        return FAIL(error, "cannot start the web server: %s", cause);
    channel_attach(server->channel, server->context);
    return true;
}

static bool start(WebServer *server, Engine *engine, const ControlSettings *settings,
                  Error *error) {
    /* A trial, since civetweb does not say why it cannot bind. */
    const int trial = endpoint_open(&server->endpoint, settings->http, SOCK_STREAM, error);
    if (trial < 0) {
        error_prefix(error, "--http %s", settings->http);
        return false;
    }
    close(trial);
    if (!mg_check_feature(MG_FEATURES_WEBSOCKET))
        return FAIL(error,
                    "this system's civetweb lacks WebSockets; install a build that has them");
    if (!guard_init(&server->guard, &server->endpoint, settings->http_token, error))
        return false;
    char host[HOST_BYTES];
    endpoint_public_host(&server->endpoint, host);
    snprintf(server->address, sizeof server->address, "http://%s:%d/%s%s", host,
             server->endpoint.port, server->guard.token[0] ? "?token=" : "", server->guard.token);
    server->desk = desk_create(engine, settings->save_folder);
    if (!server->desk)
        return FAIL_MEMORY(error);
    server->channel = channel_create(server->desk, &server->endpoint, error);
    return server->channel && listen_for_requests(server, error);
}

WebServer *web_server_start(Engine *engine, const ControlSettings *settings, Error *error) {
    WebServer *server = calloc(1, sizeof *server);
    if (!server) {
        error_set(error, "out of memory");
        return NULL;
    }
    mg_init_library(0);
    pthread_mutex_init(&server->lock, NULL);
    server->requests = (Allowance){.per_second = REQUESTS_PER_SECOND, .burst = REQUESTS_PER_SECOND};
    if (!start(server, engine, settings, error)) {
        web_server_stop(server);
        return NULL;
    }
    return server;
}

void web_server_stop(WebServer *server) {
    if (!server)
        return;
    if (server->context) {
        sockets_shut_down(&server->endpoint);
        mg_stop(server->context);
    }
    channel_destroy(server->channel);
    desk_destroy(server->desk);
    pthread_mutex_destroy(&server->lock);
    mg_exit_library();
    free(server);
}

const char *web_server_address(const WebServer *server) {
    return server->address;
}

int web_server_port(const WebServer *server) {
    return server->endpoint.port;
}
