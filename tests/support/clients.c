#include "support/clients.h"

#include "support/testing.h"

#include <errno.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

enum { PATIENCE_S = 60, TEXT_FRAME = 0x81, MASKED = 0x80, TWO_BYTE_LENGTH = 126 };

int client_connect(int type, int port) {
    const int descriptor = socket(AF_INET, type | SOCK_CLOEXEC, 0), on = 1;
    const struct timeval patience = {.tv_sec = PATIENCE_S};
    const struct sockaddr_in server = {.sin_family = AF_INET,
                                       .sin_port = htons((uint16_t)port),
                                       .sin_addr = {htonl(INADDR_LOOPBACK)}};
    setsockopt(descriptor, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    setsockopt(descriptor, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
    setsockopt(descriptor, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    if (connect(descriptor, (const struct sockaddr *)&server, sizeof server) != 0)
        fail_now("cannot connect to port %d: %s", port, strerror(errno));
    return descriptor;
}

static ssize_t in_time(ssize_t result) {
    if (result < 0 && errno == EAGAIN)
        fail_now("the server neither answers nor closes the connection");
    return result;
}

bool client_send(int socket, const void *bytes, size_t count) {
    return in_time(send(socket, bytes, count, MSG_NOSIGNAL)) == (ssize_t)count;
}

static bool receive_all(int socket, void *bytes, size_t count) {
    return in_time(recv(socket, bytes, count, MSG_WAITALL)) == (ssize_t)count;
}

void client_await_close(int socket) {
    char dropped[4096];
    const time_t deadline = time(NULL) + PATIENCE_S;
    while (in_time(recv(socket, dropped, sizeof dropped, 0)) > 0)
        if (time(NULL) > deadline)
            fail_now("the server keeps the connection open");
    close(socket);
}

int http_ask(int port, const char *line, const char *headers, const char *body, Reply *reply) {
    const int socket = client_connect(SOCK_STREAM, port);
    const int length = snprintf(
        reply->text, sizeof reply->text, "%s HTTP/1.1\r\n%sContent-Length: %zu\r\n\r\n%s", line,
        headers ? headers : "Host: 127.0.0.1\r\n", body ? strlen(body) : 0, body ? body : "");
    client_send(socket, reply->text, (size_t)length);
    const ssize_t bytes = in_time(recv(socket, reply->text, sizeof reply->text - 1, MSG_WAITALL));
    close(socket);
    reply->text[bytes > 0 ? bytes : 0] = '\0';
    const char *gap = strstr(reply->text, "\r\n\r\n");
    if (!gap)
        fail_now("%s: no reply", line);
    reply->body = gap + strlen("\r\n\r\n");
    return (int)strtol(reply->text + strlen("HTTP/1.1"), NULL, 10);
}

json_t *reply_parsed(const Reply *reply) {
    json_t *parsed = json_loads(reply->body, 0, NULL);
    if (!parsed)
        fail_now("not JSON: %s", reply->text);
    return parsed;
}

json_t *json_at(json_t *root, const char *path) {
    json_t *found = root;
    for (const char *key = path; found && *key;) {
        const size_t length = strcspn(key, "/");
        found = json_is_array(found) ? json_array_get(found, strtoul(key, NULL, 10))
                                     : json_object_getn(found, key, length);
        key += length + (key[length] == '/');
    }
    if (!found)
        fail_now("the JSON has no %s", path);
    return found;
}

int page_connect(int port) {
    static const char request[] =
        "GET /private/channel HTTP/1.1\r\nHost: 127.0.0.1\r\n" WEBSOCKET_HEADERS "\r\n";
    const int socket = client_connect(SOCK_STREAM, port);
    client_send(socket, request, strlen(request));
    char reply[1024] = "";
    for (size_t length = 0; length < sizeof reply - 1 && !strstr(reply, "\r\n\r\n"); length++)
        assert_true(receive_all(socket, &reply[length], 1));
    assert_contains(reply, "HTTP/1.1 101");
    return socket;
}

/* Masked with a key of zeros, which changes nothing. */
bool page_send(int socket, const char *text) {
    const size_t length = strlen(text);
    unsigned char frame[8 + UINT16_MAX] = {TEXT_FRAME, MASKED | TWO_BYTE_LENGTH, length >> 8,
                                           length & 0xff};
    snprintf((char *)frame + 8, sizeof frame - 8, "%s", text);
    return client_send(socket, frame, 8 + length);
}

json_t *page_receive(int socket) {
    unsigned char header[4];
    if (!receive_all(socket, header, sizeof header) || header[0] != TEXT_FRAME)
        return NULL;
    assert_int_equal(header[1], TWO_BYTE_LENGTH);
    char text[UINT16_MAX];
    const size_t length = (size_t)header[2] << 8 | header[3];
    if (!receive_all(socket, text, length))
        return NULL;
    json_t *message = json_loadb(text, length, 0, NULL);
    assert_non_null(message);
    return message;
}

void osc_send_message(int socket, const char *address, lo_message message) {
    size_t bytes;
    void *packet = lo_message_serialise(message, address, NULL, &bytes);
    client_send(socket, packet, bytes);
    free(packet);
    lo_message_free(message);
}

const char *osc_receive(int socket) {
    static _Thread_local char text[1024];
    char packet[512];
    const ssize_t bytes = in_time(recv(socket, packet, sizeof packet, 0));
    lo_message message = bytes > 0 ? lo_message_deserialise(packet, (size_t)bytes, NULL) : NULL;
    if (!message)
        fail_now("the answer is not OSC");
    const char *types = lo_message_get_types(message);
    int length = snprintf(text, sizeof text, "%s %s", packet, types);
    for (size_t i = 0; types[i]; i++) {
        lo_arg *value = lo_message_get_argv(message)[i];
        const double number = types[i] == 's' ? 0 : (double)lo_hires_val(types[i], value);
        length += types[i] == 's'
                      ? snprintf(text + length, sizeof text - length, " %s", (char *)value)
                      : snprintf(text + length, sizeof text - length, " %.4g",
                                 fabs(number) < 1e-6 ? 0 : number);
    }
    lo_message_free(message);
    return text;
}
