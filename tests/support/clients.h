/* Clients of a player on loopback: HTTP, WebSocket and OSC. They are written on bare sockets so
 * that they can also misbehave. Any thread; a wait of a minute fails the test. */
#ifndef WFSMIX_TESTS_SUPPORT_CLIENTS_H
#define WFSMIX_TESTS_SUPPORT_CLIENTS_H

#include <jansson.h>
#include <lo/lo.h>
#include <stdbool.h>

/* A socket of a type such as SOCK_DGRAM, connected to a port on loopback. */
int client_connect(int type, int port);

/* False once the server has closed the connection. */
bool client_send(int socket, const void *bytes, size_t count);

/* Reads and drops all that comes, until the server closes the connection; then closes it too. */
void client_await_close(int socket);

typedef struct Reply {
    char text[1 << 16]; /* with the headers; cut off if it is longer */
    const char *body;
} Reply;

/* `line` is such as "GET /api/state". `headers` are whole lines, and replace the usual Host line;
 * like `body`, they may be NULL. Returns the status. */
int http_ask(int port, const char *line, const char *headers, const char *body, Reply *reply);

#define WEBSOCKET_HEADERS                                                                          \
    "Connection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\n"                   \
    "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n"

/* Of the body, which must be JSON; a new reference. */
json_t *reply_parsed(const Reply *reply);

/* Follows keys and indices, as in "objects/0/name"; the value must be there. Borrowed. */
json_t *json_at(json_t *root, const char *path);

/* Opens the page's channel. */
int page_connect(int port);
bool page_send(int socket, const char *text);

/* The next message, as a new reference; NULL once the channel is closed. */
json_t *page_receive(int socket);

/* Types as for lo_message_add(): "f" takes a double and "i" an int. */
#define OSC_SEND(socket, address, ...)                                                             \
    do {                                                                                           \
        lo_message sent = lo_message_new();                                                        \
        lo_message_add(sent, __VA_ARGS__);                                                         \
        osc_send_message(socket, address, sent);                                                   \
    } while (0)
#define OSC_QUERY(socket, address) osc_send_message(socket, address, lo_message_new())

/* Frees the message. */
void osc_send_message(int socket, const char *address, lo_message message);

/* The next message as text, such as "/adm/obj/1/xy ff 0.5 -1", with four significant digits and
 * less than 1e-6 as 0. Valid until the thread's next call. */
const char *osc_receive(int socket);

#endif
