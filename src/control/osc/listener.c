#include "control/osc/listener.h"

#include "base/clock.h"
#include "base/text.h"
#include "control/endpoint.h"
#include "control/osc/adm.h"
#include "control/osc/player_addresses.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    MAX_DATAGRAM_BYTES = 65536,
    /* A console sends each of its objects in a datagram of its own, all at once. */
    RECEIVE_BUFFER_BYTES = 1 << 20,
    COMPLAINT_BURST = 5,
    COMPLAINT_INTERVAL_S = 600,
    QUOTED_BYTES = 64,
};
/* Under a flood the thread rests and the kernel drops packets, so that the sound keeps its core. */
#define BUSY_SHARE 0.25
#define BUSY_BURST_S 0.1

struct OscListener {
    const ControlSettings *settings;
    const Reporter *reporter;
    Endpoint endpoint;
    pthread_t thread;
    atomic_bool stopping;
    Allowance complaints, work;
    OscExchange exchange;
    Adm adm;
    char packet[MAX_DATAGRAM_BYTES];
};

static bool may_complain(OscListener *listener) {
    return allowance_spend(&listener->complaints, 1, clock_now_s());
}

static void handle_message(void *context, const OscMessage *message) {
    OscListener *listener = context;
    if (atomic_load(&listener->stopping) ||
        adm_handle(&listener->adm, &listener->exchange, message) ||
        player_addresses_handle(&listener->exchange, message) || !may_complain(listener))
        return;
    char address[QUOTED_BYTES];
    text_copy_printable(address, sizeof address, message->address);
    report_notice(listener->reporter,
                  "OSC: ignored %s: no such address, or not with these arguments", address);
}

static void handle_packet(OscListener *listener, size_t bytes, struct sockaddr_in sender) {
    /* An answer that came back to the player would be taken for a command. */
    if (address_is_loopback(sender.sin_addr) && ntohs(sender.sin_port) == listener->endpoint.port)
        return;
    if (listener->settings->osc_reply_port != 0)
        sender.sin_port = htons((uint16_t)listener->settings->osc_reply_port);
    exchange_begin(&listener->exchange, sender);
    if (!osc_unpack(listener->packet, bytes, handle_message, listener) && may_complain(listener))
        report_notice(listener->reporter, "OSC: ignored a packet that is not valid OSC");
    exchange_finish(&listener->exchange);
}

static double thread_time_s(void) {
    struct timespec used;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
    return (double)used.tv_sec + 1e-9 * (double)used.tv_nsec;
}

static void *listen_for_packets(void *argument) {
    OscListener *listener = argument;
    double accounted_s = thread_time_s();
    while (!atomic_load(&listener->stopping)) {
        struct sockaddr_in sender = {0};
        socklen_t length = sizeof sender;
        const ssize_t bytes =
            recvfrom(listener->exchange.socket, listener->packet, sizeof listener->packet, 0,
                     (struct sockaddr *)&sender, &length);
        if (bytes > 0)
            handle_packet(listener, (size_t)bytes, sender);
        const double used_s = thread_time_s() - accounted_s;
        accounted_s += used_s;
        if (!allowance_spend(&listener->work, used_s, clock_now_s()))
            clock_sleep(fmin(used_s, BUSY_BURST_S) / BUSY_SHARE);
    }
    return NULL;
}

static bool start(OscListener *listener, Engine *engine, Error *error) {
    const ControlSettings *settings = listener->settings;
    const int socket = endpoint_open(&listener->endpoint, settings->osc, SOCK_DGRAM, error);
    if (socket < 0)
        return false;
    const int buffer_bytes = RECEIVE_BUFFER_BYTES;
    setsockopt(socket, SOL_SOCKET, SO_RCVBUF, &buffer_bytes, sizeof buffer_bytes);
    exchange_init(&listener->exchange, engine, socket);
    adm_init(&listener->adm, settings->adm_distance_m);
    const int status = pthread_create(&listener->thread, NULL, listen_for_packets, listener);
    if (status != 0) {
        close(socket);
        return FAIL(error, "cannot start a thread: %s", strerror(status));
    }
    return true;
}

OscListener *osc_listener_start(Engine *engine, const ControlSettings *settings,
                                const Reporter *reporter, Error *error) {
    OscListener *listener = calloc(1, sizeof *listener);
    if (!listener) {
        error_set(error, "out of memory");
        return NULL;
    }
    listener->settings = settings;
    listener->reporter = reporter;
    listener->complaints =
        (Allowance){.per_second = 1.0 / COMPLAINT_INTERVAL_S, .burst = COMPLAINT_BURST};
    listener->work = (Allowance){.per_second = BUSY_SHARE, .burst = BUSY_BURST_S};
    if (!start(listener, engine, error)) {
        error_prefix(error, "--osc %s", settings->osc);
        free(listener);
        return NULL;
    }
    if (!address_is_loopback(listener->endpoint.address))
        report_notice(reporter, "OSC has no token: whoever can reach %s controls the sound",
                      settings->osc);
    if (settings->osc_reply_port == listener->endpoint.port)
        report_notice(reporter, "OSC queries from this machine go unanswered, since the reply "
                                "port is the player's own; choose another with --osc-reply");
    return listener;
}

void osc_listener_stop(OscListener *listener) {
    if (!listener)
        return;
    atomic_store(&listener->stopping, true);
    /* On Linux this wakes a reader even of an unconnected socket, although it reports ENOTCONN. */
    shutdown(listener->exchange.socket, SHUT_RD);
    pthread_join(listener->thread, NULL);
    close(listener->exchange.socket);
    free(listener);
}

int osc_listener_port(const OscListener *listener) {
    return listener->endpoint.port;
}
