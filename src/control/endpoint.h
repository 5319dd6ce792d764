/* Where a server listens, as a user names it: [HOST:]PORT. */
#ifndef WFSMIX_CONTROL_ENDPOINT_H
#define WFSMIX_CONTROL_ENDPOINT_H

#include "base/error.h"

#include <netinet/in.h>

enum { HOST_BYTES = 256 };

/* IPv4 only, since Debian builds civetweb without IPv6. */
typedef struct Endpoint {
    char host[HOST_BYTES]; /* as typed; 127.0.0.1 if none was */
    struct in_addr address;
    int port;
} Endpoint;

/* Fills in the host and the port. */
bool endpoint_parse(Endpoint *endpoint, const char *text, Error *error);

/* Parses, looks the host up and binds a socket of a type such as SOCK_DGRAM. Port 0 becomes the
 * one that the system picks. Returns the socket, or -1. */
int endpoint_open(Endpoint *endpoint, const char *text, int type, Error *error);

bool address_is_loopback(struct in_addr address);

/* The host that a client should connect to: for 0.0.0.0, this machine's address on its network. */
void endpoint_public_host(const Endpoint *endpoint, char host[HOST_BYTES]);

#endif
