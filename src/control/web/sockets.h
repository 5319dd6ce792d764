/* Access to the web server's sockets, which civetweb keeps to itself. Without it a stalled client
 * would block the thread that feeds all others, a client could announce and send a frame of 2 GB,
 * and stopping would take up to 2 s. The sockets are found among the process's descriptors. */
#ifndef WFSMIX_CONTROL_WEB_SOCKETS_H
#define WFSMIX_CONTROL_WEB_SOCKETS_H

#include "control/endpoint.h"

#include <stdint.h>

/* A descriptor of the caller's own, to close, for the connection from a peer; or -1. */
int sockets_borrow(const Endpoint *server, const char *peer_address, int peer_port);

/* Shuts the listening socket and all connections down, which wakes the threads that wait on them.
 */
void sockets_shut_down(const Endpoint *server);

typedef struct Traffic {
    uint64_t received_bytes; /* so far, whether or not they were read */
    uint64_t unsent_bytes;   /* written, and not yet acknowledged by the peer */
} Traffic;

bool socket_traffic(int socket, Traffic *traffic);

#endif
