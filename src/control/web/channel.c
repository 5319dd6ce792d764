#include "control/web/channel.h"

#include "base/clock.h"
#include "base/text.h"
#include "base/wake.h"
#include "control/allowance.h"
#include "control/web/patch.h"
#include "control/web/sockets.h"
#include "control/web/views.h"

#include <inttypes.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    FRAMES_PER_SECOND = 25,
    /* A client that is this far behind skips frames. With the largest frame, about 80 KB, on top
     * it still fits the send buffer, so a write never blocks. */
    BACKLOG_BYTES = 16 << 10,
    SEND_BUFFER_BYTES = 192 << 10,
    STALL_LIMIT_S = 3,
    /* Ten fingers on a 120 Hz screen send a third of this. */
    RECEIVED_BYTES_PER_SECOND = 400 << 10,
    IDLE_WAIT_S = 60,
    FINAL_FRAGMENT = 0x80,
    OPCODE_MASK = 0x0f,
    TRY_AGAIN_LATER = 1013, /* a WebSocket close code */
};

typedef struct Client {
    struct mg_connection *connection;
    int socket;
    /* The connection's own thread. */
    uint64_t number;
    PageMessage message;
    atomic_uint_fast64_t handled; /* messages so far */
    /* The pushing thread. */
    uint64_t reflected; /* those that the next frame is known to show */
    uint64_t received_bytes;
    Allowance input;
    double kept_up_s;
} Client;

struct Channel {
    Desk *desk;
    const Endpoint *endpoint;
    pthread_t thread;
    Wake wake;
    atomic_bool stopping;
    EngineState state;    /* the pushing thread's */
    pthread_mutex_t lock; /* for the clients */
    Client *clients[MAX_CHANNEL_CLIENTS];
    size_t client_count;
};

/* Its own thread then finds the connection closed, and cleans up. */
static void drop(const Client *client) {
    shutdown(client->socket, SHUT_RDWR);
}

static void push_to(Client *client, const char *frame, double now_s) {
    Traffic traffic;
    if (!socket_traffic(client->socket, &traffic) ||
        !allowance_spend(&client->input, (double)(traffic.received_bytes - client->received_bytes),
                         now_s)) {
        drop(client);
        return;
    }
    client->received_bytes = traffic.received_bytes;
    if (traffic.unsent_bytes > BACKLOG_BYTES) {
        if (now_s - client->kept_up_s > STALL_LIMIT_S)
            drop(client);
        return;
    }
    client->kept_up_s = now_s;
    char *text = text_format("{\"reflected\":%" PRIu64 ",\"frame\":%s}", client->reflected, frame);
    if (text &&
        mg_websocket_write(client->connection, MG_WEBSOCKET_OPCODE_TEXT, text, strlen(text)) <= 0)
        drop(client);
    free(text);
}

/* A page shows its own changes until a frame says that it reflects them, so they never flicker. */
static size_t note_handled_messages(Channel *channel) {
    pthread_mutex_lock(&channel->lock);
    const size_t count = channel->client_count;
    for (size_t i = 0; i < count; i++)
        channel->clients[i]->reflected = atomic_load(&channel->clients[i]->handled);
    pthread_mutex_unlock(&channel->lock);
    return count;
}

static void push_frame(Channel *channel) {
    Engine *engine = desk_engine(channel->desk);
    engine_state(engine, &channel->state);
    char *frame = view_text(
        view_frame(engine, &channel->state, desk_can_undo(channel->desk, &channel->state)));
    pthread_mutex_lock(&channel->lock);
    for (size_t i = 0; frame && i < channel->client_count; i++)
        push_to(channel->clients[i], frame, clock_now_s());
    pthread_mutex_unlock(&channel->lock);
    free(frame);
}

static void *push_frames(void *argument) {
    Channel *channel = argument;
    while (!atomic_load(&channel->stopping)) {
        const double next_s = clock_now_s() + 1.0 / FRAMES_PER_SECOND;
        const bool watched = note_handled_messages(channel) > 0;
        if (watched)
            push_frame(channel);
        wake_wait(&channel->wake, watched ? fmax(next_s - clock_now_s(), 0) : IDLE_WAIT_S);
    }
    return NULL;
}

static Client *create_client(Channel *channel, struct mg_connection *connection) {
    const struct mg_request_info *request = mg_get_request_info(connection);
    Client *client = calloc(1, sizeof *client);
    if (!client)
        return NULL;
    client->socket = sockets_borrow(channel->endpoint, request->remote_addr, request->remote_port);
    if (client->socket < 0) {
        free(client);
        return NULL;
    }
    const int buffer_bytes = SEND_BUFFER_BYTES;
    setsockopt(client->socket, SOL_SOCKET, SO_SNDBUF, &buffer_bytes, sizeof buffer_bytes);
    client->connection = connection;
    client->number = desk_new_client(channel->desk);
    client->input =
        (Allowance){.per_second = RECEIVED_BYTES_PER_SECOND, .burst = RECEIVED_BYTES_PER_SECOND};
    client->kept_up_s = clock_now_s();
    return client;
}

static void on_ready(struct mg_connection *connection, void *context) {
    Channel *channel = context;
    Client *client = create_client(channel, connection);
    mg_set_user_connection_data(connection, client);
    pthread_mutex_lock(&channel->lock);
    const bool admitted = client && channel->client_count < MAX_CHANNEL_CLIENTS;
    if (admitted)
        channel->clients[channel->client_count++] = client;
    pthread_mutex_unlock(&channel->lock);
    if (admitted) {
        wake_signal(&channel->wake);
        return;
    }
    static const char try_again_later[] = {TRY_AGAIN_LATER >> 8, (char)(TRY_AGAIN_LATER & 0xff)};
    mg_websocket_write(connection, MG_WEBSOCKET_OPCODE_CONNECTION_CLOSE, try_again_later,
                       sizeof try_again_later);
    mg_disable_connection_keep_alive(connection); /* it then ends by way of on_close() */
}

/* Returns 0 to close the connection: the page sends nothing but small, whole, valid texts. */
static int on_data(struct mg_connection *connection, int flags, char *data, size_t bytes,
                   void *context) {
    Channel *channel = context;
    Client *client = mg_get_user_connection_data(connection);
    const int opcode = flags & OPCODE_MASK;
    if (opcode == MG_WEBSOCKET_OPCODE_PING || opcode == MG_WEBSOCKET_OPCODE_PONG)
        return 1;
    Error error;
    if (opcode != MG_WEBSOCKET_OPCODE_TEXT || !(flags & FINAL_FRAGMENT) ||
        bytes > MAX_PATCH_BYTES || !patch_read_message(data, bytes, &client->message, &error))
        return 0;
    if (client->message.undo)
        desk_undo(channel->desk);
    else
        desk_apply(channel->desk, (Gesture){client->number, client->message.gesture},
                   &client->message.change);
    atomic_fetch_add(&client->handled, 1);
    return 1;
}

static void on_close(const struct mg_connection *connection, void *context) {
    Channel *channel = context;
    Client *client = mg_get_user_connection_data(connection);
    if (!client)
        return;
    pthread_mutex_lock(&channel->lock);
    for (size_t i = 0; i < channel->client_count; i++)
        if (channel->clients[i] == client)
            channel->clients[i] = channel->clients[--channel->client_count];
    pthread_mutex_unlock(&channel->lock);
    close(client->socket);
    free(client);
}

static void release(Channel *channel) {
    pthread_mutex_destroy(&channel->lock);
    wake_destroy(&channel->wake);
    free(channel);
}

Channel *channel_create(Desk *desk, const Endpoint *endpoint, Error *error) {
    Channel *channel = calloc(1, sizeof *channel);
    if (!channel) {
        error_set(error, "out of memory");
        return NULL;
    }
    channel->desk = desk;
    channel->endpoint = endpoint;
    wake_init(&channel->wake);
    pthread_mutex_init(&channel->lock, NULL);
    const int status = pthread_create(&channel->thread, NULL, push_frames, channel);
    if (status != 0) {
        error_set(error, "cannot start a thread: %s", strerror(status));
        release(channel);
        return NULL;
    }
    return channel;
}

void channel_attach(Channel *channel, struct mg_context *server) {
    mg_set_websocket_handler(server, CHANNEL_PATH, NULL, on_ready, on_data, on_close, channel);
}

void channel_destroy(Channel *channel) {
    if (!channel)
        return;
    atomic_store(&channel->stopping, true);
    wake_signal(&channel->wake);
    pthread_join(channel->thread, NULL);
    release(channel);
}
